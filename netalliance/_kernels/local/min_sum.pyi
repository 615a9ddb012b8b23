from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.estimate import Estimate
from netalliance._kernels.core.instance import Instance

class MinSum:
    def __init__(
        self,
        instance: Instance,
        estimate: Estimate,
        seed: int,
        params: dict[str, float],
        budget: Budget,
    ) -> None: ...
    @property
    def price(self) -> float: ...
    def sweep(self, budget: Budget) -> bool: ...
    def recruit(self, most: float, budget: Budget) -> Ints | None: ...
