"""Row weighting with swaps, for a set cover: each row needs any one of its columns."""

import random
from dataclasses import dataclass

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.cover.swaps import Swaps
from netalliance.model.instances import is_program
from netalliance.search.portfolio import Portfolio
from netalliance.search.recipes import Engine, Plan
from netalliance.search.state import Search


@dataclass(frozen=True)
class _Params:
    time_share: float = 0.95  # it ends within this share of the time that is left

    # The kernel's.
    first_weight: int = 1000  # of each row
    raised: int = 3  # the most unmet rows whose weight rises by 1 after a swap
    memory: float = 1000.0  # the rises are halved once each row has had so many on average
    tenure: int = 2  # a column that has moved stays put for up to this many steps
    sample: int = 32  # a swap also considers the least missed of this many members
    recency: float = 0.05  # the latest removal's share in the price of a unit of cost


PARAMS = _Params()


def is_set_cover(portfolio: Portfolio) -> bool:
    """Whether it is a presolved covering program in which every row needs one column."""
    search, instance = portfolio.search, portfolio.search.instance
    if not search.is_part or instance.take is not None or not is_program(instance):
        return False
    return bool(instance.need.max() == 1)


def _run(search: Search, plan: Plan, rng: random.Random, budget: Budget) -> Ints | None:
    region = plan.region
    start = region.without_witnesses(region.locate(plan.start(rng, budget)))
    lap = budget.part(min(plan.work, budget.work_left), PARAMS.time_share * budget.seconds_left)
    found = Swaps(region, start, rng.getrandbits(64), vars(PARAMS)).run(lap)
    budget.charge(lap.used)
    return search.minimal(region, found, rng.getrandbits(64))


swaps = Engine("swaps", "local", _run)
