from netalliance._kernels import Ints
from netalliance._kernels.budget import Budget
from netalliance._kernels.instance import Instance

class Swaps:
    def __init__(
        self,
        instance: Instance,
        members: Ints,
        cap: int,
        seed: int,
        base: int,
        memory: int,
        sample: int,
    ) -> None: ...
    def run(self, patience: int, budget: Budget) -> Ints | None: ...
