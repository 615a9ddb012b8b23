from netalliance._kernels import Ints
from netalliance._kernels.budget import Budget
from netalliance._kernels.instance import Instance

def avalanches(alliance: Instance, order: Ints, budget: Budget) -> Ints: ...
