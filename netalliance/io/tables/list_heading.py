"""What stands above lists of neighbours: titles, counts and a header."""

import numpy as np

from netalliance.io import limits
from netalliance.io.fields import is_near_count, is_number, is_whole
from netalliance.io.tables import words
from netalliance.io.tables.cells import Row
from netalliance.io.tables.table import GAP, Table


def skip(table: Table, is_sif: bool) -> int:
    """How many rows stand above the lists. They are noted."""
    wanted, top = table.reading.header, table.top
    if table.above is not None or wanted is False or is_dated(table):
        return table.above or 0
    count = strangers(table)
    if is_sif:  # it has no header, but may have a title
        relations = {row.get(1) for row in top[count:]}
        count = next((row.place for row in top[:count] if row.get(1) in relations - {""}), count)
    last = top[max(count - 1, 0)]
    if wanted is None and not count and _is_lone_word(table):
        raise table.header_question(last, "could be a title, or a vertex with no neighbours")
    if wanted is None and count and _may_be_a_list(last, top[count:]):
        if is_sif or len(table) < count + 3:
            return 0
        raise table.header_question(last)
    if (count := count or int(bool(wanted))) == len(table):
        raise table.no_edges()
    table.skip(count, last if last.fields[1:] else None)
    return count


def is_dated(table: Table) -> bool:
    """Whether networkx wrote it as lists: it dates those, and not its edge lists."""
    return any(c.startswith("# GMT ") for _, c in table.comments(above=table.top[0].line))


def strangers(table: Table) -> int:
    """How many rows at the top are counts, or text that occurs nowhere else."""
    codes, top = table.encode(table.spread(0)[2]), table.top
    numbered = all(is_number(row.fields[0]) for row in top[len(top) // 2 :])
    spaces = max(name.count(" ") for row in top[len(top) // 2 :] for name in row.fields)
    step, count, end = np.diff(table.lines[: len(top)]).min(initial=table.lines[-1]), 0, 0
    for row in top[: min(limits.MAX_TITLES, len(top) - 1)]:
        own, end = codes[end:][: len(row.fields)], end + len(row.fields)
        own = own[(own != GAP) & ~np.array(list(map(is_number, row.fields)))]
        if not len(own) or table.present(codes[end:])[own].any():
            break
        # A lone name may be a vertex with no neighbours, unless it is wordier or stands apart.
        titled = row.fields[0].count(" ") > spaces or top[row.place + 1].line > row.line + step
        count = row.place + 1 if numbered or row.fields[1:] or titled else count
    return count + _counts_the_lists(table, top[count])


def _counts_the_lists(table: Table, row: Row) -> bool:
    """Whether a row is 'vertices', or 'vertices edges', for the rows below it."""
    below = table.widths[row.place + 1 :]
    if row.fields[2:] or not all(map(is_whole, row.fields)) or row.fields[0] != str(len(below)):
        return False
    values, listed = table.integers(table.spread(row.place + 1)[2]), int(below.sum()) - len(below)
    fits = not row.get(1) or any(is_near_count(int(row.get(1)), m) for m in (listed, listed // 2))
    heads = table.integers(table.column(0))[row.place + 1 :]
    return bool(len(below)) and fits and (len(below) not in values or len(below) in heads)


def _is_lone_word(table: Table) -> bool:
    """Whether the first row is one word that occurs nowhere else, and is unlike the names."""
    (name, *rest), codes = table.top[0].fields, table.encode(table.spread(0)[2])
    alike = words.is_like_names(name, (row.fields[0] for row in table.top))
    return len(table) > 1 and not (rest or is_number(name) or alike or codes[0] in codes[1:])


def _may_be_a_list(row: Row, below: list[Row]) -> bool:
    """Whether a row whose names occur nowhere else could be a component of the graph."""
    tests = words.is_column_name, words.is_nominee, words.role
    titled = any(test(field) for field in row.fields for test in tests)
    if titled or len(row.fields) == 1 or all(map(is_whole, row.fields)):
        return False
    listed = {name for other in below for name in other.fields[1:] if name}
    # If every listed neighbour has a row, then this row's neighbours would have rows too.
    return not (listed <= {other.fields[0] for other in below} or all(map(is_number, listed)))
