"""Compiled loops over CSR arrays and ``need``: no labels, no policy, no GIL."""

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]
