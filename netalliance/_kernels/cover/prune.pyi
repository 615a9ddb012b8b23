from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance

def prune_connected(cover: Instance, order: Ints, budget: Budget) -> Ints: ...
