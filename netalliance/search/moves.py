"""Where an attempt searches, what it starts from and what it hopes for.

A *move* chooses these from the state of the search, and an *engine* then does the searching. The
portfolio learns which pairs pay on the graph in hand.
"""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from netalliance._kernels import Ints
from netalliance._kernels.budget import Budget
from netalliance._kernels.instance import NOBODY, Instance
from netalliance.search import regions
from netalliance.search.outcome import Outcome
from netalliance.search.portfolio import Portfolio, Recipe
from netalliance.search.state import Search

# A fresh region's alliance is within these multiples of the size hoped for, or of a wide one
# within those...
CLOSE, WIDE = (2.5, 12), (12, 150)
# ...and its cap is within these multiples of the hope.
HEADROOM = (1.0, 1.3)
# The region around an answer is within these multiples of it, and around a union, of that.
NEAR_REGION, UNION_REGION = (1.3, 4), (1, 2.5)
# From an answer, the hope is within these multiples of its cost.
NEAR_HOPE = (0.8, 1.05)
# A plunge hopes for much less.
PLUNGE_HOPE = (0.3, 0.8)
# At most this many answers are combined.
MOST_PARENTS = 4
# Each rung of the first ladder hopes for this much more than the last, with at most this work for
# each member hoped for, and in all.
RUNG, RUNG_WORK, MOST_RUNG_WORK = 2.2, 40_000, 6e7
# The last hopes for this share of the best cost.
LAST_RUNG = 0.7


@dataclass(frozen=True)
class Plan:
    region: Instance
    hope: float  # a cost
    starts: tuple[Ints, ...] = ()  # alliances, named as in the whole instance


Move = Callable[[Portfolio, random.Random, Budget], Plan | None]
# It returns a minimal alliance of the region, named as in the whole instance, or None.
Engine = Callable[[Search, Plan, random.Random, Budget], Ints | None]


def recipe(method: str, move: Move, engine: Engine, share: float = 1) -> Recipe:
    def present_share(portfolio: Portfolio) -> float:
        if move is borrow:
            return share * bool(portfolio.search.hints)
        return share * (move is not combine or len(portfolio.pool.answers) > 1)

    return Recipe(method, partial(_attempt, move, engine), present_share)


def climb(portfolio: Portfolio, method: str, engine: Engine) -> None:
    """Find first answers, by hoping for ever more until the hope passes the best of them.

    With seeds, this reads no more of the graph than the last hope takes.
    """
    search = portfolio.search
    if not len(search.instance.seeds):
        search.begin(method)
    if search.hints:  # then the answers to other questions have shown where to look
        return search.begin(method)
    hope = max(search.lower_bound, search.unit)
    while (hope := hope * RUNG) < min(search.cost, search.unit * search.instance.n):
        if search.over:
            break
        work = min(MOST_RUNG_WORK, RUNG_WORK * hope / search.unit)
        cost = portfolio.attempt(
            partial(_attempt, partial(_fresh, hope, CLOSE), engine), method, work
        )
        if hope < cost < math.inf:  # after a miss, one more just below it
            hope = max(hope, LAST_RUNG * min(cost, search.cost) / RUNG)
    search.begin(method)


def explore(low: float, high: float, reach: tuple[float, float] = CLOSE) -> Move:
    """Start afresh from the seeds, hoping for between these shares of the best cost."""

    def move(portfolio: Portfolio, rng: random.Random, budget: Budget) -> Plan | None:
        search = portfolio.search
        least = max(search.lower_bound, low * search.cost)
        hope = log_uniform(least, max(least, high * search.cost), rng)
        return _fresh(hope, reach, portfolio, rng, budget)

    return move


def revisit(portfolio: Portfolio, rng: random.Random, budget: Budget) -> Plan | None:
    """Search around a good answer."""
    return _near(portfolio, rng, budget, NEAR_HOPE)


def plunge(portfolio: Portfolio, rng: random.Random, budget: Budget) -> Plan | None:
    """Search around a good answer for a much better one."""
    return _near(portfolio, rng, budget, PLUNGE_HOPE)


def banish(portfolio: Portfolio, rng: random.Random, budget: Budget) -> Plan | None:
    """Search around a good answer, without one of its needy members."""
    return _near(portfolio, rng, budget, NEAR_HOPE, ban=True)


def combine(portfolio: Portfolio, rng: random.Random, budget: Budget) -> Plan | None:
    """Search in and around the union of several good answers."""
    parents = portfolio.pool.draw(rng, rng.randint(2, MOST_PARENTS))
    starts = tuple(parent.members for parent in parents)
    joined, cost = regions.union(*starts), min(parent.cost for parent in parents)
    count = len(joined) * log_uniform(*UNION_REGION, rng)
    region = regions.around(portfolio.search.instance, joined, cost, count, budget)
    return _plan(region, cost * rng.uniform(*NEAR_HOPE), starts)


def borrow(portfolio: Portfolio, rng: random.Random, budget: Budget) -> Plan | None:
    """Start from a good alliance near the seeds, although it may not hold them."""
    search = portfolio.search
    instance, hint = search.instance, search.hints[int(len(search.hints) * rng.random() ** 2)]
    joined = regions.union(hint, portfolio.pool.best.members)
    start = regions.union(hint, instance.seeds)
    count = len(joined) * log_uniform(*NEAR_REGION, rng)
    region = regions.around(instance, joined, search.cost, count, budget)
    return _plan(region, min(search.cost, max(instance.cost_of(start), search.unit)), (start,))


def log_uniform(low: float, high: float, rng: random.Random) -> float:
    share = rng.random()
    return low ** (1 - share) * high**share


def _plan(region: Instance | None, hope: float, starts: tuple[Ints, ...] = ()) -> Plan | None:
    return None if region is None or hope <= 0 else Plan(region, hope, starts)


def _attempt(
    move: Move, engine: Engine, portfolio: Portfolio, rng: random.Random, budget: Budget
) -> Outcome:
    search, plan = portfolio.search, move(portfolio, rng, budget)
    members = None if plan is None else engine(search, plan, rng, budget)
    if members is not None and not len(search.instance.seeds):  # a seed of its own may now go
        members = search.minimal(search.instance, members, rng.getrandbits(64))
    return Outcome(members)


def _fresh(
    hope: float,
    reach: tuple[float, float],
    portfolio: Portfolio,
    rng: random.Random,
    budget: Budget,
) -> Plan | None:
    search = portfolio.search
    cap, size = hope * rng.uniform(*HEADROOM), math.ceil(hope / search.unit)
    count = size * log_uniform(*reach, rng)
    if len(search.instance.seeds) or rng.random() < 0.5:
        instance = regions.seeded(search, rng)
        region = regions.nearby(instance, cap, count, rng, budget)
    else:
        region = regions.capped(search.core, cap, budget)
    return _plan(region, hope)


def _near(
    portfolio: Portfolio,
    rng: random.Random,
    budget: Budget,
    hope: tuple[float, float],
    ban: bool = False,
) -> Plan | None:
    instance, (answer,) = portfolio.search.instance, portfolio.pool.draw(rng)
    banned = regions.scapegoat(instance, answer.members, rng) if ban else NOBODY
    count = len(answer.members) * log_uniform(*NEAR_REGION, rng)
    region = regions.around(instance, answer.members, answer.cost, count, budget, banned)
    return _plan(region, answer.cost * rng.uniform(*hope), (answer.members,))
