"""DIMACS: a ``p`` line with the counts, then ``e`` or ``a`` lines. networkx has no reader."""

from netalliance.io.builder import Builder
from netalliance.io.errors import GraphFileError, quoted
from netalliance.io.fields import is_whole, whole_number
from netalliance.io.network import Network
from netalliance.io.reading import Reading
from netalliance.io.text import content

COMMENTS = ("c", "C", "#", "%")
# Sources and sinks, vertex weights, coordinates and the parameters of generators.
_DESCRIPTORS = ("n", "v", "d", "x")


def read(text: str, reading: Reading) -> Network:
    out = Builder(reading, text)
    rows = content(text, COMMENTS)
    top, problem = next(rows, (1, ""))
    fields = problem.lower().split()
    if len(fields) < 4 or fields[0] != "p" or fields[1] in ("cnf", "sat"):
        cause = f"expected DIMACS's 'p edge VERTICES EDGES', found {quoted(problem)}"
        raise GraphFileError(cause, top)
    vertices, edges = (whole_number(field, "a count", top) for field in fields[2:4])
    out.add_numbered(vertices, edges, top)
    descriptors = 0
    for line, row in rows:
        kind, *fields = row.lower().split()
        if kind == "n" and reading.cost is not None and len(fields) == 2:
            out.add_vertex(out.vertex(fields[0], line), {"weight": fields[1]})
        elif kind in _DESCRIPTORS:
            descriptors += 1
        else:
            if is_whole(kind):  # the PACE challenges leave the letter out
                kind, fields = "e", [kind, *fields]
            if kind not in ("e", "a") or len(fields) < 2:
                raise GraphFileError(f"expected an edge such as 'e 1 2', found {quoted(row)}", line)
            u, v = out.vertex(fields[0], line), out.vertex(fields[1], line)
            out.add_edge(u, v, line, kind == "a", **({"weight": fields[2]} if fields[2:] else {}))
    if edges == 2 * out.rows > 0 and kind != "a":  # as some colouring benchmarks do
        reading.note(f"took the header's {edges:,} to count each edge from both ends")
    elif edges != out.rows and edges != out.distinct_edges():
        cause = f"the header promises {edges:,} edges and the file has {out.rows:,}"
        raise GraphFileError(cause, top)
    reading.ignore(descriptors, "descriptor line")
    return out.finish()
