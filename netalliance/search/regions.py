"""Small parts of a graph to search in. Most cost only their own size, however large the graph.

Each is an alliance that holds the seeds, or None if there is none there. Leaving out those whose
least cost is above a cap keeps a search from sliding into the giant alliance.
"""

import math
import random
from dataclasses import dataclass

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.explore import diffuse
from netalliance._kernels.core.instance import NOBODY, Instance
from netalliance.model.cores import core, union, where
from netalliance.search.draws import Range, log_uniform
from netalliance.search.state import Search

# The work on each vertex of a region that is done outside the kernels.
VERTEX_WORK = 12


@dataclass(frozen=True)
class _Params:
    # A region is cut from the closest vertices. While too few survive peeling, their number is
    # multiplied by growth, or by its square if very few do, up to max_count * the size sought.
    growth: float = 2.0
    max_count: float = 16.0
    surviving: float = 0.25  # ``first_of`` is content once its core has this share of the count
    met: float = 2.0  # a diffusion pushes from (the number of vertices to rank) / met vertices
    # A region that is to hold this share of the vertices or arcs is all of it.
    whole_share: float = 0.5
    # In that test, its share of the arcs counts as at most so many times its share of the vertices.
    # Where a few hubs have most arcs, the rest is leaves, among which an engine loses its way.
    hubs: float = 1.5
    # The range of the ``power`` of ``diffuse``, which divides a vertex's mass by about degree **
    # power. At 1 a region leans to leaves, and near 0 to the dense part.
    power: Range = (0.2, 1.0)
    lean: float = 0.5  # the share of fresh regions that also diffuse from one supporter of a seed
    # Without seeds, a fresh region lies around a member of the best answer, or else around the
    # cheapest of some random vertices.
    from_member: float = 0.25  # how often it lies around a member
    tournament: Range = (4.0, 4000.0)  # the range of the number of random vertices


PARAMS = _Params()


def within(
    instance: Instance, vertices: Ints, budget: Budget, without: Ints = NOBODY
) -> Instance | None:
    """The core of these ascending vertices, which hold the seeds, less those in ``without``."""
    budget.charge(VERTEX_WORK * len(vertices))
    part = instance.induced(vertices, budget)
    return core(part, part.locate(instance.lift(without)), budget)


def capped(whole: Instance, cap: float, budget: Budget, without: Ints = NOBODY) -> Instance | None:
    """The core without those too needy for the cap, and without these others."""
    budget.charge(VERTEX_WORK * whole.n // 4)
    return core(whole, union(where(whole.least_cost > cap), whole.excluded, without), budget)


def around(
    instance: Instance,
    members: Ints,
    cap: float,
    size: float,
    rng: random.Random,
    budget: Budget,
    without: Ints = NOBODY,
) -> Instance | None:
    """An alliance of about ``size`` among these members of alliances and those closest to them."""
    members = union(members, instance.seeds)
    return _grown(instance, members, members, cap, size, rng, budget, without)


def nearby(
    instance: Instance, cap: float, size: float, rng: random.Random, budget: Budget
) -> Instance | None:
    """An alliance of about ``size`` among the vertices closest to the seeds."""
    sources = sources_of(instance, cap, rng)
    return _grown(instance, sources, instance.seeds, cap, size, rng, budget, NOBODY)


def closest(
    instance: Instance, cap: float, count: float, rng: random.Random, budget: Budget
) -> Ints | None:
    """So many vertices nearest the seeds, ascending. None if that is most of the graph."""
    if count >= PARAMS.whole_share * instance.n:
        return None
    sources = sources_of(instance, cap, rng)
    ranked = diffuse(instance, sources, cap, math.ceil(count / PARAMS.met), budget)
    chosen = union(ranked[: math.ceil(count)], instance.seeds)
    return chosen if instance.volume(chosen) < PARAMS.whole_share * instance.arcs else None


def first_of(
    instance: Instance, ranked: Ints, count: float, budget: Budget, insist: bool = False
) -> Instance | None:
    """The core of the first ``count`` of a ranking, or of as many more as it takes to have one.

    It stops at half of the graph, unless it is told to ``insist``.
    """
    taken, most = count, min(len(ranked), max(count, (insist or PARAMS.whole_share) * instance.n))
    while True:
        region = within(instance, union(ranked[: math.ceil(taken)], instance.seeds), budget)
        if taken >= most or (region is not None and region.n > PARAMS.surviving * count):
            return region
        taken = min(most, PARAMS.growth * taken)


def sources_of(instance: Instance, cap: float, rng: random.Random) -> Ints:
    """The seeds, and perhaps a supporter of one, since the first recruit decides the rest."""
    sources = instance.seeds
    if rng.random() < PARAMS.lean:
        supporters, _ = instance.supporters(pick(sources, rng))
        if len(able := supporters[instance.least_cost[supporters] <= cap]):
            return np.append(sources, np.int32(pick(able, rng)))
    return sources


def _grown(
    instance: Instance,
    sources: Ints,
    kept: Ints,
    cap: float,
    size: float,
    rng: random.Random,
    budget: Budget,
    without: Ints,
) -> Instance | None:
    """Take ever more of those closest to the sources, until enough of them survive the peeling."""
    count, most, leapt = math.ceil(size), PARAMS.max_count * size, False
    power = rng.uniform(*PARAMS.power)
    share = 0.0  # of the arcs, for each vertex taken
    while not _is_nearly_all(instance, count, count * share):
        # A diffusion meets several vertices for each that it pushes from, and ranks those too.
        ranked = diffuse(
            instance, sources, cap, max(len(sources), int(count / PARAMS.met)), budget, power
        )
        chosen = union(ranked[:count], kept)
        share = instance.volume(chosen) / len(chosen) / max(1, instance.arcs)
        region = within(instance, chosen, budget, without)
        if region is not None and leapt and region.n > PARAMS.growth * size:
            closer = region.locate(union(ranked[: int(count / PARAMS.growth)], kept))
            return within(region, closer, budget) or region
        gained = 0 if region is None else region.n - len(kept)
        if (
            gained * PARAMS.growth > size - len(kept)
            or count >= most
            or len(ranked) < int(count / PARAMS.met)
        ):
            return region
        leapt = gained * PARAMS.growth**2 < size - len(kept)
        count = math.ceil(min(most, count * PARAMS.growth ** (1 + leapt)))
        further = count * PARAMS.growth
        nears_whole = share and _is_nearly_all(instance, further, further * share)
        if nears_whole and region and not leapt and region.arcs * PARAMS.growth**2 < instance.arcs:
            return region  # somewhat too small is better than far too large
    return capped(instance, cap, budget, without)


def _is_nearly_all(instance: Instance, count: float, arc_share: float) -> bool:
    """Whether so many vertices, with this share of the arcs, might as well be the whole graph."""
    share = count / instance.n
    return max(share, min(arc_share, PARAMS.hubs * share)) >= PARAMS.whole_share


def seeded(search: Search, rng: random.Random) -> Instance:
    """The whole instance, with a promising vertex for a seed if it has none.

    That is a member of the best answer, or a vertex whose support is likely to be cheap.
    """
    instance = search.instance
    if len(instance.seeds):
        return instance
    if search.best is not None and rng.random() < PARAMS.from_member:
        return instance.with_seeds([pick(instance.without_witnesses(search.best), rng)])
    whole = search.core
    # More than a small share of the vertices would always give the same one.
    count = min(round(log_uniform(*PARAMS.tournament, rng)), 1 + whole.real // 8)
    draws = np.random.default_rng(rng.getrandbits(64))
    drawn = whole.lift(draws.integers(whole.real, size=count, dtype=np.int32))
    burden = instance.least_cost[drawn] + (search.guide.support(drawn) if search.guide else 0)
    return instance.with_seeds([drawn[burden.argmin()]])


def needy_member(instance: Instance, members: Ints, rng: random.Random) -> Ints:
    """One member to do without, the needier the likelier. Nobody if all are seeds."""
    free = np.setdiff1d(instance.without_witnesses(members), instance.seeds, assume_unique=True)
    if not len(free):
        return NOBODY
    weights = np.cumsum(instance.least_cost[free] ** rng.choice((1, 2)))
    return free[where(weights > rng.random() * weights[-1])[:1]]


def pick(vertices: Ints, rng: random.Random) -> int:
    return int(vertices[rng.randrange(len(vertices))])
