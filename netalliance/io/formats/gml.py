"""GML. networkx's parser refuses repeated edges, Inf and non-ASCII text, and reads 007 as 7."""

import html
import re
from collections.abc import Iterator

from netalliance.io import limits
from netalliance.io.builder import Builder
from netalliance.io.errors import GraphFileError, quoted, second_graph
from netalliance.io.fields import Label, is_number, label
from netalliance.io.network import Network
from netalliance.io.reading import Reading
from netalliance.io.text import composed

Item = tuple[str, int, dict[str, str]]  # a graph, node or edge: its kind, line and single values

_BLANK = r"\s*(?:#.*(?!.)\s*)*"
# A key with its value or its opening bracket, a closing bracket, or whatever stands in their place.
_TOKEN = re.compile(
    rf'({_BLANK})(?:([^\W\d][\w.-]*)(?![\w.-]){_BLANK}(?:(\[)|("[^"]*")|([^\s"\[\]#]+))|(\])|(\S+)|$)'
)
_ENTITY = re.compile(r"&#?\w{1,10};")
_BARE = re.compile(r"[-+]?\w[\w.-]*")


def read(text: str, reading: Reading) -> Network:
    out = Builder(reading, text)
    undeclared: dict[Label, tuple[str, int]] = {}  # an edge may come before its nodes
    declared: set[Label] = set()
    directed = False
    for kind, line, values in _items(text):
        if kind == "graph":
            directed = values.get("directed", "0") != "0"
        elif kind == "node":
            if (v := _required(values, "id", kind, line)) in declared:
                raise GraphFileError(f"node id {v!r} is duplicated", line)
            declared.add(v)
            out.add_vertex(v, values)
        else:
            ends = {end: _required(values, end, kind, line) for end in ("source", "target")}
            for end, v in ends.items():
                if v not in declared:
                    undeclared.setdefault(v, (end, line))
            out.add_edge(ends["source"], ends["target"], line, **values)
    for v, (end, line) in undeclared.items():
        if v not in declared:
            raise GraphFileError(f"this edge has the undefined {end} {v!r}", line)
    out.note_attributes()
    network = out.finish(named_by="label")
    network.arcs = directed
    return network


def _items(text: str) -> Iterator[Item]:
    """Each node and edge as it closes, and then their graph."""
    opened: list[Item] = []
    line, seen, graphs = 1, 0, 0
    for token in _TOKEN.finditer(text):
        _, key, opens, string, bare, closes, stray = token.groups()
        if not opens and not closes and (string or (bare and _is_value(key, bare))):
            if opened:
                value = _unescaped(string[1:-1]) if string else bare
                opened[-1][2].setdefault(_spelling(key), value)
            continue
        line, seen = line + text.count("\n", seen, token.end(1)), token.end(1)
        if opens:
            kind = key.lower()
            if kind in ("node", "edge") and len(opened) != 1:
                _check_place(kind, opened, line)
            graphs += kind == "graph" and not opened
            if graphs > 1:
                raise second_graph(line)
            opened.append((kind, line, {}))
            limits.check_depth(len(opened), line)
        elif closes and opened:
            item = opened.pop()
            path = [*(kind for kind, *_ in opened[:2]), item[0]]
            if path in (["graph", "node"], ["graph", "edge"], ["graph"]):
                yield item
        elif closes or stray or bare:
            if re.match(r'\S*\s*"[^"]*$', text[token.end(1) :]):
                raise GraphFileError("a quote is never closed", line)
            raise GraphFileError(f"not valid GML: {quoted(text[token.end(1) : token.end()])}", line)
    if opened:
        raise GraphFileError("this '[' is never closed", opened[-1][1])
    if not graphs:
        raise GraphFileError("a GML file needs 'graph ['", 1)


def _check_place(kind: str, opened: list[Item], line: int) -> None:
    if not opened:
        raise GraphFileError(f"this {kind} is outside the graph", line)
    if len(opened) == 2:
        raise GraphFileError("a ']' is missing before this", line)


def _is_value(key: str, bare: str) -> bool:
    return (
        bare.isdigit() or key.lower() == "label" or is_number(bare) or bool(_BARE.fullmatch(bare))
    )


def _spelling(key: str) -> str:
    """GML's own keys are known in any case."""
    return key.lower() if key.lower() in ("id", "label", "source", "target", "directed") else key


def _unescaped(string: str) -> str:
    if "&" in string:
        string = composed(_ENTITY.sub(lambda entity: html.unescape(entity[0]), string))
    return string.replace("\n", " ")


def _required(values: dict[str, str], key: str, kind: str, line: int) -> Label:
    if key not in values:
        raise GraphFileError(f"this {kind} has no {key}", line)
    return label(values.pop(key))
