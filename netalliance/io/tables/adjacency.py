"""Tables in which a row lists a vertex's neighbours: plain lists, SIF and networkx's long form."""

import re

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.text import tokens
from netalliance.io import limits
from netalliance.io.fields import is_number, is_whole
from netalliance.io.network import Network
from netalliance.io.tables import list_heading, names, weights, words
from netalliance.io.tables.cells import SPACE, Row
from netalliance.io.tables.table import GAP, Table

# Rows are lists of neighbours if this share of their later cells occur in the first two columns.
KNOWN_NEIGHBOURS = 0.5
# Words that are parted by spaces may be parts of names, so this share must head rows.
KNOWN_WORDS = 0.9
_WEIGHED_NEIGHBOUR = re.compile(r"(\w+)[:,=][0-9.]+")


def recognise(table: Table) -> str | None:
    """The layout, if the rows are lists of any kind. Raises if they only may be."""
    if np.any(table.flags[: len(table.top)] & tokens.DICT):
        dicts = table.flags & tokens.DICT != 0
        return "multiline_adjlist" if np.all(table.widths[dicts] == 1) else None
    if table.are_lists or list_heading.is_dated(table):
        return "adjlist"
    if table.widths.max() < 3:
        return None
    rows, heads = table.top[len(table.top) // 2 :], [row.fields[0] for row in table.top]
    pairs = [_WEIGHED_NEIGHBOUR.fullmatch(field) for row in rows for field in row.fields[1:]]
    if len(pairs) > len(rows) and all(pairs) and any(pair[1] in heads for pair in pairs if pair):
        raise table.question("the rows list neighbours with weights: save one edge on each")
    if _fits_sif(table.top):
        return "sif"
    widths = {len(row.fields) for row in table.top[1:]}
    is_uneven = len(widths) > 1 or table.widths[0] > table.widths[-1]
    is_keyed = len(set(heads[2:])) == len(heads[2:])
    return "adjlist" if is_keyed and is_uneven and _fits_lists(table) else None


def read_lists(table: Table, is_sif: bool = False) -> Network:
    start = list_heading.skip(table, is_sif)
    # SIF's relation, or the length of the list, may stand between a vertex and its neighbours.
    skipped = int(is_sif or _has_degrees(table, start))
    limits.check_items(int(table.widths.sum()) / 2, table.reading.size)
    rows, columns, cells = table.spread(start)
    codes = table.encode(cells)
    tails = codes[columns == 0][rows]
    if len(nameless := rows[tails == GAP]):
        raise table.unexpected(start + nameless[0], "a vertex in the first field")
    if is_sif and len(odd := np.flatnonzero(table.widths[start:] == 2)):
        raise table.unexpected(start + odd[0], "'vertex relation vertex'")
    listed = (codes != GAP) & ((columns == 0) | (columns > skipped))
    names.check(table, tails, codes[listed & (columns > 0)], are_lists=True)
    network = Network(*table.vertices(tails[listed], codes[listed]))
    network.keep(columns[listed] > 0)  # a row's own cell only brought its vertex
    if not is_sif and network.fold():  # the lists name every edge from both ends
        network.arcs = False
    weights.from_cells(network, table, {})
    return network


def read_multiline(table: Table) -> Network:
    """'vertex degree', and then a row for each neighbour."""
    top = table.top[: limits.MAX_TITLES]
    start = place = next((r.place for r in top if len(r.fields) == 2 and is_whole(r.get(1))), 0)
    degrees, starts = table.integers(table.column(1)).tolist(), []
    while place < len(table) and degrees[place] >= 0:
        starts.append(place)
        place += 1 + degrees[place]
    if place != len(table):
        raise table.question("the rows are not 'vertex degree', then as many neighbours")
    table.skip(start)
    owners: Ints = np.repeat(np.array(starts, np.int32), np.diff([*starts, place]))
    rows, codes = np.arange(start, len(table)), table.codes(0)
    network = Network(*table.vertices(codes[owners], codes[start:]))
    network.keep(owners != rows)
    weights.from_dicts(network, table, rows[owners != rows])
    return network


def _fits_lists(table: Table) -> bool:
    """Rows of unequal length, one for each vertex, whose cells all draw on the same names."""
    start = list_heading.strangers(table)
    if _has_degrees(table, start):
        return True
    widths = table.widths[start:]
    _, columns, cells = table.spread(start)
    codes = table.encode(cells)
    heads, later = codes[columns == 0], codes[(columns > 1) & (codes != GAP)]
    if widths.min() == widths.max() or table.present(heads).sum() < len(heads) or not len(later):
        return False
    known = np.mean(table.present(codes[columns < 2])[later]) >= KNOWN_NEIGHBOURS
    closed = np.mean(table.present(heads)[codes[(columns > 0) & (codes != GAP)]]) >= KNOWN_WORDS
    numbers = bool(np.all(table.integers(cells) >= 0))
    varied = 1 in widths or np.count_nonzero(np.bincount(widths)) > 2
    header = table.top[start - 1].fields if start else []
    # A header for every column leaves room for gaps, and not for lists.
    titled = len(header) > 2 and not any(map(words.is_nominee, header))
    if known and not titled and (varied if numbers else closed or table.delimiter != SPACE):
        return True
    if (known or numbers) and not (numbers and header and not varied):
        other = "edges with extra columns" if numbers or header else "have a name that needs quotes"
        cause = f"the rows differ in length: this may be an adjacency list, or {other}"
        advice = [{"format": "adjlist"}] + [{"format": "edgelist"}] * bool(numbers or header)
        raise table.question(cause, *advice)
    return False


def _has_degrees(table: Table, start: int) -> bool:
    """Whether each row's second field counts the neighbours that follow it."""
    degrees = table.integers(table.column(1, slice(start, None)))
    return len(degrees) > 2 and degrees.max() > 1 and all(degrees + 2 == table.widths[start:])


def _fits_sif(rows: list[Row]) -> bool:
    """Rows of unequal length, with a few words in their second field that are nowhere else."""
    widths = {len(row.fields) for row in rows[1:]} | {max(3, len(rows[0].fields))}
    relations = {row.fields[1] for row in rows if row.fields[1:]}
    targets = {name for row in rows for name in row.fields[2:]}
    heads = {row.fields[0] for row in rows if row.fields[1:]}
    if len(widths) == 1 or 2 in widths or "" in targets | relations:
        return False
    few = 2 * len(relations) <= sum(len(row.fields) > 1 for row in rows)
    few &= not any(map(is_number, relations))
    return few and relations.isdisjoint(heads | targets) and 3 * len(heads & targets) >= len(heads)
