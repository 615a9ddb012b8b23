"""The best answer of a search, and the bound that it has proved."""

import math
import threading
from typing import NamedTuple

from netalliance._kernels import Ints
from netalliance._kernels.core.instance import Instance

Step = tuple[float, int, str]  # when an answer was found, its size, and the method that found it


class Findings(NamedTuple):
    """What is left of a search once it has ended."""

    best: Ints
    lower_bound: float
    seconds: float
    history: list[Step]

    def proved(self, instance: Instance) -> bool:
        return self.lower_bound > instance.below(instance.cost_of(self.best))


class Record:
    """The cost only falls and the bound only rises, whichever threads report them."""

    def __init__(self, instance: Instance, lower_bound: float = 0) -> None:
        self.best: Ints | None = None  # minimal, ascending, named as in the instance
        self.cost = math.inf  # of ``best``
        self.method = ""  # that found ``best``
        self.lower_bound = lower_bound
        self.history: list[Step] = []
        self._instance = instance
        self._lock = threading.Lock()

    @property
    def cap(self) -> float:
        """The highest cost that would improve on the best answer."""
        return self._instance.below(self.cost)

    @property
    def proved(self) -> bool:
        return self.best is not None and self.lower_bound > self.cap

    def improve(self, minimal: Ints, method: str, seconds: float) -> bool:
        """Take an answer if it is the best so far, and say whether it was."""
        instance = self._instance
        cost, size = instance.cost_of(minimal), len(instance.without_witnesses(minimal))
        with self._lock:
            if improves := cost < self.cost and cost <= self.cap:
                if self.history:  # a thread that read the clock earlier may get here later
                    seconds = max(seconds, self.history[-1][0])
                self.history.append((seconds, size, method))  # first, in case of Ctrl-C
                self.best, self.cost, self.method = minimal, cost, method
        return improves

    def raise_bound(self, cost: float) -> None:
        with self._lock:
            self.lower_bound = max(self.lower_bound, self._instance.round_up(cost))
