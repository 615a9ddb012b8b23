"""A target set problem on numbered vertices, and what is left of it once some are active."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netalliance._kernels import Floats, Ints, Longs
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import NOBODY, Instance
from netalliance._kernels.spread.cascade import Cascade
from netalliance.spreading.narrows import Narrows

# Fewer members than this are simply tested one by one.
MANY = 300
# Pruning stops to look for members that are provably needed (``Narrows.vital``) after PRUNING_WORK,
# or PRUNING_PASSES full cascades if that is more. Each interval is PRUNING_GROWTH times the last.
PRUNING_WORK, PRUNING_PASSES, PRUNING_GROWTH = 1e6, 10, 1.25
PATIENCE = 5e8  # after this much pruning, a member's test ends once the cascade has tipped


@dataclass(frozen=True, eq=False)
class Task:
    """Make at least ``goal`` vertices active, by members of the least total ``price``.

    A vertex that may not be a member has an infinite price. ``names`` are the vertices' numbers in
    the larger task of which this one is the remainder.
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
        """What each vertex gives to others, in their typical weights. Unweighted, its degree."""
        instance = self.instance
        if instance.give is None or instance.typical is None:
            return np.diff(instance.indptr).astype(float)
        given = np.minimum(instance.give, instance.need[instance.indices])
        shares = given / instance.typical[instance.indices]
        return np.bincount(self.owners, shares, self.n).astype(float)

    @cached_property
    def promise(self) -> Floats:
        """Influence for each unit of price. The vertex counts itself as one more unit of it."""
        with np.errstate(divide="ignore"):
            return (self.influence + 1) / self.price

    @cached_property
    def ranking(self) -> Ints:
        """Those who may be members, the most promising first."""
        order = np.argsort(-self.promise, kind="stable").astype(np.int32)
        return order[np.isfinite(self.price[order])]

    @cached_property
    def holdouts(self) -> "Task":
        """The task of those who stay inactive even when many promising vertices are started.

        It starts twice as many as it takes to activate half of the graph. The large cascade has
        then *tipped*, or begun to sustain itself, and what resists is the tight clusters.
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
        """A minimal answer within this one, ascending."""
        return deque(self.prunings(members, budget), maxlen=1)[0]

    def prunings(self, members: Ints, budget: Budget) -> Iterator[Ints]:
        """Ever smaller answers, of which the last is ``minimal``. The least promising go first.

        If that takes long, members are proved needed by the cascade's ``Narrows``. If it still
        takes long, a test ends once the cascade has tipped, and the drops are checked together.
        """
        needed = self.surely_needed(members, budget)
        rest, back = self.rising(np.setdiff1d(members, needed)), NOBODY
        work, begun = max(PRUNING_WORK, PRUNING_PASSES * self.volume), budget.used
        enough = self.goal
        while len(rest):
            held, tested = np.append(needed, back), rest
            kept, rest = self.cascade(budget, held).prune(tested, enough, work)
            if enough < self.goal:
                cascade = self.cascade(budget, np.concatenate([held, kept, rest]))
                if len(missed := cascade.extend(tested[::-1].copy(), self.goal)):
                    # With these back, those who were kept may be spare after all.
                    back, rest, kept = np.append(back, missed), np.append(kept, rest), NOBODY
            needed, work, enough = np.append(needed, kept), PRUNING_GROWTH * work, self.goal
            if len(rest):
                yield (members := np.concatenate([needed, back, rest]))
                narrows = Narrows(self.instance, members, budget)
                found = narrows.vital(self.goal)[rest]
                needed, rest = np.append(needed, rest[found]), rest[~found]
                if budget.used - begun > PATIENCE:
                    enough = min(self.goal, narrows.tipped())
        if len(back):
            needed = np.append(
                needed, self.cascade(budget, needed).prune(back, self.goal, np.inf)[0]
            )
        yield np.sort(needed)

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

    def taken(self, budget: Budget, first: Ints = NOBODY) -> Ints:
        """An answer: take whoever is not yet active, these first and then by promise."""
        candidates = np.append(first[np.isfinite(self.price[first])], self.ranking)
        return self.cascade(budget).extend(candidates, self.goal)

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
        """The inverse of ``names``, ascending, without the vertices that this task lacks."""
        return np.flatnonzero(np.isin(self.names, vertices)).astype(np.int32)
