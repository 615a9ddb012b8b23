from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance

WIDEST: int

def vital(instance: Instance, order: Ints, members: int, width: int, budget: Budget) -> Ints: ...
