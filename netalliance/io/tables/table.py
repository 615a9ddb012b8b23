"""A table: cells in the dialect that suits them, a sample of rows, and a code for each name."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from netalliance._kernels import Ints
from netalliance._kernels.text import contents
from netalliance._kernels.text.codes import Vocabulary, mark, renumber, translate
from netalliance.io import limits
from netalliance.io.errors import Advice, GraphFileError
from netalliance.io.fields import Label, is_number, is_whole
from netalliance.io.reading import Reading
from netalliance.io.tables import dialect
from netalliance.io.tables.cells import Cells, Row

# What a column holds is judged on this many rows, or on fewer if they are very wide.
SAMPLE_ROWS, SAMPLE_CELLS = 200, 50_000
SHOWN_ROWS = 3
# Cells between reports of progress.
STRETCH_CELLS = 2**20
GAP = -1  # the code of a cell that is empty, or has the caller's mark for a missing value
_ALONE = "shares no vertex with the other rows, so it may be a header"


class Table(Cells):
    above: int | None = None  # how many rows stand above the data, if known, as in a DataFrame
    typed = False  # whether its vertices are values of any type, and not named by their text
    _odd: Sequence[Any] = ()  # the parts of a ``Values`` that hold more than strings and integers
    are_lists = False  # whether the text's own marks say that rows are lists of neighbours

    def __init__(self, text: str, reading: Reading, is_sif: bool = False):
        marks = dialect.comment_marks(text, reading)
        text, delimiter, self.are_lists = dialect.plain_text(text, marks, reading, is_sif)
        super().__init__(text, delimiter, marks, reading)
        self._index()

    def _index(self) -> None:
        self._vocabulary = Vocabulary(self.chars, self.offsets)
        self._codes: dict[int, Ints] = {}

    @cached_property
    def top(self) -> list[Row]:
        fitting = np.searchsorted(np.cumsum(self.widths[:SAMPLE_ROWS], dtype=int), SAMPLE_CELLS)
        count = max(int(fitting), min(len(self), limits.MAX_TITLES + SHOWN_ROWS))
        return [self.row(place) for place in range(count)]

    @property
    def names(self) -> int:
        """How many codes there are so far."""
        return self._vocabulary.size

    def codes(self, column: int) -> Ints:
        """For each row, a code that equal names share, in whatever column."""
        if column not in self._codes:
            self._codes[column] = self.encode(self.column(column))
        return self._codes[column]

    def encode(self, cells: Ints) -> Ints:
        codes = np.empty(len(cells), np.int32)
        for start in range(0, len(cells), STRETCH_CELLS):
            self.reading.report("indexing", start / len(cells))
            stretch = slice(start, start + STRETCH_CELLS)
            self._vocabulary.encode(cells[stretch], codes[stretch])
        if missing := self.reading.missing:  # a DataFrame's string of digits ends in a control byte
            codes[np.isin(codes, [self.code(missing), self.code(missing + "\1")])] = GAP
        return codes

    def code(self, name: str) -> int:
        """The code of a name, or ``GAP`` if it has none so far."""
        wanted = name.encode(errors="replace")
        cells = self._vocabulary.examples[: self.names]
        codes = np.flatnonzero(self.offsets[cells + 1] - self.offsets[cells] == len(wanted))
        for at, byte in enumerate(wanted):
            codes = codes[self.chars[self.offsets[cells[codes]] + at] == byte]
        return int(codes[0]) if len(codes) else GAP

    def examples(self, codes: Any) -> Ints:
        """A cell that holds each code's name."""
        return self._vocabulary.examples[codes]

    def present(self, *columns: Ints) -> NDArray[np.bool_]:
        """For each code so far, whether it is among these."""
        met = np.zeros(self.names, np.uint8)
        for codes in columns:
            mark(codes, met)
        return met.view(bool)

    def vertices(self, tails: Ints, heads: Ints) -> tuple[list[Label], Ints, Ints]:
        """The labels that these codes name, in the order of the rows, and the codes as places."""
        if min(tails.min(initial=0), heads.min(initial=0)) == GAP:
            raise self.question("an edge lacks one of its ends")
        codes = np.flatnonzero(self.present(tails, heads))
        limits.check_counts(len(codes), len(tails))
        if not self.reading.will_sort:
            tails, heads, met = renumber(tails, heads, self.names)
            return self.labels(self.examples(met)), tails, heads
        # Sort them, as far as arrays can do it before any is an object.
        keys: Any = self.integers(cells := self.examples(codes))
        if are_words := keys.min(initial=0) == contents.NOT_INTEGER:
            keys = contents.sort_keys(self.chars, self.offsets, cells)
        place, order = np.empty(self.names, np.int32), np.argsort(keys)
        place[codes[order]] = np.arange(len(codes))
        labels = self.labels(cells[order]) if are_words or self._odd else keys[order].tolist()
        return labels, translate(tails, place), translate(heads, place)

    def skip(self, count: int, header: Row | None = None) -> None:
        """Note the rows above the data. Refuse them if they are a block of numbers themselves."""
        rows = [self.row(place) for place in range(count if self.above is None else 0)]
        numeric = [r for r in rows if r != header and all(map(is_number, r.fields))]
        if numeric[2:] or any(r.fields[3:] or not all(map(is_whole, r.fields)) for r in numeric):
            cause = "the file holds more than one block of numbers: keep the edges, or the matrix"
            raise GraphFileError(cause, numeric[-1].line)
        if rows[SHOWN_ROWS:]:
            return self.reading.note(f"skipped {count} lines of titles, up to line {rows[-1].line}")
        for row in rows:
            counts = all(map(is_whole, row.fields)) and row.fields[0] != "0" and not row.get(3)
            kind = "count line" if counts else "header" if row == header else "title"
            self.reading.note(f"skipped the {kind} {self.quote(row)} on line {row.line}")

    def no_edges(self) -> GraphFileError:
        """The error for a table with at most a header, whose edges may be taken for comments."""
        hashtags = any(comment[1:2].isalpha() for _, comment in self.comments())
        advice = [{"comment": "# "}] if hashtags and self.reading.comment is None else []
        line = self.lines[0] if len(self) else None
        return GraphFileError("the file holds no edges between two vertices", line, *advice)

    def question(self, cause: str, *advice: Advice) -> GraphFileError:
        """The error for a table that could mean more than one graph. It shows the first rows."""
        shown = ", ".join(map(self.quote, self.top[:SHOWN_ROWS]))
        return GraphFileError(f"{cause}; the rows begin {shown}", self.top[0].line, *advice)

    def header_question(self, row: Row, why: str = _ALONE) -> GraphFileError:
        """The error for a row that could be a header, or data."""
        cause = f"{self.quote(row)} {why}"
        return GraphFileError(cause, row.line, {"header": True}, {"header": False})
