"""Tables in which a row lists a vertex's neighbours, SIF among them, and edges in columns."""

import re
from operator import eq

import numpy as np

from netalliance._kernels import Ints, tokens
from netalliance.io import limits
from netalliance.io.errors import GraphFileError
from netalliance.io.fields import is_number, is_whole
from netalliance.io.network import Network
from netalliance.io.tables import names, weights, words
from netalliance.io.tables.cells import SPACE, Row
from netalliance.io.tables.table import GAP, Table

# Rows are lists of neighbours if this share of their later cells are vertices by the first two.
KNOWN_NEIGHBOURS = 0.5
# Words that are parted by spaces may be parts of names, so this share must head rows.
KNOWN_WORDS = 0.9
# Two rows of this many numbers are hardly two edges with their attributes.
LONG_ROW = 8
# A number this long, beside shorter ones, is a time and no vertex.
TIME_DIGITS = 10
_FEW_ROWS = "the table has few rows and many columns, so its rows can hardly be edges"
_WEIGHED_NEIGHBOUR = re.compile(r"(\w+)[:,=][0-9.]+")


def read_lists(table: Table, skipped: int = 0) -> Network:
    """``skipped`` cells, such as SIF's relation, stand between a vertex and its neighbours."""
    _refuse_weights(table)
    start = _skip_heading(table, is_sif=skipped > 0)
    counted = not skipped and _has_degrees(table, start)
    rows, columns, cells = table.spread(start)
    codes = table.encode(cells)
    tails = codes[columns == 0][rows]
    if len(nameless := rows[tails == GAP]):
        row = table.row(start + nameless[0])
        raise GraphFileError(f"{table.quote(row)} has no vertex in its first field", row.line)
    if skipped and len(odd := np.flatnonzero(table.widths[start:] == 2)):
        row = table.row(start + odd[0])
        cause = f"expected 'vertex relation vertex', found {table.quote(row)}"
        raise GraphFileError(cause, row.line)
    listed = (codes != GAP) & ((columns == 0) | (columns > skipped + counted))
    names.check_lists(table, tails, codes[listed & (columns > 0)])
    network = Network(*table.vertices(tails[listed], codes[listed]))
    network.keep(columns[listed] > 0)  # a row's own cell only brought its vertex
    if not skipped:
        _fold_mirrored(network)
    return network


def read_sif(table: Table) -> Network:
    return read_lists(table, skipped=1)


def read_multiline(table: Table) -> Network:
    """networkx's rows of 'vertex degree', each followed by a row for every neighbour."""
    start = _first_list(table)
    owners = _owners(table, start)
    if owners is None:
        raise table.question("the rows are not 'vertex degree', then as many neighbours")
    table.note_titles(start)
    rows, codes = np.arange(start, len(table)), table.codes(0)
    network = Network(*table.vertices(codes[owners], codes[start:]))
    network.keep(owners != rows)
    weights.add_from_dicts(network, table, rows[owners != rows])
    return network


def read_edge_index(table: Table) -> Network:
    """A row of sources above a row of targets, and perhaps a row of weights."""
    start = _first_long_row(table)
    if len(table) - start not in (2, 3):
        raise table.question("expected a row of sources and a row of targets, of one length")
    table.note_titles(start)
    titled = words.named_ends(table.strings(table.column(0, slice(start, None)))) == (0, 1)
    cells = table.spread(start)[2].reshape(len(table) - start, -1)[:, int(titled) :]
    tails, heads, *extra = (np.ascontiguousarray(row) for row in cells)
    tails, heads = table.encode(tails), table.encode(heads)
    network = Network(*table.vertices(tails, heads))
    if extra and table.reading.weight is not None:
        network.weights = table.amounts(extra[0], absent=1)
    elif extra:
        table.reading.note("ignored weights", weight=True)
    else:
        _refuse_weights(table)
    return network


def recognise(table: Table) -> str | None:
    """The layout, if the rows are lists of any kind. Raises if they only may be."""
    if _fits_multiline(table):
        return "multiline_adjlist"
    if table.are_lists or _is_dated(table):
        return "adjlist"
    if _fits_edge_index(table):
        return "edge_index"
    if np.any(table.flags[: len(table.top)] & tokens.DICT) or table.widths.max() < 3:
        return None
    _refuse_weighed_lists(table)
    if _fits_sif(table.top):
        return "sif"
    if _has_degrees(table, len(table) // 2) and _has_degrees(table, _strangers(table)):
        return "adjlist"
    heads = [row.fields[0] for row in table.top if not row.place or len(row.fields) > 1]
    return "adjlist" if len(set(heads[2:])) == len(heads[2:]) and _fits_lists(table) else None


def recognise_long_rows(table: Table) -> str:
    """A few rows of very many fields can only be the ends of edges, or lists of neighbours."""
    if words.named_ends(table.strings(table.column(0))) == (0, 1):
        return "edge_index"
    even = len(table) > 1 and table.widths.min() == table.widths.max()
    raise table.question(_FEW_ROWS, {"format": "edge_index" if even else "adjlist"})


def _is_dated(table: Table) -> bool:
    """Whether networkx wrote it as lists: it dates those, and not its edge lists."""
    return any(c.startswith("# GMT ") for _, c in table.comments(above=table.top[0].line))


def _fits_lists(table: Table) -> bool:
    """Rows of unequal length, one for each vertex, whose cells all draw on the same names."""
    start = _strangers(table)
    while start < len(table) - 1 and table.widths[start] == 1:  # perhaps a count
        start += 1
    widths = table.widths[start:]
    if widths.max(initial=0) < 3 or widths.min() == widths.max():
        return False
    _, columns, cells = table.spread(start)
    codes = table.encode(cells)
    heads, later = codes[columns == 0], codes[(columns > 1) & (codes != GAP)]
    if np.count_nonzero(table.present(heads)) < len(heads) or not len(later):
        return False
    known = np.mean(table.present(codes[columns < 2])[later])
    closed = np.mean(table.present(heads)[codes[(columns > 0) & (codes != GAP)]])
    numbers = not np.isnan(table.numbers(table.examples(later))).any()
    varied = 1 in widths or np.count_nonzero(np.bincount(widths)) > 2
    if known < KNOWN_NEIGHBOURS and not (numbers and np.all(table.integers(cells) >= 0)):
        return False
    if numbers and not varied and table.flags[start + widths.argmin()] & tokens.PADDED and start:
        return False  # a header, and gaps in a column that it names
    sure = varied if numbers else closed >= KNOWN_WORDS or table.delimiter != SPACE
    header = table.top[start - 1].fields if start else []
    if len(header) > 2 and not any(map(words.is_nominee, header)):
        sure = False
    if sure and known >= KNOWN_NEIGHBOURS:
        return True
    raise table.question(
        "the rows differ in length: this may be an adjacency list, or "
        + ("edges with extra columns" if numbers or header else "have a name that needs quotes"),
        {"format": "adjlist"},
        *[{"format": "edgelist"}] * bool(numbers or header),
    )


def _has_degrees(table: Table, start: int) -> bool:
    """Whether each row's second field counts the neighbours that follow it."""
    if any(row.get(1) != str(len(row.fields) - 2) for row in table.top[-2:]):
        return False
    degrees = table.integers(table.column(1, slice(start, None)))
    return (
        len(degrees) > 2 and degrees.max() > 1 and np.array_equal(degrees + 2, table.widths[start:])
    )


def _refuse_weighed_lists(table: Table) -> None:
    rows = table.top[len(table.top) // 2 :]
    pairs = [_WEIGHED_NEIGHBOUR.fullmatch(field) for row in rows for field in row.fields[1:]]
    owners = {row.fields[0] for row in table.top}
    if len(pairs) > len(rows) and all(pairs) and any(pair[1] in owners for pair in pairs if pair):
        raise table.question("the rows list neighbours with weights: save one edge on each")


def _fits_sif(rows: list[Row]) -> bool:
    """Rows of unequal length, with a few words in their second field that are nowhere else."""
    widths = {len(row.fields) for row in rows[1:]} | {max(3, len(rows[0].fields))}
    relations = {row.fields[1] for row in rows if row.fields[1:]}
    targets = {name for row in rows for name in row.fields[2:]}
    heads = {row.fields[0] for row in rows if row.fields[1:]}
    if (
        len(widths) == 1
        or 2 in widths
        or any(map(is_number, relations))
        or "" in relations | targets
    ):
        return False
    few = 2 * len(relations) <= sum(len(row.fields) > 1 for row in rows)
    return few and relations.isdisjoint(heads | targets) and 3 * len(heads & targets) >= len(heads)


def _fits_edge_index(table: Table) -> bool:
    """Long rows of one kind of name, which seldom agree within a column as attributes would."""
    start = _first_long_row(table)
    if len(table) - start not in (2, 3) or table.widths[-1] < 4 * (len(table) - start - 1):
        return False
    first, second = (table.row(place).fields for place in (start, start + 1))
    if words.named_ends([first[0], second[0]]):
        return True
    if any(len(set(row.fields) & {*first, *second}) > 1 for row in table.top[:start]):
        return False  # those above are no titles
    kinds = {
        (is_number(f), is_whole(f), is_whole(f) and len(f) >= TIME_DIGITS) for f in first + second
    }
    reused = len(set(first[2:] + second[2:]) & set(first[:2] + second[:2]))
    if len(kinds) > 1 or 4 * sum(map(eq, first, second)) >= len(first):
        return False
    if reused or len(first) >= LONG_ROW:
        raise table.question(
            _FEW_ROWS,
            {"format": "edge_index"},
            *[{"format": "edgelist"}] * (len(first) < LONG_ROW),
        )
    return False


def _first_long_row(table: Table) -> int:
    """The first of the rows at the end that have one length, if only titles are above them."""
    others = np.flatnonzero(table.widths[: limits.MAX_TITLES] != table.widths[-1])
    start = int(others[-1]) + 1 if len(others) else 0
    even = np.all(table.widths[start:] == table.widths[-1])
    return (
        start
        if even and not any(is_number(row.fields[0]) for row in table.top[:start])
        else len(table)
    )


def _fits_multiline(table: Table) -> bool:
    """Rows of two fields and no dict, between rows of one field and a dict."""
    start = _first_list(table)
    dicts = table.flags[start:] & tokens.DICT != 0
    if dicts[0] or not dicts.any() or np.any(table.widths[start:] != 2 - dicts):
        return False
    return _owners(table, start) is not None


def _first_list(table: Table) -> int:
    rows = table.top[: limits.MAX_TITLES]
    return next((row.place for row in rows if len(row.fields) == 2 and is_whole(row.get(1))), 0)


def _owners(table: Table, start: int) -> Ints | None:
    """For each row, the row of 'vertex degree' that it belongs to, if the degrees add up."""
    degrees = table.integers(table.column(1)).tolist()
    starts, place = [], start
    while place < len(table):
        if degrees[place] < 0:
            return None
        starts.append(place)
        place += 1 + degrees[place]
    if place > len(table):
        return None
    return np.repeat(np.array(starts, np.int32), np.diff([*starts, place]))


def _strangers(table: Table) -> int:
    """How many rows at the top are text that occurs nowhere else, as titles and headers are."""
    texts = [set(row.fields) - {""} for row in table.top]
    numbered = all(is_number(row.fields[0]) for row in table.top[len(texts) // 2 :])
    spaces = max(name.count(" ") for row in texts[len(texts) // 2 :] for name in row)
    step = int(np.diff(table.lines[: len(texts)]).min(initial=len(table.text)))
    count = 0
    for place, row in enumerate(table.top[: min(limits.MAX_TITLES, len(table) - 1)]):
        own = {name for name in texts[place] if not is_number(name)}
        if not own or not all(own.isdisjoint(other) for other in texts[place + 1 :]):
            break
        # A lone name may be a vertex with no neighbours, unless it is wordier or stands apart.
        titled = row.fields[0].count(" ") > spaces or table.top[place + 1].line > row.line + step
        if numbered or len(row.fields) > 1 or titled:
            count = place + 1
    if _counts_the_lists(table, table.top[count]):
        return count + 1
    if count and len(table) > len(table.top):
        codes = table.encode(table.spread(0)[2])
        above = int(table.widths[:count].sum())
        if not numbered and np.isin(codes[:above][codes[:above] != GAP], codes[above:]).any():
            return 0
    return count


def _counts_the_lists(table: Table, row: Row) -> bool:
    """Whether a row is 'vertices', or 'vertices edges', for the rows below it."""
    if len(row.fields) > 2 or not all(map(is_whole, row.fields)):
        return False
    below = table.widths[row.place + 1 :]
    listed = int(below.sum()) - len(below)
    counts = [int(field) for field in row.fields]
    if not len(below) or counts[0] != len(below) or counts[1:] not in ([], [listed], [listed / 2]):
        return False
    values = table.integers(table.spread(row.place + 1)[2])
    return counts[0] not in values or counts[0] in table.integers(table.column(0))[row.place + 1 :]


def _skip_heading(table: Table, is_sif: bool) -> int:
    reading = table.reading
    count = 0 if reading.header is False or _is_dated(table) else _strangers(table)
    if not count and reading.header is not False and not _is_dated(table):
        count = int(_has_one_word_title(table))
    if reading.header and not count:
        count = next((row.place + 1 for row in table.top if len(row.fields) > 1), 0)
    if is_sif and reading.header is None:  # it has no header, but may have a title
        relations = {row.get(1).lower() for row in table.top[count:] if row.fields[2:]}
        edges = (
            row
            for row in table.top[:count]
            if row.fields[2:] and (row.get(1).lower() in relations or not relations)
        )
        count = next((row.place for row in edges), count)
    if count == len(table):
        raise GraphFileError("no row holds a vertex", table.top[0].line)
    if count and reading.header is None and _may_be_a_list(table, table.top[count - 1]):
        if is_sif or len(table) < count + 3:
            return 0
        row = table.top[count - 1]
        cause = f"{table.quote(row)} shares no vertex with the other rows, so it may be a header"
        raise GraphFileError(cause, row.line, {"header": True}, {"header": False})
    for row in table.top[:count]:
        kind = "header" if row.place == count - 1 and len(row.fields) > 1 else "title"
        kind = "count line" if all(map(is_whole, row.fields)) else kind
        reading.note(f"skipped the {kind} {table.quote(row)} on line {row.line}")
    return count


def _has_one_word_title(table: Table) -> bool:
    """A first word that occurs nowhere else is a title, or a vertex with no neighbours."""
    row = table.top[0]
    name = row.fields[0]
    if row.fields[1:] or is_number(name) or len(table) == 1:
        return False
    codes = table.encode(table.spread(0)[2])
    if codes[0] in codes[1:]:
        return False
    if table.reading.header:
        return True
    if 1 in table.widths[1:] or any(map(str.isdigit, name)):
        table.reading.note(f"took {table.quote(row)} for a vertex", header=True)
        return False
    cause = f"{table.quote(row)} could be a title, or a vertex with no neighbours"
    raise GraphFileError(cause, row.line, {"header": True}, {"header": False})


def _may_be_a_list(table: Table, row: Row) -> bool:
    """Whether a row of strangers could be a part of the graph on its own."""
    if len(row.fields) == 1 or all(map(is_whole, row.fields)):
        return False
    if any(words.is_column_name(f) or words.is_nominee(f) or words.role(f) for f in row.fields):
        return False
    below = table.top[row.place + 1 :]
    listed = {name for other in below for name in other.fields[1:] if name}
    # Where every neighbour heads a row, so would its own.
    return not (listed <= {other.fields[0] for other in below} or all(map(is_number, listed)))


def _fold_mirrored(network: Network) -> None:
    """Lists that name every edge from both ends have no directions."""
    network.fold_matrix()
    network.arcs = None if network.arcs else False


def _refuse_weights(table: Table) -> None:
    if table.reading.weight is not None:
        raise GraphFileError("no edge has a weight, since the table lists only neighbours")
