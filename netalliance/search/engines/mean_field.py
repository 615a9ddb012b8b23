"""Mean-field annealing (Peterson and Söderberg, 1989) at a fixed expected cost.

Each vertex has a chance of being in. The chances harden in stages, each of which is rounded to an
alliance. Rounding loses a few per cent, so penalty annealing finishes a promising field.
"""

import math
import random
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget, Spent
from netalliance._kernels.core.instance import Instance
from netalliance._kernels.core.ordering import ascending
from netalliance._kernels.local.mean_field import MeanField
from netalliance.model.cores import union
from netalliance.search import regions
from netalliance.search.draws import Range, log_uniform
from netalliance.search.engines import walk
from netalliance.search.engines.penalty_annealing import penalty_annealing
from netalliance.search.engines.rounding import round_off
from netalliance.search.recipes import Engine, Plan
from netalliance.search.state import Search

# The expected cost is held below this share of the region's total, since no β gives much more.
FULLEST = 0.9


@dataclass(frozen=True)
class _Params:
    # The gain is the factor on all penalties: an inverse temperature.
    warm_gain: Range = (0.35, 0.9)  # the range of a warm field's first gain; for dense graphs
    cold_gain: Range = (1.2, 5.0)  # that of a cold field; for sparse ones
    hardening: float = 1.8  # the last gain / the first
    # The range of a seed's first urgency, where the others have 1. Without it the set drifts off.
    seed_urgency: Range = (20.0, 300.0)
    noise: float = 0.3  # the width of each vertex's random bias
    walk_start: float = 0.8  # how often a plan without a start gets one from a walk
    melt: Range = (0.05, 0.6)  # the range of the share of a start that is spread over the region

    sweeps: int = 11  # in a stage
    stages: float = 5.0  # in so many, the gain hardens and the expected cost falls
    first_target: float = 1.15  # the expected cost at the start / the plan's target
    last_target: float = 0.85  # the same after those stages
    kick: float = 0.65  # after a stage, the chances move this share of the way to its rounding

    # Below, a field's *least cost* is that of its best rounding, and the field is *ahead* if that
    # beats the search's best answer. It *misses* while its least cost > missed * its expected cost.
    # If it is also ahead, its target then rises halfway to that cost, by at most a factor max_rise.
    missed: float = 1.8
    max_rise: float = 2.5
    tracking: float = 0.9  # the expected cost never ends a stage above tracking * its least cost

    # It stops after `patience` stages that gain less than min_gain, or `patience_ahead` if ahead.
    # It also stops once its least cost / the best cost - 1 > give_up * tightening ** (stage - 1).
    patience: float = 2.5
    patience_ahead: float = 3.5
    min_gain: float = 0.003
    give_up: float = 3.0
    tightening: float = 0.35

    # The odds of unlikely vertices say nothing. If a field lacks a few supporters, its rounding
    # takes them by those odds and can be ten times too large. So once a rounding costs over lost *
    # the best cost, the best answer's members are ranked right after the field's likeliest
    # liked * (the expected size) vertices.
    lost: float = 2.0
    liked: float = 1.5

    # Penalty annealing finishes a field whose least cost < promising * the best cost.
    promising: float = 1.07
    finish_region: Range = (2.0, 3.5)  # the likeliest vertices that it gets / the rounding's size
    finish_start: float = 0.95  # the same for those that it starts from, who are no alliance
    finish_passes: float = 14.0  # over its region

    # The kernel's. A vertex's *urgency* is a factor on its penalty.
    learning: float = 0.25  # the most that a member's urgency rises in a sweep while it is short
    forgetting: float = 0.004  # the share of an urgency's excess over 1 that fades in a sweep
    margin: float = -0.2  # the slack at which urgency neither rises nor falls
    softness: float = 5.8  # how far into slack the penalty reaches, in variances
    min_variance: float = 0.8  # added to the variance of each vertex's support
    tail: float = 0.6  # more variance for each unit of lack, so that a penalty grows only linearly
    min_leeway: float = 0.1  # the factor on softness and tail for one who needs all its supporters
    habit: float = 0.55  # the log-odds that a vertex gains by being in already
    # The log-odds that a vertex loses if no supporter is in. Without it, a field can spend its
    # expected cost on stray leaves, each of which lacks so little that it pays almost nothing.
    # With much of it, a field cannot start on a new cluster, so the range goes down to nearly none.
    loneliness: Range = (0.3, 80.0)
    damping: float = 0.72  # the share of a chance that a sweep keeps
    price_damping: float = 0.45  # the same for a price
    staleness: float = 0.08  # the relative change that a vertex tells its neighbours of


PARAMS = _Params()


def _warm(search: Search, plan: Plan, rng: random.Random, budget: Budget) -> Ints | None:
    return _anneal(search, plan, log_uniform(*PARAMS.warm_gain, rng), rng, budget)


def _cold(search: Search, plan: Plan, rng: random.Random, budget: Budget) -> Ints | None:
    return _anneal(search, plan, log_uniform(*PARAMS.cold_gain, rng), rng, budget)


warm_field = Engine("warm field", "local", _warm)
cold_field = Engine("cold field", "local", _cold)


def _anneal(
    search: Search, plan: Plan, gain: float, rng: random.Random, budget: Budget
) -> Ints | None:
    region, target, total = plan.region, plan.target, plan.region.total_cost
    if not total:
        return region.lift(round_off(region, np.zeros(region.n, np.float32), budget))
    chances = _first_chances(plan, total, rng, budget)
    urgency, lonely = log_uniform(*PARAMS.seed_urgency, rng), log_uniform(*PARAMS.loneliness, rng)
    seed = rng.getrandbits(64)
    unit = search.typical_cost
    field = MeanField(region, chances, unit, seed, PARAMS.noise, urgency, PARAMS.min_leeway)
    best, least, stalled, lost = None, np.inf, 0, False
    high = min(FULLEST * total, PARAMS.first_target * target)
    with suppress(Spent):
        for stage in count(1):
            done = min(1.0, stage / PARAMS.stages)
            params = vars(PARAMS) | {"gain": gain * PARAMS.hardening**done, "loneliness": lonely}
            low = target * PARAMS.first_target ** (1 - done) * PARAMS.last_target**done
            low = min(low, FULLEST * total, PARAMS.tracking * least)
            field.run(PARAMS.sweeps, high, low, params, budget)
            odds, size = field.odds(), low * region.n / total
            if not lost:
                members = round_off(region, odds, budget, size)
                lost = region.cost_of(members) > PARAMS.lost * search.cost
            if lost and search.best is not None:
                members = round_off(
                    region, _backed(odds, size, region.locate(search.best)), budget, size
                )
            cost, high = region.cost_of(members), low
            stalled = 0 if cost < (1 - PARAMS.min_gain) * least else stalled + 1
            if cost < least:
                best, least, best_odds = members, cost, odds
            ahead, misses = least < search.cost, least > PARAMS.missed * low
            if misses and ahead and low < FULLEST * total:
                target *= min(PARAMS.max_rise, math.sqrt(least / low))
                high, stalled = min(FULLEST * total, math.sqrt(high * target)), 0
            patience = PARAMS.patience_ahead if ahead else PARAMS.patience
            margin = PARAMS.give_up * PARAMS.tightening ** (stage - 1)
            if stalled >= patience or not search.lower_bound < least <= (1 + margin) * search.cost:
                break
            chances[:] = 0
            chances[members] = 1
            field.blend(chances, PARAMS.kick)
        if best is not None and search.lower_bound < least < PARAMS.promising * search.cost:
            finished = _finish(search, region, best, best_odds, rng, budget)
            if finished is not None and search.instance.cost_of(finished) <= least:
                return finished
    return None if best is None else region.lift(best)


def _backed(odds: Any, size: float, answer: Ints) -> Any:
    """Odds by which an answer's members come straight after those whom the field likes."""
    order = ascending(odds)
    backed = np.empty(len(odds), np.float32)
    backed[order] = np.linspace(0, 1, len(odds), endpoint=False, dtype=np.float32)
    backed[union(answer, order[-math.ceil(PARAMS.liked * size) :])] += 1
    return backed


def _finish(
    search: Search, region: Instance, rounded: Ints, odds: Any, rng: random.Random, budget: Budget
) -> Ints | None:
    """Anneal among the vertices that the field liked best, and those of its rounding."""
    likeliest, size = ascending(-odds), len(rounded)
    wanted = likeliest[: round(log_uniform(*PARAMS.finish_region, rng) * size)]
    near = regions.within(region, union(rounded, wanted), budget)
    if near is None:
        return None
    start = region.lift(np.sort(likeliest[: math.ceil(PARAMS.finish_start * size)]))
    plan = Plan(
        near, region.cost_of(rounded), (start,), PARAMS.finish_passes * (near.arcs + near.n)
    )
    return penalty_annealing.run(search, plan, rng, budget)


def _first_chances(plan: Plan, total: float, rng: random.Random, budget: Budget) -> Any:
    """Mostly the plan's starts, or else whom a walk from the seeds visits most."""
    region, expected = plan.region, min(FULLEST * total, PARAMS.first_target * plan.target)
    starts = [region.locate(start) for start in plan.starts]
    chances = np.full(region.n, expected / total, np.float32)
    if not starts and len(region.seeds) and rng.random() < PARAMS.walk_start:
        order = ascending(-walk.scores(region, rng, budget))
        starts = [order[: region.n - region.real + round(region.real * expected / total)]]
    if starts:
        melt = log_uniform(*PARAMS.melt, rng)
        chances *= melt
        for start in starts:
            chances[start] += (1 - melt) / len(starts)
    return chances
