from netalliance._kernels import Floats
from netalliance._kernels.budget import Budget
from netalliance._kernels.instance import Instance

PATHS: tuple[str, ...]

class Messages:
    def __init__(
        self,
        instance: Instance,
        seed: int,
        damping: float = ...,
        path: str | None = ...,
        budget: Budget | None = ...,
        unit: float = ...,
    ) -> None: ...
    def iterate(self, sweeps: int, target: float, budget: Budget) -> None: ...
    def odds(self) -> Floats: ...
    @property
    def fugacity(self) -> float: ...
