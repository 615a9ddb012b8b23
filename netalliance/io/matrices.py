"""From the entries of an adjacency matrix, in any format, to a network."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from netalliance.io import limits
from netalliance.io.errors import GraphFileError, refusing
from netalliance.io.fields import Label
from netalliance.io.naming import two_sides
from netalliance.io.network import Network
from netalliance.io.reading import Reading
from netalliance.model.matrices import entries, is_edge


def from_entries(
    labels: tuple[Sequence[Label], Sequence[Label]],
    rows: NDArray[Any],
    columns: NDArray[Any],
    values: NDArray[Any],
    reading: Reading,
    lines: NDArray[Any] | None = None,
) -> Network:
    """``labels`` are the rows' and the columns'. Unless it is two-mode, equal ones are a vertex."""
    edges = is_edge(values)
    limits.check_items(int(np.count_nonzero(edges)), reading.size)
    rows, columns, values = rows[edges], columns[edges], values[edges]
    left, right = labels
    if reading.two_mode:
        names, columns = two_sides(left, right, ("row", "column"), reading), columns + len(left)
    elif left == right:
        names = list(left)
    else:
        places = {v: place for place, v in enumerate(left)}
        columns = np.array([places.setdefault(v, len(places)) for v in right], np.int32)[columns]
        names = list(places)
    network = Network(names, rows.astype(np.int32), columns.astype(np.int32))
    if reading.weight is None:
        if np.any((values != 1) & (network.tails != network.heads)):
            reading.note("ignored weights", weight=True)
    elif reading.weight is not True and reading.weight != "weight":
        cause = f"a matrix has no column or attribute {reading.weight!r} of weights"
        raise GraphFileError(cause, None, {"weight": True})
    elif values.dtype.kind == "c":
        raise GraphFileError("complex entries cannot be weights")
    else:
        loops = network.tails == network.heads  # ignored, whatever they weigh
        with np.errstate(over="ignore"):  # a long double that is too large is refused below
            kind = {"b": np.dtype(int), "f": np.dtype(float)}.get(values.dtype.kind, values.dtype)
            network.weights = np.where(loops, 1, values.astype(kind, copy=False))
        network.check_weights(None if lines is None else lines[edges])
    network.arcs = len(names) != len(left) + len(right) and not network.fold()
    return network


def from_matrix(matrix: Any, first: int, reading: Reading) -> Network:
    """The network of a dense or a sparse matrix, whose vertices count from ``first``."""
    height, width = matrix.shape
    check_square(height, width, reading, None)
    limits.check_claim(max(height, width), 0, reading.size, None)
    count = np.count_nonzero(is_edge(matrix)) if isinstance(matrix, np.ndarray) else matrix.nnz
    limits.check_items(int(count), reading.size)
    with refusing("the matrix cannot be read", ValueError):
        found = entries(matrix)
    labels = range(first, first + height), range(first, first + width)
    return from_entries(labels, *found, reading)


def check_square(height: int, width: int, reading: Reading, line: int | None) -> None:
    if height != width and not reading.two_mode:
        cause = f"the matrix is {height:,} by {width:,} and not square: it may have a row or a "
        cause += "block too many, or join two kinds of vertex"
        raise GraphFileError(cause, line, {"two_mode": True})
