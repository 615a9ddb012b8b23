"""Partition crossover: the cheaper of two answers in each place where they are independent."""

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance.spreading.task import Task

# One child is made for each of these: the share that it keeps of the better answer's own members.
KEPT = (0, 1 / 16, 1 / 4)


def crossover(task: Task, better: Ints, other: Ints, budget: Budget) -> Ints:
    """An answer that costs no more than ``better``. It need not be minimal.

    Once some members' cascade has stalled, each component of the inactive vertices can be finished
    by either answer. The common members seldom get far enough to break the graph up, so the most
    promising of the better answer's are added to them.
    """
    best = better
    if task.spare:  # the two answers then reach different vertices
        return best
    common, own = np.intersect1d(better, other), np.setdiff1d(better, other)
    own = own[np.argsort(-task.promise[own], kind="stable")]
    cascade = task.cascade(budget, common)
    for count in sorted({int(share * len(own)) for share in KEPT}):
        cascade.extend(own[:count], task.n)
        left = task.left(cascade.lacks, budget)
        place, parents = left.instance.components(), (left.locate(better), left.locate(other))
        ours, theirs = (np.bincount(place[p], left.price[p], left.n) for p in parents)
        swapped = (theirs < ours)[place]
        rest = np.append(parents[0][~swapped[parents[0]]], parents[1][swapped[parents[1]]])
        child = np.concatenate([common, own[:count], left.names[rest]])
        best = min(best, child, key=task.cost)
        budget.charge(20 * task.n + left.volume)
    return best
