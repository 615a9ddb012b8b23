from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from netalliance._kernels import Ints

TIME_UNITS: tuple[str, ...]

class Packer:
    chars: NDArray[np.uint8]
    offsets: Ints
    cells: int
    others: int
    def __init__(
        self, count: int, limit: int, plain: Callable[[Any], Any], typed: bool
    ) -> None: ...
    def add(self, values: list[Any] | NDArray[Any]) -> None: ...
    def add_arrow(self, capsule: object) -> bool: ...
