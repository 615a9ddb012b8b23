"""Adjacency matrices as tables, with labels above, at the left, on both sides or on neither."""

import re
from operator import eq
from typing import Any

import numpy as np

from netalliance.io import matrices
from netalliance.io.errors import GraphFileError, quoted
from netalliance.io.fields import Label, is_whole, label
from netalliance.io.network import Network
from netalliance.io.tables import words
from netalliance.io.tables.blocks import SMALL, Block, find, is_entry
from netalliance.io.tables.cells import SPACE
from netalliance.io.tables.heading import commented_header
from netalliance.io.tables.table import Table

_TOTALS = ("all", "total", "sum", "grand total")


def fits(table: Table) -> bool:
    """Whether the table is a matrix. Raises if it only may be, or is a broken one."""
    block = _squared(block) if (block := find(table)) else None
    found = block if block and _is_matrix(block) else None
    # A header that repeats the first column's names is a matrix's, whatever fits further down.
    for header in table.top[: max(found.start - 1, 0) if found else None][:SMALL]:
        names, below = set(header.fields), table.top[header.place + 1 :]
        fields = [field for row in below for field in row.fields[1:]]
        strays = [field for field in fields if not is_entry(field)]  # labels, if an id comes first
        repeated = max(len(names & {row.get(0) for row in below}), len(names & set(strays)))
        is_numeric = SMALL * len(strays) <= len(fields) >= 2 * len(below)
        if repeated > max(2, len(names) / 2) and is_numeric and not all(map(is_entry, names)):
            cause = f"expected a number in the matrix, found {quoted(strays[0])}" if strays else ""
            raise table.question(cause or "the matrix's rows differ in length or repeat a label")
    return found is not None


def read(table: Table) -> Network:
    block = _squared(block) if (block := find(table)) else None
    if block is None or not block.is_regular:
        raise table.question("the rows are not a matrix's, of one length and each with one label")
    rows, columns, values = block.entries
    cells = table.firsts[block.start + rows] + table.stride * (columns + block.labelled)
    for cell in cells[np.isnan(values)][:1, None]:
        cause = f"expected a number in the matrix, found {quoted(table.strings(cell)[0])}"
        raise GraphFileError(cause, table.line_of(cell[0]))
    lines = table.lines[block.start :][rows]
    if table.reading.weight is not None:
        values = table.ungrouped(cells, values, lines)
    table.skip(block.start, block.header)
    left, right = _labels(block)
    if str(left[-1]).lower() in _TOTALS or str(right[-1]).lower() in _TOTALS:
        raise table.question("the matrix seems to end in totals: save it without them")
    if table.typed and block.header:  # a header may have as text what the index has as numbers
        named = np.append(table.cells(0), table.column(0)[1:][: len(block.row_labels)])
        own = dict(zip(map(label, table.strings(named)), table.labels(named), strict=True))
        left, right = ([own.get(v, v) for v in side] for side in (left, right))
    return matrices.from_entries((left, right), rows, columns, values, table.reading, lines)


def _squared(block: Block) -> Block:
    """The block with a first row or column of numbers for labels, if that leaves a square."""
    table, first = block.table, block.rows[0]
    firsts = [row.fields[0] for row in block.rows]
    corner = block.height > SMALL and first.fields[1:] == firsts[1:] and len(set(firsts)) > SMALL
    above = block.header is None and (block.height == block.width + 1 or corner)
    beside = not block.labelled and (block.width == block.height + 1 or corner)
    if not (above or beside) or min(block.height, block.width) < 3 or table.reading.two_mode:
        return block
    header = first if above else block.header
    inner = Block(table, block.start + above, header, block.labelled or beside)
    if corner and not (inner.is_binary and len(inner.entries[2])):
        return block
    if not (inner.has_empty_diagonal and (inner.is_symmetric or inner.height > SMALL)):
        return inner if block.header and inner.row_labels == inner.column_labels else block
    numbers = first.fields[inner.labelled :] if above else firsts
    advice = []
    if numbers[1:] and all(map(is_whole, numbers)) and inner.is_regular:
        steps = np.diff(list(map(int, numbers)))
        are_ids = steps.min() > 0 and (steps.max() == 1 or not block.start)
        is_titled = block.header and block.column_labels[1:] == inner.row_labels
        if are_ids or is_titled or table.reading.header is not None:
            return inner
        advice = [{"header": inner.header is not None}]
    if advice or max(numbers, default="") > "1":
        cause = "numbers border a square matrix: unless they name its vertices, remove them"
        raise table.question(cause, *advice)
    return block


def _is_matrix(block: Block) -> bool:
    header, (height, width) = block.header, (block.height, block.width)
    is_one_row = height < 2 and not (header and block.labelled and width > 3)
    if is_one_row or width < 2 or (header and words.are_places(header.fields)):
        return False
    bits = all(f in ("", "0", "1") for row in block.rows for f in row.fields[block.labelled :])
    is_named = block.labelled and not all(is_entry(row.fields[0]) for row in block.rows)
    lists_edges = block.lists_edges and not bits and not is_named
    if height != width and (lists_edges or width < (2 if header and is_named else 3)):
        return False
    if not block.is_regular or np.isnan(block.entries[2]).any():
        return False
    rows, columns = set(block.row_labels), set(block.column_labels)
    # pandas's header and index of a few edges count from 0 on both sides too.
    if rows and rows == columns and (is_named or height > SMALL or block.has_empty_diagonal):
        return True
    if header and is_named and (len(rows & columns) > 1 or (width > 2 and not header.fields[0])):
        return len(rows & columns) > 1 or not block.lists_edges
    if height == width == 2 and not (header or rows):
        if block.is_symmetric and block.has_empty_diagonal and not block.is_binary:
            cause = "the two rows could be a matrix, or one edge listed twice"
            raise block.table.question(cause, {"format": "matrix"}, {"format": "edgelist"})
        return False
    if height != width or (header and rows):
        return block.is_sparse and (height > 2 or width > 3 or is_named)
    if block.has_empty_diagonal and (block.is_symmetric or not (header and lists_edges)):
        return height > 2 or not rows
    if block.is_binary or (block.is_symmetric and (height > SMALL or not lists_edges)):
        return height > 2
    if not (header or rows or lists_edges) and height > SMALL:
        cause = "the table is square, but neither symmetric nor empty on its diagonal"
        raise block.table.question(cause, {"format": "matrix"}, {"format": "edgelist"})
    return not lists_edges and block.is_sparse and height > 2


def _labels(block: Block) -> tuple[Any, Any]:
    """Those of the rows and of the columns. The same list for both says that places match."""
    table, reading = block.table, block.table.reading
    left, right = block.row_labels, block.column_labels
    square = block.height == block.width
    if not (left and right):
        matrices.check_square(block.height, block.width, reading, block.rows[0].line)
        if reading.two_mode:
            return left or range(block.height), right or range(block.width)
        if not (left or right) and table.delimiter != SPACE:  # NumPy writes a header as a comment
            right = list(dict.fromkeys(map(label, commented_header(table, block.start))))
        if all(re.fullmatch(r"(V|X|Var)\d+", str(v)) for v in right or [""]):  # R's and MATLAB's
            right = list(range(1, block.width + 1))
        return (left or (right if len(right) == block.width else range(block.height)),) * 2
    if reading.two_mode or set(left) == set(right):
        return left, right
    if square and all(map(_is_same_name, left, right)):
        return left, left
    apart = set(left).isdisjoint(right)
    if reading.two_mode is False:
        return left, left if square and apart else right
    aligned = apart or 2 * sum(map(eq, left, right)) > len(left)  # a few may be spelled otherwise
    if aligned and block.is_symmetric and block.has_empty_diagonal and block.height > 2:
        return left, left
    if (square and apart and block.has_empty_diagonal) or not (apart or str in map(type, left)):
        cause = "the rows and the columns of the matrix may be two kinds of vertex, or one"
        raise table.question(cause, {"two_mode": True}, {"two_mode": False})
    return left, right


def _is_same_name(row: Label, column: Label) -> bool:
    """Whether a column's label is the row's, as R or a typist would change it."""
    a, b = (re.sub(r"[\W_]", "", str(v)).casefold() for v in (row, column))
    return b in (a, f"x{a}", f"v{a}")
