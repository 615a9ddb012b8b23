"""Simulated annealing in which members may be short, for a penalty whose weight adapts.

A short member's weight rises, as in the breakout method (Morris, 1993), and all weights fade. So
each tends to its row's Lagrange multiplier. Unlike the mean field it goes on gaining from more
work, and it suits covering problems, where every row must be met.
"""

import random
import time
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget, Spent
from netalliance._kernels.local.penalty_annealing import PenaltyAnnealing
from netalliance.search.draws import log_uniform
from netalliance.search.engines.rounding import round_off
from netalliance.search.recipes import Engine, Plan
from netalliance.search.state import WORK_RATE, Search

# The schedule is run in so many equal stretches. Each gets its share of the work and time that are
# left, so a run that falls behind still reaches the last temperature.
STRETCHES = 20
# About what rounding takes, for each vertex and arc of a huge region. A run leaves that much time.
ROUNDING_SECONDS = 5e-8


@dataclass(frozen=True)
class _Params:
    passes: float = 30.0  # over its region, unless the plan says what work is worth spending
    time_share: float = 0.9  # it ends within this share of the time, and of the work, that is left

    # The kernel's. Temperatures and weights are in typical costs. Rates are per unit of the
    # schedule, which goes from 0 to 1 however much work the run has.
    first_temperature: float = 0.14
    last_temperature: float = 0.028
    first_weight: tuple[float, float] = (0.2, 0.8)  # of a unit of lack; each run draws its own
    min_weight: float = 0.045
    learning: float = 17.0  # a short member's weight rises at the rate learning * (weight + offset)
    offset: float = 0.054
    # All weights fade at the rate learning * forgetting * (the share of the run left) ** settling.
    forgetting: float = 0.05
    settling: float = 1.6
    # In brisk annealing the learning is so many times faster. It suits long runs with high needs.
    brisk: float = 3.0


PARAMS = _Params()


def _run(
    search: Search, plan: Plan, rng: random.Random, budget: Budget, brisk: bool = False
) -> Ints | None:
    region, start = plan.region, plan.region.locate(plan.start(rng, budget))
    seed = rng.getrandbits(64)
    params = vars(PARAMS) | {"first_weight": log_uniform(*PARAMS.first_weight, rng)}
    params["learning"] *= PARAMS.brisk if brisk else 1
    state = PenaltyAnnealing(region, start, search.typical_cost, seed, params, budget)
    work = plan.work or PARAMS.passes * (region.arcs + region.n)
    work = min(work, PARAMS.time_share * budget.work_left)
    began, before, speed = time.perf_counter(), budget.used, WORK_RATE
    seconds = budget.seconds_left - ROUNDING_SECONDS * (region.arcs + region.n)
    seconds = min(seconds, PARAMS.time_share * budget.seconds_left)
    with suppress(Spent):
        for stretch in range(STRETCHES):
            taken = time.perf_counter() - began
            if taken > seconds * (stretch + 1) / STRETCHES:  # a sweep can outlast several stretches
                continue
            in_time = (seconds - taken) * speed
            left = max(0, min(in_time, before + work - budget.used)) / (STRETCHES - stretch) + 1
            state.run(stretch / STRETCHES, (stretch + 1) / STRETCHES, left, budget)
            speed = (budget.used - before) / max(time.perf_counter() - began, 1e-6)
    # A long run is worth rounding even if that takes more work than is left.
    members = round_off(region, state.odds(), extra := search.budget.part())
    budget.charge(extra.used)
    return region.lift(members)


penalty_annealing = Engine("penalty annealing", "local", _run)
brisk_annealing = Engine("brisk annealing", "local", partial(_run, brisk=True))
