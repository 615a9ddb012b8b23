from netalliance._kernels import Floats
from netalliance._kernels.budget import Budget
from netalliance._kernels.crew import Crew
from netalliance._kernels.instance import Instance
from netalliance._kernels.layout import Layout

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
        crew: Crew | None = ...,
        tile_slots: int = ...,
    ) -> None: ...
    def iterate(self, sweeps: int, target: float, budget: Budget) -> None: ...
    def focus(
        self, sweeps: int, target: float, first: float, last: float, rate: float, budget: Budget
    ) -> Floats: ...
    @property
    def layout(self) -> Layout: ...
    def odds(self) -> Floats: ...
    @property
    def fugacity(self) -> float: ...
