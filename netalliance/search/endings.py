"""Repeat the end of a descent, which is cheap and is where chance decides."""

import math
import random
import statistics
from contextlib import suppress
from dataclasses import replace
from functools import partial

from netalliance._kernels.budget import Budget, Spent
from netalliance.search import regions
from netalliance.search.descent import CAREFUL, descend
from netalliance.search.descents import QUICK_SHARE, Descents
from netalliance.search.moves import log_uniform
from netalliance.search.outcome import Outcome
from netalliance.search.pool import Answer
from netalliance.search.portfolio import Portfolio, Recipe

ENDING = replace(CAREFUL, sweeps=3, patience=3)
# Between these shares of what an ending fixes stay fixed. It takes at most this of the work so far.
PROGRESS, WORK_SHARE = (0.03, 0.12), 0.25
# An ending starts from a stage above the first multiple of the answer's cost, and ever more rarely
# above the second, where it costs more...
LOWEST_RESTART, DEAR_RESTART = 1.15, 1.5
# ...and aims up to this share below that cost.
AMBITION = 0.035
# An answer is taken up e times less often for each such share by which it misses the best cost.
GREED = 0.003
# The share of endings rises between these with the trust: on a random graph little else pays.
ENDING_SHARE = (3, 400)
# With a time limit, new starts get up to this multiple of that, after so many sweeps.
START_SHARE, START_WAIT = 4, 6000
# A new start aims between these multiples of the best cost.
START_AIM = (1.01, 1.04)
# It is compared with the others after each so many more endings, and only the better half goes on.
HEATS = (1, 2, 4, 8, 16)


def recipes(descents: Descents) -> list[Recipe]:
    """Endings of the pool's answers and, once those have had their time, of new descents."""

    def share(portfolio: Portfolio) -> float:
        least, most = ENDING_SHARE
        return least * (most / least) ** descents.trust * bool(portfolio.pool.best.stages)

    def start_share(portfolio: Portfolio) -> float:
        search = portfolio.search
        due = descents.trust > 0 and search.timed and portfolio.used > START_WAIT * search.core.arcs
        return due * descents.trust * START_SHARE * share(portfolio)

    results: list[list[float]] = [[] for _ in HEATS]
    return [
        Recipe("clamp", partial(_of_the_pool, descents), share),
        Recipe("clamp", partial(_of_a_new_start, descents, results), start_share),
    ]


def _of_the_pool(
    descents: Descents, portfolio: Portfolio, rng: random.Random, budget: Budget
) -> Outcome:
    pool = portfolio.pool
    answers = [answer for answer in pool.answers if answer.stages] or [pool.best]
    scale = GREED * answers[0].cost or 1
    odds = [math.exp((answers[0].cost - answer.cost) / scale) for answer in answers]
    (answer,) = rng.choices(answers, odds)
    outcome = _repeat(descents, portfolio, answer, rng, budget)
    return outcome or descents.afresh(portfolio, rng, budget, QUICK_SHARE, portfolio.used)


def _of_a_new_start(
    descents: Descents,
    results: list[list[float]],
    portfolio: Portfolio,
    rng: random.Random,
    budget: Budget,
) -> Outcome:
    """Only after a few endings does the worth of a new descent show."""
    cost_of = portfolio.search.instance.cost_of
    target = portfolio.search.cost * rng.uniform(*START_AIM)
    outcome = descents.afresh(portfolio, rng, budget, QUICK_SHARE, portfolio.used, target)
    if outcome.members is None:
        return outcome
    best = Answer(outcome.members, cost_of(outcome.members), outcome.stages)
    with suppress(Spent):
        for endings, rivals in zip(HEATS, results, strict=True):
            for _ in range(endings):
                again = _repeat(descents, portfolio, best, rng, budget)
                if again and again.members is not None and cost_of(again.members) <= best.cost:
                    best = Answer(again.members, cost_of(again.members), again.stages)
            rivals.append(best.cost)
            if best.cost > statistics.median(rivals):
                break
    return Outcome(best.members, stages=best.stages)


def _repeat(
    descents: Descents, portfolio: Portfolio, answer: Answer, rng: random.Random, budget: Budget
) -> Outcome | None:
    """None if the answer has no stage to start from."""
    search = portfolio.search
    sizes = [len(stage) / len(answer.members) for stage in answer.stages]
    odds = [(size > LOWEST_RESTART) / max(size, DEAR_RESTART) ** 3 for size in sizes]
    if not any(odds):
        return None
    (level,) = rng.choices(range(len(sizes)), odds)
    start = regions.union(answer.stages[level], answer.members)
    region = regions.within(search.instance, start, budget)
    assert region is not None
    target = answer.cost * (1 - AMBITION * rng.random())
    means = budget.part(min(WORK_SHARE * portfolio.used, budget.work_left))
    pace = replace(ENDING, backtrack=1 - log_uniform(*PROGRESS, rng))
    outcome = descend(search, region, target, descents.paced(pace, region, means, 1), rng, budget)
    return replace(outcome, stages=answer.stages[: level + 1] + outcome.stages)
