"""When a search gets its guide, for how much of the graph, and how far it trusts it."""

import math
import random
import weakref
from dataclasses import dataclass, replace

import numpy as np

from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.estimate import Estimate
from netalliance._kernels.core.instance import Instance
from netalliance.search import regions
from netalliance.search.draws import Range
from netalliance.search.engines.recruit import recruit
from netalliance.search.guide import Guide
from netalliance.search.moves import follow
from netalliance.search.portfolio import Portfolio
from netalliance.search.propagation import PROPAGATION
from netalliance.search.recipes import pair
from netalliance.search.state import WORK_RATE, Search

# An estimate takes about so much work for each arc, and for each vertex.
ARC_WORK, VERTEX_WORK = 15, 20


@dataclass(frozen=True)
class _Params:
    # The arguments of ``Estimate``.
    sweeps: int = 5
    sharing: float = 1.3
    # The whole graph is priced if that takes at most work_share of a single query's work, or
    # time_share of the time left. If not, part_share of that work or time goes to pricing the
    # vertices closest to the seeds.
    work_share: float = 0.35
    time_share: float = 0.8
    part_share: float = 0.1
    # The guide gains most where many vertices need only one supporter. If their share is below
    # leafy, the time for the estimate and for the trial falls in proportion, to min_stake of it.
    leafy: float = 0.4
    min_stake: float = 0.15
    # A query whose bound is close may soon be proved without a guide. So the estimate waits until
    # the search has done patience * (bound / best cost) ** 2 times the estimate's own work.
    patience: float = 3.0
    # The *trial* of the guide is an attempt by min-sum, which suits trees, and if that gains
    # nothing one by ``recruit``, which suits clusters. Each is made only if its readiness is above
    # min_promise. Then trust = (the best cost before / the trial's cost) ** 2, between min_trust
    # and 1. If no attempt is made, it is min_trust.
    trial_target: Range = (0.2, 0.5)  # the target of ``recruit`` / the best cost
    min_promise: float = 0.4
    min_trust: float = 0.25


PARAMS = _Params()

# The estimates of whole graphs and their work, by the id of the array of needs. The queries of one
# rule on a prepared graph share that array, and an entry goes when it does.
_kept: dict[int, tuple[Estimate, int]] = {}


def survey(portfolio: Portfolio, usual_work: float) -> None:
    """Give the search a guide, unless all vertices look alike or all of them matter.

    ``usual_work`` is that of a single query without a time limit.
    """
    search, instance = portfolio.search, portfolio.search.instance
    if search.over or search.covers or instance.least_cost.min() == instance.least_cost.max():
        return
    work: float = ARC_WORK * instance.arcs + VERTEX_WORK * instance.n
    if search.timed:
        available = _stake(portfolio)
        work *= id(instance.need) not in _kept
    else:
        available = usual_work if search.work is None else search.work
    share = PARAMS.time_share if search.timed else PARAMS.work_share
    # A tree that joins seeds may run anywhere.
    whole = instance.connected or work <= share * available
    if not (whole or len(instance.seeds)):
        return
    work = work if whole else PARAMS.part_share * available
    closeness = search.lower_bound / search.cost
    enough = min(PARAMS.patience * closeness**2 * work, available / 2) * search.effort
    if enough > 2 * portfolio.used:
        portfolio.spend(lambda: enough, search.budget.seconds_left / 2)

    def guide(rng: random.Random, budget: Budget) -> Guide | None:
        if whole and (search.hints or not len(instance.excluded)):
            return Guide(instance, _shared(search, budget))
        if whole:
            return Guide(search.core, _estimate(search.core, budget))
        count = work * search.size / (ARC_WORK * portfolio.volume() + VERTEX_WORK * search.size)
        chosen = regions.closest(instance, search.cost, count * search.effort, rng, budget)
        near = search.core if chosen is None else regions.within(instance, chosen, budget)
        return None if near is None else Guide(near, _estimate(near, budget))

    search.guide = portfolio.job("estimate", guide)


def try_guide(portfolio: Portfolio) -> bool:
    """Make the guide's trial, which needs seeds, and say whether it gave a better answer."""
    search = portfolio.search
    if search.guide is None or search.hints:
        return False
    before, cost = search.cost, math.inf
    for trial in (PROPAGATION, pair(follow(*PARAMS.trial_target), recruit)):
        is_ready = len(search.instance.seeds) and trial.readiness(portfolio) > PARAMS.min_promise
        if is_ready and cost >= before:
            work = _stake(portfolio) if search.timed else math.inf
            cost = min(cost, portfolio.attempt(trial, work))
    trust = max(PARAMS.min_trust, (before / cost) ** 2) if cost > before else 1
    search.guide = replace(search.guide, trust=trust)
    return cost < before


def _stake(portfolio: Portfolio) -> float:
    """The work that a search with a time limit can risk on the guide."""
    search, instance = portfolio.search, portfolio.search.instance
    rate = max(WORK_RATE, portfolio.used / search.workers / search.elapsed)
    leaves = np.mean(instance.least_cost[: instance.real] <= 2 * search.typical_cost)
    share = min(1, max(PARAMS.min_stake, float(leaves) / PARAMS.leafy))
    return share * rate * search.budget.seconds_left


def _estimate(terrain: Instance, budget: Budget) -> Estimate:
    return Estimate(terrain, PARAMS.sweeps, PARAMS.sharing, budget)


def _shared(search: Search, budget: Budget) -> Estimate:
    """The whole graph's estimate. It is charged even if it was kept, so that answers repeat."""
    key = id(search.instance.need)
    if key not in _kept:
        means = search.budget.part()
        _kept[key] = _estimate(search.instance, means), means.used
        weakref.finalize(search.instance.need, _kept.pop, key, None)
    estimate, work = _kept[key]
    budget.charge(int(search.effort * work))
    return estimate
