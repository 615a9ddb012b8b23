"""What stands above the first edge of an edge list: titles, counts and a header.

A row is taken for one of these only on evidence. Where the evidence points both ways the reader
asks, since a header read as an edge would be the smallest alliance in the graph.
"""

import re
from itertools import filterfalse

import numpy as np

from netalliance._kernels import Ints
from netalliance.io import limits
from netalliance.io.errors import GraphFileError
from netalliance.io.fields import is_blank, is_measure, is_number, is_whole
from netalliance.io.tables import counts, dialect, words
from netalliance.io.tables.cells import SPACE, Row
from netalliance.io.tables.table import GAP, Table

# What happens in this share of the rows is no surprise in the first.
COMMON = 0.25
_STATEMENT = re.compile(r"(?i).*[:=].*|nodes|vertices|edges|arcs|links")


class Heading:
    """``start`` is the first row of data, and ``numeric`` the columns of numbers or times."""

    def __init__(self, table: Table) -> None:
        self.table, body = table, table.top[len(table.top) // 2 :]
        body = [row for row in body if row.fields != table.top[0].fields] or body  # joined files
        self.width = max(len(row.fields) for row in body)
        columns = ([row.get(at) for row in body] for at in range(min(self.width, words.SEARCHED)))
        filled = ([value for value in values if not is_blank(value)] for values in columns)
        self.numeric = [at for at, own in enumerate(filled) if own and all(map(is_measure, own))]
        self.header: Row | None = table.top[0] if table.above else None
        self.start = table.above or 0
        if table.above is None:
            # A vertex alone in its row is data only if the caller allows gaps.
            rows = table.top[: limits.MAX_TITLES]
            wide = [row for row in rows if row.fields[1:]]
            lone = [r for r in rows if table.reading.missing is not None and " " not in r.fields[0]]
            self.start = min((row.place for row in wide + lone), default=0)
            if wide and table.reading.header is not False:
                self._find_header(wide)
        self.titles = self._titles()

    def confirm(self, a: Ints, b: Ints, ends: list[int]) -> None:
        """Check all this against the codes of the ends, now that they are known."""
        table, header, wanted = self.table, self.header, self.table.reading.header
        if self.start >= len(table):
            raise table.no_edges()
        if table.above is not None:
            return
        is_sure = not header or wanted or self._heads_numbers(header) or not header.fields[0]
        if header and not (is_sure or is_alone(a, b, header.place)):
            raise table.header_question(header, "may be a header, but its names are vertices")
        first = table.row(self.start)
        is_last = header and (header.fields[0].isdigit() or words.named_ends(header.fields))
        if wanted is not False and not is_last:
            if counts.is_count_line(table, first, a, b):
                self.start += 1
            elif header is None and len(table) > self.start + 1:
                self._doubt(first, a, b, ends)
        vertices = np.append(table.present(a[self.start :], b[self.start :]), False)
        for row in table.top[: self.start]:
            parts = [row.get(ends[0])] if row.fields[1:] else re.split(r"[\s,;]+", row.fields[0])
            is_count = all(map(is_whole, [*parts, *row.fields[1:]]))
            is_plain = row == self.header or is_count or parts[2:]
            if not is_plain and any(vertices[table.code(part)] for part in parts):
                cause = f"{table.quote(row)} is not an edge like those below, but has a vertex"
                raise GraphFileError(f"{cause}: mend it, or start it with #", row.line)
        table.skip(self.start, self.header)

    def _find_header(self, wide: list[Row]) -> None:
        reading = self.table.reading
        asked = {c.casefold() for c in (reading.source, reading.target) if isinstance(c, str)}
        found = [row for row in wide if asked and asked <= set(map(str.casefold, row.fields))]
        for row in wide if not found else ():
            named = [row.fields[at] for at in words.named_ends(row.fields) or ()]
            if named and (row is wide[0] or self._heads_numbers(row) or self._is_new(row, named)):
                found = [row]
                break
        unexplained = 0
        for row in wide[:-1] if not found else ():
            if _has_blank_corner(row) or (self._is_prose(row) and self._heads_numbers(row)):
                found.append(row)
            elif not self._is_new(row, [*filterfalse(is_measure, row.fields[: words.SEARCHED])]):
                break
            elif self._heads_numbers(row) or self._is_worded(row, row is wide[0]):
                found.append(row)
            elif found or (unexplained := unexplained + (len(row.fields) == self.width)) > 1:
                break
        if found := found or wide[:1] * bool(reading.header):
            self.header = max(reversed(found), key=lambda row: self._is_worded(row, True))
            self.start = found[-1].place + 1
            for row in self.table.top[self.start : -3][:1]:  # a second one, with units or types
                is_text = self._heads_numbers(row) and not any(map(is_measure, row.fields))
                self.start += is_text and self.numeric[-1] > 1 and self._is_new(row, row.fields)

    def _is_new(self, row: Row, names: list[str]) -> bool:
        """Whether no sampled row below has any of these names, copies of this one aside."""
        others = (r.fields for r in self.table.top[row.place + 1 :] if r.fields != row.fields)
        return all(map((set(names) - {""}).isdisjoint, others))

    def _heads_numbers(self, row: Row) -> bool:
        """Whether it has words where the other rows have numbers, and no numbers unless prose."""
        fields = [field for at in self.numeric if not is_blank(field := row.get(at))]
        worded = [not is_measure(field) and field.lower() != "inf" for field in fields]
        is_odd = len(row.fields) > self.width or _STATEMENT.fullmatch(row.fields[0]) is not None
        is_remark = is_odd and 0 in self.numeric and not is_measure(row.fields[0])
        return any(worded) and (all(worded) or is_remark or self._is_prose(row))

    def _is_prose(self, row: Row) -> bool:
        """Whether it has several words, and more fields than the rows of numbers below it."""
        worded = [*filterfalse(is_measure, row.fields[: words.SEARCHED])]
        return len(row.fields) > self.width and len(worded) > 1 and self.numeric[:2] == [0, 1]

    def _is_worded(self, row: Row, is_first: bool) -> bool:
        """Whether its words are those of a header, and unlike the vertices' names."""
        a, b, *more = titles = ["" if is_measure(f) else f for f in row.fields[: words.SEARCHED]]
        twins = words.paired(titles) or words.series(titles) or words.are_two_kinds(a, b)
        named = sum(map(words.is_column_name, titles)) > 1
        if more:
            over_index = not row.fields[0] and 0 in self.numeric and all(titles[1:])
            return bool(twins or named or over_index or any(map(words.role, titles)))
        return (is_first if twins else named) and not (a[1:] and self._resembles([a, b]))

    def _resembles(self, own: list[str]) -> bool:
        names = {name for row in self.table.top for name in row.fields[: words.SEARCHED]} - set(own)
        return any(words.is_like_names(name, names) for name in own if not is_number(name))

    def _titles(self) -> list[str]:
        below = self.table.top[self.start :]
        if self.header is None or all(map(is_whole, self.header.fields)):
            return commented_header(self.table, self.start) if below else []
        titles, firsts = list(self.header.fields), [row.get(0) for row in below]
        if not (len(set(firsts)) == len(firsts) and all(map(is_whole, firsts))):
            return titles
        if {len(row.fields) for row in below} == {len(titles) + 1}:
            # R gives its row numbers no title, and others leave the weights without one.
            is_quoted = self.table.quote(below[0])[1] == '"'
            if 1 not in self.numeric or is_quoted or words.role(titles[-1]) == "weight":
                return ["index", *titles]
            return titles if isinstance(self.table.reading.source, str) else []
        return ["index", *titles[1:]] if not titles[0] and titles[1:2] != [""] else titles

    def _doubt(self, row: Row, a: Ints, b: Ints, ends: list[int]) -> None:
        """Ask about a first row that may be a header, though nothing shows that it is one."""
        table, pair = self.table, [row.get(at) for at in ends]
        if row.fields == [str(at) for at in range(len(row.fields))]:  # as pandas writes them
            if not set(ends) & set(self.numeric) and is_alone(a, b, row.place):
                self.header, self.start = row, row.place + 1
            elif table.delimiter != SPACE and not _expects_0_1(table, row.place, a, b):
                raise table.header_question(row, "could be an edge, or the numbers of the columns")
        elif all(pair) and not all(map(is_number, pair)) and is_alone(a, b, row.place):
            once = np.bincount(np.concatenate([a, b]) + 1)[1:] == 1
            is_common = np.count_nonzero(once[a] & once[b]) - 1 >= COMMON * (len(a) - 1)
            if not (is_common or self._resembles(pair)) or set(ends) <= set(self.numeric):
                raise table.header_question(row)


def is_alone(a: Ints, b: Ints, place: int) -> bool:
    """Whether no row but this one and its copies has either of its ends."""
    own = [code for code in (a[place], b[place]) if code != GAP]
    others = (a != a[place]) | (b != b[place])
    return not any(np.any(others & ((a == code) | (b == code))) for code in own)


def commented_header(table: Table, start: int = 0) -> list[str]:
    """The titles in the last comment above the rows, if it has one for each of their columns."""
    comments = [text.lstrip("#%/ ") for _, text in table.comments(above=table.top[start].line)]
    last = next(filter(None, reversed(comments)), "")
    titles = dialect.split(last, table.delimiter) if last else []
    fits = len(titles) == max(len(row.fields) for row in table.top[start:])
    return [title.strip('"') for title in titles] if fits and any(titles) else []


def _has_blank_corner(row: Row) -> bool:
    """Whether a row leaves the row labels unnamed and numbers the columns, as pandas does."""
    titles = [title for title in row.fields[: words.WIDEST] if title and words.role(title) != "row"]
    return not row.fields[0] and titles == [str(at) for at in range(max(len(titles), 1))]


def _expects_0_1(table: Table, start: int, a: Ints, b: Ints) -> bool:
    """Whether the rows below a first one of 0,1 lead one to expect that edge, and its weight."""
    third = [row.get(2) for row in table.top[start:]]
    is_repeated = table.row(start + 1).fields[:2] == ["0", "1"]
    if third[0] and (is_repeated or not all(map(is_whole, third))):
        return False
    us, vs = (table.numbers(table.examples(codes[start + 1 :])) for codes in (a, b))
    steps = abs(us - vs) == 1
    if 0 not in us and 0 not in vs:  # then only a path that goes on from there
        return bool(steps.all() and min(us[0], vs[0]) <= 2)
    return bool(steps.sum() >= COMMON * table.present(a, b).sum() or max(us[0], vs[0]) <= 3)
