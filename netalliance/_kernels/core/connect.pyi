from typing import Any

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance

def steiner_tree(
    instance: Instance,
    budget: Budget,
    seed: int,
    power: float = ...,
    noise: float = ...,
    members: Ints | None = None,
    discount: float = ...,
    cap: float = ...,
    support_costs: Any = None,
) -> Ints | None: ...
def refine_connected(alliance: Instance, seed: int, budget: Budget) -> Ints: ...
def cut_vertices(alliance: Instance) -> Ints: ...
def articulations(instance: Instance) -> Ints: ...
