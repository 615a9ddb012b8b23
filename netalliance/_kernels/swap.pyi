from netalliance._kernels import Ints
from netalliance._kernels.budget import Budget
from netalliance._kernels.instance import Instance

class Swaps:
    def __init__(
        self, instance: Instance, cap: float, seed: int, base: int, memory: int
    ) -> None: ...
    def run(self, members: Ints, patience: int, budget: Budget) -> Ints | None: ...
