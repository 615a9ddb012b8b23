"""The engines whose set is seldom an alliance: a mean field, and a shake to finish with.

Both rank the vertices of a region. Removing whoever can go, in that order, makes an alliance.
"""

import math
import random
from contextlib import suppress
from typing import Any

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.budget import Budget, Spent
from netalliance._kernels.field import Field
from netalliance._kernels.instance import Instance
from netalliance._kernels.ordering import ascending
from netalliance._kernels.peel import refine
from netalliance._kernels.shake import Shake
from netalliance.search import regions
from netalliance.search.moves import Plan, log_uniform
from netalliance.search.state import Search

# These came from an evolution strategy on some twenty queries. field.h says what each does.
TEMPER = {
    "learning": 0.25, "forgetting": 0.004, "margin": -0.2, "softness": 5.8, "least_variance": 0.8,
    "tail": 0.6, "habit": 0.55, "damping": 0.72, "price_damping": 0.45, "staleness": 0.08,
}  # fmt: skip
# The gain, an inverse temperature, starts within these for a warm field and a cold one. Dense
# graphs favour the first and sparse ones the second. It ends this much higher.
WARM, COLD, HARDENING = (0.35, 0.9), (1.2, 5), 1.8
# The seeds' lack counts so much more than others', or the set drifts off to a denser place.
URGENCY, NOISE = (20, 300), 0.3
# The expected cost falls between these multiples of the hope...
AIM = (1.15, 0.85)
# ...in this many stages of so many sweeps. After each, the set moves this far towards an alliance.
STAGES, SWEEPS, KICK = 5, 11, 0.65
# After so many stages more than the first, a field this far above the best cost is given up. One
# that leads, but misses its hope by this factor, moves its hope halfway there.
PATIENCE, HOPELESS, MISSED = 1, 2.5, 1.8
# No β puts more than about this share of a region in.
FULLEST = 0.9
# Of a start, this share is spread over the whole region.
MELT = (0.05, 0.6)

# Likewise for a shake; shake.pyx says what each does.
MANNER = {
    "noise": 0.1, "stiffness": 0.095, "drift": 0.55, "learning": 0.6, "forgetting": 0.48,
    "recency": 0.07,
}  # fmt: skip
# Its seeds' weight, and its first β.
SHAKE_URGENCY, SHAKE_BETA = 5, 2.5
# A shake squeezes an answer to within these shares, and lets it grow back in stages of sweeps.
SQUEEZE, SHAKE_STAGES, SHAKE_SWEEPS = (0.6, 0.9), 3, 9
# An answer within this multiple of the best cost is shaken, among so many times its size.
WORTH_SHAKING, SHAKE_REGION = 1.3, 2.5
# The Python around one rounding, as work.
ROUNDING_WORK = 15_000


def flow(search: Search, plan: Plan, rng: random.Random, budget: Budget) -> Ints | None:
    """Harden a warm field."""
    return _harden(search, plan, log_uniform(*WARM, rng), rng, budget)


def freeze(search: Search, plan: Plan, rng: random.Random, budget: Budget) -> Ints | None:
    """Harden a cold field."""
    return _harden(search, plan, log_uniform(*COLD, rng), rng, budget)


def _harden(
    search: Search, plan: Plan, gain: float, rng: random.Random, budget: Budget
) -> Ints | None:
    """Harden a mean field, from an even spread over the region or from the plan's starts."""
    region = plan.region
    total = region.total_cost
    if not total:
        return region.lift(_round(region, np.zeros(region.n, np.float32), budget))
    hope, first = plan.hope, min(FULLEST * total, AIM[0] * plan.hope)
    chances = np.full(region.n, first / total, np.float32)
    if plan.starts:
        melt = log_uniform(*MELT, rng)
        chances *= melt
        for start in plan.starts:
            chances[region.locate(start)] += (1 - melt) / len(plan.starts)
    urgency = log_uniform(*URGENCY, rng)
    field = Field(region, chances, search.unit, rng.getrandbits(64), NOISE, urgency)
    best, least = None, np.inf
    with suppress(Spent):
        for stage in range(STAGES):
            temper = {**TEMPER, "gain": gain * HARDENING ** (stage / STAGES)}
            aims = (AIM[0] * (AIM[1] / AIM[0]) ** (at / STAGES) for at in (stage, stage + 1))
            high, low = (min(FULLEST * total, aim * hope) for aim in aims)
            field.flow(SWEEPS, high, low, temper, budget)
            members = _round(region, odds := field.odds(), budget)
            if (cost := region.cost_of(members)) < least:
                best, least, best_odds = members, cost, odds
            if least <= search.lower_bound:
                return region.lift(best)
            if stage >= PATIENCE and least > HOPELESS * search.cost:
                break
            if stage >= PATIENCE and MISSED * hope < least < search.cost:
                hope = math.sqrt(hope * least)
            chances[:] = 0
            chances[members] = 1
            field.blend(chances, KICK)
        if best is not None and least < WORTH_SHAKING * search.cost:
            best_odds[best] = np.inf
            wanted = np.sort(ascending(-best_odds)[: round(SHAKE_REGION * len(best))])
            if near := regions.within(region, wanted, budget):
                return _shake(search, near, region.lift(best), rng, budget)
    if best is None and search.best is None:  # an unfinished field still beats no field
        everyone = np.arange(region.n, dtype=np.int32)
        return search.minimal(region, everyone, 0, ascending(field.odds()))
    return None if best is None else region.lift(best)


def shake(search: Search, plan: Plan, rng: random.Random, budget: Budget) -> Ints | None:
    """Squeeze the plan's first start and let it grow back, for as long as that improves it."""
    return _shake(search, plan.region, plan.starts[0], rng, budget, keep=False)


def _shake(
    search: Search,
    region: Instance,
    start: Ints,
    rng: random.Random,
    budget: Budget,
    keep: bool = True,
) -> Ints | None:
    """With ``keep`` the start counts as an answer. Otherwise a worse one may come back."""
    cost, unit = search.instance.cost_of(start), search.unit
    best, least, improved = start if keep else None, cost if keep else np.inf, cost > 0
    with suppress(Spent):
        while improved:
            members = region.locate(start)
            state = Shake(
                region, members, unit, rng.getrandbits(64), SHAKE_URGENCY, SHAKE_BETA, budget
            )
            squeeze = rng.uniform(*SQUEEZE) ** (1 / SHAKE_STAGES)
            targets = [cost * squeeze**left for left in range(SHAKE_STAGES, -1, -1)]
            for stage in range(SHAKE_STAGES):
                state.flow(SHAKE_SWEEPS, targets[stage], targets[stage + 1], MANNER, budget)
                members = _round(region, state.odds(), budget)
                if (found := region.cost_of(members)) <= least:
                    best, least = region.lift(members), found
            assert best is not None
            improved, start, cost = search.lower_bound < least < cost, best, least
    return best


def _round(region: Instance, odds: Any, budget: Budget) -> Ints:
    """A minimal alliance of the region that keeps those with the best odds."""
    budget.charge(ROUNDING_WORK + 10 * region.n)
    members = refine(region, 0, budget, ascending(odds))
    budget.check()
    return members
