"""What a table's columns hold, by their values and their titles."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from netalliance._kernels import Ints
from netalliance.io.errors import Advice, GraphFileError, listed
from netalliance.io.fields import SIGN, TIME, is_blank, is_number, number
from netalliance.io.reading import Column as Asked
from netalliance.io.spellings import is_dressed
from netalliance.io.tables import words
from netalliance.io.tables.heading import Heading
from netalliance.io.tables.table import GAP, Table

# A column is of a kind if this share of its values is.
MOSTLY = 0.9
# Seconds since 1970 that fall between 1995 and 2036 are this near to the middle.
EPOCH, YEARS = 1.45e9, 6.5e8


class Column:
    """``kind`` is whole, real, time, sign, text or empty. ``key`` is how advice names it."""

    def __init__(self, table: Table, place: int, start: int, titles: list[str]) -> None:
        self.table, self.place, self.start = table, place, start
        self.title = title = titles[place] if place < len(titles) else ""
        is_plain = title[:1].isidentifier() and title != "index" and titles.count(title) == 1
        self.key: Asked = title if is_plain else place
        # In the first two places, an id may well be a vertex's.
        self.role = "row" if place > 1 and title.lower() == "id" else words.role(title)
        self.rows = table.top[start:]
        self.values = [value for row in self.rows if not is_blank(value := row.get(place))]
        self.kind = _kind(self.values) if self.values else "empty"
        is_full = 2 * len(self.values) > len(self.rows)
        self.could_hold_vertices = is_full and self.kind in ("whole", "text")
        numbers = table.numbers(table.column(place, slice(start, len(table.top))))
        steps = np.diff(numbers := numbers[numbers == numbers])
        self.is_sorted = self.kind == "whole" and bool(np.all(steps >= 0))
        self.counts_rows = self.kind == "whole" and len(steps) > 1 and bool(np.all(steps == 1))
        spans = (abs(numbers / unit - EPOCH) < YEARS for unit in (1, 1e3, 1e6, 1e9))
        self.is_time = self.kind == "time" or (len(numbers) > 0 and any(map(np.all, spans)))

    @property
    def codes(self) -> Ints:
        return self.table.codes(self.place)[self.start :]

    @cached_property
    def names(self) -> Ints:
        """The distinct codes."""
        return np.flatnonzero(self.table.present(self.codes)).astype(np.int32)

    @property
    def is_constant(self) -> bool:
        return len(set(self.values)) == 1 and len(self.names) == 1

    @property
    def is_distinct(self) -> bool:
        return len(set(self.values)) == len(self.values) and len(self.names) == len(self.codes)

    def overlap(self, other: "Column") -> int:
        """How many names two columns share."""
        mine, theirs = self.names, other.names
        return int(np.count_nonzero(self.table.present(mine)[theirs]))

    def loops(self, other: "Column") -> int:
        return int(np.count_nonzero((self.codes == other.codes) & (self.codes != GAP)))


class Columns(list[Column]):
    """The first columns of a table, and any up to those that a header calls the ends."""

    def __init__(self, table: Table) -> None:
        self.table, self.heading = table, Heading(table)
        self.titles, start = self.heading.titles, self.heading.start
        self.width = max(len(row.fields) for row in table.top[min(start, len(table) - 1) :])
        count = max(min(self.width, words.SEARCHED), max(words.named_ends(self.titles) or [1]) + 1)
        table.reading.spend(count * len(table.top))
        super().__init__(Column(table, place, start, self.titles) for place in range(count))

    def place(self, option: str, asked: Asked) -> int:
        """The column that an option names."""
        if isinstance(asked, int):
            if asked < max(int(self.table.widths.max()), len(self.titles)):
                return asked
            raise self.table.question(f"{option} is {asked}, of columns from 0 to {self.width - 1}")
        for spell in (str, str.casefold):
            found = [at for at, title in enumerate(self.titles) if spell(title) == spell(asked)]
            if len(found) == 1:
                return found[0]
        known = f"the header has {listed(self.titles, 20)}" if self.titles else "there is no header"
        raise GraphFileError(f"{option}: no one column is called {asked!r}; {known}")

    def advice(self, source: Column, target: Column) -> Advice:
        if self.heading.header is None:  # a comment's words may not be titles at all
            return {"source": source.place, "target": target.place}
        return {"source": source.key, "target": target.key}


def _kind(values: list[str]) -> str:
    def mostly(test: Callable[[str], object]) -> bool:
        return sum(bool(test(value)) for value in values) >= MOSTLY * len(values)

    if mostly(lambda value: is_number(value) or is_dressed(value)):
        odd = (value for value in values if is_number(value) and not value.lstrip("+-").isdigit())
        return "real" if any(not is_dressed(v) or (number(v) or 0) % 1 for v in odd) else "whole"
    return "time" if mostly(TIME.fullmatch) else "sign" if mostly(SIGN.fullmatch) else "text"
