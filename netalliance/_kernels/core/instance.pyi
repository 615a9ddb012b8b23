from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from netalliance._kernels import Floats, Ints, Longs
from netalliance._kernels.core.budget import Budget

NOBODY: Ints
COST_TOLERANCE: float

def look_up(ascending: Ints, vertices: Ints) -> tuple[NDArray[np.intp], NDArray[np.bool_]]: ...

class Instance:
    n: int
    arcs: int
    real: int
    connected: bool
    grain: float
    unit: float
    indptr: Ints
    indices: Ints
    need: Longs
    least_cost: Floats
    take: Longs | None
    give: Longs | None
    cost: Floats | None
    typical: Floats | None
    seeds: Ints
    excluded: Ints
    origin: Ints | None
    def __init__(
        self,
        indptr: Ints,
        indices: Ints,
        need: Longs,
        least_cost: Floats,
        take: Longs | None = None,
        give: Longs | None = None,
        cost: Floats | None = None,
        grain: float = 1,
        unit: float = 1,
        typical: Floats | None = None,
        real: int = ...,
        connected: bool = False,
        seeds: Ints = ...,
        excluded: Ints = ...,
        origin: Ints | None = None,
        scratch: list[Ints] | None = None,
    ) -> None: ...
    @property
    def parts(self) -> tuple[Any, ...]: ...
    @property
    def plain(self) -> bool: ...
    @property
    def total_cost(self) -> float: ...
    def lift(self, vertices: Any) -> Ints: ...
    def locate(self, vertices: Ints) -> Ints: ...
    def supporters(self, v: int) -> tuple[Ints, Longs]: ...
    def with_seeds(
        self, seeds: ArrayLike, excluded: Ints | None = None, connected: bool | None = None
    ) -> Instance: ...
    def without_witnesses(self, vertices: Ints) -> Ints: ...
    def cost_of(self, vertices: Ints) -> float: ...
    def volume(self, vertices: Ints) -> int: ...
    def below(self, cost: float) -> float: ...
    def above(self, cap: float) -> float: ...
    def round_up(self, bound: float) -> float: ...
    def totals(self) -> Longs: ...
    def shares(self) -> Any: ...
    def induced(self, vertices: Ints, budget: Budget | None = None) -> Instance: ...
    def components(self, linked: bool = False) -> Ints: ...
