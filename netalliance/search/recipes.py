"""A recipe pairs a *move*, which makes a plan, with an *engine*, which carries it out."""

import random
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget, Spent
from netalliance._kernels.core.crossover import partition_crossover
from netalliance._kernels.core.instance import Instance
from netalliance._kernels.core.peel import refine
from netalliance.model.cores import union
from netalliance.search import regions
from netalliance.search.draws import Range, log_uniform
from netalliance.search.outcome import Outcome
from netalliance.search.portfolio import Portfolio, Recipe
from netalliance.search.state import Search


@dataclass(frozen=True)
class _Params:
    cross_within: float = 1.1  # an answer is crossed with the best if their costs are this close
    # A second engine goes on from an answer whose cost < continue_within * the best cost.
    continue_within: float = 3.0
    continued_region: Range = (2.0, 4.0)  # the size of its region / the answer's
    continued_target: Range = (0.6, 0.9)  # its target / the answer's cost


PARAMS = _Params()


@dataclass(frozen=True)
class Plan:
    """Where an attempt searches, which cost it tries to reach, and what it starts from."""

    region: Instance  # an alliance that holds the seeds
    target: float  # above 0
    starts: tuple[Ints, ...] = ()  # named as in the whole instance; the region may lack some
    work: float = 0  # what is worth spending, for an engine that gains from any amount
    ranked: Ints | None = None  # the likeliest members first, named as in the whole instance

    def start(self, rng: random.Random, budget: Budget) -> Ints:
        """For an engine that needs one: the first start, or a random alliance of the region."""
        if self.starts:
            return self.starts[0]
        return self.region.lift(refine(self.region, rng.getrandbits(64), budget))


@dataclass(frozen=True)
class Move:
    """``plan`` gives None if its region holds no alliance. ``ready`` is a factor on its share."""

    name: str
    plan: Callable[[Portfolio, random.Random, Budget], Plan | None]
    ready: Callable[[Portfolio], float] = lambda portfolio: 1


@dataclass(frozen=True)
class Engine:
    """``run`` gives a minimal alliance of the region, named as in the whole instance, or None."""

    name: str
    method: str  # which its answers are credited to
    run: Callable[[Search, Plan, random.Random, Budget], Ints | None]


def pair(move: Move, engine: Engine, share: float = 1, then: Engine | None = None) -> Recipe:
    """The recipe in which this engine carries out the plans of this move.

    ``then`` is a second engine. It goes on from the first one's answer, which may be too rough for
    the pool and yet lead to the best.
    """

    def attempt(portfolio: Portfolio, rng: random.Random, budget: Budget) -> Outcome:
        search, plan = portfolio.search, move.plan(portfolio, rng, budget)
        members = None if plan is None else engine.run(search, plan, rng, budget)
        if then and plan and members is not None:
            members = _continued(search, plan, members, then, rng, budget)
        if members is not None and (search.instance.connected or not len(search.instance.seeds)):
            # The region may have had seeds of its own, which the answer can now do without.
            members = search.minimal(search.instance, members, rng.getrandbits(64), None, budget)
        return Outcome(None if members is None else _crossed(search, members, rng, budget))

    name = " + ".join(part.name for part in (move, engine, then) if part)
    return Recipe(name, engine.method, attempt, share, move.ready)


def _continued(
    search: Search, plan: Plan, rough: Ints, engine: Engine, rng: random.Random, budget: Budget
) -> Ints:
    """The cheaper of a rough answer and what this engine finds around it."""
    seeds = plan.region.lift(plan.region.seeds)
    instance = search.instance.with_seeds(seeds, connected=False)
    cost = instance.cost_of(rough)
    # A new best answer goes straight to the pool, where every move can build on it.
    if not search.cost <= cost < PARAMS.continue_within * search.cost:
        return rough
    with suppress(Spent):
        size = len(rough) * log_uniform(*PARAMS.continued_region, rng)
        region = regions.around(instance, rough, cost, size, rng, budget)
        target = min(search.cost, cost * rng.uniform(*PARAMS.continued_target))
        if region is None:
            return rough
        found = engine.run(search, Plan(region, target, (rough,)), rng, budget)
        if found is not None and instance.cost_of(found) < cost:
            return found
    return rough


def _crossed(search: Search, members: Ints, rng: random.Random, budget: Budget) -> Ints:
    """An answer, with the best one's members in each place where those are cheaper."""
    instance, best = search.instance, search.best
    if best is None or instance.connected or not len(instance.seeds) or budget.over:
        return members
    cost, least = instance.cost_of(members), instance.cost_of(best)
    if max(cost, least) > PARAMS.cross_within * min(cost, least):
        return members
    try:
        both = instance.induced(union(best, members), means := budget.part())
    except Spent:
        return members
    child = partition_crossover(both, both.locate(best), both.locate(members))
    budget.charge(means.used + both.arcs)
    if both.cost_of(child) >= min(cost, least):
        return members
    minimal = search.minimal(both, child, rng.getrandbits(64))
    return members if minimal is None else minimal
