from typing import Any

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance

class Backbone:
    def __init__(
        self, instance: Instance, members: Ints, seed: int, params: dict[str, Any], budget: Budget
    ) -> None: ...
    def run(self, budget: Budget) -> Ints: ...
