"""Small parts of a graph to search in. Most cost only their own size, however large the graph."""

import random

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.budget import Budget
from netalliance._kernels.explore import diffuse, surround
from netalliance._kernels.instance import NOBODY, Instance
from netalliance.model.problem import core, where

# A region that holds no alliance is tried again this much larger.
GROWTH = 2
# Cutting a region out and peeling it visits each of its edges about this often.
PASSES = 3
# Without seeds, an attempt starts from the best of this many random vertices.
TOURNAMENT = 8


def within(
    instance: Instance, vertices: Ints, budget: Budget, banned: Ints = NOBODY
) -> Instance | None:
    """The core of these ascending vertices without the banned ones.

    Like the other regions, it is None if it is empty or the budget has ended.
    """
    if budget.over:
        return None
    part = instance.induced(vertices)
    budget.charge(PASSES * (len(part.indices) + 10 * part.n))
    return core(part, part.locate(instance.lift(banned)), budget)


def capped(whole: Instance, cap: int, budget: Budget) -> Instance | None:
    """The core without those too needy for the cap."""
    budget.charge(PASSES * len(whole.indices))
    return core(whole, where(whole.need >= cap), budget)


def around(
    instance: Instance,
    members: Ints,
    cap: int,
    budget: Budget,
    hops: int = 1,
    banned: Ints = NOBODY,
) -> Instance | None:
    """The members with their neighbours, leaving out those too needy for the cap."""
    return within(instance, surround(instance, members, cap, hops, budget), budget, banned)


def nearby(
    instance: Instance,
    cap: int,
    count: float,
    most: float,
    rng: random.Random,
    budget: Budget,
) -> Instance | None:
    """An alliance among the ``count`` vertices closest to the seeds, or up to ``most`` of them.

    Leaving out all who need ``cap`` or more keeps a search from sliding into the giant alliance.
    """
    retention = rng.choice((0.85, 0.95, 1.0, 1.0))
    sources = instance.seeds
    if rng.random() < 0.5:  # lean towards one neighbour, since which to recruit decides the rest
        seed = pick(sources, rng)
        friends = instance.indices[instance.indptr[seed] : instance.indptr[seed + 1]]
        if len(friends := friends[instance.need[friends] < cap]):
            sources = np.append(sources, np.int32(pick(friends, rng)))
    while not budget.over:
        count = min(count, instance.n)
        ranked = diffuse(instance, sources, cap, int(count), retention, budget)
        region = within(instance, union(ranked[: int(count)], instance.seeds), budget)
        if region is not None or count >= min(most, len(ranked) + 1, instance.n):
            return region
        count = min(most, count * GROWTH)
    return None


def rooted(instance: Instance, core: Instance, best: Ints, rng: random.Random) -> Instance:
    """An instance without seeds, seeded at a promising vertex.

    That is a member of the best answer, or a vertex that needs little and whose neighbours do too.
    """

    def burden(v: int) -> int:
        needs = core.need[core.indices[core.indptr[v] : core.indptr[v + 1]]]
        return int(np.sort(needs)[: core.need[v]].sum())

    if rng.random() < 0.25:
        return instance.with_seeds([pick(best, rng)])
    chosen = min((rng.randrange(core.n) for _ in range(TOURNAMENT)), key=burden)
    return instance.with_seeds(core.lift(np.array([chosen], np.int32)))


def scapegoat(instance: Instance, members: Ints, rng: random.Random) -> Ints:
    """One member to do without, the needier the likelier. None if all are seeds."""
    free = np.setdiff1d(members, instance.seeds, assume_unique=True)
    if not len(free):
        return NOBODY
    weights = np.cumsum((instance.need[free] + 1.0) ** rng.choice((1, 2)))
    return free[where(weights > rng.random() * weights[-1])[:1]]


def pick(vertices: Ints, rng: random.Random) -> int:
    return int(vertices[rng.randrange(len(vertices))])


def union(first: Ints, second: Ints) -> Ints:
    """Like ``np.union1d``, whose hashing takes most of a second on a million vertices."""
    both = np.sort(np.concatenate([first, second]))
    return both[np.append(True, both[1:] != both[:-1])]
