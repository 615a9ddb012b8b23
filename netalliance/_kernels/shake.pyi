from typing import Any

from netalliance._kernels import Ints
from netalliance._kernels.budget import Budget
from netalliance._kernels.instance import Instance

class Shake:
    def __init__(
        self,
        instance: Instance,
        members: Ints,
        unit: float,
        seed: int,
        urgency: float,
        beta: float,
        budget: Budget,
    ) -> None: ...
    def flow(
        self, sweeps: int, start: float, end: float, manner: dict[str, float], budget: Budget
    ) -> None: ...
    def odds(self) -> Any: ...
