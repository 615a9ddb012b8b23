"""The entries of an adjacency matrix that are edges: their rows, columns and values."""

from typing import Any

import numpy as np
import scipy  # which loads scipy.sparse, a slow import, only when it is used


def dense_entries(matrix: Any) -> tuple[Any, Any, Any]:
    entries = np.asarray(np.ma.filled(matrix, 0))
    if entries.dtype.kind not in "biuf":
        raise TypeError(f"an adjacency matrix must hold real numbers, not {entries.dtype}")
    tails, heads = np.nonzero(entries)
    values = entries[tails, heads]
    if len(unknown := np.flatnonzero((values != values) & (tails != heads))):
        edge = int(tails[unknown[0]]), int(heads[unknown[0]])
        raise ValueError(f"entry {edge} is nan; if that means no edge, pass np.nan_to_num(G)")
    return tails, heads, values


def sparse_entries(matrix: Any) -> tuple[Any, Any, Any]:
    if matrix.format in ("csr", "csc", "bsr"):
        # SciPy's conversions trust the index arrays. Its check may rewrite them, hence the copy.
        matrix = matrix.copy()
        try:
            matrix.check_format(full_check=True)
        except ValueError as error:
            raise ValueError(f"the sparse matrix is corrupt: {error}") from None
    entries = matrix.tocoo()
    for ends in (entries.row, entries.col):
        if len(ends) and not 0 <= ends.min() <= ends.max() < matrix.shape[0]:
            raise ValueError("the sparse matrix is corrupt: an index lies outside its shape")
    # Repeated entries add up. Positive ones can be left to do so later, where nothing overflows.
    if entries.dtype.kind not in "uif" or np.any(entries.data < 0):
        wide = np.int64 if entries.dtype.kind == "i" else entries.dtype
        entries = scipy.sparse.coo_array(
            (entries.data.astype(wide), (entries.row, entries.col)), matrix.shape
        )
        entries = entries.tocsr().tocoo()
    edges = entries.data != 0
    return entries.row[edges], entries.col[edges], entries.data[edges]
