"""Tabu search with constraint weighting: swap one member at a time, under a cap on cost."""

import random
from dataclasses import dataclass

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.local.tabu import TabuSearch
from netalliance.search import regions
from netalliance.search.recipes import Engine, Plan
from netalliance.search.state import Search


@dataclass(frozen=True)
class _Params:
    # It gives up after min_patience + patience * (the start's size) swaps without a find,
    # but not before it has done the plan's work.
    patience: int = 3
    min_patience: int = 600
    # Each run draws one of these pairs, which are the ``base`` and ``memory`` of ``TabuSearch``.
    weightings: tuple[tuple[int, int], ...] = ((10, 10), (1, 100), (1, 1000), (20, 300))
    headroom: tuple[float, float] = (1.0, 1.1)  # the range of the first cap / the start's cost


PARAMS = _Params()


def _run(search: Search, plan: Plan, rng: random.Random, budget: Budget) -> Ints | None:
    """Mend the plan's start, and swap for as long as that finds better alliances."""
    region, whole_start = plan.region, plan.start(rng, budget)
    start = region.locate(whole_start)
    cap = search.instance.cost_of(whole_start) * rng.uniform(*PARAMS.headroom)
    if not len(region.seeds):  # the swaps must not end on the empty set
        root = regions.pick(start, rng) if len(start) else rng.randrange(region.n)
        region = region.with_seeds([root])
    seed, weighting = rng.getrandbits(64), rng.choice(PARAMS.weightings)
    swaps = TabuSearch(region, region.round_up(cap), seed, *weighting)
    size = min(int(cap / search.typical_cost), region.n)
    patience = PARAMS.min_patience + PARAMS.patience * size
    found = swaps.run(start, patience, plan.work, budget)
    if found is None:
        return None
    return search.minimal(search.instance, region.lift(found), rng.getrandbits(64))


tabu = Engine("tabu", "local", _run)
