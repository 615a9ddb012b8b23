"""The one rule by which an adjacency matrix is a graph, in memory or in a file.

1. Entries that are stored more than once add up (``summed``).
2. An entry that is zero, NaN or infinite is no edge (``is_edge``).
3. A symmetric matrix is an undirected graph, which has each edge once (``folded``). In any other,
   entry (u, v) is the arc from u to v.
"""

from typing import Any

import numpy as np
import scipy  # which loads scipy.sparse, a slow import, only when it is used
from numpy.typing import NDArray

from netalliance.model.amounts import agree

Entries = tuple[NDArray[Any], NDArray[Any], NDArray[Any]]  # rows, columns and values


def entries(matrix: Any) -> Entries:
    """The entries of a dense or a sparse matrix that are edges, each once."""
    if isinstance(matrix, np.ndarray):
        dense = np.asarray(np.ma.filled(matrix, 0))
        if dense.dtype.kind not in "biufc":
            raise TypeError(f"an adjacency matrix must hold numbers, not {dense.dtype}")
        rows, columns = np.nonzero(is_edge(dense))
        return rows, columns, dense[rows, columns]
    stored = _checked(matrix)
    rows, columns, values = summed(stored.row, stored.col, stored.data, matrix.shape)
    edges = is_edge(values)
    return rows[edges], columns[edges], values[edges]


def summed(rows: Any, columns: Any, values: NDArray[Any], shape: tuple[int, int]) -> Entries:
    """Each entry once, by rows. Integers are widened, so that their sums do not wrap around."""

    def added(amounts: NDArray[Any]) -> Any:
        return scipy.sparse.csr_array((amounts, (rows, columns)), shape).tocoo()

    are_integers = values.dtype.kind in "iu"
    merged = added(values.astype(f"{values.dtype.kind}8", copy=False) if are_integers else values)
    if are_integers and merged.nnz < len(values):
        wrapped = abs(added(values.astype(float)).data - merged.data) > 2**62
        if wrapped.any():
            raise ValueError("repeated entries of the matrix add up past 64 bits; use floats")
    return merged.row, merged.col, merged.data


def is_edge(values: Any) -> Any:
    """Besides 0, programs write NaN and an infinite distance where there is no edge."""
    return (values != 0) & (values == values) & (values != np.inf) & (values != -np.inf)


def folded(
    n: int, rows: Any, columns: Any, weights: NDArray[Any] | None
) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any] | None] | None:
    """The edges of a symmetric matrix, each once and without loops. None if it is not symmetric.

    No entry may be given twice. Weights need only agree to within rounding, as those of a computed
    correlation do, and the larger of the two counts.
    """
    above, below = np.flatnonzero(rows < columns), np.flatnonzero(rows > columns)
    if len(above) != len(below):
        return None
    # Each triangle, sorted alike, with the places of its entries for values.
    upper = scipy.sparse.csr_array((above, (rows[above], columns[above])), (n, n))
    lower = scipy.sparse.csr_array((below, (columns[below], rows[below])), (n, n))
    if np.any(upper.indptr != lower.indptr) or not np.array_equal(upper.indices, lower.indices):
        return None
    if weights is not None:
        forth, back = weights[upper.data], weights[lower.data]
        if not agree(forth, back).all():
            return None
        weights = np.maximum(forth, back)
    return rows[upper.data], columns[upper.data], weights


def _checked(matrix: Any) -> Any:
    """A sparse matrix in coordinates, once it is known that its indices are sound."""
    if matrix.format in ("csr", "csc", "bsr"):
        # SciPy's conversions trust the index arrays. Its check may rewrite them, hence the copy.
        matrix = matrix.copy()
        try:
            matrix.check_format(full_check=True)
        except ValueError as error:
            raise ValueError(f"the sparse matrix is corrupt: {error}") from None
    stored = matrix.tocoo()
    for ends, count in zip((stored.row, stored.col), matrix.shape, strict=True):
        if len(ends) and not 0 <= ends.min() <= ends.max() < count:
            raise ValueError("the sparse matrix is corrupt: an index lies outside its shape")
    return stored
