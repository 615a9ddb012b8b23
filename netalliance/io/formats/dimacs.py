"""DIMACS and PACE: a ``p`` line with the counts, then the edges. networkx has no reader."""

import numpy as np

from netalliance.io import limits
from netalliance.io.errors import GraphFileError
from netalliance.io.fields import whole_number
from netalliance.io.network import Network
from netalliance.io.reading import Reading
from netalliance.io.tables import weights
from netalliance.io.tables.cells import SPACE, Cells

COMMENTS = ("c", "C", "#", "%")
# The rows of these problems are sets or clauses.
_NO_GRAPHS = ("hs", "sc", "htd", "hgr", "cnf", "wcnf", "sat")
# In these an n line gives a supply or a side, and no weight.
_FLOWS = ("min", "max", "asn")


def read(text: str, reading: Reading) -> Network:
    table = Cells(text, SPACE, COMMENTS, reading)
    if not len(table) or len(fields := table.row(0).fields) < 4 or fields[0].lower() != "p":
        raise table.unexpected(0, "DIMACS's 'p edge VERTICES EDGES'")
    top, problem = int(table.lines[0]), fields[1].lower()
    if problem in _NO_GRAPHS:
        raise GraphFileError(f"'p {problem}' lists sets or clauses, and not a graph's edges", top)
    vertices, edges = (whole_number(field, "a count", top) for field in fields[2:4])
    limits.check_claim(vertices, edges, reading.size, top)
    starts = table.offsets[table.firsts]
    letters = table.chars[starts] | 32  # in lower case
    is_bare = letters <= ord("9")  # the PACE challenges leave the letter out
    letters[table.offsets[table.firsts + 1] - starts > 1] = 0
    is_edge = is_bare | (letters == ord("e")) | (letters == ord("a"))
    counts = table.widths - ~is_bare  # of the numbers
    # Vertices, coordinates and the parameters of generators.
    known = np.where(is_edge, counts > 1, np.isin(letters, list(b"nvdx")))
    rows = np.flatnonzero(is_edge)
    if len(bare := counts[is_bare]):  # with no letter to say so, a longer row may be a set
        known &= ~is_bare | (counts == min(bare[0], 3))
    if not known[1:].all():
        raise table.unexpected(1 + known[1:].argmin(), "an edge such as 'e 1 2', like the others")
    firsts = table.firsts[rows] + ~is_bare[rows]
    tails, heads = (table.vertex_numbers(firsts + np.int32(end), vertices) for end in (0, 1))
    network = Network(list(range(1, vertices + 1)), tails, heads, arcs=letters[rows] == ord("a"))
    if fault := network.miscount(edges):
        raise GraphFileError(fault, top)
    # The first number of a flow's arc is a lower bound.
    places = {"capacity": 3, "cost": 4} if np.any(counts[rows] == 5) else {"weight": 2}
    columns = {name: np.where(counts[rows] > at, firsts + at, 0) for name, at in places.items()}
    weights.from_cells(network, table, {name: c for name, c in columns.items() if c.any()})
    # After a d line, the v lines hold coordinates.
    kinds = b"" if problem in _FLOWS else b"n" if ord("d") in letters else b"nv"
    weighing = np.flatnonzero(np.isin(letters, list(kinds)))
    if reading.cost is not None and kinds:
        network.attributes["weight"] = _vertex_weights(table, weighing, vertices)
    elif len(rows) < len(table) - 1:
        weighed = {"cost": "weight"} if len(weighing) else {}
        reading.note("ignored the lines about vertices", **weighed)
    return network


def _vertex_weights(table: Cells, rows: np.ndarray, vertices: int) -> dict[int, str | int]:
    """From lines 'n VERTEX WEIGHT' or 'v VERTEX WEIGHT'. A vertex without one weighs 1."""
    if len(odd := rows[table.widths[rows] != 3]):
        raise table.unexpected(odd[0], "a vertex and its weight")
    places = table.vertex_numbers(table.column(1, rows), vertices).tolist()
    given: dict[int, str | int] = {}
    for row, v, weight in zip(rows, places, table.strings(table.column(2, rows)), strict=True):
        if given.setdefault(v, weight) != weight:
            raise GraphFileError(f"vertex {v + 1} is given two weights", int(table.lines[row]))
    return dict.fromkeys(range(vertices), 1) | given
