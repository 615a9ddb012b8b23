"""NumPy's files: a sparse matrix from ``scipy.sparse.save_npz``, or one dense array.

Nothing is unpickled, and no array is allocated before its bytes are known to be there.
"""

import io
import math
import zipfile
from typing import Any

import numpy as np
import scipy  # which loads scipy.sparse, a slow import, only when it is used

from netalliance.io import limits, matrices
from netalliance.io.errors import GraphFileError, listed
from netalliance.io.network import Network
from netalliance.io.reading import Reading

# What NumPy and SciPy raise for a file whose arrays are damaged, or do not fit together.
_DAMAGE = (
    ValueError, TypeError, KeyError, IndexError, AttributeError, EOFError, OverflowError,
    NotImplementedError, SyntaxError, zipfile.BadZipFile,
)  # fmt: skip


def read(data: Any, reading: Reading) -> Network:
    if option := reading.table_option():
        raise GraphFileError(f"{option} is for tables, and the file holds NumPy arrays")
    try:
        matrix = _load(data)
    except GraphFileError:
        raise
    except _DAMAGE as error:
        cause = " ".join(str(error).split())
        raise GraphFileError(f"not a valid NumPy or SciPy file: {cause}") from None
    if matrix.ndim != 2 or matrix.dtype.kind not in "biufc":
        raise GraphFileError(f"an array of {matrix.dtype} of shape {matrix.shape} is no matrix")
    height, width = matrix.shape
    if scipy.sparse.issparse(matrix):
        rows, columns, values = matrix.row, matrix.col, matrix.data
    elif height != width and 2 in matrix.shape and not reading.two_mode:
        return _edges(matrix if width == 2 else matrix.T, reading)
    else:
        limits.check_claim(max(height, width), 0, len(data), None)
        rows, columns = np.nonzero(matrix)
        values = matrix[rows, columns]
    matrices.check_square(height, width, reading, None)
    if np.any((values != values) & (rows != columns)):
        raise GraphFileError("the matrix holds NaN, which is neither an edge nor a zero")
    return matrices.from_entries((range(height), range(width)), rows, columns, values, reading)


def _load(data: bytes) -> Any:
    if data.startswith(b"\x93NUMPY"):
        return _array(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        arrays = {name[:-4]: _array(archive.read(name)) for name in archive.namelist()}
    if len(arrays) == 1:
        return arrays.popitem()[1]
    if "format" not in arrays:
        cause = f"the file holds the arrays {listed(arrays)}, and not what save_npz writes"
        raise GraphFileError(cause)
    size = sum(array.nbytes for array in arrays.values())
    limits.check_claim(int(arrays["shape"].max()), arrays["data"].size, size, None)
    del arrays
    matrix = scipy.sparse.load_npz(io.BytesIO(data))
    if hasattr(matrix, "check_format"):  # SciPy's conversions trust the index arrays
        matrix.check_format(full_check=True)
    entries = matrix.tocoo()
    entries.sum_duplicates()
    return entries


def _array(data: bytes) -> Any:
    file, header = io.BytesIO(data), np.lib.format
    old = header.read_magic(file) == (1, 0)
    shape, _, dtype = (header.read_array_header_1_0 if old else header.read_array_header_2_0)(file)
    if dtype.hasobject:
        raise GraphFileError("the file holds a pickle, which could run any code and is not read")
    if math.prod(shape) * max(dtype.itemsize, 1) > len(data):
        raise GraphFileError(f"an array claims the shape {shape}, and has {len(data):,} bytes")
    return np.load(io.BytesIO(data), allow_pickle=False)


def _edges(pairs: Any, reading: Reading) -> Network:
    if pairs.dtype.kind not in "iuf" or np.any(pairs % 1 != 0) or pairs.max(initial=0) < 2:
        cause = "the array is neither square nor a list of edges between numbered vertices"
        raise GraphFileError(cause, None, {"two_mode": True})
    if reading.weight is not None:
        raise GraphFileError("no edge has a weight")
    labels, ends = np.unique(pairs.ravel(), return_inverse=True)
    tails, heads = ends[::2].astype(np.int32), ends[1::2].astype(np.int32)
    return Network(list(map(int, labels.tolist())), tails, heads)
