from netalliance._kernels import Floats, Ints, Mask
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance

def solve_tiny(
    instance: Instance, order: Ints, starts: Ints, most: int, nodes: int, budget: Budget
) -> tuple[Mask, Mask, Floats]: ...
