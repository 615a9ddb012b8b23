"""Presolve: settle what reductions and small components can, and search only the rest."""

from dataclasses import dataclass

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance
from netalliance._kernels.exact.reduce import Reduction
from netalliance.model.cores import as_whole, union, where
from netalliance.model.instances import make_instance
from netalliance.proofs.tree import Tree
from netalliance.search.part import Part
from netalliance.search.state import Search

# The Python around the search of one component, as work.
COMPONENT_WORK = 50_000


@dataclass(frozen=True)
class _Params:
    min_seeds: int = 8  # without witnesses, fewer seeds leave nothing to settle
    min_volume: float = 0.02  # the seeds or the best answer must have this share of the arcs
    passes: float = 30.0  # over the graph, for each reduction
    small: int = 400  # a component of up to so many vertices goes to the branch and bound
    component_work: float = 2e6  # for one such
    max_work: float = 1e8  # for them all
    time_share: float = 0.15  # of the time left, for each step


PARAMS = _Params()


def applies(search: Search) -> bool:
    """Whether it may settle much, and the search is already known to read much of the graph."""
    instance = search.instance
    enough = 1 if instance.real < instance.n else PARAMS.min_seeds
    if len(instance.seeds) < enough or instance.connected or search.is_part or search.over:
        return False
    known = instance.seeds if search.best is None else search.best
    return instance.volume(known) >= PARAMS.min_volume * instance.arcs


def presolve(search: Search) -> Search | None:
    """The search of what is left open, which reports to this one. None if nothing is left."""
    core = search.core

    def budget(work: float) -> Budget:
        return search.budget.part(work, PARAMS.time_share * search.budget.seconds_left)

    reduction, work = Reduction(core), PARAMS.passes * (core.arcs + core.n)
    reduction.probe(budget(work))
    reduction.dominate(budget(work))
    fixed, (vertices, seeds, rows) = core.lift(reduction.fixed()), reduction.rest()
    names = core.lift(vertices)
    if len(seeds):
        cost = np.ones(len(vertices)) if core.cost is None else core.cost[vertices]
        cost[seeds] = 0  # they are paid for
        real = len(core.without_witnesses(vertices))
        rest = make_instance(rows, cost, core.grain, core.unit, real, sparing=True)
        rest = rest.with_seeds(seeds)
        members, still_open = _solve_small(rest, budget(PARAMS.max_work * search.effort))
        fixed = union(fixed, names[members])
        if len(still_open):
            seeds = np.intersect1d(seeds, still_open, assume_unique=True)
            part = rest.with_seeds(seeds).induced(still_open)
            return Part(search, as_whole(part), names[still_open], fixed)
    search.keep(fixed, "exact")
    search.bound(search.instance.cost_of(fixed))
    return None


def _solve_small(rest: Instance, budget: Budget) -> tuple[Ints, Ints]:
    """The best alliances of the components that are soon proved, and the other components."""
    labels = rest.components()
    order = np.argsort(labels, kind="stable").astype(np.int32)
    sizes, is_seed = np.bincount(labels), np.zeros(rest.n, bool)
    ends, is_seed[rest.seeds] = np.cumsum(sizes), True
    is_open = np.bincount(labels, is_seed) > 0
    members = [rest.seeds[:0]]
    for label in np.argsort(sizes, kind="stable"):
        if budget.over or sizes[label] > PARAMS.small:
            break
        if is_open[label]:
            vertices = order[ends[label] - sizes[label] : ends[label]]
            part = rest.with_seeds(vertices[is_seed[vertices]]).induced(vertices)
            search = Search(as_whole(part), 0, peeled=True)
            search.begin("exact")
            tree = Tree(search)
            tree.report(PARAMS.component_work)
            budget.charge(COMPONENT_WORK + tree.work)
            if search.proved:
                members.append(vertices[search.findings().best])
                is_open[label] = False
    return np.concatenate(members), where(is_open[labels])
