"""A table of values that were never text: a sheet, a DataFrame, or another table's cells."""

from collections.abc import Sequence
from itertools import chain
from numbers import Integral
from typing import Any

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.text import tokens
from netalliance._kernels.text.packing import Packer
from netalliance.io import limits
from netalliance.io.errors import GraphFileError
from netalliance.io.reading import Reading
from netalliance.io.tables.table import Table
from netalliance.model.amounts import is_number


class Values(Table):
    """``parts`` are lists or Series, whose values become the cells, one after another.

    If ``typed``, a vertex is its own value. Otherwise it is named by its text, as in a file.
    """

    def __init__(self, parts: Sequence[Any], reading: Reading, typed: bool) -> None:
        self.text, self.delimiter, self.reading, self.typed = "", "", reading, typed
        self.comment_lines = np.empty(0, np.int32)
        self._keys: dict[Any, Any] = {}
        self._odd: list[tuple[int, int, Any]] = []
        packer = Packer(sum(map(len, parts)), limits.MAX_BYTES, self._plain, typed)
        try:
            for done, part in enumerate(parts):
                reading.report("converting", done / len(parts))
                first, others = packer.cells, packer.others
                if not (_is_arrow(part) and packer.add_arrow(part.__arrow_c_stream__())):
                    packer.add(part if isinstance(part, list) else _array(part))
                if typed and packer.others > others:
                    self._odd.append((first, packer.cells, part))
        except OverflowError:
            cause = f"the values are past the limit of {limits.MAX_BYTES:,} bytes"
            raise GraphFileError(f"{cause}: keep only the columns that are needed") from None
        self.chars, self.offsets = packer.chars, packer.offsets
        # Sorting by text would order objects by how they print, which may be by their address.
        reading.will_sort &= not self._keys
        self._index()

    @classmethod
    def of_rows(cls, rows: list[list[Any]], lines: Any, reading: Reading, typed: bool) -> "Values":
        for row in rows:
            while row and row[-1] in (None, ""):
                row.pop()
        table = cls([[value for row in rows for value in row]], reading, typed)
        widths = np.array(list(map(len, rows)), np.int32)
        table._place(np.cumsum(widths, dtype=np.int32) - widths + 1, widths, np.array(lines))
        return table

    @classmethod
    def of_columns(cls, titles: list[Any] | None, columns: list[Any], reading: Reading) -> "Values":
        """The titles, if there are any, are line 0, and the rows count from 1."""
        heads = [[title] for title in titles] if titles else [[]] * len(columns)
        table = cls([*chain(*zip(heads, columns, strict=True))], reading, typed=True)
        table.stride = height = len(columns[0]) + bool(titles)
        widths = np.zeros(height, np.int32)
        for width, filled in enumerate(np.diff(table.offsets[1:]).reshape(-1, height) > 0, 1):
            np.putmask(widths, filled, width)
        firsts = np.arange(1, height + 1, dtype=np.int32)
        table._place(firsts, widths, firsts - bool(titles))
        return table

    def labels(self, cells: Ints) -> list[Any]:
        labels: list[Any] = super().labels(cells)
        for first, stop, part in self._odd:
            if len(chosen := np.flatnonzero((cells >= first) & (cells < stop))):
                values = part if isinstance(part, list) else part.to_list()
                for at, cell in zip(chosen.tolist(), cells[chosen].tolist(), strict=True):
                    labels[at] = values[cell - first]
        return labels

    def _place(self, firsts: Ints, widths: Ints, lines: Any) -> None:
        filled = slice(None) if widths.all() else widths > 0
        self.firsts, self.widths, self.lines = firsts[filled], widths[filled], lines[filled]
        self.flags = np.full(len(self), tokens.PADDED | tokens.QUOTED * self.typed, np.uint8)

    def _plain(self, value: Any) -> Any:
        """What stands in a cell for a value of a type that the packer does not know."""
        if isinstance(value, str) and type(value) is not str:
            return str.__str__(value)[:]
        if is_number(value) and not isinstance(value, bool | np.bool_):
            whole = isinstance(value, Integral) or (abs(float(value)) < np.inf and value % 1 == 0)
            return b"%d" % int(value) if whole else float(value)
        if type(value).__name__ in ("NAType", "NaTType"):
            return None
        try:
            hash(key := value)
        except TypeError:  # a list of neighbours
            key = value = str(value.tolist() if isinstance(value, np.ndarray) else value)
        if key not in self._keys:  # its text, then the byte 1 and a number to keep it distinct
            text = str(value) if str(value).isprintable() else ascii(value)
            self._keys[key] = b"%s\1#%d" % (text.encode(), len(self._keys))
        return self._keys[key]


def _is_arrow(part: Any) -> bool:
    """Whether a Series has strings in Arrow's buffers, which are read where they lie."""
    dtype = getattr(part, "dtype", None)
    stored = str(dtype) == "String" or "pyarrow" in str(getattr(dtype, "storage", ""))
    return stored and hasattr(part, "__arrow_c_stream__") and "str" in str(dtype).lower()


def _array(series: Any) -> Any:
    """The values of a Series. ``to_numpy`` alone would round integers that have gaps."""
    if getattr(series.dtype, "kind", "") == "M":  # with or without a time zone
        return np.asarray(series.values)
    array = np.asarray([] if "128" in str(series.dtype) else series)  # too wide for NumPy
    exact = array.dtype.kind in "iuMO" or "float" in str(series.dtype).lower()
    return array if exact and array.ndim == 1 else series.to_list()
