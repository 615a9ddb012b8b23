"""The moves: where an attempt searches, what it starts from, and its target cost.

They are the neighbourhoods of the large neighbourhood search. Each reads the state of the search
and changes none of it.
"""

import math
import random
from dataclasses import dataclass

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import NOBODY, Instance
from netalliance.model.cores import union, with_tree
from netalliance.search import regions
from netalliance.search.draws import Range, log_uniform
from netalliance.search.joining import joined
from netalliance.search.portfolio import Portfolio
from netalliance.search.recipes import Move, Plan
from netalliance.search.state import Search


@dataclass(frozen=True)
class _Params:
    """Each attempt draws its own value from a range."""

    close_region: Range = (2.5, 12.0)  # a fresh region's size / the size of the target
    wide_region: Range = (12.0, 150.0)  # the same for a wide one
    headroom: Range = (1.0, 1.3)  # a fresh region's cap on least cost / the target
    near_region: Range = (1.6, 6.0)  # the size of a region around an answer / the answer's
    union_region: Range = (1.0, 2.5)  # the same around a union of answers
    polish_region: Range = (1.5, 3.5)  # the same for ``polish``
    near_target: Range = (0.8, 1.05)  # the target / the cost of the answer that is the start
    intense_target: Range = (0.3, 0.8)  # the same for ``intensify``
    follow_region: Range = (5.0, 16.0)  # the recruits ``follow`` first takes / the target's size
    foresight: float = 0.7  # the least target of ``follow`` / the cost that the guide foresees
    mend_region: Range = (2.4, 7.5)  # the recruits that ``mend`` takes / the answer's size
    max_parents: int = 4  # of ``recombine``
    # The work of ``polish`` is polish_work * the search's so far, kept within polish_passes.
    polish_work: Range = (0.02, 0.1)
    polish_passes: Range = (25.0, 300.0)
    whole_core: float = 0.5  # without seeds, the share of fresh regions that are the whole core
    whole_work: Range = (0.3, 1.5)  # the work of ``whole`` / the search's work so far
    whole_passes: float = 100.0  # that work is at least so many passes over the core
    roam_after: float = 1e7  # the work by which ``roam`` has its full share; easy proofs take less
    roam_work: Range = (0.02, 0.15)  # the work of ``roam`` / the search's work so far
    # The most work of ``roam``, and of ``whole`` on a small graph without a time limit.
    max_roam: float = 3e7
    roam_afresh: float = 0.5  # how often ``roam`` starts from nothing


PARAMS = _Params()


def explore(low: float, high: float, wide: bool = False) -> Move:
    """Start afresh from the seeds, with a target between these shares of the best cost."""

    def plan(portfolio: Portfolio, rng: random.Random, budget: Budget) -> Plan | None:
        return fresh(_target(portfolio.search, low, high, rng), wide, portfolio, rng, budget)

    return Move(f"explore{' widely' * wide} {low:g}-{high:g}", plan)


def fresh(
    target: float, wide: bool, portfolio: Portfolio, rng: random.Random, budget: Budget
) -> Plan | None:
    """A plan for this target that owes nothing to the answers so far."""
    search = portfolio.search
    cap, size = target * rng.uniform(*PARAMS.headroom), math.ceil(target / search.typical_cost)
    count = size * log_uniform(*(PARAMS.wide_region if wide else PARAMS.close_region), rng)
    if search.instance.connected:
        instance = joined(search, rng, budget, cap=cap)
        region = instance and regions.nearby(instance, cap, count, rng, budget)
    elif len(search.instance.seeds) or rng.random() < 1 - PARAMS.whole_core:
        region = regions.nearby(regions.seeded(search, rng), cap, count, rng, budget)
    else:
        region = regions.capped(search.core, cap, budget)
    return _plan(region, target)


def follow(low: float, high: float) -> Move:
    """Start afresh among the guide's likely recruits, with a target as for ``explore``."""

    def plan(portfolio: Portfolio, rng: random.Random, budget: Budget) -> Plan | None:
        search, target = portfolio.search, _target(portfolio.search, low, high, rng)
        assert search.guide is not None
        target = max(target, min(search.cost, PARAMS.foresight * search.guide.foreseen))
        if (instance := rooted(search, rng, budget)) is None or not target:
            return None
        size = target / search.typical_cost * instance.n / instance.real
        count = size * log_uniform(*PARAMS.follow_region, rng)
        ranked = search.guide.ranked(instance.seeds, search.cost, count, rng, budget)
        if (region := regions.first_of(instance, ranked, count, budget)) is None:
            return None
        likeliest = region.locate(ranked[: math.ceil(count)])[: math.ceil(size)]
        return Plan(region, target, (union(region.lift(likeliest)),))

    return Move(f"follow {low:g}-{high:g}", plan, _promise)


def rooted(search: Search, rng: random.Random, budget: Budget) -> Instance | None:
    """The whole instance, with seeds to grow a fresh answer from.

    They are its own, joined by a tree if it must be connected, or else one promising vertex.
    """
    if search.instance.connected:
        return joined(search, rng, budget, cap=search.cost)
    return regions.seeded(search, rng)


def _mend(portfolio: Portfolio, rng: random.Random, budget: Budget) -> Plan | None:
    """Search a good answer and its members' likely recruits."""
    search, (answer,) = portfolio.search, portfolio.pool.draw(rng)
    assert search.guide is not None
    count = math.ceil(len(answer.members) * log_uniform(*PARAMS.mend_region, rng))
    ranked = search.guide.ranked(answer.members, answer.cost, count, rng, budget)
    if (instance := joined(search, rng, budget, answer.members)) is None:
        return None
    region = regions.within(instance, union(ranked[:count], answer.members, instance.seeds), budget)
    return _plan(region, answer.cost * rng.uniform(*PARAMS.near_target), (answer.members,))


def _promise(portfolio: Portfolio) -> float:
    guide = portfolio.search.guide
    return guide.trust * guide.hope(portfolio.search.cost) if guide else 0


def _revisit(portfolio: Portfolio, rng: random.Random, budget: Budget) -> Plan | None:
    """Search around a good answer."""
    return _near(portfolio, rng, budget, PARAMS.near_target)


def _intensify(portfolio: Portfolio, rng: random.Random, budget: Budget) -> Plan | None:
    """Search around a good answer for a much better one."""
    return _near(portfolio, rng, budget, PARAMS.intense_target)


def _exclude(portfolio: Portfolio, rng: random.Random, budget: Budget) -> Plan | None:
    """Search around a good answer, without one of its needy members."""
    return _near(portfolio, rng, budget, PARAMS.near_target, drop_one=True)


def _recombine(portfolio: Portfolio, rng: random.Random, budget: Budget) -> Plan | None:
    """Search in and around the union of several good answers."""
    parents = portfolio.pool.draw(rng, rng.randint(2, PARAMS.max_parents))
    starts = tuple(parent.members for parent in parents)
    both, cost = union(*starts), min(parent.cost for parent in parents)
    count = len(both) * log_uniform(*PARAMS.union_region, rng)
    region = _around(portfolio.search, both, cost, count, rng, budget)
    return _plan(region, cost * rng.uniform(*PARAMS.near_target), starts)


def _borrow(portfolio: Portfolio, rng: random.Random, budget: Budget) -> Plan | None:
    """Start from the answer to a related query, although it may not fit this one."""
    search = portfolio.search
    instance, hint = search.instance, search.hints[int(len(search.hints) * rng.random() ** 2)]
    both = union(hint, portfolio.pool.best.members)
    start = union(hint, instance.seeds)
    count = len(both) * log_uniform(*PARAMS.near_region, rng)
    region = _around(search, both, search.cost, count, rng, budget)
    target = min(search.cost, max(instance.cost_of(start), search.typical_cost))
    return _plan(region, target, (start,))


def _polish(portfolio: Portfolio, rng: random.Random, budget: Budget) -> Plan | None:
    """Search close around the best answer, for ever longer."""
    best = portfolio.pool.best
    count = len(best.members) * log_uniform(*PARAMS.polish_region, rng)
    region = _around(portfolio.search, best.members, best.cost, count, rng, budget)
    if region is None or not best.cost:
        return None
    least, most = (passes * (region.arcs + region.n) for passes in PARAMS.polish_passes)
    work = portfolio.used * log_uniform(*PARAMS.polish_work, rng)
    return Plan(region, best.cost, (best.members,), min(max(work, least), most))


def _whole(portfolio: Portfolio, rng: random.Random, budget: Budget) -> Plan | None:
    """Search the whole core from a good answer, for ever longer."""
    (answer,), core = portfolio.pool.draw(rng), portfolio.search.core
    work = portfolio.used * log_uniform(*PARAMS.whole_work, rng)
    work = max(work, PARAMS.whole_passes * (core.arcs + core.n))
    if portfolio.search.is_small and not portfolio.search.timed:  # the prover must get its turns
        work = min(work, PARAMS.max_roam)
    return Plan(core, answer.cost, (answer.members,), work) if answer.cost else None


def _roam(portfolio: Portfolio, rng: random.Random, budget: Budget) -> Plan | None:
    """Search all of a small graph at the best cost, from a good answer or from nothing."""
    search, (answer,) = portfolio.search, portfolio.pool.draw(rng)
    core = search.core
    region = with_tree(core, rng.getrandbits(64), budget) if core.connected else core
    starts = () if rng.random() < PARAMS.roam_afresh else (answer.members,)
    work = min(PARAMS.max_roam, portfolio.used * log_uniform(*PARAMS.roam_work, rng))
    return Plan(region, search.cost, starts, work) if search.cost else None


def _can_roam(portfolio: Portfolio) -> float:
    return portfolio.search.is_small * min(1.0, portfolio.used / PARAMS.roam_after) ** 4


roam = Move("roam", _roam, _can_roam)
whole = Move("whole", _whole, lambda portfolio: portfolio.search.covers)
polish = Move("polish", _polish)
mend = Move("mend", _mend, _promise)
revisit = Move("revisit", _revisit)
intensify = Move("intensify", _intensify)
exclude = Move("exclude", _exclude)
recombine = Move("recombine", _recombine, lambda portfolio: len(portfolio.pool.answers) > 1)
borrow = Move("borrow", _borrow, lambda portfolio: bool(portfolio.search.hints))


def _target(search: Search, low: float, high: float, rng: random.Random) -> float:
    least = max(search.lower_bound, low * search.cost)
    return log_uniform(least, max(least, high * search.cost), rng)


def _near(
    portfolio: Portfolio, rng: random.Random, budget: Budget, target: Range, drop_one: bool = False
) -> Plan | None:
    instance, (answer,) = portfolio.search.instance, portfolio.pool.draw(rng)
    without = regions.needy_member(instance, answer.members, rng) if drop_one else NOBODY
    count = len(answer.members) * log_uniform(*PARAMS.near_region, rng)
    region = _around(portfolio.search, answer.members, answer.cost, count, rng, budget, without)
    return _plan(region, answer.cost * rng.uniform(*target), (answer.members,))


def _around(
    search: Search,
    members: Ints,
    cap: float,
    size: float,
    rng: random.Random,
    budget: Budget,
    without: Ints = NOBODY,
) -> Instance | None:
    instance = joined(search, rng, budget, members, without)
    return instance and regions.around(instance, members, cap, size, rng, budget, without)


def _plan(region: Instance | None, target: float, starts: tuple[Ints, ...] = ()) -> Plan | None:
    return None if region is None or target <= 0 else Plan(region, target, starts)
