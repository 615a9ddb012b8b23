from netalliance._kernels import Floats, Ints, Longs
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance

def reduce(instance: Instance, price: Floats, budget: Budget) -> tuple[Ints, Longs]: ...
