"""Tables with several vertices in one cell, restated with one in each."""

import re
from itertools import combinations
from typing import Any

from netalliance.io.fields import is_number, label
from netalliance.io.spellings import is_dressed
from netalliance.io.tables.table import Table
from netalliance.io.tables.values import Values

SEARCHED_COLUMNS = 12
# The pattern below takes time with the square of a cell's length.
LONGEST_EDGE = 500
# Cytoscape's 'Ann (pp) Bob', or an arrow.
_EDGE = re.compile(r"(.+?)(?:\s\([^()]+\)\s|\s*(?:<?-+>|--|→|↔)\s*)(.+)")
_SEPARATORS = re.compile("[,;|]")


def restated(table: Table) -> Table:
    """The table as it is, unless a column holds whole edges, or lists of neighbours."""
    above = table.above
    # Below any title and header.
    body = table.top[min(4, len(table) // 2) if above is None else above :] or table.top
    width = min(max(len(row.fields) for row in body), SEARCHED_COLUMNS)
    columns = [[row.get(at) for row in body] for at in range(width)]
    plain = [set(values) - {""} for values in columns]
    # Two columns of names are likelier to be the ends than one that holds both.
    named = [names for names in plain if not any(map(is_number, names))]
    if not any(len(a & b) > 1 and a != b for a, b in combinations(named, 2)):
        for at in (at for at in range(width) if _holds_edges(columns[at], plain)):
            return _like(table, _split_edges(table, at), are_lists=False)
    for head, listed in combinations(range(width), 2):
        others = [names for at, names in enumerate(plain) if at not in (head, listed)]
        if _holds_lists(columns[head], columns[listed], others):
            return _like(table, _split_lists(table, head, listed), are_lists=True)
    return table


def _like(table: Table, rows: list[list[Any]], are_lists: bool) -> Table:
    plain = Values.of_rows(rows, table.lines, table.reading, table.typed and are_lists)
    plain.text, plain.above, plain.are_lists = table.text, table.above, are_lists
    return plain


def _holds_edges(values: list[str], columns: list[set[str]]) -> bool:
    edges = list(map(_edge, values))
    if not all(edges):
        return False
    ends = {end for edge in edges if edge for end in edge.groups()}
    reused = len(ends) < 2 * len(set(values)) or len(columns) == 1
    return reused and not any(ends >= column for column in columns if len(column) > 1)


def _holds_lists(heads: list[str], values: list[str], others: list[set[str]]) -> bool:
    """Whether a column's values split into the names of another, as no third column's are."""
    several = [value for value in values if len(_items(value)) > 1]
    known = set(heads)
    are_numbers = all(is_dressed(value) or (others and is_number(value)) for value in several)
    if are_numbers or len(known) < len(heads) or any(2 * len(known & o) > len(o) for o in others):
        return False
    items = [item for value in several for item in _items(value)]
    return 2 * sum(item in known for item in items) > len(items) and known.isdisjoint(several)


def _edge(value: str) -> re.Match[str] | None:
    return _EDGE.fullmatch(value) if len(value) <= LONGEST_EDGE else None


def _items(value: str) -> list[str]:
    items = _SEPARATORS.split(value.strip("[]{} "))
    return [bare for item in items if (bare := item.strip().strip("'\" "))]


def _split_edges(table: Table, column: int) -> list[list[Any]]:
    rows: list[list[Any]] = []
    below_header = False
    for row in map(table.row, range(len(table))):
        edge = _edge(row.get(column))
        if not edge and below_header:
            raise table.unexpected(row.place, "an edge like those above")
        below_header |= bool(edge)
        ends = edge.groups() if edge else ("source", "target") if row.get(column) else ()
        rows.append([*ends, *row.fields[:column], *row.fields[column + 1 :]])
    table.reading.note(f"took both ends from column {column}, counted from 0")
    return rows


def _split_lists(table: Table, head: int, listed: int) -> list[list[Any]]:
    cells = table.column(head)
    vertices = dict(zip(table.strings(cells), table.labels(cells), strict=True))
    rows = []
    for row in map(table.row, range(len(table))):
        if row.fields[1:] and not row.get(head):
            raise table.unexpected(row.place, "a vertex beside the list")
        names = [row.get(head), *_items(row.get(listed))] if row.fields[1:] else row.fields
        rows.append([vertices[name] if name in vertices else label(name) for name in names])
    table.reading.note(f"split the lists in column {listed}, counted from 0")
    return rows
