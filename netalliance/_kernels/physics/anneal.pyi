from netalliance._kernels import Floats, Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance

class Chain:
    def __init__(
        self,
        alliance: Instance,
        moves: str,
        seed: int,
        balanced: bool = ...,
        budget: Budget | None = ...,
        hub_degree: int = ...,
    ) -> None: ...
    @property
    def trials(self) -> int: ...
    @property
    def record(self) -> float: ...
    def run(
        self,
        betas: Floats,
        budget: Budget,
        sweeps: int = ...,
        works: Floats = ...,
        enough: float = ...,
    ) -> Floats: ...
    def members(self) -> Ints: ...
    def smallest(self) -> Ints: ...
