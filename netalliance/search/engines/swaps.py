"""Row weighting with swaps, for a set cover: each row needs any one of its columns."""

import random
from dataclasses import dataclass
from functools import partial

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.cover.swaps import Swaps
from netalliance.search.recipes import Engine, Plan
from netalliance.search.state import Search


@dataclass(frozen=True)
class _Params:
    time_share: float = 0.9  # it ends within this share of the time that is left

    # Each row's weight at first. The higher it is, the less a rise of 1 counts, so the closer the
    # search stays to its start.
    cold_weight: int = 1000
    warm_weight: int = 1

    # The kernel's.
    raised: int = 3  # the most unmet rows whose weight rises by 1 after a swap
    memory: float = 1000.0  # the rises are halved once each row has had so many on average
    tenure: int = 2  # a column that has moved stays put for up to this many steps
    sample: int = 32  # a swap also considers the least missed of this many members
    recency: float = 0.05  # the latest removal's share in the price of a unit of cost


PARAMS = _Params()


def _run(warm: bool, search: Search, plan: Plan, rng: random.Random, budget: Budget) -> Ints | None:
    """The plan's region must be a set cover."""
    region = plan.region
    start = region.without_witnesses(region.locate(plan.start(rng, budget)))
    params = vars(PARAMS) | {"first_weight": PARAMS.warm_weight if warm else PARAMS.cold_weight}
    lap = budget.part(min(plan.work, budget.work_left), PARAMS.time_share * budget.seconds_left)
    found = Swaps(region, start, rng.getrandbits(64), params).run(lap)
    budget.charge(lap.used)
    return search.minimal(region, found, rng.getrandbits(64))


cold_swaps = Engine("cold swaps", "local", partial(_run, False))
warm_swaps = Engine("warm swaps", "local", partial(_run, True))
