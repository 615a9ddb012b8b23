"""A target set problem on numbered vertices, and what is left of it once some are active."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netalliance._kernels import Floats, Ints, Longs
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import NOBODY, Instance
from netalliance._kernels.spread.cascade import Cascade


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

    def cost(self, members: Ints) -> float:
        return float(self.price[members].sum())

    def cascade(self, budget: Budget, members: Ints = NOBODY) -> Cascade:
        cascade = Cascade(self.instance, budget)
        cascade.extend(members, self.n)
        return cascade

    def minimal(self, members: Ints, budget: Budget) -> Ints:
        """A minimal answer within this one, ascending. The least promising members go first."""
        order = members[np.argsort(self.promise[members], kind="stable")]
        return np.sort(self.cascade(budget).prune(order, self.goal))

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
