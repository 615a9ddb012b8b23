"""The first answers of a search, by iterative deepening: each target is a multiple of the last."""

import random
from dataclasses import dataclass
from functools import partial

import numpy as np

from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance
from netalliance.search import joining, regions
from netalliance.search.leads import leads
from netalliance.search.portfolio import Portfolio
from netalliance.search.recipes import Engine, Move, Plan, pair


@dataclass(frozen=True)
class _Params:
    first_target: float = 2.5  # over the lower bound
    growth: float = 2.5  # each target / the one before
    reach: float = 20.0  # the vertices that a region is cut from / the size of its target
    cap: float = 1.1  # those whose least cost > cap * the target are left out
    last_target: float = 0.38  # no target is above this share of the best cost
    missed: float = 3.0  # an answer is far above a target from this multiple on
    # Around a lead, the target is at most max_hidden members and hidden_share of the graph.
    max_hidden: float = 600.0
    hidden_share: float = 0.04


PARAMS = _Params()


def deepen(portfolio: Portfolio, engine: Engine) -> Plan | None:
    """Make sure of an answer. With seeds, this reads no more of the graph than a target takes.

    Returns the first plan that had a region, if the answer is still far above its target.
    """
    search, first = portfolio.search, None
    # Hints already say where to look, and a covering problem spans the whole graph.
    if len(search.instance.seeds) and not (search.hints or search.covers):
        first = _climb(portfolio, engine, None, search.typical_cost * search.instance.real)
    search.begin(engine.method)
    return first if first and search.cost > PARAMS.missed * first.target else None


def follow_leads(portfolio: Portfolio, engine: Engine) -> None:
    """Without seeds, look for a small alliance around a few promising vertices."""
    search = portfolio.search
    if len(search.instance.seeds) or search.hints:
        return
    for v in portfolio.job("leads", partial(leads, search.core)) or ():
        seeded = search.instance.with_seeds(search.core.lift(np.array([v], np.int32)))
        size = min(PARAMS.max_hidden, PARAMS.hidden_share * search.core.real)
        _climb(portfolio, engine, seeded, size * search.typical_cost)


def _climb(
    portfolio: Portfolio, engine: Engine, seeded: Instance | None, most: float
) -> Plan | None:
    """Raise the target up to ``most``, around the search's seeds or those of a whole instance.

    Returns the first plan that had a region.
    """
    search, opened = portfolio.search, False
    first: Plan | None = None
    least = max(search.lower_bound, search.typical_cost)
    if seeded is not None:
        least = max(least, seeded.least_cost[seeded.seeds].max())
    target = PARAMS.first_target * least

    def plan(portfolio: Portfolio, rng: random.Random, budget: Budget) -> Plan | None:
        nonlocal first, opened
        instance = seeded or joining.joined(search, rng, budget, cap=PARAMS.cap * target)
        if instance is None:
            return None
        count = PARAMS.reach * target / search.typical_cost
        region, is_all = regions.closest(instance, PARAMS.cap * target, count, rng, budget)
        if region is None:
            return None
        made = Plan(region, target)
        first, opened = first or made, opened or is_all
        return made

    while target < min(most, PARAMS.last_target * search.cost) and not (search.over or opened):
        portfolio.attempt(pair(Move("deepen", plan), engine))
        target *= PARAMS.growth
    return first
