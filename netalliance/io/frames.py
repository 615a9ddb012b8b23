"""A pandas or Polars DataFrame as a table, without importing either."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any, Protocol

import numpy as np

from netalliance.io import limits, naming
from netalliance.io.errors import Advice, GraphFileError, quoted
from netalliance.io.fields import label
from netalliance.io.network import Network
from netalliance.io.reading import LAYOUTS, Reading
from netalliance.io.tables import layout, words
from netalliance.io.tables.values import Values

_FILE_OPTIONS = ("delimiter", "encoding", "member", "sheet")
_COLUMN_OPTIONS = ("source", "target", "weight")
# A float holds every integer below 2 ** 53, or 2 ** 24 if it is a single one. Ids have 64 bits.
_EXACT_BITS, ID_BITS = {False: 53, True: 24}, 64


class Frame(Protocol):
    """A DataFrame, for type checkers."""

    @property
    def columns(self) -> Any: ...


class _Frame:
    """The first ``leading`` of its columns are levels of the index."""

    def __init__(self, frame: Any, reading: Reading) -> None:
        self.titles: list[Any] = list(frame.columns)
        counts = [range(first, first + len(self.titles)) for first in (0, 1)]
        defaults = [list(counts[0]), *([f"column_{at}" for at in count] for count in counts)]
        self.titled, self.leading, self.is_matrix = self.titles not in defaults, 0, False
        if hasattr(type(frame), "get_columns"):  # Polars, which has no index
            self.columns: list[Any] = frame.get_columns()
        else:
            self.columns = [series for _, series in frame.items()]
            self._add_index(frame.index, frame.columns, reading)

    def _add_index(self, index: Any, titles: Any, reading: Reading) -> None:
        """Put the index first, unless it only numbers the rows."""
        width, names = len(self.columns), list(index.names)
        numeric = all(series.infer_objects().dtype.kind in "biuf" for series in self.columns)
        unnamed = names == [None] and index.dtype.kind in "iu"
        plain = unnamed and np.array_equal(index, np.arange(len(index)))
        square = numeric and len(index) == width and {*map(str, index)} == {*map(str, titles)}
        # pivot and crosstab name the columns' level, and may put the values' name above it.
        if not square and numeric and titles.names[-1] is not None:
            if titles.nlevels > 1 and len({title[:-1] for title in titles}) > 1:
                raise GraphFileError("the columns have several levels: select one matrix")
            self.titles, self.is_matrix = list(titles.get_level_values(-1)), True
        if square:
            # Two or three edges between numbers are square too, with 0, 1, 2 on both sides.
            whole = any(series.dtype.kind in "iu" for series in self.columns)
            kept = self.titled or not whole or (width > 2 and not plain)
            self.is_matrix = kept and not plain
        else:
            lined = not plain and numeric and (width not in (2, 3) or reading.format == "matrix")
            kept = not unnamed or lined or self.is_matrix
        if kept and (square or self.is_matrix):
            self.titles[:0], self.columns[:0], self.leading = [None], [index.to_list()], 1
        elif kept:
            self.titles[:0], self.leading = names, index.nlevels
            self.columns[:0] = [index.get_level_values(at) for at in range(index.nlevels)]
        self.titled |= kept

    def place(self, asked: Any) -> Any:
        """An option's column among ours. A number is a column's label if any has it."""
        if isinstance(asked, list):
            return list(map(self.place, asked))
        if asked is None or asked is True:
            return asked
        if self.titles.count(asked) == 1:
            return self.titles.index(asked)
        return asked + self.leading if isinstance(asked, int) else asked

    def called(self, place: Any) -> Any:
        """The reverse of ``place``, for advice."""
        if isinstance(place, list):
            return list(map(self.called, place))
        if type(place) is not int or place >= len(self.titles):
            return place
        title = self.titles[place]
        usable = type(title) in (int, str) and self.titles.count(title) == 1
        return title if usable else place - self.leading if place >= self.leading else ...

    def reword(self, advice: Iterable[Advice]) -> None:
        for options in advice:
            options.update({o: self.called(options[o]) for o in _COLUMN_OPTIONS if o in options})


def read(frame: Any, reading: Reading) -> Network:
    for option in _FILE_OPTIONS:
        if getattr(reading, option) is not None:
            raise ValueError(f"{option} is for files, and not for a DataFrame")
    if reading.format not in (None, *LAYOUTS):
        raise ValueError(f"a DataFrame is a table, so its format cannot be {reading.format!r}")
    if 0 in frame.shape:
        raise GraphFileError("the DataFrame is empty")
    limits.check_counts(0, frame.shape[0])
    found = _Frame(frame, reading)
    network = _parse(found, reading)
    kinds = set(map(type, network.labels))
    network.has_objects = not kinds <= {int, str}
    for v in network.labels if network.has_objects else ():
        if not isinstance(v, Hashable):
            raise GraphFileError(f"{quoted(str(v))} is no vertex: explode its column first")
    if float in kinds:
        _refuse_rounded(network, found)
    if network.has_objects:
        naming.merge(network, network.labels)  # True is 1
    ends = [found.titles[at] for at in network.columns[:2] if reading.header is None]
    # read_csv takes the first edge of a file with no header for the columns' names.
    is_open = set(map(type, ends)) == {str} and ends != ["0", "1"] and not words.named_ends(ends)
    if is_open and any(title.isdigit() or title in network.labels for title in ends):
        cause = f"the columns' names {ends[0]!r} and {ends[1]!r} may be an edge"
        raise GraphFileError(cause, None, {"header": False}, {"header": True})
    return network


def _parse(frame: _Frame, asked: Reading) -> Network:
    options = {option: frame.place(getattr(asked, option)) for option in _COLUMN_OPTIONS}
    reading = replace(asked, **options)
    if frame.is_matrix and reading.source is None:
        reading.format = reading.format or "matrix"
    reading.report, reading.notes, reading.will_sort = asked.report, asked.notes, asked.will_sort
    titles = frame.titles
    if asked.header is False:  # then a title is a value like those below it
        pairs = zip(titles, frame.columns, strict=True)
        titles = [t if isinstance(next(iter(c)), str) else label(str(t)) for t, c in pairs]
    table = Values.of_columns(titles if frame.titled else None, frame.columns, reading)
    named = frame.titled or (len(table) > 0 and words.named_ends(table.top[0].fields) is not None)
    table.above = int(named if asked.header is None else asked.header)
    reading.header = bool(table.above)
    try:
        network = layout.read(table)
    except GraphFileError as error:
        if error.line:
            error._path = f"row {error.line - 1} of the DataFrame, counted from 0"
        error.line = None
        frame.reword(error._advice)
        raise
    frame.reword(advice for _, advice in reading.notes)
    return network


def _refuse_rounded(network: Network, frame: _Frame) -> None:
    """One gap makes pandas hold integers as floats, which cannot tell long ids apart."""
    types = [str(getattr(frame.columns[at], "dtype", "")).lower() for at in network.columns[:2]]
    least = 2.0 ** _EXACT_BITS["float32" in types]
    for v in network.labels:
        if isinstance(v, float) and least <= abs(v) < 2.0**ID_BITS:
            cause = f"the vertex {v!r} is a float, which has rounded its id"
            raise GraphFileError(f"{cause}: load it as a string, or an integer that allows gaps")
