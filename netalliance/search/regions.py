"""Small parts of a graph to search in. Most cost only their own size, however large the graph.

Each is an alliance that holds the seeds, or None if there is none there. Leaving out those whose
floor is above a cap keeps a search from sliding into the giant alliance.
"""

import random

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.budget import Budget
from netalliance._kernels.explore import diffuse
from netalliance._kernels.instance import NOBODY, Instance
from netalliance.model.problem import core, where
from netalliance.search.state import Search

# A region whose alliance is too small is tried again this much larger.
GROWTH = 2
# The work on each vertex of a region that is done outside the kernels.
VERTEX_WORK = 12
# The share of a diffusion that moves on at each step: the less, the rounder the region.
RETENTIONS = (0.85, 0.95, 1.0, 1.0)
# A region that is to hold this share of the graph may as well be all of it.
MOST_OF_IT = 0.6
# Without seeds, an attempt starts from the best of this many random vertices, or this often from a
# member of a good answer.
TOURNAMENT, FROM_MEMBER = 8, 0.25


def within(
    instance: Instance, vertices: Ints, budget: Budget, banned: Ints = NOBODY
) -> Instance | None:
    """The core of these ascending vertices, which hold the seeds, without the banned ones."""
    budget.charge(VERTEX_WORK * len(vertices))
    part = instance.induced(vertices, budget)
    return core(part, part.locate(instance.lift(banned)), budget)


def capped(whole: Instance, cap: float, budget: Budget) -> Instance | None:
    """The core without those too needy for the cap."""
    budget.charge(VERTEX_WORK * whole.n // 4)
    return core(whole, union(where(whole.floor > cap), whole.excluded), budget)


def around(
    instance: Instance,
    members: Ints,
    cap: float,
    count: float,
    budget: Budget,
    banned: Ints = NOBODY,
) -> Instance | None:
    """These members of alliances with those closest to them, to make about ``count``."""
    count = int(min(count, instance.n))
    # A diffusion meets several vertices for each that it leaves from, and ranks those too.
    ranked = diffuse(instance, members, cap, max(len(members), count // 3), 1, budget)
    return within(instance, union(ranked[:count], members), budget, banned)


def nearby(
    instance: Instance, cap: float, size: float, most: float, rng: random.Random, budget: Budget
) -> Instance | None:
    """An alliance of about ``size`` among at most so many of the vertices closest to the seeds."""
    retention, sources = rng.choice(RETENTIONS), instance.seeds
    if rng.random() < 0.5:  # lean towards one supporter, since which to recruit decides the rest
        seed = pick(sources, rng)
        row = slice(instance.indptr[seed], instance.indptr[seed + 1])
        able = instance.floor[instance.indices[row]] <= cap
        if instance.take is not None:
            able &= instance.take[row] > 0
        if able.any():
            sources = np.append(sources, np.int32(pick(instance.indices[row][able], rng)))
    count = size
    while count < MOST_OF_IT * instance.n:
        ranked = diffuse(instance, sources, cap, int(count), retention, budget)[: int(count)]
        region = within(instance, union(ranked, instance.seeds), budget)
        if count >= min(most, len(ranked) + 1) or (region and region.n * GROWTH > size):
            return region
        count = min(most, count * GROWTH)
    return capped(instance, cap, budget)


def seeded(search: Search, rng: random.Random) -> Instance:
    """The whole instance, with a promising vertex for a seed if it has none.

    That is a member of the best answer, or a vertex that needs little and whose neighbours do too.
    """
    instance = search.instance
    if len(instance.seeds):
        return instance
    if search.best is not None and rng.random() < FROM_MEMBER:
        return instance.with_seeds([pick(search.best, rng)])
    whole = search.core

    def burden(v: int) -> float:
        floors = np.sort(whole.floor[whole.indices[whole.indptr[v] : whole.indptr[v + 1]]])
        return float(whole.floor[v] * floors[: len(floors) // 2 + 1].mean()) if len(floors) else 0

    chosen = min((rng.randrange(whole.n) for _ in range(TOURNAMENT)), key=burden)
    return instance.with_seeds(whole.lift(np.array([chosen], np.int32)))


def scapegoat(instance: Instance, members: Ints, rng: random.Random) -> Ints:
    """One member to do without, the needier the likelier. Nobody if all are seeds."""
    free = np.setdiff1d(members, instance.seeds, assume_unique=True)
    if not len(free):
        return NOBODY
    weights = np.cumsum(instance.floor[free] ** rng.choice((1, 2)))
    return free[where(weights > rng.random() * weights[-1])[:1]]


def pick(vertices: Ints, rng: random.Random) -> int:
    return int(vertices[rng.randrange(len(vertices))])


def union(*parts: Ints) -> Ints:
    """Like ``np.union1d``, whose hashing takes most of a second on a million vertices."""
    joined = np.sort(np.concatenate(parts))
    return joined[np.append(True, joined[1:] != joined[:-1])[: len(joined)]]
