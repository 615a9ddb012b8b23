from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance

def greedy_cover(program: Instance, budget: Budget) -> Ints: ...
