"""METIS: a header, then one line of neighbours for each vertex. networkx has no reader for it."""

import re

import numpy as np

from netalliance.io import limits
from netalliance.io.errors import GraphFileError
from netalliance.io.fields import is_near_count
from netalliance.io.network import Network, distinct_pairs
from netalliance.io.reading import Reading
from netalliance.io.tables import weights
from netalliance.io.tables.cells import SPACE, Cells

# Nothing in a METIS file says what it is, so any fault may mean that it is something else.
_OR_NOT_METIS = {"format": "edgelist"}
_HEADER = re.compile(r"[0-9]{1,30} [0-9]{1,30}(?: ([01]{1,3})(?: [0-9]{1,30})?)?")


def read(text: str, reading: Reading) -> Network:
    table = Cells(text, SPACE, ("%", "#"), reading)
    network, edges = _parse(table)
    if cause := network.miscount(edges):
        raise _fault(cause, table.lines[0])
    if network.attributes and reading.cost is None:
        reading.note("ignored the weights of vertices", cost=next(iter(network.attributes)))
    return network


def fits(text: str, line: int, first: str, size: int) -> bool:
    """Whether a text with this first row passes all of METIS's cross-checks."""
    if not _HEADER.fullmatch(" ".join(counts := first.split(None, 4))):
        return False
    n, breaks = int(counts[0]), text.count("\n")
    if not 0 < n <= breaks or not int(counts[1]):
        return False
    # Lines beyond the vertices' own are comments or blank, which rules out most edge lists.
    if breaks - line > n + text.count("%") + text.count("#") and text[-2:].strip():
        return False
    trial = Reading()
    trial.size = size
    try:
        network, edges = _parse(table := Cells(text, SPACE, ("%", "#"), trial))
    except GraphFileError:
        return False
    even = len(table) > 1 and table.widths[1:].min() == table.widths[1:].max() > 1
    if network.miscount(edges) or edges == 2 * len(network.tails):
        return not even and len(network.tails) > 1 and is_near_count(edges, len(network.tails))
    if even:
        cause = "the file is valid both as METIS and as an edge list"
        raise GraphFileError(cause, line, {"format": "metis"}, _OR_NOT_METIS)
    return True


def _parse(table: Cells) -> tuple[Network, int]:
    """The network, and the header's count of its edges."""
    header = table.row(0).fields if len(table) else []
    if not (match := _HEADER.fullmatch(" ".join(header))):
        raise table.unexpected(0, "METIS's 'vertices edges [flags]'", _OR_NOT_METIS)
    n, edges, top = int(header[0]), int(header[1]), int(table.lines[0])
    limits.check_claim(n, edges, table.reading.size, top)
    limits.check_items(int(table.widths.sum()) / 4, table.reading.size)
    sizes, vertex_weights, edge_weights = map(int, (match[1] or "").zfill(3))
    vertex_weights *= min(max(int(header[3]), 1), len(table.text)) if header[3:] else 1
    skipped, step = sizes + vertex_weights, 1 + edge_weights
    # A blank line is a vertex with no neighbours, and a comment is none.
    uncommented = table.lines - np.searchsorted(table.comment_lines, table.lines)
    owners, lines = (uncommented[1:] - uncommented[0] - 1).astype(np.int32), table.lines[1:]
    if np.any(owners >= n):
        raise _fault(f"the header promises only {n} vertex lines", lines[owners >= n][0])
    short = (table.widths[1:] < skipped) | ((table.widths[1:] - skipped) % step != 0)
    if short.any() or (skipped and len(owners) < n):
        raise _fault("a weight that the header promises is missing", [*lines[short], top][0])
    rows, columns, cells = table.spread(1)
    listed = (columns >= skipped) & ((columns - skipped) % step == 0)
    tails, cells = owners[rows[listed]], cells[listed]
    heads = table.vertex_numbers(cells, n, _OR_NOT_METIS)
    forth, back = distinct_pairs(tails, heads, True), distinct_pairs(heads, tails, True)
    if not np.array_equal(forth, back):
        v, u = divmod(int(np.setdiff1d(forth, back, assume_unique=True)[0]), 2**32)
        cause = f"vertex {v + 1} lists {u + 1} as a neighbour, but {u + 1} does not list {v + 1}"
        raise _fault(cause, lines[owners == v][0])
    once = tails <= heads
    network = Network(list(range(1, n + 1)), tails[once], heads[once], arcs=False)
    weights.from_cells(network, table, {"weight": cells[once] + 1} if edge_weights else {})
    for at in range(vertex_weights if n else 0):  # several are called weight1, weight2, ...
        table.reading.spend(n / 4 + 1)
        values = table.strings(table.column(sizes + at, slice(1, None)))
        name = f"weight{at + 1}" if vertex_weights > 1 else "weight"
        network.attributes[name] = dict(enumerate(values))
    return network, edges


def _fault(cause: str, line: int) -> GraphFileError:
    return GraphFileError(f"not valid METIS: {cause}", int(line), _OR_NOT_METIS)
