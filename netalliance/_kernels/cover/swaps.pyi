from typing import Any

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance

class Swaps:
    def __init__(
        self, program: Instance, start: Ints, seed: int, params: dict[str, Any]
    ) -> None: ...
    def run(self, budget: Budget) -> Ints: ...
