"""Tables with a row for each vertex: one beside the edges, or one of costs.

The network's own vertices are the evidence: the ids are the column that has the most of them.
"""

from collections.abc import Callable, Iterable
from typing import Any

from netalliance.io import limits, unpack
from netalliance.io.errors import LISTED_NAMES, Advice, GraphFileError, quoted
from netalliance.io.fields import Label, cost, decimal_mark, is_number
from netalliance.io.formats import excel
from netalliance.io.network import Network
from netalliance.io.reading import Reading
from netalliance.io.tables import dialect, names, words
from netalliance.io.tables.columns import MOSTLY, Column
from netalliance.io.tables.heading import Heading
from netalliance.io.tables.table import Table
from netalliance.io.text import decode


class _Vertices:
    """``ids`` are those of the rows from ``start`` on, in the column ``key``."""

    def __init__(self, table: Table, known: set[Any]) -> None:
        if not len(table):
            raise GraphFileError("the file holds no vertices")
        heading = Heading(table)
        places = range(min(int(table.widths.max()), words.SEARCHED))
        table.reading.spend(len(table) * len(places) / 2)
        cells = [table.labels(table.column(place)) for place in places]
        fullest = max(cells, key=lambda labels: len(known.intersection(labels)))
        self.table, self.titles, self.start = table, heading.titles, heading.start
        # The words of a header can also be told from the vertices, which are known here.
        first = table.top[min(self.start, len(table) - 1)].fields
        is_worded = any(words.is_column_name(field) or words.is_cost(field) for field in first)
        if not heading.header and fullest[self.start] not in known and is_worded:
            self.titles, self.start = first, self.start + 1
        self.columns = [Column(table, place, self.start, self.titles) for place in places]
        shared = [len(known.intersection(labels[self.start :])) for labels in cells]
        self.key = self._choose(shared, len(known))
        self.ids = cells[self.key][self.start :]
        codes = table.codes(self.key)[self.start :]
        names.check(table, codes, codes, are_lists=True)

    def values(self, column: int) -> list[Any]:
        """A column's texts. A sheet's own numbers stay numbers."""
        cells = self.table.column(column, slice(self.start, None))
        typed = self.table.chars[self.table.offsets[cells]] < ord("\t")
        pairs = zip(self.table.strings(cells), typed.tolist(), strict=True)
        return [float(text) if is_typed and is_number(text) else text for text, is_typed in pairs]

    def _choose(self, shared: list[int], known: int) -> int:
        """Row numbers and amounts may coincide with numbered vertices, so titles settle a tie."""
        first = self.columns[0]
        if not self.start and first.title == "index":  # Netzschleuder
            return 0

        def rank(column: Column) -> tuple[int, bool, bool, bool]:
            measure = column.role == "weight" or words.is_cost(column.title)
            counter = len(self.columns) > 2 and _numbers_rows(column)
            return shared[column.place], words.is_id(column.title), not measure, not counter

        best = max(self.columns, key=rank)
        found = shared[best.place]
        if words.is_id(best.title) or (best is first and rank(best)[3]):
            return best.place
        if found and (found < MOSTLY * known or not best.is_distinct):
            raise self.table.question("no column lists the network's vertices, each once")
        for rival in self.columns:
            expected = words.is_id(rival.title) or (rival is first and not self.titles)
            if expected and rank(rival)[3] and found / 2 < shared[rival.place] < found:
                cause = f"the ids in {_called(rival)} lack some vertices, which {_called(best)} has"
                raise self.table.question(cause)
        return best.place


def from_text(data: bytes | str, known: Iterable[Any], network: Reading) -> Table:
    """Such a table, in a file of its own, which shares only some options with the network's."""
    reading = Reading(encoding=network.encoding, decimal=network.decimal)
    reading.size, reading.is_packed, reading.items = network.size, network.is_packed, network.items
    if any(isinstance(v, str) and v.startswith(dialect.COMMENTS) for v in known):
        reading.comment = ""
    return Table(decode(data, reading), reading)


def add_table(network: Network, load: Callable[[], Table], reading: Reading, alone: Advice) -> None:
    """Add the attributes, and the vertices with no edge. ``alone`` asks for just the edges."""
    places = {v: place for place, v in enumerate(network.labels)}
    try:
        found = _Vertices(load(), set(places))
        if "" in found.ids or places.keys().isdisjoint(found.ids):
            raise GraphFileError("its ids are not those of the edges, or some are blank")
        first, some = found.ids[0], map(str, found.ids[: limits.MAX_TITLES])
        if not (found.titles or first in places or words.is_like_names(str(first), some)):
            raise GraphFileError(f"{first!r} may be a vertex or a title: add a header")
    except GraphFileError as error:
        is_needed = reading.cost is not None or reading.names not in (None, "id")
        if not is_needed and getattr(reading, *alone) is not None:
            return reading.note(f"ignored the table of vertices: {error.args[0]}")
        advice = [own for own in error._advice if "encoding" in own] + [alone] * (not is_needed)
        cause = f"the table of vertices cannot be used: {error.args[0]}"
        raise GraphFileError(cause, None, *advice) from None
    at = [places.setdefault(v, len(places)) for v in found.ids]
    network.labels, network.delimiter = list(places), found.table.delimiter
    for column, title in enumerate(found.titles[: len(found.columns)]):
        if title and column != found.key:
            given = [pair for pair in zip(at, found.values(column), strict=True) if pair[1] != ""]
            values = network.attributes[title] = dict(reversed(given))
            for place in (p for p, value in given if values[p] != value and title == reading.cost):
                raise GraphFileError(f"vertex {network.labels[place]!r} is listed with two costs")


def read_costs(
    path: str, vertices: Iterable[Any] = (), network: Reading | None = None
) -> dict[Label, Any]:
    """Each listed vertex's cost. ``network`` is the reading of the file that has the vertices."""
    network, known = network or Reading(), set(vertices)
    reading = Reading(decimal=network.decimal, encoding=network.encoding)
    try:
        content = unpack.load(path, path, reading)
        if content.kind == "xlsx":
            table: Table = excel.Workbook(content.data, reading).choose(excel.COST_SHEET)[1]
        else:
            table = from_text(content.vertices or content.data, known, reading)
        found = _Vertices(table, known)
        column = _cost_column(found)
        values = found.values(column.place)
        decimal, costs = decimal_mark(values, reading, table.delimiter), {}
        for v, value, line in zip(found.ids, values, table.lines[found.start :], strict=True):
            if v in costs:
                raise GraphFileError(f"vertex {v!r} is listed twice", line)
            if v != "":  # or else a row of units, or of totals
                costs[v] = cost(value, v, line, decimal)
    except GraphFileError as error:
        error._path = path
        # The other options are the network's, and not this file's.
        error._advice = tuple(own for own in error._advice if own.keys() <= {"decimal", "encoding"})
        raise
    if len(found.columns) > 2:
        network.note(f"took the costs from {_called(column)}")
    return costs


def _called(column: Column) -> str:
    return quoted(column.title) if column.title else f"column {column.place}"


def _numbers_rows(column: Column) -> bool:
    is_free = not words.words(column.title) or words.is_bookkeeping(column.title)
    return is_free and not words.is_id(column.title) and (column.counts_rows or bool(column.role))


def _cost_column(found: _Vertices) -> Column:
    others = [column for column in found.columns if column.place != found.key]
    free = [column for column in others if column.place or not _numbers_rows(column)]
    numeric = [c for c in free if c.kind in ("whole", "real") and not words.is_bookkeeping(c.title)]
    titled = [column for column in others if words.is_cost(column.title)]
    likely = (
        [column for column in others if column.title.lower() == "cost"]
        or [column for column in titled if column in numeric]
        or titled
        or [column for column in others if words.words(column.title) == ["weight"]]
        or (numeric if others[1:] else others)
    )
    if len(likely) == 1:
        return likely[0]
    titles = ", ".join(map(_called, likely[:LISTED_NAMES]))
    cause = f"any of {titles} could hold the costs" if likely else "no column looks like costs"
    raise found.table.question(f"{cause}: give one the title 'cost'")
