"""Compiled loops over CSR arrays, needs, weights and costs: no labels, no policy, no GIL."""

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
