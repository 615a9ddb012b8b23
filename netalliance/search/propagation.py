"""The recipe for answers that are nearly trees: min-sum belief propagation from the guide's prices.

It needs no region, since it updates only the messages that move. They seldom settle where branches
meet, so it recruits by them every so often, and keeps the cheapest alliance.
"""

import math
import random
from contextlib import suppress
from dataclasses import dataclass
from itertools import count

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget, Spent
from netalliance._kernels.core.instance import Instance
from netalliance._kernels.local.min_sum import MinSum
from netalliance.search.draws import Range, log_uniform
from netalliance.search.engines.rounding import round_off
from netalliance.search.moves import rooted
from netalliance.search.portfolio import Portfolio
from netalliance.search.recipes import Engine, Move, Plan, pair
from netalliance.search.state import Search


@dataclass(frozen=True)
class _Params:
    """Each run draws its own value from a range. Costs are multiples of the best one."""

    # The recipe's share of work is halved where the guide foresees a cost of ``foresight``, and
    # halved again where the share ``triangles`` of the edges lie in a triangle.
    foresight: float = 2.0
    triangles: float = 0.35

    interval: float = 100.0  # the work between two recruitings, for each member
    most: float = 2.5  # a recruiting is given up at this cost
    # A run ends after so many sweeps without an answer, or without one that saves min_gain.
    first_patience: int = 16
    patience: int = 12
    min_gain: float = 0.01
    # From this sweep on, it also ends once a seed's price is above the horizon, as among clusters.
    settling: int = 4

    # The kernel's. ``MinSum`` says what the ceiling and the horizon are.
    ceiling: float = 10.0
    horizon: float = 2.0
    damping: Range = (0.15, 0.5)  # the share of its old value that a pull keeps
    # Likely members on a loop hold each other in for nothing, and can flood the dense part.
    fading: Range = (0.85, 0.95)  # a factor on each pull, which keeps flooding in check
    rent: Range = (0.001, 0.05)  # the share of its usual offer that a member asks, to that end
    noise: float = 0.2  # each cost is higher by up to this share
    telling: float = 0.04  # the relative change of a message that is worth sending
    waking: float = 0.12  # the relative change of an outsider's price that is worth an update


PARAMS = _Params()


def _plan(portfolio: Portfolio, rng: random.Random, budget: Budget) -> Plan | None:
    """The guide's terrain, which is no true region: it may hold excluded and unfit vertices."""
    search = portfolio.search
    assert search.guide is not None
    if (instance := rooted(search, rng, budget)) is None or not search.cost:
        return None
    return Plan(search.guide.around(instance), search.cost)


def _readiness(portfolio: Portfolio) -> float:
    if (guide := portfolio.search.guide) is None:
        return 0
    hope = guide.hope(PARAMS.foresight * portfolio.search.cost)
    return hope / (1 + (guide.triangles / PARAMS.triangles) ** 4)


def _run(search: Search, plan: Plan, rng: random.Random, budget: Budget) -> Ints | None:
    assert search.guide is not None
    terrain, target = plan.region, plan.target
    params = vars(PARAMS) | {
        "ceiling": PARAMS.ceiling * target,
        "horizon": PARAMS.horizon * target,
        "damping": rng.uniform(*PARAMS.damping),
        "fading": rng.uniform(*PARAMS.fading),
        "rent": log_uniform(*PARAMS.rent, rng),
    }
    state = MinSum(terrain, search.guide.estimate, rng.getrandbits(64), params, budget)
    best, least, due, last_sweep = None, math.inf, 0.0, PARAMS.first_patience
    with suppress(Spent):
        for sweep in count(1):
            moved = state.sweep(budget)
            if sweep >= PARAMS.settling and state.price > params["horizon"]:
                break
            if moved and sweep < last_sweep and budget.used < due:
                continue
            found = _minimal(terrain, state.recruit(PARAMS.most * target, budget), budget)
            if found is not None and (cost := search.instance.cost_of(found)) < least:
                if cost < (1 - PARAMS.min_gain) * least:
                    last_sweep = sweep + PARAMS.patience
                best, least, target = found, cost, min(target, cost)
            if not moved or sweep >= last_sweep:
                break
            due = budget.used + PARAMS.interval * target / search.typical_cost
    return best


def _minimal(terrain: Instance, members: Ints | None, budget: Budget) -> Ints | None:
    """Drop whoever can go, the neediest first."""
    if members is None:
        return None
    alliance = terrain.induced(members, budget)
    burden = alliance.least_cost / max(alliance.least_cost.max(), 1e-300)
    return alliance.lift(round_off(alliance, -burden.astype(np.float32), budget))


PROPAGATION = pair(Move("propagate", _plan, _readiness), Engine("min-sum", "local", _run), 10)
