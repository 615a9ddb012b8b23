"""The first answers of a search, by iterative deepening: each target is a multiple of the last."""

import math
import random
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance
from netalliance.search import joining, regions
from netalliance.search.engines.walk import ranking
from netalliance.search.leads import leads
from netalliance.search.portfolio import Portfolio
from netalliance.search.recipes import Engine, Move, Plan, pair
from netalliance.search.state import WORK_RATE


@dataclass(frozen=True)
class _Params:
    first_target: float = 2.5  # the first target / the lower bound
    growth: float = 2.5  # each target / the one before
    reach: float = 20.0  # the vertices that a region is cut from / the size of its target
    # Where that is most of the graph, a walk ranks all of it, and this takes the place of reach.
    ranked_reach: float = 4.0
    cap: float = 1.1  # those whose least cost > cap * the target are left out
    last_target: float = 0.38  # no target is above this share of the best cost
    # Around a lead, the target is at most max_hidden members and hidden_share of the graph.
    max_hidden: float = 600.0
    hidden_share: float = 0.04

    # An answer gets a second look if it costs over missed * its target, or came from a ranking.
    missed: float = 3.0
    second_target: float = 0.8  # that look's target / the best cost
    # That look starts afresh, which may end far better or far worse than the best answer, only if
    # so many passes over the region are left to make up for it.
    fresh_passes: float = 100.0


PARAMS = _Params()


def deepen(portfolio: Portfolio, engine: Engine) -> Plan | None:
    """Make sure of an answer. With seeds, this reads no more of the graph than a target takes.

    Returns the first plan that had a region, if it deserves a second look.
    """
    search, first = portfolio.search, None
    # Hints already say where to look, and a covering problem spans the whole graph.
    if len(search.instance.seeds) and not (search.hints or search.covers):
        first = _climb(portfolio, engine, None, search.typical_cost * search.instance.real)
    search.begin(engine.method)
    if first and first.ranked is None and search.cost <= PARAMS.missed * first.target:
        return None
    return first


def look_again(portfolio: Portfolio, first: Plan, engine: Engine, work: float) -> None:
    """A walk is rough, and tells little if it ends far above its target. Try a slower engine."""
    search = portfolio.search

    def plan(portfolio: Portfolio, rng: random.Random, budget: Budget) -> Plan | None:
        best, seeds = portfolio.pool.best.members, first.region.lift(first.region.seeds)
        second = replace(first, target=PARAMS.second_target * search.cost)
        if first.ranked is None:
            left = min(work, WORK_RATE * search.budget.seconds_left)
            is_short = left < PARAMS.fresh_passes * first.region.arcs
            return replace(second, starts=(best,) * is_short)
        instance = search.instance.with_seeds(seeds, connected=False)
        count = PARAMS.ranked_reach * len(best)
        region = regions.first_of(instance, first.ranked, count, budget, insist=True)
        likeliest = np.sort(first.ranked[: math.ceil(PARAMS.second_target * len(best))])
        return None if region is None else replace(second, region=region, starts=(likeliest,))

    portfolio.attempt(pair(Move("deepen", plan), engine), work)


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
        size, cap, ranked = target / search.typical_cost, PARAMS.cap * target, None
        instance = seeded or joining.joined(search, rng, budget, cap=cap)
        if instance is None:
            return None
        if (chosen := regions.closest(instance, cap, PARAMS.reach * size, rng, budget)) is None:
            ranked, opened = ranking(instance, cap, rng, budget), instance.least_cost.max() <= cap
            count = PARAMS.ranked_reach * size
            region = regions.first_of(instance, ranked, count, budget, insist=True)
        else:
            region = regions.within(instance, chosen, budget)
        made = None if region is None else Plan(region, target, ranked=ranked)
        first = first or made
        return made

    while target < min(most, PARAMS.last_target * search.cost) and not (search.over or opened):
        portfolio.attempt(pair(Move("deepen", plan), engine))
        target *= PARAMS.growth
    return first
