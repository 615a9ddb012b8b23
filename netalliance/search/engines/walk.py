"""The quickest engine: keep the vertices that a short random walk from the seeds visits most.

It is a sweep over a personalised PageRank, with peeling in place of a cut, and takes a few passes.
"""

import random
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget, Spent
from netalliance._kernels.core.explore import visits
from netalliance._kernels.core.instance import Instance
from netalliance._kernels.core.ordering import ascending
from netalliance.search.draws import Range
from netalliance.search.engines.rounding import round_off, round_ranking
from netalliance.search.recipes import Engine, Plan
from netalliance.search.regions import sources_of
from netalliance.search.state import Search

# The work on each vertex of a ranking that is done outside the kernels.
RANKING_WORK = 8


@dataclass(frozen=True)
class _Params:
    # A vertex's score is its visits in a walk of so many steps / its least cost ** power.
    steps: Range = (4.0, 7.0)
    power: Range = (0.1, 0.6)
    # A low power leads to a dense part of the graph and a high one to a sparse part, and either may
    # hold the smaller alliance. So the engine also rounds with a power that is higher by this.
    higher: float = 0.45
    # The same ranges for a ranking of the whole graph, where an answer is mostly of the dense part.
    dense_steps: Range = (5.0, 6.0)
    dense_power: Range = (-0.3, 0.0)


PARAMS = _Params()


def scores(region: Instance, rng: random.Random, budget: Budget) -> Any:
    """Each vertex's score by a walk from the seeds or, without any, from a random vertex."""
    return _weighed(region, _visits(region, rng, budget, PARAMS.steps), rng.uniform(*PARAMS.power))


def ranking(instance: Instance, cap: float, rng: random.Random, budget: Budget) -> Ints:
    """All who may be members at this cap, by a walk that leans to the dense part."""
    budget.charge(RANKING_WORK * instance.n)
    visited = _visits(instance, rng, budget, PARAMS.dense_steps)
    score = _weighed(instance, visited, rng.uniform(*PARAMS.dense_power))
    score[instance.least_cost > cap] = score[instance.excluded] = -1
    return ascending(-score)[: np.count_nonzero(score >= 0)]


def _visits(region: Instance, rng: random.Random, budget: Budget, lengths: Range) -> Any:
    sources = sources_of(region, np.inf, rng) if len(region.seeds) else [rng.randrange(region.real)]
    steps = round(rng.uniform(*lengths)) * (1 + (region.real < region.n))
    return visits(region, np.asarray(sources, np.int32), steps, budget)


def _weighed(region: Instance, visited: Any, power: float) -> Any:
    burden = region.least_cost / max(region.least_cost.max(), 1e-300)
    score = visited / burden.clip(1e-9).astype(np.float32) ** power
    score[region.real :] = score[region.seeds] = np.inf  # a witness goes only with its members
    return score


def _run(search: Search, plan: Plan, rng: random.Random, budget: Budget) -> Ints | None:
    region, size = plan.region, plan.target / search.typical_cost
    if plan.ranked is not None:
        return region.lift(round_ranking(region, plan.ranked, budget))
    visited, power = _visits(region, rng, budget, PARAMS.steps), rng.uniform(*PARAMS.power)
    best = round_off(region, _weighed(region, visited, power), budget, size)
    if region.least_cost.min() < region.least_cost.max():
        with suppress(Spent):
            other = round_off(
                region, _weighed(region, visited, power + PARAMS.higher), budget, size
            )
            best = min(best, other, key=region.cost_of)
    return region.lift(best)


walk = Engine("walk", "local", _run)
