from typing import Any

from netalliance._kernels import Floats
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance

class Estimate:
    support: Floats
    recruits: Any
    levels: Any
    cuts: Any
    unit: float
    def __init__(self, instance: Instance, sweeps: int, sharing: float, budget: Budget) -> None: ...
