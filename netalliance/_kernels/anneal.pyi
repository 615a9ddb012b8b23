from netalliance._kernels import Floats, Ints
from netalliance._kernels.budget import Budget
from netalliance._kernels.instance import Instance
from netalliance._kernels.pieces import Pieces

class Chain(Pieces):
    def __init__(
        self,
        alliance: Instance,
        moves: str,
        seed: int,
        balanced: bool = ...,
        budget: Budget | None = ...,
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
