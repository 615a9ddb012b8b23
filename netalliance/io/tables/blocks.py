"""A table seen as a block of numbers with labels, and what that block is like."""

from functools import cached_property
from typing import Any

import numpy as np

from netalliance._kernels.text import tokens
from netalliance.io import limits
from netalliance.io.fields import NO_VALUE, Label, is_amount, is_number, is_whole, label, number
from netalliance.io.tables import words
from netalliance.io.tables.cells import SPACE, Row
from netalliance.io.tables.table import Table
from netalliance.model.matrices import folded

# What people and programs write for an entry, besides a number.
_MARKS = dict.fromkeys(["x", "true", "yes", "✓"], 1) | dict.fromkeys(
    ["", "inf", "-inf", "false", "no", *map(str.lower, NO_VALUE)], 0
)
# A block that is not square is a matrix only if this share of its entries are zero.
ZEROS = 0.3
# Up to this size, a list of edges can be square and symmetric by chance.
SMALL = 4


class Block:
    """The rows from ``start`` on, below a header or not, and with labels at their left or not."""

    def __init__(self, table: Table, start: int, header: Row | None, labelled: bool):
        self.table, self.start, self.header, self.labelled = table, start, header, labelled
        self.rows, self.height = table.top[start:], len(table) - start
        self.width = int(table.widths[start:].max()) - labelled
        if header:  # which has a corner, unless it is one short as R writes it
            self.width = max(self.width, len(header.fields) - labelled)

    @cached_property
    def row_labels(self) -> list[Label]:
        cells = self.table.column(0, slice(self.start, None if self.labelled else 0))
        return list(map(label, self.table.strings(cells)))

    @property
    def column_labels(self) -> list[Label]:
        return list(map(label, self.header.fields[-self.width :])) if self.header else []

    @cached_property
    def entries(self) -> tuple[Any, Any, Any]:
        """The rows, columns and values of those that are edges. Text is NaN."""
        rows, columns, cells = self.table.spread(self.start)
        values = self.table.amounts(cells)
        values[columns < self.labelled] = 0
        if len(unread := np.flatnonzero(values != values)):
            codes = self.table.encode(cells[unread])
            met = np.flatnonzero(self.table.present(codes))
            self.table.reading.spend(2 * len(met))
            read = np.zeros(self.table.names + 1)  # the last is for the caller's mark of a gap
            read[met] = list(map(_entry, self.table.strings(self.table.examples(met))))
            values[unread] = read[codes]
        kept = (values != 0) & (abs(values) != np.inf)
        limits.check_items(int(np.count_nonzero(kept)), self.table.reading.size)
        return rows[kept], columns[kept] - self.labelled, values[kept]

    @property
    def is_regular(self) -> bool:
        """Whether its rows are full, but for empty cells or a triangle, and each has one label."""
        widths = self.table.widths[self.start :]
        padded = self.table.flags[self.start :] & tokens.PADDED != 0
        full = np.all((widths == self.width + self.labelled) | padded)
        triangle = self.height == self.width > 2 and np.all(np.diff(widths) == 1)
        if not (full or triangle) or len(self.column_labels) not in (0, self.width):
            return False
        sides = self.column_labels, self.row_labels
        return self.width > 0 and all(len(set(side) - {""}) == len(side) for side in sides)

    @property
    def is_binary(self) -> bool:
        return bool(np.all(self.entries[2] == 1))

    @property
    def has_empty_diagonal(self) -> bool:
        return not np.any(self.entries[0] == self.entries[1])

    @property
    def is_symmetric(self) -> bool:
        return self.height == self.width and folded(self.height, *self.entries) is not None

    @property
    def lists_edges(self) -> bool:
        """Whether its first two columns would do as edges, with few loops and repeats."""
        pairs = [[number(row.get(self.labelled + at)) for at in (0, 1)] for row in self.rows]
        whole = all(end is not None and end % 1 == 0 for pair in pairs for end in pair)
        return whole and 4 * len({(u, v) for u, v in pairs if u != v}) > 3 * len(pairs)

    @property
    def is_sparse(self) -> bool:
        """Whether zeros are common and in every part, as they are not among ends and weights."""
        filled = np.bincount(self.entries[1], minlength=self.width)
        zeros = 1 - filled.sum() / (self.height * self.width)
        return self.is_binary or bool(zeros >= ZEROS and np.mean(filled < self.height) >= 0.8)


def find(table: Table) -> Block | None:
    """The block with the labels that words or a corner show. None if there are no such rows."""
    top, wanted = table.top, table.reading.header
    start = next((r.place + 1 for r in top[::-1] if not all(map(is_entry, r.fields[1:]))), 0)
    if start >= min(len(top), limits.MAX_TITLES):
        return None
    width = max(len(row.fields) for row in top[start:])
    header = top[start - 1] if start and len(top[start - 1].fields) >= max(2, width - 1) else None
    if header and table.delimiter == SPACE and len(header.fields) > width:
        header = None  # prose
    if header is None:
        is_triangle = np.all(np.diff(table.widths[-max(width, 3) :]) == 1)
        while len(top[start].fields) < min(width, 3) and start + 1 < len(top):
            if len(table) - start <= width and (is_triangle or table.flags[start] & tokens.PADDED):
                break
            start += 1  # past a title or a count
        if start + 1 < len(top) and (wanted or (wanted is None and _has_corner(top[start:]))):
            header, start = top[start], start + 1
    elif wanted is False:
        return None
    firsts = [row.fields[0] for row in top[start:]]
    labelled = not all(map(is_entry, firsts))
    if header and len(set(firsts)) == len(firsts):
        corner, second = (words.is_column_name(header.get(at)) for at in (0, 1))
        over_numbers = is_number(header.fields[-1]) and not is_number(header.fields[0])
        bits = all(field in ("", "0", "1") for row in top[start:] for field in row.fields[1:])
        labelled |= not header.fields[0] or len(header.fields) < width or over_numbers
        labelled |= (corner and not second) or (bits and len(firsts) > 2 and width > SMALL)
    return Block(table, start, header, labelled)


def is_entry(field: str) -> bool:
    return is_whole(field) or field.lower() in _MARKS or is_amount(field)


def _has_corner(rows: list[Row]) -> bool:
    """Whether a first row of numbers is a header, by its corner or by the labels at the left."""
    corner, *labels = rows[0].fields
    firsts = [row.fields[0] for row in rows[1:]]
    if len(labels) + 2 == len(rows[-1].fields) > 3 and rows[0].fields[: len(firsts)] == firsts:
        return len(set(firsts)) == len(firsts)
    if is_number(corner) or len(set(labels) - {""}) < max(len(labels), 2):
        return False
    return all(map(is_number, firsts)) if corner else all(firsts)


def _entry(field: str) -> float:
    return (number(field) or 0) if is_amount(field) else _MARKS.get(field.lower(), np.nan)
