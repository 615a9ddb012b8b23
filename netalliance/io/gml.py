"""GML, through networkx's parser, after mending what that parser refuses in published files."""

import re

import networkx as nx

from netalliance.io import limits
from netalliance.io.builder import Builder
from netalliance.io.errors import GraphFileError, quoted
from netalliance.io.text import line_at, lines

_TOKEN = re.compile(
    r'(?P<string>"[^"]*"?)|(?P<comment>#.*)|(?P<close>\])'
    r"|(?P<open>(?:\b(?P<key>graph|node|edge)\s*)?\[)"
    r"|\b(?P<bare>label\s+)(?P<name>[^\s\"\[\]]+)|\b(?P<flag>multigraph|directed|key)\b",
    re.IGNORECASE,
)


def read(text: str, out: Builder) -> None:
    mended, starts = _mend(text)
    try:
        parsed = nx.parse_gml((line for _, line in lines(mended)), label="id")
    except nx.NetworkXError as error:
        raise _located(str(error), text, starts) from None
    except (TypeError, ValueError, AttributeError, IndexError) as error:
        # networkx trusts that graph, node and edge are lists and that ids are single values.
        line = line_at(text, starts["graph"][0]) if starts["graph"] else 1
        raise GraphFileError(
            f"a node or an edge of this graph is malformed: {error}", line
        ) from None
    out.graph.add_nodes_from(parsed)
    for u, v in parsed.edges():
        out.add_edge(u, v)
    # networkx turns the strings "()" and "[]" into containers.
    labels = parsed.nodes(data="label")
    out.rename({v: str(n if isinstance(n, str) or n in ((), []) else v) for v, n in labels})
    if any(data for *_, data in parsed.edges(data=True)) or any(
        data.keys() - {"label"} for data in parsed.nodes.values()
    ):
        out.notes.append("ignored attributes")


def _mend(text: str) -> tuple[str, dict[str, list[int]]]:
    """The text as networkx takes it, line for line, and where each graph, node and edge starts."""
    starts: dict[str, list[int]] = {"graph": [], "node": [], "edge": []}
    opened: list[int] = []

    def mend(token: re.Match[str]) -> str:
        if string := token["string"]:
            if len(string) == 1 or not string.endswith('"'):
                raise GraphFileError("a quote is never closed", line_at(text, token.start()))
            return string.replace("\n", " ") + "\n" * string.count("\n")
        if token["bare"]:  # networkx would read 007 as 7
            return f'{token["bare"].lower()}"{token["name"]}"'
        if token["flag"]:  # these would make networkx refuse a repeated edge
            return "ignored"
        if token["close"] and opened:
            opened.pop()
        if token["open"]:
            opened.append(token.start())
            if len(opened) > limits.MAX_DEPTH:
                limits.check_depth(len(opened), line_at(text, token.start()))
            key = (token["key"] or "").lower()
            if key and len(opened) == (1 if key == "graph" else 2):
                starts[key].append(token.start())
                return token[0].lower() + (" multigraph 1 " if key == "graph" else "")
            if key in ("node", "edge") and len(opened) == 1:
                raise GraphFileError(f"this {key} is outside the graph", line_at(text, opened[0]))
            if key in ("node", "edge") and len(opened) == 3:
                raise GraphFileError("a ']' is missing before this", line_at(text, token.start()))
        return "" if token["comment"] else token[0]

    mended = _TOKEN.sub(mend, text)
    if opened:
        raise GraphFileError("this '[' is never closed", line_at(text, opened[-1]))
    if not starts["graph"]:
        raise GraphFileError("a GML file needs 'graph ['", 1, format=...)
    if len(starts["graph"]) > 1:
        line = line_at(text, starts["graph"][1])
        raise GraphFileError("the file holds a second graph: keep one", line)
    limits.check_counts(len(starts["node"]), len(starts["edge"]))
    return mended, starts


def _located(message: str, text: str, starts: dict[str, list[int]]) -> GraphFileError:
    """networkx's complaint, with the line that its position or its count points to."""
    position = starts["graph"][0]
    if match := re.fullmatch(r"(?s)(.*) at \((\d+), \d+\)", message):
        return GraphFileError(f"not valid GML: {quoted(match[1])}", int(match[2]))
    if match := re.match(r"(node|edge) #(\d+) ", message):
        kind, index = match[1], int(match[2])
        position = starts[kind][index] if index < len(starts[kind]) else position
        message = f"this {kind} {message[match.end() :]}"
    elif match := re.fullmatch(r"node id '?(.*?)'? is duplicated", message):
        uses = list(re.finditer(rf'\bid\s+"?{re.escape(match[1])}(?![\w.])', text))
        position = uses[-1].start() if uses else position
    return GraphFileError(message, line_at(text, position))
