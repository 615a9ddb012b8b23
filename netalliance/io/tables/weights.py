"""The weights of edges: which column or attribute holds them, and what its cells say."""

import re
from collections.abc import Mapping
from itertools import islice
from typing import Any

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.text import tokens
from netalliance.io.errors import LISTED_NAMES, Advice, GraphFileError, listed
from netalliance.io.fields import is_amount, is_blank
from netalliance.io.network import Network, distinct_pairs, weight_array
from netalliance.io.reading import Column as Asked
from netalliance.io.reading import Reading
from netalliance.io.tables import words
from netalliance.io.tables.cells import Cells
from netalliance.io.tables.columns import Columns
from netalliance.io.tables.values import Values

# Enough rows to see whether a column or an attribute may hold weights.
SAMPLE_ROWS = 1000
# A key and its value, which NumPy's numbers wrap in the name of their type.
_ITEM = re.compile(r"""[{,]\s*['"]([^'"]*)['"]:\s*(?:np\.\w+\()?([^,(){}]*)""")


def from_columns(network: Network, columns: Columns, rows: Any, ends: list[int]) -> list[int]:
    """Weigh the edges if that is asked for, or else note any weights. Returns the columns used."""
    table, asked = columns.table, columns.table.reading.weight
    is_named = type(asked) is int or str(asked).casefold() in map(str.casefold, columns.titles)
    if np.any(table.flags[rows] & tokens.DICT) and not is_named:
        from_dicts(network, table, rows)
        return []
    if asked is not None and (is_named or asked not in (True, "weight")):
        if (place := columns.place("weight", asked)) in ends:
            raise GraphFileError(f"column {place} holds an end of the edges, so it has no weights")
    else:
        # Two columns with titles that go together describe the ends, and not the edge.
        taken = set(ends).union(*words.paired(columns.titles[: len(columns)]))
        is_konect = re.match(r"% ?(a?sym|bip)\s", table.text)  # the third column, and then times
        samples = {
            column.key: column.values
            for column in columns[: 3 if is_konect else None]
            if column.place not in taken and not column.is_time and column.title != "index"
            # Whole numbers before the ends, with no title, are likelier to be times or ids.
            if column.kind != "whole" or column.title or column.place > min(ends)
        }
        if (key := _choose(network, samples, table.reading)) is None:
            return []
        place = columns.place("weight", key)
    if table.delimiter == "," and columns.titles:
        # Without quotes, the comma in a weight gives its row more fields than the header has.
        longer = np.flatnonzero(table.widths[rows] > len(columns.titles))[:SAMPLE_ROWS]
        for row in map(table.row, np.arange(len(table))[rows][longer] if len(longer) else ()):
            if is_amount(f"{row.get(place)},{row.get(place + 1)}"):
                raise table.unexpected(row.place, "the header's fields: a comma needs quotes")
    _weigh(network, table, table.column(place, rows), table.lines[rows])
    return [place]


def from_dicts(network: Network, table: Cells, rows: Any) -> None:
    """From the attributes that networkx ends each row with."""
    cells = np.where(table.flags & tokens.DICT, table.firsts + table.widths, 0)[rows]
    cells = cells[: SAMPLE_ROWS if table.reading.weight is None else None].astype(np.int32)
    table.reading.spend(len(cells) + int(table.sizes(cells).sum()) / 10)
    attributes: dict[str, dict[int, Any]] = {}
    for row, text in enumerate(table.strings(cells)):
        for name, value in _ITEM.findall(text):
            attributes.setdefault(name, {})[row] = value
    from_attributes(network, attributes, table.lines[rows], table.reading)


def from_attributes(
    network: Network, attributes: Mapping[str, Mapping[int, Any]], lines: Any, reading: Reading
) -> None:
    """Each attribute has its values by row. As in networkx, an edge without one weighs 1."""
    samples = {k: [*map(str, islice(own.values(), SAMPLE_ROWS))] for k, own in attributes.items()}
    if (chosen := _choose(network, samples, reading)) is not None:
        weights: list[Any] = [1] * len(network.tails)
        for name, values in attributes.items():  # a format's own may be spelled in several ways
            if name == chosen or name.lower() == str(chosen).lower() == "weight":
                for row, value in values.items():
                    weights[row] = int(value) if isinstance(value, bool) else value
        table = Values([weights], reading, typed=False)
        table.delimiter = ","
        _weigh(network, table, np.arange(1, len(weights) + 1, dtype=np.int32), lines)


def from_cells(network: Network, table: Cells, columns: Mapping[str, Ints]) -> None:
    """For a format that gives its weights their places. An edge without one weighs 1."""
    samples = {name: table.strings(own[own > 0][:SAMPLE_ROWS]) for name, own in columns.items()}
    if (name := _choose(network, samples, table.reading)) is not None:
        cells = columns[str(name)]
        _weigh(network, table, cells, table.line_of(cells), absent=cells == 0)


def _choose(network: Network, samples: Mapping[Any, list[str]], reading: Reading) -> Asked | None:
    """The column or attribute that the caller means. If none is asked for, any is noted."""
    asked, likely = reading.weight, _likely(samples)
    if asked is None:
        for key in [key for key in likely if set(samples[key]) - {"1", "1.0"}][:1]:
            is_own = len(likely) == 1 and (isinstance(key, int) or key == "weight")
            where = "" if is_own else f" in {key!r}"
            reading.note(f"ignored the weights{where}", weight=True if is_own else key)
        return None
    if asked is not True and (asked in samples or asked != "weight"):
        likely = [key for key in samples if key == asked]
    if len(likely) > 1:
        cause = f"any of {listed(map(str, likely))} could hold the weights"
        raise GraphFileError(cause, None, *({"weight": key} for key in likely[:LISTED_NAMES]))
    if not likely and len(network.tails):
        what = "a weight" if asked is True else f"the attribute {asked!r}"
        others = f"; they have {listed(map(str, samples))}" if samples else ""
        repeats = len(distinct_pairs(network.tails, network.heads)) < len(network.tails)
        advice: list[Advice] = [{"repeats": "count"}] * repeats + [{"weight": ...}] * bool(samples)
        raise GraphFileError(f"no edge has {what}{others}", None, *advice)
    return likely[0] if likely else None


def _likely(samples: Mapping[Asked, list[str]]) -> list[Asked]:
    """What ``weight=True`` can mean: what is called so, or else numbers that measure something."""
    for own in (["weight"], ["w"], ["value"]):
        if named := [key for key in samples if samples[key] and words.words(str(key)) == own]:
            return named[:1]
    found = []
    for key, values in samples.items():
        values = [value for value in values if not is_blank(value)]
        title, numbers = str(key), sum(is_amount(v) or v.startswith("np.") for v in values)
        counts = len(values) > 2 and values == list(map(str, range(len(values))))
        is_free = words.role(title) != "time" or len(words.words(title)) > 1
        if 2 * numbers > len(values) and is_free and not (counts or words.is_bookkeeping(title)):
            found.append(key)
    return [key for key in found if words.role(str(key)) == "weight"] or found


def _weigh(network: Network, table: Cells, cells: Ints, lines: Any, absent: Any = False) -> None:
    """Give each edge the weight in its cell. ``lines`` has each edge's, or 0."""
    values, blank = table.ungrouped(cells, table.amounts(cells), lines), table.reading.blank_weight
    values[absent] = 1
    unread = np.flatnonzero(((values != values) | (table.sizes(cells) == 0)) > absent)
    for row, text in zip(unread.tolist(), table.strings(cells[unread]), strict=True):
        if not (is_blank(text) or text == table.reading.missing):
            raise network.bad_weight(row, text, int(lines[row]))
        if blank is None:
            cause = f"the weight of edge {network.edge(row)!r} is {text or 'blank'}"
            advice = {"blank_weight": 1}, {"blank_weight": 0}
            raise GraphFileError(f"{cause}: it may count 1, or be no edge", lines[row], *advice)
    if len(unread):
        values = values.astype(np.result_type(values, np.asarray(blank)))
        values[unread] = blank
    if values.dtype.kind == "f" and 2**63 <= values.max(initial=0) < np.inf and values.min() >= 0:
        exact = [int(text) for text in table.strings(cells) if text.isdigit()]  # long integers
        values = weight_array(exact) if len(exact) == len(values) else values
    network.weights = values
    network.check_weights(lines)
