"""A target set problem on numbered vertices, and what is left of it once some are active."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from netalliance._kernels import Floats, Ints, Longs
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import NOBODY, Instance
from netalliance._kernels.core.support import spread
from netalliance._kernels.spread.cascade import Cascade
from netalliance._kernels.spread.vital import WIDEST, vital

# Fewer members than this are simply tested one by one.
MANY = 300
# Pruning looks for vital members after this much work or, if more, so many cascades through all.
# Each further look comes later by a factor.
PRUNING_WORK, PRUNING_PASSES, PRUNING_GROWTH = 1e6, 10, 1.25
STRETCHES = 4  # of a cascade's rounds, in each of which the narrowest round is looked at


@dataclass(frozen=True, eq=False)
class Task:
    """Make at least ``goal`` vertices active, by members of the least total ``price``.

    A vertex that may not be a member has an infinite price. ``names`` are the vertices' numbers in
    the task that this one is left of.
    """

    instance: Instance
    price: Floats
    goal: int
    names: Ints

    @property
    def n(self) -> int:
        return self.instance.n

    @property
    def spare(self) -> int:
        """How many vertices may stay inactive."""
        return self.n - self.goal

    @property
    def volume(self) -> int:
        """The work of one cascade through everyone."""
        return self.instance.arcs + 12 * self.n

    @cached_property
    def owners(self) -> Ints:
        """The vertex of each slot."""
        return np.repeat(np.arange(self.n, dtype=np.int32), np.diff(self.instance.indptr))

    @cached_property
    def influence(self) -> Floats:
        """What each vertex gives to others, in their typical weights. Plainly it is the degree."""
        instance = self.instance
        if instance.give is None or instance.typical is None:
            return np.diff(instance.indptr).astype(float)
        given = np.minimum(instance.give, instance.need[instance.indices])
        shares = given / instance.typical[instance.indices]
        return np.bincount(self.owners, shares, self.n).astype(float)

    @cached_property
    def promise(self) -> Floats:
        """Influence for each unit of price, with the vertex itself for one more."""
        with np.errstate(divide="ignore"):
            return (self.influence + 1) / self.price

    @cached_property
    def ranking(self) -> Ints:
        """Those who may be members, the most promising first."""
        order = np.argsort(-self.promise, kind="stable").astype(np.int32)
        return order[np.isfinite(self.price[order])]

    @cached_property
    def holdouts(self) -> "Task":
        """What is left after twice as many of the most promising vertices as activate half of all.

        The large cascade has then tipped, and what resists is the tight clusters.
        """
        cascade = self.cascade(budget := Budget())
        tipping = len(cascade.extend(self.ranking, (self.n + 1) // 2))
        cascade.extend(self.ranking[: 2 * tipping], self.n)
        return self.left(cascade.lacks, budget)

    def cost(self, members: Ints) -> float:
        return float(self.price[members].sum())

    def cascade(self, budget: Budget, members: Ints = NOBODY) -> Cascade:
        cascade = Cascade(self.instance, budget)
        cascade.extend(members, self.n)
        return cascade

    def minimal(self, members: Ints, budget: Budget) -> Ints:
        """A minimal answer within this one, ascending. The least promising members go first."""
        needed = self.surely_needed(members, budget)
        rest = self.rising(np.setdiff1d(members, needed))
        work = max(PRUNING_WORK, PRUNING_PASSES * self.volume)
        while len(rest):
            kept, rest = self.cascade(budget, needed).prune(rest, self.goal, work)
            needed, work = np.append(needed, kept), PRUNING_GROWTH * work
            if len(rest):
                found = self._vital(np.append(needed, rest), budget)[rest]
                needed, rest = np.append(needed, rest[found]), rest[~found]
        return np.sort(needed)

    def _vital(self, members: Ints, budget: Budget) -> NDArray[np.bool_]:
        """Which vertices are members that one of a few narrow rounds of the cascade rests on.

        A large cascade that only just tips passes through a long series of narrow rounds, which
        the test of each member would run again.
        """
        i, found = self.instance, np.zeros(self.n, bool)
        order, rounds = spread(i.indptr, i.indices, i.give, i.need, members, self.n)
        budget.charge(self.volume)
        ends = np.cumsum(widths := np.bincount(rounds))
        for stretch in np.array_split(np.flatnonzero(ends - widths < self.goal)[1:], STRETCHES):
            r = stretch[::-1][widths[stretch][::-1].argmin()] if len(stretch) else 0
            if r and widths[r] <= WIDEST:
                found[vital(i, order[: ends[r]], len(members), int(widths[r]), budget)] = True
        if not self.spare:
            found[vital(i, order, len(members), 0, budget)] = True
        return found

    def rising(self, vertices: Ints) -> Ints:
        return vertices[np.argsort(self.promise[vertices], kind="stable")]

    def surely_needed(self, members: Ints, budget: Budget) -> Ints:
        """Members who are needed even among the holdouts, where that is quick to test.

        Where a cascade only just tips, leaving out any few members stalls it, so each test in the
        whole task would run it again.
        """
        if self.spare or len(members) < MANY:
            return NOBODY
        left = self.holdouts
        own = left.locate(members)
        sure = left.surely_needed(own, budget)
        rest, cascade = left.rising(np.setdiff1d(own, sure)), left.cascade(budget, sure)
        reached = cascade.size + cascade.without_each(rest, np.ones(left.n))
        return left.names[np.append(sure, rest[reached < left.n])]

    def greedy(self, budget: Budget, first: Ints = NOBODY) -> Ints:
        """A minimal answer: take whoever is not yet active, these first and then by promise."""
        candidates = np.append(first[np.isfinite(self.price[first])], self.ranking)
        return self.minimal(self.cascade(budget).extend(candidates, self.goal), budget)

    def left(self, lacks: Longs, budget: Budget) -> "Task":
        """The task of those who still lack something. All the others count towards the goal."""
        names = np.flatnonzero(lacks > 0).astype(np.int32)
        part = self.instance.induced(names, budget)
        instance = Instance(part.indptr, part.indices, lacks[names], *part.parts[3:])
        return Task(instance, self.price[names], max(0, len(names) - self.spare), names)

    def after(self, members: Ints, budget: Budget) -> "Task":
        """What is left once these members' cascade has stalled."""
        return self.left(self.cascade(budget, members).lacks, budget)

    def locate(self, vertices: Ints) -> Ints:
        """This task's numbers for vertices of the one it is left of, without those it lacks."""
        return np.flatnonzero(np.isin(self.names, vertices)).astype(np.int32)
