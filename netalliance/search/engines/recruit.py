"""The engine for answers that are nearly trees: price the region, follow the cheap offers, peel."""

import random
from dataclasses import dataclass

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.estimate import Estimate
from netalliance.search.draws import Range, log_uniform
from netalliance.search.engines.rounding import round_ranking
from netalliance.search.guide import Guide
from netalliance.search.recipes import Engine, Plan
from netalliance.search.state import Search


@dataclass(frozen=True)
class _Params:
    # The arguments of ``Estimate``.
    sweeps: int = 5
    sharing: Range = (0.4, 1.6)
    # Those of ``Guide.ranked``, whose count is reach * the region's size.
    sharper: float = 1.6
    reach: float = 10.0


PARAMS = _Params()


def _run(search: Search, plan: Plan, rng: random.Random, budget: Budget) -> Ints | None:
    region = plan.region
    estimate = Estimate(region, PARAMS.sweeps, log_uniform(*PARAMS.sharing, rng), budget)
    sources = (
        region.seeds if len(region.seeds) else np.array([rng.randrange(region.real)], np.int32)
    )
    ranked = Guide(region, estimate).ranked(
        region.lift(sources), np.inf, PARAMS.reach * region.n, rng, budget, PARAMS.sharper
    )
    return region.lift(round_ranking(region, ranked, budget))


recruit = Engine("recruit", "local", _run)
