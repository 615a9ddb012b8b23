from typing import Any

from netalliance._kernels import Floats, Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance

class Exchange:
    def __init__(
        self,
        instance: Instance,
        price: Floats,
        goal: int,
        members: Ints,
        ranking: Ints,
        worth: Floats,
        gain: Floats,
        extra: Floats,
        params: Any,
        seed: int,
        budget: Budget,
    ) -> None: ...
    def run(self, steps: int) -> Ints: ...
