"""Partial restarts: repeat the end of a descent, which is cheap and is where chance decides.

With a time limit, new descents compete by successive halving (Jamieson and Talwalkar, 2016).
"""

import math
import random
import statistics
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget, Spent
from netalliance.model.cores import union
from netalliance.search import regions
from netalliance.search.clamp import decimation
from netalliance.search.clamp.decimation import Descent, descend
from netalliance.search.clamp.schedule import Schedule
from netalliance.search.draws import Range, log_uniform
from netalliance.search.portfolio import Portfolio, Recipe


@dataclass(frozen=True)
class _Params:
    # A restart has the careful pace, except for these three settings.
    sweeps: int = 3
    patience: int = 3
    progress: Range = (0.03, 0.12)  # the range of the share of fixed vertices that stay fixed
    work_share: float = 0.25  # its work <= work_share * the search's work so far
    # Its target is below the answer's cost by up to the lesser of these shares of two costs.
    ambition: float = 0.035  # of the answer's
    max_drop: float = 0.0035  # of the whole graph's
    # It starts from a stage whose size / the answer's is r > min_stage, with odds in proportion to
    # max(r, dear_stage) ** -3.
    min_stage: float = 1.15
    dear_stage: float = 1.5
    greed: float = 0.003  # an answer's odds of a restart are exp((1 - cost / best cost) / greed)
    share: Range = (3.0, 400.0)  # of the work, at a trust of 0 and of 1

    # New descents.
    new_share: float = 4.0  # their share of the work / (trust * that of restarts)
    new_after: float = 6000.0  # they wait for this many passes over the graph
    new_target: Range = (1.01, 1.04)  # the range of their target / the best cost
    rungs: tuple[int, ...] = (1, 2, 4, 8, 16)  # the restarts before each halving


PARAMS = _Params()


def recipes(schedule: Schedule) -> list[Recipe]:
    """Restarts of the pool's answers and, once those have had their time, new descents."""

    def readiness(portfolio: Portfolio) -> float:
        least, most = PARAMS.share
        trust = 0 if portfolio.search.is_small else schedule.trust  # the theory is for large graphs
        return least * (most / least) ** trust * bool(schedule.stages(portfolio.pool.best))

    def new_readiness(portfolio: Portfolio) -> float:
        search, trust = portfolio.search, schedule.trust
        due = trust > 0 and search.timed and portfolio.used > PARAMS.new_after * search.core.arcs
        return due * trust * PARAMS.new_share * readiness(portfolio)

    results: list[list[float]] = [[] for _ in PARAMS.rungs]
    return [
        Recipe("restart", "clamp", partial(_restart_from_pool, schedule), 1, readiness),
        Recipe("new descent", "clamp", partial(_new_descent, schedule, results), 1, new_readiness),
    ]


def _restart_from_pool(
    schedule: Schedule, portfolio: Portfolio, rng: random.Random, budget: Budget
) -> Descent:
    pool = portfolio.pool
    answers = [answer for answer in pool.answers if schedule.stages(answer)] or [pool.best]
    scale = PARAMS.greed * answers[0].cost or 1
    odds = [math.exp((answers[0].cost - answer.cost) / scale) for answer in answers]
    (answer,) = rng.choices(answers, odds)
    outcome = _restart(schedule, portfolio, answer.members, schedule.stages(answer), rng, budget)
    return outcome or schedule.afresh(portfolio, rng, budget, work=portfolio.used)


def _new_descent(
    schedule: Schedule,
    results: list[list[float]],
    portfolio: Portfolio,
    rng: random.Random,
    budget: Budget,
) -> Descent:
    """Descend, then restart while the cost is in the better half of each rung's ``results``."""
    cost_of = portfolio.search.instance.cost_of
    target = portfolio.search.cost * rng.uniform(*PARAMS.new_target)
    outcome = schedule.afresh(portfolio, rng, budget, work=portfolio.used, target=target)
    if outcome.members is None:
        return outcome
    members, stages = outcome.members, outcome.stages
    with suppress(Spent):
        for restarts, rivals in zip(PARAMS.rungs, results, strict=True):
            for _ in range(restarts):
                new = _restart(schedule, portfolio, members, stages, rng, budget)
                if new and new.members is not None and cost_of(new.members) <= cost_of(members):
                    members, stages = new.members, new.stages
            rivals.append(cost_of(members))
            if cost_of(members) > statistics.median(rivals):
                break
    return Descent(members, stages=stages)


def _restart(
    schedule: Schedule,
    portfolio: Portfolio,
    members: Ints,
    stages: tuple[Ints, ...],
    rng: random.Random,
    budget: Budget,
) -> Descent | None:
    """Descend again from one of the stages that led to these members. None if none will do."""
    search = portfolio.search
    sizes = [len(stage) / len(members) for stage in stages]
    odds = [(size > PARAMS.min_stage) / max(size, PARAMS.dear_stage) ** 3 for size in sizes]
    if not any(odds):
        return None
    (level,) = rng.choices(range(len(sizes)), odds)
    region = regions.within(search.instance, union(stages[level], members), budget)
    assert region is not None
    cost = search.instance.cost_of(members)
    drop = min(PARAMS.ambition * cost, PARAMS.max_drop * search.core.total_cost)
    target = cost - drop * rng.random()
    means = budget.part(min(PARAMS.work_share * portfolio.used, budget.work_left))
    pace = replace(
        decimation.PARAMS.careful,
        sweeps=PARAMS.sweeps,
        patience=PARAMS.patience,
        backtrack=1 - log_uniform(*PARAMS.progress, rng),
    )
    outcome = descend(search, region, target, schedule.paced(pace, region, means, 1), rng, budget)
    return replace(outcome, stages=stages[: level + 1] + outcome.stages)
