from typing import Any

from netalliance._kernels import Floats, Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance

class Estimate:
    support: Floats
    recruits: Any
    levels: Any
    cuts: Any
    mirror: Ints
    longest: int
    unit: float
    def __init__(self, instance: Instance, sweeps: int, sharing: float, budget: Budget) -> None: ...
