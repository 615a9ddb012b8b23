"""The answers to a family of queries, one for each vertex, for the others to start from."""

import random
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from netalliance._kernels import Ints, Longs
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance, look_up
from netalliance._kernels.core.peel import refine
from netalliance.model.cores import make_minimal, union
from netalliance.search.regions import around


@dataclass(frozen=True)
class _Params:
    hints: int = 4  # for one search
    candidates: int = 24  # a vertex's hints come from so many of its supporters' alliances
    recruit: float = 2.0  # a supporter who has yet to be recruited brings so many members in all
    mending_region: float = 4.0  # an alliance is mended among so many times its size


PARAMS = _Params()


class Known(ABC):
    """Alliances of a whole instance, and the query that each of its vertices stands for."""

    instance: Instance

    @abstractmethod
    def __init__(self, instance: Instance, alliances: Iterable[Ints] = ()) -> None: ...

    @abstractmethod
    def query(self, v: int) -> Instance: ...

    @abstractmethod
    def add(self, members: Ints) -> None: ...

    @abstractmethod
    def near(self, vertices: Ints) -> list[Ints]:
        """The alliances that are of use to the queries of these vertices."""

    @abstractmethod
    def answer(self, v: int) -> Ints | None:
        """A minimal answer to v's query that takes no search, if there is one."""

    @abstractmethod
    def start(self, v: int) -> tuple[Ints | None, tuple[Ints, ...]]:
        """What v's search starts from: a minimal answer and, if there is that, hints."""


class KnownAround(Known):
    """The query of a vertex is for an alliance that holds it."""

    def __init__(self, instance: Instance, alliances: Iterable[Ints] = ()) -> None:
        self.instance = instance
        self._cost = np.full(instance.n, np.inf)
        self._which = np.full(instance.n, -1)
        self._alliances: list[Ints] = []
        for members in alliances:
            self.add(members)

    def query(self, v: int) -> Instance:
        return self.instance.with_seeds(np.append(v, self.instance.seeds))

    def add(self, members: Ints) -> None:
        cost = self.instance.cost_of(members)
        if len(helped := members[self._cost[members] > cost]):
            self._cost[helped], self._which[helped] = cost, len(self._alliances)
            self._alliances.append(members)

    def near(self, vertices: Ints) -> list[Ints]:
        """The alliances of these vertices and of their supporters."""
        supporters = (self.instance.supporters(v)[0] for v in vertices.tolist())
        met = np.concatenate([vertices, *supporters])
        return [self._alliances[i] for i in np.unique(self._which[met]) if i >= 0]

    def answer(self, v: int) -> Ints | None:
        return self._around(v, *self._supporters(v))

    def start(self, v: int) -> tuple[Ints | None, tuple[Ints, ...]]:
        ranked = self._supporters(v)
        found = self._around(v, *ranked)
        return found, () if found is None else self._hints(v, *ranked)

    def _around(self, v: int, supporters: Ints, weights: Longs) -> Ints | None:
        """From v's own alliance, or by joining those of enough supporters."""
        instance, need = self.instance, self.instance.need[v]
        enough = np.cumsum(weights).searchsorted(need) + 1 if need else 0
        seeded, found = self.query(v), []
        for sources in (self._which[[v]], np.unique(self._which[supporters[:enough]])):
            if np.all(sources >= 0) and (len(sources) or len(seeded.seeds) == 1):
                joined = seeded.induced(union(seeded.seeds, *(self._alliances[i] for i in sources)))
                found.append(joined.lift(refine(joined, v, Budget())))
        return min(found, key=instance.cost_of, default=None)

    def _hints(self, v: int, supporters: Ints, weights: Longs) -> tuple[Ints, ...]:
        """The supporters' alliances that v could join at least cost."""
        instance, need = self.instance, int(self.instance.need[v])
        typical = 1 if instance.typical is None else instance.typical[v]

        def estimate(members: Ints) -> float:
            _, inside = look_up(members, supporters)
            lack = max(0, need - int(weights[inside].sum())) / typical
            return instance.cost_of(members) * (1 + PARAMS.recruit * lack / len(members))

        cheapest = [i for i in dict.fromkeys(self._which[supporters].tolist()) if i >= 0]
        candidates = (self._alliances[i] for i in cheapest[: PARAMS.candidates])
        return tuple(sorted(candidates, key=estimate)[: PARAMS.hints])

    def _supporters(self, v: int) -> tuple[Ints, Longs]:
        """With their weights, by the rising cost of their alliances."""
        supporters, weights = self.instance.supporters(v)
        order = np.argsort(self._cost[supporters], kind="stable")
        return supporters[order], weights[order]


class KnownWithout(Known):
    """The query of a vertex is for an alliance without it.

    Only the members of the first alliance that is given have queries.
    """

    def __init__(self, instance: Instance, alliances: Iterable[Ints] = ()) -> None:
        self.instance = instance
        self._first, *others = alliances
        self._cheapest = self._first
        self._cost = np.full(len(self._first), np.inf)  # of the best answer to each query
        self._which = np.full(len(self._first), -1)
        self._alliances: list[Ints] = []
        for members in others:
            self.add(members)

    def query(self, v: int) -> Instance:
        return self.instance.with_seeds(self.instance.seeds, np.array([v], np.int32))

    def add(self, members: Ints) -> None:
        cost = self.instance.cost_of(members)
        if cost < self.instance.cost_of(self._cheapest):
            self._cheapest = members
        if (helped := ~look_up(members, self._first)[1] & (self._cost > cost)).any():
            self._cost[helped], self._which[helped] = cost, len(self._alliances)
            self._alliances.append(members)

    def near(self, vertices: Ints) -> list[Ints]:
        best = np.unique(self._which[self._first.searchsorted(vertices)])
        return [self._first, self._cheapest, *(self._alliances[i] for i in best if i >= 0)]

    def answer(self, v: int) -> Ints | None:
        if (which := self._which[self._first.searchsorted(v)]) < 0:
            return None
        alliance = self.instance.induced(self._alliances[which])
        return alliance.lift(make_minimal(alliance, v, Budget()))

    def start(self, v: int) -> tuple[Ints | None, tuple[Ints, ...]]:
        hint = self._cheapest[self._cheapest != v]
        found = (self.answer(v), self._mended(v, hint) if len(hint) else None)
        start = min((x for x in found if x is not None), key=self.instance.cost_of, default=None)
        return start, () if start is None or not len(hint) else (hint,)

    def _mended(self, v: int, rest: Ints) -> Ints | None:
        """An alliance near what is left of one without v, which keeps as much of that as it can."""
        query, budget = self.query(v), Budget()
        size = PARAMS.mending_region * len(rest)
        region = around(query, rest, np.inf, size, random.Random(int(v)), budget)
        if region is None:
            return None
        kept = look_up(rest, region.lift(np.arange(region.n)))[1]
        order = np.lexsort((-region.least_cost, kept)).astype(np.int32)
        return region.lift(make_minimal(region, v, budget, order))
