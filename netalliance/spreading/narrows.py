"""The narrow rounds, in which few vertices join, of a cascade that only just sustains itself.

On a large graph there are thousands of them, and then one avalanche through all the rest. Testing
each member by a cascade of its own would run both again and again.
"""

import math

import numpy as np
from numpy.typing import NDArray

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance
from netalliance._kernels.core.support import spread
from netalliance._kernels.spread.vital import WIDEST, vital

STRETCHES = 3  # the rounds are cut into so many runs, and the narrowest of each is traced back
# A cascade has tipped once a round after the last narrow one has TIPPED * √n vertices.
TIPPED = 1.0


class Narrows:
    def __init__(self, instance: Instance, members: Ints, budget: Budget) -> None:
        self._instance, self._count, self._budget, i = instance, len(members), budget, instance
        self._order, rounds = spread(i.indptr, i.indices, i.give, i.need, members, i.n)
        self._widths = np.bincount(rounds)
        self._ends = np.cumsum(self._widths)
        budget.charge(i.arcs + 12 * i.n)

    def vital(self, goal: int) -> NDArray[np.bool_]:
        """Which vertices are members without whom fewer than ``goal`` join. It may miss some."""
        instance, widths, ends = self._instance, self._widths, self._ends
        found = np.zeros(instance.n, bool)
        for stretch in np.array_split(np.flatnonzero(ends - widths < goal)[1:], STRETCHES):
            r = stretch[::-1][widths[stretch][::-1].argmin()] if len(stretch) else 0
            if r and widths[r] <= WIDEST:
                start = self._order[: ends[r]]
                found[vital(instance, start, self._count, int(widths[r]), self._budget)] = True
        if goal == instance.n:
            found[vital(instance, self._order, self._count, 0, self._budget)] = True
        return found

    def tipped(self) -> int:
        """How many have joined when the last avalanche is under way. Everyone, if there is none."""
        n = self._instance.n
        wide = np.flatnonzero(self._widths >= TIPPED * math.sqrt(n))
        narrow = np.flatnonzero(self._widths[: wide.max(initial=0)] <= WIDEST)
        return int(self._ends[wide[wide > narrow[-1]][0]]) if len(narrow) else n
