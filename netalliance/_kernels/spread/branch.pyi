import numpy as np
from numpy.typing import NDArray

from netalliance._kernels import Floats, Ints, Longs
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance

class Branching:
    def __init__(self, instance: Instance, price: Floats, budget: Budget) -> None: ...
    def solve(
        self,
        vertices: Ints,
        starts: Longs,
        spare: int,
        is_member: NDArray[np.uint8],
        bounds: Floats,
        work: float,
    ) -> None: ...
