"""JSON: node-link data as networkx, D3, Cytoscape and others write it, and plain lists of edges.

networkx's reader needs to be told the keys, and takes D3's positions for new vertices.
"""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from netalliance.io import limits, matrices
from netalliance.io.builder import Builder
from netalliance.io.errors import GraphFileError, listed, quoted
from netalliance.io.fields import Label, is_one_way, label
from netalliance.io.network import Network, weight_array
from netalliance.io.reading import Reading
from netalliance.io.text import composed
from netalliance.model.matrices import is_edge

_STRING = re.compile(r'"[^"\\]*(?:\\.?[^"\\]*)*"?')
_IDS = ("id", "key", "name")
_ENDS = (("source", "target"), ("from", "to"), ("src", "dst"), ("Source", "Target"))
_EDGE_KEYS = ("edges", "links", "adjacency")
_GAP = r"(?:\s+|(?://|#|%).*|/\*(?s:.*?)\*/){0,10000}"
# As in 'var graph =', 'export default' or 'callback('.
_BEFORE = re.compile(rf"{_GAP}(?:(?:[\w$.]+ +){{0,3}}[\w$.]+\s*[=(]{_GAP}|export +default{_GAP})?")
_AFTER = re.compile(rf"[\s);]*{_GAP}")


def start(text: str) -> int:
    """Where the value begins, after any comments and the script that assigns it."""
    return match.end() if (match := _BEFORE.match(text)) else 0


def read(text: str, reading: Reading) -> Network:
    data, out = _parsed(text), Builder(reading)
    if isinstance(data, dict) and _names_its_keys(data):
        return _neighbour_lists(data, out)
    widths = {len(row) if isinstance(row, list) and _are_single(row) else 0 for row in data}
    if len(data) == 2 and len(widths) == 1 and min(widths) > 3:  # all sources, and all targets
        data = list(map(list, zip(*data, strict=True)))
    elif widths == {len(data)} and _is_matrix(data):
        entries = weight_array([value or 0 for row in data for value in row])
        places = np.divmod(np.arange(len(entries)), len(data))
        return matrices.from_entries((range(len(data)),) * 2, *places, entries, reading)
    data = _as_node_link(data)
    says = is_one_way(data, is_one_way(_dictionary(data.get("options"))))
    keys = [key for key in _EDGE_KEYS if isinstance(data.get(key), list)]
    if not keys:
        cause = "this JSON has no list of 'edges' or 'links', nor the neighbours of each vertex"
        raise GraphFileError(cause, 1)
    if (keys := [key for key in keys if data[key]] or keys[:1])[1:]:
        raise GraphFileError(f"the file has edges under each of {listed(keys)}: keep one")
    nodes, rows = _add_nodes(data.get("nodes", []), out), data[keys[0]]
    edges = list(_adjacent(rows, nodes, says) if keys == ["adjacency"] else map(_edge, rows))
    ends = [end for u, v, _ in edges for end in (u, v)]
    if strays := [end for end in ends if nodes and end not in out.places]:
        # D3 gives the ends' positions in the list of nodes.
        if not all(isinstance(end, int) and 0 <= end < len(nodes) for end in ends):
            raise GraphFileError(f"an edge ends at {quoted(str(strays[0]))}, which is no node")
        edges = [(nodes[int(u)], nodes[int(v)], values) for u, v, values in edges]
    # networkx, which writes "multigraph", has no graph that mixes arcs and edges.
    arcs = [says if "multigraph" in data else is_one_way(values, says) for *_, values in edges]
    for (u, v, values), arc in zip(edges, arcs, strict=True):
        out.add_edge(u, v, 0, arc is not False, **values)
    network = out.finish()
    network.arcs = None if set(arcs) <= {None} else network.arcs
    return network


def _parsed(text: str) -> Any:
    begins = start(text)
    text = "\n" * text.count("\n", 0, begins) + text[begins:]
    marks = np.frombuffer(re.sub(r"[^][{}]+", "", _STRING.sub("", text)).encode(), np.uint8)
    depth = np.cumsum(np.where((marks == ord("[")) | (marks == ord("{")), 1, -1), dtype=np.int32)
    limits.check_depth(int(depth.max(initial=0)), None)
    try:
        data, end = json.JSONDecoder().raw_decode(text, len(text) - len(text.lstrip()))
        if (after := _AFTER.match(text, end)) and after.end() < len(text):
            raise json.JSONDecodeError("Extra data", text, after.end())
    except json.JSONDecodeError as error:
        if error.msg == "Extra data" and error.colno == 1:
            with suppress(ValueError):  # JSON Lines
                return [json.loads(line) for line in text.split("\n") if line.strip()]
        raise GraphFileError(f"not valid JSON: {error.msg}", error.lineno) from None
    except ValueError:  # Python refuses to convert a very long integer
        raise GraphFileError("a number in this JSON is too long", 1) from None
    if not isinstance(data, dict | list):
        raise GraphFileError("this JSON holds one value, and no network", 1)
    return data


def _as_node_link(data: Any) -> dict[str, Any]:
    """Lists of edges, and the ways in which pandas and Cytoscape write them, under one key."""
    if isinstance(data, dict):
        for inner in (data, *(_dictionary(data.get(key)) for key in ("elements", "graph", "data"))):
            lists = (inner[key] for key in _EDGE_KEYS if isinstance(inner.get(key), list))
            if any(not edges or not _are_single(edges[:1]) for edges in lists):
                return data | inner
        rows, titles = data.get("elements", data.get("data")), data.get("columns")
        if isinstance(rows, list) and isinstance(titles, list) and _are_single(titles):
            data = [dict(zip(map(str, titles), _items(row).values(), strict=False)) for row in rows]
        elif isinstance(rows, list):
            data = rows
        elif _ends(data):  # a column for each key
            records: dict[Any, dict[str, Any]] = {}
            for key, column in data.items():
                for row, value in _items(column).items():
                    records.setdefault(row, {})[key] = value
            data = list(records.values())
        elif data and all(map(_ends, data.values())):
            data = list(data.values())
        else:
            return {}
    parts: dict[str, Any] = {"nodes": [], "edges": []}
    for item in data:
        is_node = isinstance(item, dict) and "data" in item and not _ends(_flat(item))
        parts["nodes" if is_node else "edges"].append(item)
    return parts


def _names_its_keys(data: dict[str, Any]) -> bool:
    """Whether the keys return as neighbours, so that even 'data' or 'links' is a vertex."""
    if not all(isinstance(row, list | dict) and _are_single(row) for row in data.values()):
        return False
    names = {str(v) for row in data.values() for v in row}
    shared = names & data.keys()
    return 2 * len(shared) >= min(len(names), len(data)) and bool(shared.difference(*_ENDS))


def _is_matrix(rows: list[list[Any]]) -> bool:
    """Whether a square holds numbers, and not two or three edges."""
    diagonal = [row[at] for at, row in enumerate(rows) if row[at] and is_edge(row[at])]
    numeric = not any(isinstance(value, str) for row in rows for value in row)
    return numeric and len(rows) > 2 + bool(diagonal)


def _add_nodes(nodes: Any, out: Builder) -> list[Label]:
    if isinstance(nodes, dict):
        nodes = [_dictionary(data) | {"id": v} for v, data in nodes.items()]
    if not isinstance(nodes, list):
        raise GraphFileError("the 'nodes' of this JSON are not a list", 1)
    for place, node in enumerate(nodes):
        data = _flat(node) if isinstance(node, dict) else {"id": node}
        out.declare(v := _vertex(next((data[key] for key in _IDS if key in data), place)))
        out.add_vertex(v, _single_values(data, ("id",)))
    return list(out.places)


def _edge(edge: Any) -> tuple[Label, Label, dict[str, Any]]:
    if isinstance(edge, list) and len(edge) in (2, 3):
        extra = edge[2] if edge[2:] else {}
        values = extra if isinstance(extra, dict) else {"weight": extra}
        return _vertex(edge[0]), _vertex(edge[1]), _single_values(values, ())
    if not (ends := _ends(data := _flat(_dictionary(edge)))):
        found = quoted(json.dumps(edge))
        raise GraphFileError(f"expected an edge in JSON, with 'source' and 'target', found {found}")
    return _vertex(data[ends[0]]), _vertex(data[ends[1]]), _single_values(data, ends)


def _adjacent(
    rows: list[Any], nodes: list[Label], directed: Any
) -> Iterator[tuple[Label, Label, dict[str, Any]]]:
    """The edges of networkx's adjacency data, which lists an undirected one from both ends."""
    if len(rows) != len(nodes) or not all(isinstance(row, list) for row in rows):
        raise GraphFileError("the 'adjacency' of this JSON needs a list for each node")
    done = set()
    for u, row in zip(nodes, rows, strict=True):
        for data in row:
            v = _vertex(data.get("id") if isinstance(data, dict) else data)
            if directed or v not in done:
                yield u, v, _single_values(_dictionary(data), ("id",))
        done.add(u)


def _neighbour_lists(data: dict[str, Any], out: Builder) -> Network:
    """For each vertex a list of neighbours, or a dict from them to weights or attributes."""
    vertices = list(map(_vertex, data))
    for u in vertices:
        out.add_vertex(u)
    for u, row in zip(vertices, data.values(), strict=True):
        for v in row:
            value = row[v] if isinstance(row, dict) else {}
            if isinstance(value, dict) or (value and is_edge(value)):  # as in a matrix
                values = value if isinstance(value, dict) else {"weight": value}
                out.add_edge(u, _vertex(v), **_single_values(values, ()))
    network = out.finish()
    network.arcs = not network.fold()
    return network


def _vertex(value: Any) -> Label:
    if isinstance(value, dict) and value.keys() & _IDS:  # D3 puts nodes in place of their ids
        value = next(value[key] for key in _IDS if key in value)
    if value is None or value != value or isinstance(value, dict):  # NaN is a gap too
        raise GraphFileError(f"expected a vertex in JSON, found {quoted(json.dumps(value))}")
    name = str(tuple(value) if isinstance(value, list) else value)
    return label(composed(name))


def _ends(item: Any) -> tuple[str, ...]:
    return next((ends for ends in _ENDS if _dictionary(item).keys() >= set(ends)), ())


def _are_single(values: Iterable[Any]) -> bool:
    return not any(isinstance(value, dict | list) for value in values)


def _items(value: Any) -> dict[Any, Any]:
    return dict(enumerate(value)) if isinstance(value, list) else _dictionary(value)


def _dictionary(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _flat(item: dict[str, Any]) -> dict[str, Any]:
    """A node or an edge, with what its writer keeps one level down."""
    for key in ("data", "attributes", "metadata"):
        item = _dictionary(item.get(key)) | item if key in item else item
    return item


def _single_values(data: dict[str, Any], skipped: tuple[str, ...]) -> dict[str, Any]:
    return {k: v for k, v in data.items() if k not in skipped and not isinstance(v, dict | list)}
