"""The way back from a reduced instance to the whole."""

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.instance import Instance, look_up
from netalliance.model.cores import union
from netalliance.search.state import Search


class Part(Search):
    """The search of what reductions left open, which passes its answers and bounds to the whole.

    The instance must be an alliance, and ``names`` has its vertices' numbers in the whole. Its
    answers become answers of the whole when they are joined to the members ``fixed``.
    """

    is_part = True

    def __init__(self, whole: Search, instance: Instance, names: Ints, fixed: Ints) -> None:
        super().__init__(
            instance, whole.draw(), whole.clock.seconds, workers=whole.workers,
            started=whole.clock.started, within=whole.clock, effort=whole.effort, peeled=True,
            work=whole.work,
        )  # fmt: skip
        self.tallies = whole.tallies
        self._whole, self._names, self._fixed = whole, names, fixed
        self._offset = whole.instance.cost_of(fixed)
        if whole.best is not None:  # keep as much of it as the reductions allow
            order = np.argsort(look_up(whole.best, names)[1], kind="stable").astype(np.int32)
            everyone = np.arange(instance.n, dtype=np.int32)
            self.keep(self.minimal(instance, everyone, 0, order), whole.record.method)
        self.bound(0)

    @property
    def covers(self) -> bool:
        return self._whole.covers or super().covers

    def keep(self, minimal: Ints | None, method: str) -> None:
        if minimal is not None:
            if self.record.improve(minimal, method, self.elapsed):
                self._whole.keep(union(self._fixed, self._names[minimal]), method)
            self.bound(0)

    def bound(self, cost: float) -> None:
        super().bound(cost)
        self._whole.bound(self._offset + (self.cost if self.proved else self.lower_bound))
