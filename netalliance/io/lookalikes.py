"""Tables that would read as edge lists, but more likely mean something else.

Each is refused unless the caller says ``format="edgelist"``.
"""

import re

from netalliance.io.builder import is_number, is_whole
from netalliance.io.errors import GraphFileError, quoted
from netalliance.io.heading import Heading
from netalliance.io.table import SPACE, Row, Table

_TOTAL = re.compile(r"(?i)(grand |sub)?(totals?|sum|count):?")
# A whole number as a spreadsheet or a data frame dresses it: 7.0, 7E+00 or 1,400.
_DRESSED = re.compile(
    r"[0-9]{1,15}(\.0+|(\.[0-9]+)?[eE]\+[01]?[0-9])|[0-9]{1,3}([,. \xa0][0-9]{3}){1,4}"
)


def refuse(table: Table, heading: Heading, widths: dict[int, Row], last: Row) -> None:
    """``widths`` has the first edge with each number of fields, and ``last`` is the last edge."""
    _refuse_matrix(heading)
    _refuse_other_columns(heading)
    _refuse_two_numberings(table)
    _refuse_total(last, heading)
    _refuse_ragged(table, heading, widths)
    _refuse_dressed_numbers(table, heading)


def _refuse_matrix(heading: Heading) -> None:
    rows = [row for row in heading.top if row.line >= heading.first_line]
    n = heading.pairs.total()
    if n < 3 or not rows or any(len(row.fields) not in (n, n + 1) for row in rows):
        return
    square = [row.fields[-n:] for row in rows]
    if all(is_number(cell) for cells in square for cell in cells) and not any(
        float(cells[i].replace(",", ".")) for i, cells in enumerate(square[:n])
    ):
        raise GraphFileError(
            f"the {n} rows look like an adjacency matrix, which is read only as Matrix Market",
            rows[0].line,
            format="edgelist",
        )


def _refuse_other_columns(heading: Heading) -> None:
    """The third column may hold vertices, as in 'Ann likes Bo', '17,Ann,Bo' or 'e 1 2'."""
    rows = [row for row in heading.top if row.line >= heading.first_line]
    if heading.columns_known or not rows or any(len(row.fields) < 3 for row in rows):
        return
    first, second, third = ({row.fields[i] for row in rows} for i in range(3))
    shared = third & (first | second)
    if first & second or not shared:
        return
    lettered = {a for a, _ in heading.pairs} in ({"e"}, {"a"})
    if lettered or not any(map(is_number, shared)):
        raise GraphFileError(
            "the third column holds vertices too, so the ends may not be the first two: put a "
            "header above the rows that calls them 'source' and 'target'",
            rows[0].line,
            format="edgelist",
        )


def _refuse_two_numberings(table: Table) -> None:
    if re.match(r"% ?bip\s", table.text):
        cause = "KONECT numbers each side of a bipartite network from 1, so the sides would merge"
        raise GraphFileError(cause, 1, format="edgelist")


def _refuse_total(last: Row, heading: Heading) -> None:
    name = last.fields[0]
    if _TOTAL.fullmatch(name) and heading.uses[name] == 1 and is_number(last.fields[-1]):
        cause = f"{quoted(last.text)} looks like a total and not an edge"
        raise GraphFileError(cause, last.line, format="edgelist")


def _refuse_ragged(table: Table, heading: Heading, widths: dict[int, Row]) -> None:
    """Rows of unequal length may be an adjacency list, or names with the delimiter in them."""
    named = len(heading.header.fields) if heading.header else 0
    if len(widths) == 1 or (table.delimiter != SPACE and max(widths) <= named):
        return
    firsts = {a for a, _ in heading.pairs}
    one_row_each = len(firsts) == heading.pairs.total()
    # Empty cells at the end of a row show that its writer kept the columns in line.
    least = min(widths)
    cells = widths[least].text.count(table.delimiter) + 1 if table.delimiter != SPACE else least
    for row in table:
        if row.line < heading.first_line or len(row.fields) <= cells:
            continue
        extra = row.fields[2:]
        if all(map(is_whole, row.fields[:2])):
            suspect = one_row_each and all(map(is_whole, extra))
        else:
            suspect = not all(is_number(field) for field in extra[: least - 1] if field)
        if suspect:
            raise GraphFileError(
                f"{quoted(row.text)} has {len(row.fields)} fields and line {widths[least].line} "
                f"has {least}: this may be an adjacency list, or a name that needs quotes",
                row.line,
                format="edgelist",
            )


def _refuse_dressed_numbers(table: Table, heading: Heading) -> None:
    """One column may be formatted unlike the other, which would split each vertex in two."""
    dressed = {name for name in heading.uses if _DRESSED.fullmatch(name)}
    if not dressed or heading.columns != (0, 1):
        return
    for column in (0, 1):
        names = {pair[column] for pair in heading.pairs}
        others = {pair[1 - column] for pair in heading.pairs}
        # Thousands are marked only from 1,000 up.
        formatted = all(name in dressed or (is_whole(name) and len(name) < 4) for name in names)
        if not formatted or not all(map(is_whole, others)):
            continue
        for row in table:
            name = row.fields[column] if row.line >= heading.first_line else ""
            if name in dressed and (plain := {*_undressed(name)} & (others - names)):
                raise GraphFileError(
                    f"{name!r} and {min(plain)!r} would be two vertices: "
                    "give both columns the same number format",
                    row.line,
                    format="edgelist",
                )


def _undressed(name: str) -> list[str]:
    """The whole numbers that a name may stand for. 1.000 is one or a thousand."""
    plain = [re.sub(r"\D", "", name)] if re.search(r"\D[0-9]{3}$", name) else []
    if is_number(name) and "," not in name and float(name).is_integer():
        plain.append(str(int(float(name))))
    return plain
