from typing import Any

from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance

class MeanField:
    def __init__(
        self,
        instance: Instance,
        chances: Any,
        typical_cost: float,
        seed: int,
        noise: float,
        urgency: float,
        min_leeway: float = ...,
        portable: bool = False,
    ) -> None: ...
    def blend(self, chances: Any, share: float) -> None: ...
    def run(
        self, sweeps: int, start: float, end: float, params: dict[str, float], budget: Budget
    ) -> None: ...
    def odds(self) -> Any: ...
