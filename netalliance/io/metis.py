"""METIS: a header, then one line of neighbours for each vertex. networkx has no reader for it."""

import re

from netalliance.io.builder import Builder, whole_number
from netalliance.io.errors import GraphFileError, quoted
from netalliance.io.text import lines

# Nothing in a METIS file says what it is, so any fault may mean that it is something else.
_OR_NOT_METIS = {"format": "edgelist"}


def read(text: str, out: Builder) -> None:
    rows = (
        (n, line.split()) for n, line in lines(text) if not line.lstrip().startswith(("%", "#"))
    )
    top, header = next(((n, fields) for n, fields in rows if fields), (1, []))
    vertices, edges, skipped, step = _layout(header, top)
    out.add_numbered(vertices, edges, text, top)
    awaited: dict[tuple[int, int], int] = {}  # each edge that one end has listed, and on what line
    for v, (line, fields) in enumerate(rows, 1):
        if v > vertices:
            if fields:
                raise _fault(f"the header promises only {vertices} vertex lines", line)
            continue
        if len(fields) < skipped or (len(fields) - skipped) % step:
            raise _fault("a weight that the header promises is missing", line)
        for field in fields[skipped::step]:
            u = out.vertex(field, line, **_OR_NOT_METIS)
            if u >= v:
                out.add_edge(v, u)
            if u > v:
                awaited[v, u] = line
            elif u < v and awaited.pop((u, v), None) is None and not out.graph.has_edge(u, v):
                raise _one_sided(v, u, line)
    if awaited:
        (v, u), line = next(iter(awaited.items()))
        raise _one_sided(v, u, line)
    if edges not in (out.rows, out.graph.number_of_edges()):
        raise _fault(f"the header promises {edges:,} edges and the file has {out.rows:,}", top)
    if skipped or step > 1:
        out.notes.append("ignored weights")


def _layout(header: list[str], line: int) -> tuple[int, int, int, int]:
    """Vertices, edges, the fields before a line's neighbours, and the fields for each neighbour."""
    flags = header[2] if len(header) > 2 else "0"
    if not 2 <= len(header) <= 4 or not re.fullmatch("[01]{1,3}", flags):
        raise _fault(f"expected 'vertices edges [flags]', found {quoted(' '.join(header))}", line)
    counts = [whole_number(field, "a count", line, **_OR_NOT_METIS) for field in header]
    sizes, vertex_weights, edge_weights = map(int, flags.zfill(3))
    weights_each = max(counts[3], 1) if len(counts) == 4 else 1
    return counts[0], counts[1], sizes + vertex_weights * weights_each, 1 + edge_weights


def _one_sided(v: int, u: int, line: int) -> GraphFileError:
    return _fault(f"vertex {v} lists {u} as a neighbour, but {u} does not list {v}", line)


def _fault(cause: str, line: int) -> GraphFileError:
    return GraphFileError(f"not valid METIS: {cause}", line, **_OR_NOT_METIS)
