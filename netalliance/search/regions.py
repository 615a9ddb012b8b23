"""Small parts of a graph to search in. Most cost only their own size, however large the graph.

Each is an alliance that holds the seeds, or None if there is none there. Leaving out those whose
floor is above a cap keeps a search from sliding into the giant alliance.
"""

import math
import random

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.budget import Budget
from netalliance._kernels.explore import diffuse
from netalliance._kernels.instance import NOBODY, Instance
from netalliance.model.cores import core, where
from netalliance.search.state import Search

# A region whose alliance is too small is tried again this much larger, or by its square,
# but among no more than so many times its size.
GROWTH, SOUGHT = 2, 16
# Of the vertices that a region is cut from, the diffusion leaves from one in so many.
MET = 2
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


def capped(whole: Instance, cap: float, budget: Budget, banned: Ints = NOBODY) -> Instance | None:
    """The core without those too needy for the cap, or banned."""
    budget.charge(VERTEX_WORK * whole.n // 4)
    return core(whole, union(where(whole.floor > cap), whole.excluded, banned), budget)


def around(
    instance: Instance,
    members: Ints,
    cap: float,
    size: float,
    budget: Budget,
    banned: Ints = NOBODY,
) -> Instance | None:
    """An alliance of about ``size`` among these members of alliances and those closest to them."""
    return _grown(instance, members, members, 1, cap, size, budget, banned)


def nearby(
    instance: Instance, cap: float, size: float, rng: random.Random, budget: Budget
) -> Instance | None:
    """An alliance of about ``size`` among the vertices closest to the seeds."""
    retention, sources = rng.choice(RETENTIONS), instance.seeds
    if rng.random() < 0.5:  # lean towards one supporter, since which to recruit decides the rest
        supporters, _ = instance.supporters(pick(sources, rng))
        if len(able := supporters[instance.floor[supporters] <= cap]):
            sources = np.append(sources, np.int32(pick(able, rng)))
    return _grown(instance, sources, instance.seeds, retention, cap, size, budget, NOBODY)


def _grown(
    instance: Instance,
    sources: Ints,
    kept: Ints,
    retention: float,
    cap: float,
    size: float,
    budget: Budget,
    banned: Ints,
) -> Instance | None:
    """Take ever more of those closest to the sources, until enough of them survive the peeling."""
    count, most, leapt = math.ceil(size), SOUGHT * size, False
    while count < MOST_OF_IT * instance.n:
        # A diffusion meets several vertices for each that it leaves from, and ranks those too.
        ranked = diffuse(instance, sources, cap, max(len(sources), count // MET), retention, budget)
        region = within(instance, union(ranked[:count], kept), budget, banned)
        if region is not None and leapt and region.n > GROWTH * size:
            closer = region.locate(union(ranked[: count // GROWTH], kept))
            return within(region, closer, budget) or region
        gained = 0 if region is None else region.n - len(kept)
        if gained * GROWTH > size - len(kept) or count >= most or len(ranked) < count // MET:
            return region
        leapt = gained * GROWTH**2 < size - len(kept)
        count = math.ceil(min(most, count * GROWTH ** (1 + leapt)))
    return capped(instance, cap, budget, banned)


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
