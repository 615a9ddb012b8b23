"""Proofs by branch and bound, under a cap that rises from the lower bound."""

import math
import random

import numpy as np

from netalliance._kernels.branch import Branching
from netalliance._kernels.budget import Budget
from netalliance._kernels.explore import shortest_cycle
from netalliance.methods.portfolio import Outcome, Portfolio
from netalliance.methods.search import Search, simple_bound

# The first look, which settles most small answers: some ten milliseconds.
OPENING_WORK = 3e6
# A turn in a portfolio is this share of the work so far, so that its overhead stays small.
TURN_SHARE = 0.1
# While a cap costs less than this share of all before it, the next step up is doubled.
CHEAP_SHARE = 0.2
# The search for a shortest cycle gets this many passes over the graph, and a little more.
CYCLE_PASSES = 300


class Tree:
    """A branch and bound that is taken up again at each turn."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._branching: Branching | None = None
        self._step = 1
        self._work = self._work_before_cap = 0

    def open(self, portfolio: Portfolio) -> None:
        """Try the cheap exact cases: a lone vertex, an edge, a shortest cycle, a small answer."""
        search = self._search
        if not len(search.instance.seeds):
            core = search.core
            search.bound(simple_bound(core))
            if np.all(core.need == 2):
                work = OPENING_WORK + CYCLE_PASSES * len(core.indices)
                cycle, shortest = shortest_cycle(core, search.budget.part(work))
                search.offer(core, cycle, "exact")
                search.bound(len(cycle) if shortest else 3)
        if not search.proved:
            portfolio.learn(self.advance(OPENING_WORK * math.sqrt(search.effort)), "exact")

    def turn(self, portfolio: Portfolio, rng: random.Random, budget: Budget) -> Outcome:
        before = self._work
        outcome = self.advance(min(budget.work_left, OPENING_WORK / 3 + TURN_SHARE * self._work))
        budget.charge(self._work - before)
        return outcome

    def advance(self, work: float) -> Outcome:
        """Search on for this much work, or to a proof."""
        search = self._search
        instance = search.instance if len(search.instance.seeds) else search.core
        budget = search.budget.part(work)
        best, size, bound = None, search.size, search.lower_bound
        while bound < size and not budget.over:
            if self._branching is not None and self._branching.cap < bound:
                self.close()
            if self._branching is None:
                self._branching = Branching(instance, min(bound + self._step - 1, instance.n))
                self._work_before_cap = self._work + budget.used
            branching = self._branching
            branching.cap = min(branching.cap, size - 1)
            found = branching.next(budget)
            if found is not None:
                minimal = search.minimal(instance, found, 0)
                if minimal is None:
                    self.close()  # it has passed an alliance that nobody kept
                    break
                best, size = minimal, len(minimal)
            elif branching.exhausted:
                bound = branching.cap + 1
                cost = self._work + budget.used - self._work_before_cap
                cheap = cost < 1000 + CHEAP_SHARE * self._work_before_cap
                self._step = 2 * self._step if cheap else max(1, self._step // 2)
        self._work += budget.used
        if bound >= size:
            self.close()
        return Outcome(best, bound)

    def close(self) -> None:
        if self._branching is not None:
            self._branching.close()
            self._branching = None
