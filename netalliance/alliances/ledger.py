"""From the caller's costs to those that a search counts, and back to a result."""

from collections.abc import Hashable
from dataclasses import replace

from netalliance._kernels import Ints
from netalliance._kernels.core.instance import Instance
from netalliance.model.amounts import make_costs
from netalliance.model.prepared import to_labels
from netalliance.model.problem import Problem
from netalliance.model.question import Question
from netalliance.model.result import Improvement, Result
from netalliance.search.record import Findings

# A seed is dear if it costs this many times as much as its cheapest support.
DEAR_SEED = 10


class Ledger:
    """``instance`` is the one to search: the given one, but dear seeds cost nothing in it.

    Every answer pays for the seeds alike, and that would drown the differences between answers.
    """

    def __init__(self, problem: Problem, instance: Instance) -> None:
        self.instance, self._problem, self._counted = instance, problem, problem.costs
        self._waived: float = 0
        self._question: Question | None = None
        seeds = instance.without_witnesses(instance.seeds)
        if problem.costs is not None and _are_dear(instance, seeds):
            given = problem.costs.given.copy()
            given[seeds] = 0
            self._counted, self._waived = make_costs(given, str), problem.costs.total(seeds)
            free = replace(problem, costs=self._counted).unconstrained(instance.connected)
            self.instance = free.with_seeds(instance.seeds, instance.excluded, instance.connected)

    def stated(self, cost: float) -> float:
        """A cost or a bound of the search, as the caller counts it."""
        if self._counted is None:
            return int(cost)
        return self._waived + self._counted.unit * (int(cost) if self._counted.whole else cost)

    def nodes(self, part: Instance, members: Ints) -> set[Hashable]:
        """The caller's names for an alliance of this part of the instance."""
        return set(to_labels(self._problem.graph, part.lift(part.without_witnesses(members))))

    @property
    def question(self) -> Question:
        """It is made once, so that a batch's results share one copy of any per-node rule."""
        if self._question is None:
            self._question = self._problem.question(self.instance)
        return self._question

    def result(self, part: Instance, found: Findings, question: Question | None = None) -> Result:
        """What a search of this part of the instance has found, by default for our question."""
        members, costs = part.lift(part.without_witnesses(found.best)), self._problem.costs
        cost = len(members) if costs is None else costs.total(members)
        bound = cost if found.proved(part) else min(cost, self.stated(found.lower_bound))
        history = tuple(map(Improvement._make, found.history))
        nodes, question = set(to_labels(self._problem.graph, members)), question or self.question
        return Result(nodes, bound, history[-1].method, found.seconds, history, cost, question)


def _are_dear(instance: Instance, seeds: Ints) -> bool:
    if instance.cost is None or not len(seeds):
        return False
    own = instance.cost[seeds]
    if instance.real < instance.n:  # a seed's support is then only witnesses, which cost nothing
        return bool(own.max() > DEAR_SEED**2 * (instance.total_cost - own.sum()) / instance.real)
    return bool(own.max() > DEAR_SEED * (instance.least_cost[seeds] - own).max())
