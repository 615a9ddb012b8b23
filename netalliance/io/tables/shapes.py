"""A table must be one block throughout, and an edge list have rows of one shape and meaning."""

import re

import numpy as np

from netalliance._kernels.text import tokens
from netalliance.io.errors import GraphFileError
from netalliance.io.fields import is_blank, is_measure, is_number, is_whole, number
from netalliance.io.tables import words
from netalliance.io.tables.cells import SPACE, Row
from netalliance.io.tables.columns import Column, Columns
from netalliance.io.tables.heading import is_alone
from netalliance.io.tables.table import Table

# Of the rows that are unlike the others, this many are looked at.
EXAMINED = 200
# An edge with its attributes has fewer fields than this, or else has other edges beside it.
LONG_ROW = 8
_BRACKET_LEFT_OPEN = re.compile(r"[(\[][^)\]]*")
_FIRST_TITLES = ("source", "from", "id", "name", "node", "vertex")
_OF_VERTICES = "this looks like a table of vertices, and not of edges"
_TOTAL = re.compile(r"(?i)(grand |sub)?(totals?|sum|count):?")


def check_blocks(table: Table) -> None:
    """Refuse a title among rows of numbers, below which they mean something else."""
    first = table.chars[table.offsets[table.firsts]]
    worded = np.flatnonzero((first > ord("9")) | (first == ord("*")) | (first == ord("-")))
    if 3 * len(worded) > len(table) or table.above is not None:
        return
    inner = worded[(worded - np.arange(len(worded)) > 2) & (worded < len(table) - 1)]
    for row in map(table.row, inner[:EXAMINED]):
        is_text = not any(is_measure(field) or is_blank(field) for field in row.fields if field)
        if is_text and len(row.fields) < max(table.widths[row.place - 1], 2):
            cause = f"the file holds more than one block, and {table.quote(row)} begins another"
            raise GraphFileError(f"{cause}: keep only the edges, or the matrix", row.line)


def check_columns(columns: Columns) -> None:
    """Refuse rows whose fields do not line up as columns, before any is chosen."""
    table, flags = columns.table, columns.table.flags[-1]
    if columns[2:] and columns[1].kind == "whole" and {"e"} < set(columns[0].values) <= set("evnt"):
        raise table.question("rows of vertices stand among the edges: keep those that begin 'e'")
    told = table.reading.source is not None or table.reading.format
    if not told and words.are_places(columns.titles) and _is_key(columns[0]):
        raise table.question(_OF_VERTICES, {"source": ..., "target": ...})
    if table.delimiter != SPACE or flags & tokens.QUOTED or told or columns.titles:
        return
    # Names of two or more words, parted by spaces, fill the left and the right half of a row.
    halves = columns[0].kind == "text" and any(
        all(columns[at].overlap(columns[half + at]) for at in range(half))
        for half in range(2, min(len(columns) // 2, 4) + 1)
    )
    # networkx writes two names before a dict.
    if columns[2:] and ((halves and not columns[0].overlap(columns[1])) or flags & tokens.DICT):
        cause = "the names seem to have spaces in them, and then a name needs quotes"
        raise table.question(f"{cause}: save the file with commas or tabs between its fields")


def check(columns: Columns, ends: list[int]) -> None:
    _check_strangers(columns, ends[:2])
    if columns.table.reading.source is None and not ends[2:]:
        _check_meaning(columns, columns[ends[0]], columns[ends[1]])
        _check_widths(columns, columns[ends[0]])


def _check_meaning(columns: Columns, a: Column, b: Column) -> None:
    table, rows = columns.table, a.rows
    extra = [field for row in rows for field in row.fields[2:]]
    turn = next((at for at, value in enumerate(b.values) if is_number(value)), 0)
    listed, below = set(a.values[:turn]), set(b.values[turn:])
    if a.place == 0 and words.is_attribute(b.title) and _is_key(a):
        if not (b.kind == "text" and a.overlap(b)):
            raise table.question(_OF_VERTICES, columns.advice(a, b))
    elif "real" in (a.kind, b.kind) and 4 * a.overlap(b) < len(b.names) and not table.typed:
        raise table.question("the ends would be fractions, as places are", columns.advice(a, b))
    elif len(listed) == turn > 2 and below <= listed and not words.named_ends(columns.titles):
        raise table.question("a list of vertices stands above the edges: remove it")
    elif a.values[1:] and all(map(_BRACKET_LEFT_OPEN.fullmatch, a.values)):
        raise table.question("the names are cut off inside brackets, so a name needs quotes")
    elif len(table) == 1 and len(extra) + 2 >= LONG_ROW:
        raise table.question("one long row is no list of edges: put each on a line of its own")
    elif len(extra) > 3 * len(rows) > 6 and _zeros(b.values) > 1 / 3 < _zeros(extra):
        raise table.question("the rows are mostly zeros, as in a matrix, but none has their shape")


def _check_strangers(columns: Columns, ends: list[int]) -> None:
    """Refuse a total, a footer or another table's header, which would be an edge on its own."""
    table, start, header = columns.table, columns.heading.start, columns.heading.header
    a, b = (table.codes(at) for at in ends)
    last = table.row(len(table) - 1)
    is_lone = ends[0] > 0 or np.count_nonzero((a == a[-1]) | (b == a[-1])) == 1
    if _TOTAL.fullmatch(last.fields[0]) and last.place > start and is_lone:
        raise _stranger(table, last, "looks like a total and not an edge")
    if len(table) < start + 4 or table.typed:
        return
    # Among numbers any word is suspect, and among words those of a header.
    initials = table.chars[table.offsets[table.column(ends[0])]][start:]
    suspects = np.flatnonzero(initials > ord("9"))
    if 4 * len(suspects) >= len(initials) or columns[ends[1]].kind == "text":
        titles = [table.code(spell(title)) for title in _FIRST_TITLES for spell in (str, str.title)]
        suspects = np.flatnonzero(np.isin(a[start:], titles) if max(titles) >= 0 else [])
    for row in map(table.row, start + suspects[: 3 if len(suspects) < 10 else 0]):
        is_known = is_blank(row.get(ends[0])) or (header and row.fields == header.fields)
        is_known = is_known or (row.place == start and table.reading.header is False)
        if not is_known and is_alone(a, b, row.place):
            raise _stranger(table, row, "has a word for a vertex, as another table's header would")


def _check_widths(columns: Columns, source: Column) -> None:
    """Rows of unequal length may list neighbours, or have names with the delimiter in them."""
    table, start = columns.table, columns.heading.start
    widths = table.widths[start:]
    least, most = max(int(widths.min()), 2), int(widths.max())
    if least >= most or (table.delimiter != SPACE and most <= len(columns.titles)):
        return
    if table.flags[start + widths.argmin()] & tokens.PADDED:  # its writer kept the columns in line
        return
    for row in map(table.row, start + np.flatnonzero(widths > least)[:EXAMINED]):
        if is_numbered := all(map(is_whole, row.fields[:2])):
            weighed = most == least + 1 and (least > 2 or table.reading.weight is not None)
            suspect = all(map(is_whole, row.fields)) and not weighed
        else:
            suspect = not all(is_number(field) for field in row.fields[2 : least + 1] if field)
        if suspect:
            # Words that are parted by spaces may be one name, which no option can mend.
            layouts = ["adjlist", "edgelist"][not source.is_distinct :]
            advice = [{"format": f} for f in layouts if is_numbered or table.delimiter != SPACE]
            advice += [{"comment": row.fields[0]}] * (row.fields[0] in tuple(";!*"))
            cause = f"{table.quote(row)} has {len(row.fields)} fields and other rows have {least}"
            meanings = "an adjacency list, a list of sets, or a name that needs quotes"
            raise GraphFileError(f"{cause}: this may be {meanings}", row.line, *advice)


def _stranger(table: Table, row: Row, why: str) -> GraphFileError:
    """The error for a row that is no edge.

    It advises skipping the row as a comment, unless that would turn real comments into rows.
    """
    mark = row.fields[0]
    usable = table.text and not len(table.comment_lines) and mark.isprintable() and mark
    skip = [{"comment": mark}] if usable and not table.flags[row.place] & tokens.QUOTED else []
    return GraphFileError(f"{table.quote(row)} {why}", row.line, *skip, {"format": "edgelist"})


def _is_key(column: Column) -> bool:
    is_titled = words.is_id(column.title) or column.title.lower() == "name"
    return is_titled and column.is_distinct and len(column.rows) > 1


def _zeros(fields: list[str]) -> float:
    return sum(number(field) == 0 for field in fields) / max(len(fields), 1)
