"""Repeat the end of a descent, which is cheap and is where chance decides."""

import random
from contextlib import suppress
from dataclasses import replace
from functools import partial

from netalliance._kernels.budget import Budget, Spent
from netalliance.search import regions
from netalliance.search.descent import CAREFUL, descend
from netalliance.search.descents import QUICK_SHARE, Descents
from netalliance.search.outcome import Outcome
from netalliance.search.pool import CAPACITY, Answer
from netalliance.search.portfolio import Portfolio, Recipe

ENDING = replace(CAREFUL, sweeps=3, backtrack=0.8, patience=4)
# An ending starts from a stage above the first multiple of the answer's cost, and ever more rarely
# above the second, where it costs more...
LOWEST_RESTART, DEAR_RESTART = 1.2, 2.0
# ...and aims up to this share below that cost.
AMBITION = 0.035
# This share of the endings is of the best answer, and the rest of any good one.
GREED = 0.5
# The share of endings rises between these with the trust: on a random graph little else pays.
ENDING_SHARE = (3, 400)
# With full trust, and after so many sweeps of the graph, new starts get this multiple of that.
START_WAIT, START_SHARE = 6000, 4
# A new start aims between these multiples of the best cost, and its ending is repeated so often.
START_AIM, START_ENDINGS = (1.0, 1.04), 10


def recipes(descents: Descents) -> list[Recipe]:
    """Endings of the pool's answers and, once those have had their time, of new descents."""

    def share(portfolio: Portfolio) -> float:
        least, most = ENDING_SHARE
        return least * (most / least) ** descents.trust * bool(portfolio.pool.best.stages)

    def start_share(portfolio: Portfolio) -> float:
        due = descents.trust == 1 and portfolio.used > START_WAIT * portfolio.search.core.arcs
        return due * START_SHARE * share(portfolio)

    return [
        Recipe("clamp", partial(_of_the_pool, descents), share),
        Recipe("clamp", partial(_of_a_new_start, descents), start_share),
    ]


def _of_the_pool(
    descents: Descents, portfolio: Portfolio, rng: random.Random, budget: Budget
) -> Outcome:
    pool = portfolio.pool
    answers = [pool.best] if rng.random() < GREED else pool.draw(rng, CAPACITY)
    answer = next((answer for answer in answers if answer.stages), answers[0])
    return _repeat(descents, portfolio, answer, rng, budget)


def _of_a_new_start(
    descents: Descents, portfolio: Portfolio, rng: random.Random, budget: Budget
) -> Outcome:
    """Only after a few endings can a new descent be compared with the pool's answers."""
    cost_of = portfolio.search.instance.cost_of
    target = portfolio.search.cost * rng.uniform(*START_AIM)
    best = descents.afresh(portfolio, rng, budget, QUICK_SHARE, portfolio.used, target)
    with suppress(Spent):
        for _ in range(START_ENDINGS):
            if best.members is None:
                break
            answer = Answer(best.members, cost_of(best.members), best.stages)
            again = _repeat(descents, portfolio, answer, rng, budget)
            if again.members is not None and cost_of(again.members) <= answer.cost:
                best = again
    return best


def _repeat(
    descents: Descents, portfolio: Portfolio, answer: Answer, rng: random.Random, budget: Budget
) -> Outcome:
    search = portfolio.search
    sizes = [len(stage) / len(answer.members) for stage in answer.stages]
    odds = [(size > LOWEST_RESTART) / max(size, DEAR_RESTART) ** 3 for size in sizes]
    if not any(odds):
        return descents.afresh(portfolio, rng, budget, QUICK_SHARE, portfolio.used)
    (level,) = rng.choices(range(len(sizes)), odds)
    start = regions.union(answer.stages[level], answer.members)
    region = regions.within(search.instance, start, budget)
    assert region is not None
    target = answer.cost * (1 - AMBITION * rng.random())
    means = budget.part(min(portfolio.used / 2, budget.work_left))
    outcome = descend(search, region, target, descents.paced(ENDING, region, means, 1), rng, budget)
    return replace(outcome, stages=answer.stages[: level + 1] + outcome.stages)
