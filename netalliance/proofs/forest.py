"""One branch and bound under one cap, in disjoint branches that any thread can work on."""

import math

from netalliance._kernels.core.instance import Instance
from netalliance._kernels.exact.branch import Branching


class Forest:
    """Branches are split off as in work stealing, but between laps. The caller holds a lock.

    ``spent`` is the work done, or handed out, under the present cap.
    """

    def __init__(self, instance: Instance, priced: bool) -> None:
        self.spent = 0.0
        self._instance, self._priced = instance, priced
        self._idle: list[Branching] = []
        self._running: dict[Branching, float] = {}  # with the bound of each when it was taken
        self._spare: list[Branching] = []  # the last has the best prices for a new root
        self._started = False

    @property
    def bound(self) -> float:
        """No alliance within the cap costs less. It is infinite once the cap is refuted."""
        if not (self._idle or self._running):
            return math.inf if self._started else 0
        return min([*(branch.bound for branch in self._idle), *self._running.values()])

    @property
    def ready(self) -> bool:
        return bool(self._idle) or not self._started

    def take(self, cap: float, most: int) -> list[Branching]:
        """Up to so many idle branches, each of which must be given back."""
        if not self._started:
            self._idle, self._started = [root := self._new(cap)], True
            root.restart(cap)
        taken, self._idle = self._idle[:most], self._idle[most:]
        for branch in taken:
            branch.cap, self._running[branch] = cap, branch.bound
        return taken

    def give_back(self, branch: Branching, wanted: int) -> None:
        """Keep a branch that is not finished, and split it until so many are open."""
        if self._running.pop(branch, None) is None:  # it was taken under an earlier cap
            self._spare.insert(0, branch)
        elif branch.exhausted:
            self._spare.append(branch)
        else:
            self._idle.append(branch)
            while len(self._idle) + len(self._running) < wanted and branch.can_share:
                branch.share(other := self._new(branch.cap))
                self._idle.append(other)

    def forget(self) -> None:
        """Make ready for another cap."""
        if self._started:  # a small query passes several caps without starting the priced forest
            self._spare += reversed(self._idle)
            self._idle, self._running, self._started = [], {}, False
        self.spent = 0

    def close(self) -> None:
        self.forget()
        while self._spare:
            self._spare.pop().close()

    def _new(self, cap: float) -> Branching:
        return self._spare.pop() if self._spare else Branching(self._instance, cap, self._priced)
