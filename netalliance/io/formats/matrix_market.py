"""Matrix Market. SciPy's reader cuts the index 2.7 to 2, and can crash on a last line's space."""

import re
from typing import Any

import numpy as np

from netalliance.io import limits, matrices
from netalliance.io.errors import GraphFileError, quoted
from netalliance.io.fields import entry, vertex_number, whole_number
from netalliance.io.network import Network
from netalliance.io.reading import Reading
from netalliance.io.tables.cells import SPACE, Cells
from netalliance.io.text import content

# Network Repository has files whose size line is a comment.
_COMMENTED_SIZE = re.compile(r"%+\s*(\d{1,18})\s+(\d{1,18})\s+(\d{1,18})")


def read(text: str, reading: Reading) -> Network:
    first = next(content(text, comment=()), (1, ""))[1].lower()
    banner = first.split() if "matrixmarket" in first else []
    dense = "array" in banner
    table = Cells(text, SPACE, ("%", "#"), reading)
    top, start, (height, width, *stated) = _size(table, dense)
    matrices.check_square(height, width, reading, top)
    limits.check_claim(max(height, width), sum(stated), len(text), top)
    body = np.arange(start, len(table))
    half = height == width and bool({"symmetric", "skew-symmetric", "hermitian"} & {*banner})
    below = int("skew-symmetric" in banner)
    parts = 2 if "complex" in banner else 1
    if dense:
        promised = height * (height + 1) // 2 - below * height if half else height * width
        _check_widths(table, body, parts, parts, "one entry on a line")
    else:
        promised = stated[0]
        _check_widths(table, body, 2, 4, "'row column [value]'")
        rows, columns = _indices(table, body, 0, height), _indices(table, body, 1, width)
    if len(body) != promised:
        cause = f"the header promises {promised:,} entries and the file has {len(body):,}"
        raise GraphFileError(cause, top)
    if dense:  # down each column, from the top, the diagonal or just below it
        columns, rows = np.triu_indices(width, below) if half else np.divmod(body - start, height)
    values = _values(table, body, 0 if dense else 2)
    if np.any(imaginary := _values(table, body, 1 if dense else 3, absent=0)):
        values = values + 1j * imaginary
    if "pattern" in banner and reading.weight is None:
        values = np.where(values == 0, 1, values)
    if not dense:
        reading.ignore(int(np.count_nonzero(values == 0)), "entry of zero", "entries of zero")
    labels = range(1, height + 1), range(1, width + 1)
    network = matrices.from_entries(labels, rows, columns, values, reading, table.lines[body])
    if half:
        network.arcs = False
    return network


def _size(table: Cells, dense: bool) -> tuple[int, int, list[int]]:
    """The line that gives the size, the first row of entries, and the size."""
    fields = table.row(0).fields if len(table) else []
    top = int(table.lines[0]) if fields else 1
    if not dense and fields[2:] != [str(len(table) - 1)]:
        for line, comment in table.comments(above=top if fields else None):
            if (match := _COMMENTED_SIZE.fullmatch(comment)) and int(match[3]) == len(table):
                return line, 0, [*map(int, match.groups())]
    if len(fields) != (2 if dense else 3):
        expected = "rows columns" if dense else "rows columns entries"
        raise GraphFileError(f"expected '{expected}', found {quoted(' '.join(fields))}", top)
    return top, 1, [whole_number(field, "a count", top) for field in fields]


def _check_widths(table: Cells, body: Any, least: int, most: int, expected: str) -> None:
    widths = table.widths[body]
    if len(odd := body[(widths < least) | (widths > most)]):
        row = table.row(odd[0])
        raise GraphFileError(f"expected {expected}, found {table.quote(row)}", row.line)


def _indices(table: Cells, body: Any, column: int, count: int) -> Any:
    numbers = table.integers(table.column(column, body))
    for at in np.flatnonzero((numbers < 1) | (numbers > count)):
        row = table.row(body[at])
        numbers[at] = vertex_number(row.fields[column], count, row.line)
    return numbers - 1


def _values(table: Cells, body: Any, column: int, absent: int = 1) -> Any:
    cells = table.column(column, body)
    values = table.amounts(cells, absent)
    for at in np.flatnonzero(values != values):
        values[at] = entry(table.strings(cells[at : at + 1])[0], int(table.lines[body[at]]))
    return values
