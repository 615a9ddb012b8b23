"""DIMACS: a ``p`` line with the counts, then ``e`` or ``a`` lines. networkx has no reader."""

from netalliance.io.builder import Builder, is_whole, whole_number
from netalliance.io.errors import GraphFileError, quoted
from netalliance.io.text import content

COMMENTS = ("c", "C", "#", "%")
# Sources and sinks, vertex weights, coordinates and the parameters of generators.
_DESCRIPTORS = ("n", "v", "d", "x")


def read(text: str, out: Builder) -> None:
    rows = content(text, COMMENTS)
    top, problem = next(rows, (1, ""))
    fields = problem.lower().split()
    if len(fields) < 4 or fields[0] != "p" or fields[1] in ("cnf", "sat"):
        raise GraphFileError(
            f"expected DIMACS's 'p edge VERTICES EDGES', found {quoted(problem)}", top, format=...
        )
    vertices, edges = (whole_number(field, "a count", top) for field in fields[2:4])
    out.add_numbered(vertices, edges, text, top)
    descriptors, weighted = 0, False
    for line, row in rows:
        kind, *fields = row.lower().split()
        if kind in _DESCRIPTORS:
            descriptors += 1
            continue
        if is_whole(kind):  # the PACE challenges leave the letter out
            kind, fields = "e", [kind, *fields]
        if kind not in ("e", "a") or len(fields) < 2:
            raise GraphFileError(f"expected an edge such as 'e 1 2', found {quoted(row)}", line)
        out.add_edge(out.vertex(fields[0], line), out.vertex(fields[1], line))
        weighted |= len(fields) > 2
    if edges not in (out.rows, out.graph.number_of_edges()):
        raise GraphFileError(
            f"the header promises {edges:,} edges and the file has {out.rows:,}", top
        )
    out.ignore(descriptors, "descriptor line")
    if weighted:
        out.notes.append("ignored weights")
