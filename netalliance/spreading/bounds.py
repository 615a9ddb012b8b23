"""Lower bounds from disjoint parts, each solved as if everyone outside it were active.

An answer's members within a part activate all of that part, so the parts' least costs add up. Parts
are merged level by level, and the last level is the graph's components, whose solution is exact.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from netalliance._kernels import Floats, Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance
from netalliance._kernels.core.ordering import ascending
from netalliance._kernels.core.rows import assemble
from netalliance._kernels.spread.branch import Branching
from netalliance._kernels.spread.clusters import merge
from netalliance.model.prepared import row_sums
from netalliance.spreading.task import Task


@dataclass(frozen=True)
class _Params:
    largest: int = 256  # vertices in a part, before the last level
    growth: int = 2  # the factor by which each level's parts may be larger
    level_share: float = 0.4  # of the work that is left, the most that one level gets
    crowding: float = 8.0  # a part may take this many even shares of its level's work
    merging_work: int = 25  # for each slot and level


PARAMS = _Params()
# A *tie* is the share of a vertex's support that one neighbour gives, as an integer out of this.
WHOLE_TIE = 2**24


class Solved(NamedTuple):
    members: Ints  # they activate each part if its outsiders are active, and need not be minimal
    bounds: Floats  # for each part


def solve_parts(
    task: Task, part: Ints, members: Ints, bounds: ArrayLike, each: float, budget: Budget
) -> Solved:
    """Improve an answer and the parts' bounds, by branch and bound with so much work on ``each``.

    If some vertices may stay inactive, there must be only one part.
    """
    instance = task.instance
    inside = part[task.owners] == part[instance.indices]
    if not inside.all():
        take = np.ones(instance.arcs, np.int64) if instance.take is None else instance.take
        need = instance.need - row_sums(take * ~inside, np.diff(instance.indptr))
        indptr = np.append(0, np.cumsum(inside))[instance.indptr].astype(np.int32)
        takes, gives = (None if w is None else w[inside] for w in (instance.take, instance.give))
        rows = indptr, instance.indices[inside], need, instance.least_cost, takes, gives
        instance = Instance(*rows, *instance.parts[6:])
    vertices = np.lexsort((-task.influence, task.price, part)).astype(np.int32)
    starts = np.append(0, np.cumsum(np.bincount(part))).astype(np.int64)
    is_member, raised = np.zeros(task.n, np.uint8), np.array(bounds, float)
    is_member[members] = True
    branching = Branching(instance, task.price, budget)
    branching.solve(vertices, starts, task.spare, is_member, raised, each)
    return Solved(np.flatnonzero(is_member).astype(np.int32), raised)


def prove(task: Task, members: Ints, budget: Budget) -> Iterator[tuple[Ints, float]]:
    """Answers that cost no more than this one, each with a lower bound, until the budget ends."""
    last = np.zeros(task.n, np.int32) if task.spare else task.instance.components()
    bounds = floor = solve_parts(task, last, members, np.zeros(last.max() + 1), 0, budget).bounds
    yield members, float(bounds.sum())
    if not task.spare:
        own = np.zeros(task.n)  # each part's bound, at one of its vertices
        for part in _levels(task, budget):
            work = PARAMS.level_share * budget.work_left
            each, level = PARAMS.crowding * work / (part.max() + 1), budget.part(work)
            found = solve_parts(task, part, members, np.bincount(part, own), each, level).bounds
            budget.charge(level.used)
            own, chosen = np.zeros(task.n), np.empty(len(found), np.intp)
            chosen[part] = np.arange(task.n)
            own[chosen] = found
            bounds = np.maximum(floor, np.bincount(last, own))
            yield members, float(bounds.sum())
    budget.check()
    costs = np.bincount(last[members], task.price[members], len(bounds))
    each = budget.work_left / max(1, int(np.sum(bounds < costs)))
    members, bounds = solve_parts(task, last, members, bounds, each, budget)
    yield members, float(bounds.sum())


def _levels(task: Task, budget: Budget) -> Iterator[Ints]:
    """Each vertex's part, for ever larger parts. Those with the strongest ties merge first."""
    instance = task.instance
    take = 1 if instance.take is None else instance.take
    ties = (WHOLE_TIE * (take / np.maximum(instance.totals(), 1)[task.owners])).astype(np.int64)
    part, sizes = np.arange(task.n, dtype=np.int32), np.ones(task.n, np.int64)
    tails, heads, largest = task.owners, instance.indices, PARAMS.growth
    while largest <= min(PARAMS.largest, task.n // 2):
        budget.charge(PARAMS.merging_work * (len(ties) + task.n))
        budget.check()
        indptr, heads, summed = assemble(len(sizes), tails, heads, ties, ties)
        assert summed is not None
        tails = np.repeat(np.arange(len(sizes), dtype=np.int32), np.diff(indptr))
        once = tails < heads
        tails, heads, ties = tails[once], heads[once], summed[once]
        strength = ties / np.sqrt(sizes[tails] * sizes[heads])
        order = ascending((-strength).astype(np.float32))
        merged = merge(sizes, tails[order], heads[order], largest)
        part, tails, heads = merged[part], merged[tails], merged[heads]
        sizes, largest = np.bincount(part).astype(np.int64), largest * PARAMS.growth
        budget.check()
        yield part
