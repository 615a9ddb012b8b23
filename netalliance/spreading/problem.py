"""The question of a target set, in the caller's terms."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import networkx as nx
import numpy as np

from netalliance._kernels import Ints, Longs
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance
from netalliance.model.prepared import to_labels, to_vertices
from netalliance.model.problem import Problem
from netalliance.model.question import Question
from netalliance.spreading.task import Task

NAME = "target set"


@dataclass(frozen=True)
class Spreading(Problem):
    """A cascade under the kind's rule must reach the share ``reach`` of the vertices."""

    reach: Fraction = Fraction(1)

    @property
    def goal(self) -> int:
        return math.ceil(self.reach * len(self.graph))

    def question(self, instance: Instance | None = None) -> Question:
        asked = super().question(instance)
        return asked._replace(name=NAME, setting={**asked.setting, "reach": self.reach})

    def task(self, instance: Instance) -> Task:
        """The whole task. Raises ``NetworkXUnfeasible`` if it has no answer."""
        price = np.ones(instance.n) if instance.cost is None else instance.cost.copy()
        price[instance.excluded] = math.inf
        task = Task(instance, price, self.goal, np.arange(instance.n, dtype=np.int32))
        if len(instance.excluded) and (fault := self._shortfall(task, task.ranking)):
            raise nx.NetworkXUnfeasible(
                f"no target set exists: even with every allowed vertex as a member, {fault}"
            )
        return task

    def start(self, task: Task, nodes: Any) -> Ints:
        """The members of the argument ``initial``, which must be an answer."""
        members, instance = to_vertices(self.graph, nodes, "initial"), task.instance
        for fault, culprits in (
            ("lacks the containing node", np.setdiff1d(instance.seeds, members)),
            ("holds the excluded node", np.intersect1d(instance.excluded, members)),
        ):
            if len(culprits):
                raise ValueError(f"initial {fault} {to_labels(self.graph, culprits)[0]!r}")
        if fault := self._shortfall(task, members):
            raise ValueError(f"initial is not a target set: {fault}")
        return members

    def _shortfall(self, task: Task, members: Ints) -> str:
        """In what way the cascade of these members falls short. Empty if it does not."""
        cascade = task.cascade(Budget(), members)
        if cascade.size >= task.goal:
            return ""
        node = self.graph._labels[int(np.argmax(cascade.lacks > 0))]
        return (
            f"node {node!r} cannot be reached, and the cascade stops at {cascade.size:,} of the "
            f"{task.goal:,} vertices wanted"
        )

    def unconstrained(self, linked: bool = False) -> Instance:
        """A member needs no support, so its least cost is its own."""
        made = super().unconstrained()
        own = np.ones(made.n) if made.cost is None else made.cost
        return Instance(made.indptr, made.indices, made.need, own, *made.parts[4:])

    def _rows(self) -> tuple[Ints, Ints, Longs | None, Longs]:
        """Nobody joins a cascade without a supporter."""
        indptr, indices, take, need = super()._rows()
        return indptr, indices, take, np.maximum(need, 1)

    def _cached(self, linked: bool) -> Instance:
        return self.unconstrained()
