from typing import Any

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.estimate import Estimate
from netalliance._kernels.core.instance import Instance

def diffuse(
    instance: Instance, sources: Ints, cap: float, count: int, budget: Budget, power: float = 1
) -> Ints: ...
def flow(
    instance: Instance,
    sources: Ints,
    estimate: Estimate,
    chances: Any,
    steps: int,
    fading: float,
    growth: float,
    cap: float,
    faint: float,
    budget: Budget,
    power: float = 1,
) -> tuple[Ints, Any]: ...
def shortest_cycle(instance: Instance, budget: Budget) -> tuple[Ints, bool]: ...
def triangle_share(instance: Instance, samples: int) -> float: ...
def average(instance: Instance, values: Any, budget: Budget) -> Any: ...
def visits(instance: Instance, sources: Ints, steps: int, budget: Budget) -> Any: ...
def short_cycles(instance: Instance, arcs: int, stride: int, budget: Budget) -> Any: ...
