from typing import Any

from netalliance._kernels.budget import Budget
from netalliance._kernels.instance import Instance

class Field:
    def __init__(
        self,
        instance: Instance,
        chances: Any,
        unit: float,
        seed: int,
        noise: float,
        urgency: float,
        portable: bool = False,
    ) -> None: ...
    def blend(self, chances: Any, share: float) -> None: ...
    def flow(
        self, sweeps: int, start: float, end: float, temper: dict[str, float], budget: Budget
    ) -> None: ...
    def odds(self) -> Any: ...
