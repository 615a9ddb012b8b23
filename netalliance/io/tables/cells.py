"""A text split into rows of cells, which stay in arrays until some are asked for."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from netalliance._kernels import Floats, Ints
from netalliance._kernels.text import contents, tokens
from netalliance.io import limits
from netalliance.io.errors import Advice, GraphFileError, quoted
from netalliance.io.fields import Label, decimal_mark, label, number, vertex_number
from netalliance.io.reading import Reading
from netalliance.io.text import lines

SPACE = " "  # as a delimiter, any run of white space
# Bytes between reports of progress, and so between chances for Ctrl-C.
STRETCH_BYTES = 2**23
# Comments that describe a file are among the first or the last this many above its rows.
HEAD_COMMENTS = 20
# The decimal mark is judged on this many numbers of each shape.
SAMPLE_NUMBERS = 1000
# A cell that Python looks at counts as so many items, and as one more for so many characters.
CELL_ITEMS, ITEM_CHARACTERS = 4, 4


class Row(NamedTuple):
    place: int
    line: int
    fields: list[str]  # without the empty ones at the end

    def get(self, column: int) -> str:
        return self.fields[column] if 0 <= column < len(self.fields) else ""


class Cells:
    """Rows go by their place among the rows, and cells by a number. Cell 0 is empty."""

    stride = 1  # from a cell to the next in its row

    def __init__(self, text: str, delimiter: str, marks: Sequence[str], reading: Reading) -> None:
        self.text, self.delimiter, self.reading = text, delimiter, reading
        if not text.isascii() and 4 * len(text) > limits.MAX_BYTES < len(text.encode()):
            cause = f"as UTF-8 the text is past the limit of {limits.MAX_BYTES:,} bytes"
            raise GraphFileError(cause)
        between = b"" if delimiter == SPACE else delimiter.encode()
        split = tokens.Splitter(text, between, [mark.encode() for mark in marks])
        while split.position < split.size:
            reading.report("splitting", split.position / split.size)
            if not split.advance(STRETCH_BYTES):
                cause = f"the quotes in {self._line(split.line)} do not enclose whole fields"
                raise GraphFileError(cause, split.line)
        self.chars, self.offsets = split.chars, split.offsets
        self.firsts, self.widths = split.firsts[: split.rows], split.widths[: split.rows]
        self.lines, self.flags = split.lines[: split.rows], split.flags[: split.rows]
        self.comment_lines, self._comment_starts = split.comments[: split.comment_count].T
        self._data = text.encode() if split.comment_count and not text.isascii() else None

    def __len__(self) -> int:
        return len(self.firsts)

    def cells(self, place: Any) -> Ints:
        return self.firsts[place] + self.stride * np.arange(self.widths[place], dtype=np.int32)

    def row(self, place: Any) -> Row:
        cells = self.cells(place)
        self.reading.spend(CELL_ITEMS * len(cells) + int(self.sizes(cells).sum()) / ITEM_CHARACTERS)
        return Row(int(place), int(self.lines[place]), self.strings(cells))

    def quote(self, row: Row) -> str:
        """The row as the file has it, for a message."""
        return self._line(row.line) if self.text else quoted(",".join(row.fields))

    def line_of(self, cells: Any) -> Any:
        firsts = cells if self.stride == 1 else (cells - 1) % self.stride + 1
        return self.lines[np.searchsorted(self.firsts, firsts, "right") - 1]

    def unexpected(self, place: Any, expected: str, *advice: Advice) -> GraphFileError:
        row = self.row(place) if len(self) else Row(0, 1, [])
        found = self.quote(row) if row.fields else "nothing"
        return GraphFileError(f"expected {expected}, found {found}", row.line, *advice)

    def comments(self, above: int | None = None) -> Iterator[tuple[int, str]]:
        """The comment lines, stripped, with their numbers; or the first and last above a line."""
        places = range(len(self.comment_lines))
        if above is not None:
            places = places[: np.searchsorted(self.comment_lines, above)]
        ends = [*places[:HEAD_COMMENTS], *places[HEAD_COMMENTS:][-HEAD_COMMENTS:]]
        for at in places if above is None else ends:
            source: Any = self._data or self.text
            end = source.find(b"\n" if self._data else "\n", start := self._comment_starts[at])
            found = source[start : None if end < 0 else end]
            self.reading.spend(len(found) / ITEM_CHARACTERS)
            yield int(self.comment_lines[at]), (found.decode() if self._data else found).strip()

    def column(self, column: int, rows: Any = slice(None)) -> Ints:
        """The cells of a column in these rows."""
        column, widths = min(column, len(self.offsets) // self.stride), self.widths[rows]
        return (self.firsts[rows] + np.int32(self.stride * column)) * (widths > column)

    def spread(self, start: int) -> tuple[Ints, Ints, Ints]:
        """Every cell from a row on: its row, counted from that one, its column, and the cell."""
        widths = self.widths[start:]
        rows = np.repeat(np.arange(len(widths), dtype=np.int32), widths)
        before = np.cumsum(widths, dtype=np.int32) - widths
        columns = np.arange(len(rows), dtype=np.int32) - before[rows]
        return rows, columns, self.firsts[start:][rows] + self.stride * columns

    def sizes(self, cells: Ints) -> Ints:
        return self.offsets[cells + 1] - self.offsets[cells]

    def strings(self, cells: Ints) -> list[str]:
        return contents.strings(self.chars, self.offsets, cells)

    def integers(self, cells: Ints) -> NDArray[np.int64]:
        return contents.integers(self.chars, self.offsets, cells)

    def numbers(self, cells: Ints) -> Floats:
        return contents.numbers(self.chars, self.offsets, cells)

    def vertex_numbers(self, cells: Ints, count: int, *advice: Advice) -> Ints:
        """The places of the vertices in these cells, which a header numbers from 1."""
        numbers = self.integers(cells)
        for at in np.flatnonzero((numbers < 1) | (numbers > count)):  # or with zeros in front
            self.reading.spend(CELL_ITEMS)
            (text,) = self.strings(cells[at : at + 1])
            numbers[at] = vertex_number(text, count, self.line_of(cells[at]), *advice)
        return (numbers - 1).astype(np.int32)

    def amounts(self, cells: Ints) -> NDArray[Any]:
        """Integers if all are, so that they stay exact, or else floats with NaN for text.

        An empty cell has 0.
        """
        values: NDArray[Any] = self.integers(cells)
        if (others := values == contents.NOT_INTEGER).any():
            empty = self.sizes(cells) == 0
            values = self.numbers(cells) if np.any(others & ~empty) else values
            values[empty] = 0
        return values

    def ungrouped(self, cells: Ints, values: NDArray[Any], lines: Any) -> NDArray[Any]:
        """These cells' ``amounts``, mended in place where a mark is one of thousands."""
        if values.dtype.kind != "f":
            return values
        unread = np.isnan(values)
        mark = self.chars[self.offsets[cells + 1] - 4]  # before the last three characters
        commas, points = mark == ord(","), mark == ord(".")
        # A sheet's or a DataFrame's own numbers have no marks, and are no sign of any.
        written = self.chars[self.offsets[cells]] > ord(" ")
        shapes = written, unread, commas, points, written & ~points & (values != np.floor(values))
        some = np.concatenate([cells[shape][:SAMPLE_NUMBERS] for shape in shapes])
        try:
            decimal = decimal_mark(self.strings(some), self.reading, self.delimiter)
        except GraphFileError as error:
            error.line = int(lines[(commas if commas.any() else points).argmax()]) or None
            raise
        again = np.flatnonzero(unread | (commas if decimal == "." else points & (decimal == ",")))
        self.reading.spend(2 * len(again))
        for at, text in zip(again.tolist(), self.strings(cells[again]), strict=True):
            if (value := number(text, decimal)) is not None:
                values[at] = value
        return values

    def labels(self, cells: Ints) -> list[Label]:
        first = self.chars[self.offsets[cells]]
        numeric = (first >= ord("-")) & (first <= ord("9"))
        if numeric.all() and (values := self.integers(cells)).min(initial=0) > contents.NOT_INTEGER:
            return list(values.tolist())
        labels: list[Any] = self.strings(cells)
        some = np.flatnonzero(numeric)  # the string '7' of a DataFrame ends in a control byte
        for at in some[self.chars[self.offsets[cells[some] + 1] - 1] > 8].tolist():
            labels[at] = label(labels[at])
        return labels

    def _line(self, line: int) -> str:
        return quoted(next(islice(lines(self.text), line - 1, None))[1].strip())
