from typing import Any

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance

class Exchange:
    def __init__(self, instance: Instance, seed: int, params: dict[str, Any]) -> None: ...
    def run(self, start: Ints, cap: float, budget: Budget) -> Ints | None: ...
