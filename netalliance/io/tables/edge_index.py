"""Edges in columns: a row of sources above a row of targets, and perhaps a row of weights."""

import numpy as np

from netalliance.io.network import Network
from netalliance.io.tables import names, weights, words
from netalliance.io.tables.table import Table

# Two rows of this many numbers are hardly two edges with their attributes.
LONG_ROW = 8
# A number above this, beside smaller ones, is a time and no vertex.
TIME = 10**9


def read(table: Table) -> Network:
    start = _first_long_row(table)
    if len(table) - start not in (2, 3):
        raise table.question("expected a row of sources and a row of targets, of one length")
    table.skip(start)
    titled = int(_is_titled(table, start))
    sources, targets, *extra = (table.cells(row)[titled:] for row in range(start, len(table)))
    tails, heads = table.encode(sources), table.encode(targets)
    names.check(table, tails, heads, are_lists=False)
    network = Network(*table.vertices(tails, heads))
    weights.from_cells(network, table, {"weight": extra[0]} if extra else {})
    return network


def fits(table: Table) -> bool:
    """Long rows of one kind of name, which seldom agree within a column as attributes would."""
    start, length = _first_long_row(table), int(table.widths[-1])
    height = len(table) - start
    is_longest = not start or table.widths[:start].mean() < length
    if height not in (2, 3) or length < 4 * height - 5 or not is_longest:
        return False
    if length > 3 and _is_titled(table, start):
        return True
    cells = np.append(table.cells(start), table.cells(start + 1))
    codes, numbers = table.encode(cells).reshape(2, -1), table.numbers(cells)
    kinds = np.isnan(numbers) + 2 * (numbers > np.floor(numbers)) + 4 * (numbers > TIME)
    if np.ptp(kinds) or 4 * np.count_nonzero(codes[0] == codes[1]) >= length or start > 1:
        return False
    reused = np.isin(codes[:, 2:], codes[:, :2]).any() and table.above in (None, 0)
    if length >= LONG_ROW or (reused and (length > 3 or table.reading.weight is None)):
        advice = [{"format": "edge_index"}] + [{"format": "edgelist"}] * (length < LONG_ROW)
        raise table.question("the rows may be edges, or else all sources and all targets", *advice)
    return False


def _is_titled(table: Table, start: int) -> bool:
    return words.named_ends(table.strings(table.column(0, slice(start, None)))) == (0, 1)


def _first_long_row(table: Table) -> int:
    """The first of the rows at the end that have one length."""
    return int(np.flatnonzero(np.append(True, table.widths != table.widths[-1]))[-1])
