"""NumPy's files: a sparse matrix from ``scipy.sparse.save_npz``, or one dense array.

Nothing is unpickled.
"""

import io
import warnings
from typing import Any

import numpy as np
import scipy  # which loads scipy.sparse, a slow import, only when it is used

from netalliance.io import limits, matrices
from netalliance.io.errors import GraphFileError, listed, refusing
from netalliance.io.network import Network
from netalliance.io.reading import Reading
from netalliance.io.tables import weights
from netalliance.model.amounts import is_exact


def read(data: Any, reading: Reading) -> Network:
    if option := reading.table_option():
        raise GraphFileError(f"{option} is for tables, and the file holds NumPy arrays")
    with refusing("not a valid NumPy or SciPy file"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about an old header, which NumPy parses as Python
        matrix = _load(data, reading)
    if matrix.ndim != 2 or matrix.dtype.kind not in "biufc":
        raise GraphFileError(f"an array of {matrix.dtype} of shape {matrix.shape} is no matrix")
    height, width = matrix.shape
    are_pairs = isinstance(matrix, np.ndarray) and 2 in matrix.shape and height != width
    if are_pairs and not reading.two_mode:
        return _edges(matrix if width == 2 else matrix.T, reading)
    return matrices.from_matrix(matrix, 0, reading)


def _load(data: bytes, reading: Reading) -> Any:
    arrays = np.load(io.BytesIO(data), allow_pickle=False)
    if isinstance(arrays, np.ndarray):
        return arrays
    if len(arrays) == 1:
        return np.asarray(arrays[arrays.files[0]])
    if "format" not in arrays:
        cause = f"the file holds the arrays {listed(arrays)}, and not what save_npz writes"
        raise GraphFileError(cause)
    size = int(arrays["shape"].max())
    limits.check_claim(size, 0, reading.size, None)
    if "offsets" in arrays:  # SciPy converts diagonals in a time of their number times the rows
        reading.spend(arrays["offsets"].size * size / 100)
    places = set(arrays) & {"indices", "indptr", "row", "col", "coords", "offsets"}
    if any(arrays[name].dtype.kind not in "iu" for name in places):  # SciPy would round them
        raise ValueError("the indices are not integers")
    # SciPy's own checks let such starts through, and its conversions then write outside memory.
    if "indptr" in arrays and np.any(np.diff(arrays["indptr"].astype(float)) < 0):
        raise ValueError("the rows do not start in order")
    return scipy.sparse.load_npz(io.BytesIO(data))


def _edges(pairs: Any, reading: Reading) -> Network:
    limits.check_items(len(pairs), reading.size)
    whole = pairs.dtype.kind in "iu" or (pairs.dtype.kind == "f" and is_exact(pairs).all())
    if not whole or pairs.max(initial=0) < 2:
        cause = "the array is neither square nor a list of edges between numbered vertices"
        raise GraphFileError(cause, None, {"two_mode": True})
    labels, ends = np.unique(pairs.ravel(), return_inverse=True)
    tails, heads = ends[::2].astype(np.int32), ends[1::2].astype(np.int32)
    network = Network(list(map(int, labels.tolist())), tails, heads)
    weights.from_attributes(network, {}, None, reading)
    return network
