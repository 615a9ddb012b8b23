"""The best alliance seen around each vertex, for the searches of its neighbours to start from."""

from collections.abc import Iterable

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.budget import Budget
from netalliance._kernels.instance import Instance
from netalliance._kernels.peel import refine
from netalliance.search.regions import union

# A search gets this many hints, chosen among so many of its neighbours' cheapest alliances.
HINTS, CANDIDATES = 4, 24
# A supporter who has yet to be recruited brings about this many members in all.
RECRUIT = 2


class Known:
    def __init__(self, instance: Instance, alliances: Iterable[Ints] = ()) -> None:
        self._instance = instance
        self._cost = np.full(instance.n, np.inf)
        self._which = np.full(instance.n, -1)
        self._alliances: list[Ints] = []
        for members in alliances:
            self.add(members)

    def add(self, members: Ints) -> None:
        cost = self._instance.cost_of(members)
        if len(helped := members[self._cost[members] > cost]):
            self._cost[helped], self._which[helped] = cost, len(self._alliances)
            self._alliances.append(members)

    def near(self, vertices: Ints) -> list[Ints]:
        """The alliances of these vertices and of their supporters."""
        met = np.concatenate([vertices, *(self._supporters(v)[0] for v in vertices.tolist())])
        return [self._alliances[i] for i in np.unique(self._which[met]) if i >= 0]

    def around(self, v: int) -> Ints | None:
        """A minimal alliance around v: from its own, or by joining those of enough supporters."""
        instance, (supporters, weights) = self._instance, self._supporters(v)
        enough = (
            np.searchsorted(np.cumsum(weights), instance.need[v]) + 1 if instance.need[v] else 0
        )
        seeded, found = instance.with_seeds([v]), []
        for sources in (self._which[[v]], np.unique(self._which[supporters[:enough]])):
            if np.all(sources >= 0):
                joined = seeded.induced(union(seeded.seeds, *(self._alliances[i] for i in sources)))
                found.append(joined.lift(refine(joined, v, Budget())))
        return min(found, key=instance.cost_of, default=None)

    def hints(self, v: int) -> tuple[Ints, ...]:
        """The supporters' alliances that v could join at least cost."""
        instance, (supporters, weights) = self._instance, self._supporters(v)
        need, typical = (
            int(instance.need[v]),
            1 if instance.typical is None else instance.typical[v],
        )

        def estimate(members: Ints) -> float:
            inside = members.take(members.searchsorted(supporters), mode="clip") == supporters
            lack = max(0, need - int(weights[inside].sum())) / typical
            return instance.cost_of(members) * (1 + RECRUIT * lack / len(members))

        cheapest = [i for i in dict.fromkeys(self._which[supporters].tolist()) if i >= 0]
        candidates = (self._alliances[i] for i in cheapest[:CANDIDATES])
        return tuple(sorted(candidates, key=estimate)[:HINTS])

    def _supporters(self, v: int) -> tuple[Ints, np.ndarray]:
        """With their weights, by the rising cost of their alliances."""
        instance = self._instance
        row = slice(instance.indptr[v], instance.indptr[v + 1])
        neighbours = instance.indices[row]
        weights = np.ones(len(neighbours), int) if instance.take is None else instance.take[row]
        order = np.argsort(self._cost[neighbours], kind="stable")
        order = order[weights[order] > 0]
        return neighbours[order], weights[order]
