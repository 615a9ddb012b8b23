from typing import Any

from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance

def support_costs(
    instance: Instance, rounds: int, damping: float, sharing: float, budget: Budget
) -> Any: ...
