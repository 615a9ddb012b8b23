"""GML. networkx's parser refuses repeated edges, Inf and non-ASCII text, and reads 007 as 7."""

import html
import re
from collections.abc import Iterator
from dataclasses import replace

from netalliance.io import limits
from netalliance.io.builder import Builder
from netalliance.io.errors import GraphFileError, quoted, second_graph
from netalliance.io.fields import WRAPPED, Label, is_number, label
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
_BARE = re.compile(rf"[-+]?\w[\w.-]*|(?i:{WRAPPED})")


def read(text: str, reading: Reading) -> Network:
    out, directed = Builder(reading, text), False
    for kind, line, values in _items(text):
        if kind == "graph":
            directed = values.get("directed", "0") != "0"
        elif kind == "node":
            out.declare(v := _required(values, "id", kind, line), line)
            out.add_vertex(v, values)
        else:
            u, v = (_required(values, end, kind, line) for end in ("source", "target"))
            out.add_edge(u, v, line, **values)
    return replace(out.finish(named_by="label", must_declare=True), arcs=directed)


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
            if kind in ("node", "edge") and len(opened) in (0, 2):
                raise GraphFileError(f"this {kind} is outside the graph, or a ']' is missing", line)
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


def _is_value(key: str, bare: str) -> bool:
    return bool(_BARE.fullmatch(bare)) or key.lower() == "label" or is_number(bare)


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
