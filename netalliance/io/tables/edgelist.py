"""Edge lists. networkx's reader takes headers for edges and skips rows that it cannot split."""

import re
from typing import Any

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.text import tokens
from netalliance.io.errors import Advice, GraphFileError
from netalliance.io.fields import is_number, is_one_way
from netalliance.io.network import Network
from netalliance.io.tables import counts, names, shapes, sides, weights
from netalliance.io.tables.columns import Columns
from netalliance.io.tables.ends import choose
from netalliance.io.tables.heading import Heading, is_alone
from netalliance.io.tables.table import GAP, Table

# The first comment of SNAP's and KONECT's files says whether there are directions.
_DIRECTION = re.compile(r"(?i)[#%]\s*(?:(directed\b|asym\s)|undirected\b|sym\s|bip\s)")


def read(columns: Columns) -> Network:
    table, heading, reading = columns.table, columns.heading, columns.table.reading
    shapes.check_columns(columns)
    source, *targets = ends = choose(columns)
    a, b = table.codes(source), table.codes(targets[0])
    heading.confirm(a, b, ends[:2])
    if reading.format != "edgelist":
        shapes.check(columns, ends)
    titles = [(columns.titles[at:] or [""])[0] for at in ends[:2]]
    if ends != [0, 1] and reading.source is None and table.above is None:
        reading.note(f"took the ends from columns {source} and {targets[0]}, counted from 0")
    rows = _rows(heading, a, b)
    tails, heads = a[rows], b[rows]
    if targets[1:]:
        heads = np.column_stack([table.codes(at)[rows] for at in targets]).ravel()
        rows, tails = (np.repeat(x, len(targets)) for x in (np.arange(len(a))[rows], tails))
    names.check(table, tails, heads, are_lists=bool(targets[1:]))
    gaps = (tails == GAP) | (heads == GAP)
    if reading.missing is None and np.any(faults := tails == GAP if targets[1:] else gaps):
        raise _lacks_an_end(table, np.arange(len(table))[rows][faults][0])
    if gaps.all():
        raise table.no_edges()
    if gaps.any():  # a name from its own column fills each, until the vertices are numbered
        tails, heads = (np.where(codes == GAP, codes[~gaps][0], codes) for codes in (tails, heads))
    two_mode = reading.two_mode
    if two_mode is None and reading.format != "edgelist" and not targets[1:]:
        two_mode = sides.are_two(table, tails, heads, titles)
    if two_mode:
        network = sides.apart(table, tails, heads, titles)
    else:
        network = Network(*table.vertices(tails, heads), arcs=_arcs(columns, rows))
        counts.add_promised(network, table, heading.start)
    if gaps.any():
        network.keep(~gaps)
        rows = np.arange(len(table))[rows][~gaps]
        reading.ignore(int(gaps.sum()), "gap")
    names.check_comments(network, table, heading.start)
    network.columns = ends + weights.from_columns(network, columns, rows, ends)
    reading.ignore(max(columns.width - len(network.columns), 0), "extra column")
    network.format = "adjlist" if targets[1:] else "edgelist"
    return network


def _rows(heading: Heading, a: Ints, b: Ints) -> Any:
    """The rows of edges, without the headers of files that were joined end to end."""
    header, start = heading.header, heading.start
    if header and not is_number(header.fields[-1]):
        copies = (a[start:] == a[header.place]) & (b[start:] == b[header.place])
        if copies.any() and is_alone(a, b, header.place):
            heading.table.reading.ignore(int(copies.sum()), "repeated header")
            return np.flatnonzero(~copies) + start
    return slice(start, None)


def _lacks_an_end(table: Table, place: int) -> GraphFileError:
    row = table.row(place)
    unsplit = table.top[-1] if table.widths.max() == 1 else row
    inside = set(re.findall(r"[^\w.'\"()]", "" if row.fields[1:] else unsplit.fields[0]))
    advice: list[Advice] = []
    if table.text and (table.widths.max() == 1 or inside & set(",;\t|")):
        advice = [{"delimiter": inside.pop() if len(inside) == 1 else ...}]
    elif not inside or table.flags[place] & tokens.PADDED:
        advice = [{"missing": ""}]
    between = f" separated by {table.delimiter!r}" if table.delimiter else ""
    return table.unexpected(place, f"two vertices{between}", *advice)


def _arcs(columns: Columns, rows: Any) -> Any:
    table = columns.table
    for column in columns:
        key = "type" if column.role == "kind" else column.title.lower()
        if column.values and all(is_one_way({key: v}) is not None for v in column.values):
            codes = table.codes(column.place)[rows]
            met = np.flatnonzero(table.present(codes))
            marks = table.strings(table.examples(met))
            return ~np.isin(codes, met[[is_one_way({key: mark}) is False for mark in marks]])
    for _, comment in table.comments(above=table.top[0].line):
        if said := _DIRECTION.match(comment):
            return bool(said[1])
    return None
