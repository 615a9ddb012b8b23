"""Proofs by branch and bound, under a cap that rises from the lower bound."""

import math

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.branch import Branching
from netalliance._kernels.explore import shortest_cycle
from netalliance._kernels.instance import Instance
from netalliance.search.outcome import Outcome
from netalliance.search.state import Search

# The first look, which settles most small answers: some ten milliseconds.
OPENING_WORK = 2e6
# The step between caps adapts, to keep each cap's cost within these multiples of all before it.
CHEAP, DEAR = 1.5, 6.0
# A gap this small is closed in one step.
LAST_STEP = 5
# Plain nodes win on small answers and on regular graphs, and priced nodes elsewhere, each by orders
# of magnitude. So the two race for each cap in laps, and the last winner gets this many times more.
FAVOUR, SHORTEST_LAP = 6, 5e4
# The search for a shortest cycle gets this many passes over the graph, and a little more.
CYCLE_PASSES = 300


class Tree:
    """A branch and bound that is taken up again at each turn."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._racers: dict[bool, Branching] = {}  # by whether they are priced
        self._spent = {False: 0, True: 0}  # on the present cap
        self._winner = False
        self._cap = 0
        self._step = 1
        self.work = 0

    def open(self) -> None:
        """Try the cheap exact cases: a lone vertex, an edge, a shortest cycle, a small answer."""
        search = self._search
        search.bound_simply()
        if not len(search.instance.seeds):
            core = search.core
            if core.plain and np.all(core.need == 2):
                work = OPENING_WORK + CYCLE_PASSES * len(core.indices)
                cycle, shortest = shortest_cycle(core, search.budget.part(work))
                search.offer(core, cycle, "exact")
                search.bound(len(cycle) if shortest else 3)
        if not search.proved:
            outcome = self.advance(OPENING_WORK * math.sqrt(search.effort))
            search.keep(outcome.members, "exact")
            search.bound(outcome.bound)
            self._winner = True  # the answer is not small

    def advance(self, work: float) -> Outcome:
        """Search on for this much work, or to a proof."""
        search = self._search
        instance = search.instance if len(search.instance.seeds) else search.core
        end = self.work + work
        best, size, bound = None, search.size, int(search.lower_bound)
        while bound < size and self.work < end and not search.over:
            if self._cap < bound:
                self.close()
                near = size - bound <= max(1.5 * self._step, min(LAST_STEP, bound / 5))
                self._cap = size - 1 if near else bound + self._step - 1
            self._cap = min(self._cap, size - 1)
            priced, found = self._lap(instance, end - self.work)
            if found is not None:
                minimal = search.minimal(instance, found, 0)
                if minimal is None:
                    self.close()  # it has passed an alliance that nobody kept
                    break
                best, size = minimal, len(minimal)
            elif self._racers[priced].exhausted:
                bound, self._winner = self._cap + 1, priced
                cost = sum(self._spent.values())
                if cost < 1000 + CHEAP * (self.work - cost):
                    self._step += (self._step + 1) // 2
                elif cost > DEAR * (self.work - cost):
                    self._step = (self._step + 1) // 2
        if bound >= size:
            self.close()
        return Outcome(best, bound)

    def close(self) -> None:
        while self._racers:
            self._racers.popitem()[1].close()
        self._spent = {False: 0, True: 0}

    def _lap(self, instance: Instance, most: float) -> tuple[bool, Ints | None]:
        """Run the racer whose turn it is. Returns which it was, and any alliance that it found."""
        lead = self._spent[self._winner]
        upset = lead > FAVOUR * (self._spent[not self._winner] + SHORTEST_LAP / 2)
        priced = self._winner != upset
        if priced not in self._racers:
            self._racers[priced] = Branching(instance, self._cap, priced)
        racer = self._racers[priced]
        racer.cap = self._cap
        budget = self._search.budget.part(min(most + 1, SHORTEST_LAP + self._spent[priced] / 4))
        found = racer.next(budget)
        self._spent[priced] += budget.used
        self.work += budget.used
        return priced, found
