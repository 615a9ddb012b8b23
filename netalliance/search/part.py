"""The way back from a reduced instance to the whole."""

import math
from collections.abc import Callable
from functools import cached_property

from netalliance._kernels import Ints
from netalliance._kernels.core.instance import Instance
from netalliance.search.state import Search


class Part(Search):
    """The search of what is left open of another, to which it passes its answers and bounds.

    The instance must be an alliance. ``lift`` makes a minimal answer of the whole from one of its
    own, or gives None if the time is up. The whole's optimum is the part's plus ``offset``.
    """

    is_part = True

    def __init__(
        self,
        whole: Search,
        instance: Instance,
        lift: Callable[[Ints], Ints | None],
        offset: float,
        seconds: float = math.inf,
    ) -> None:
        seconds = min(whole.clock.seconds, whole.elapsed + seconds)
        super().__init__(
            instance, whole.draw(), seconds, workers=whole.workers,
            started=whole.clock.started, within=whole.clock, effort=whole.effort, peeled=True,
            work=whole.work,
        )  # fmt: skip
        self.tallies = whole.tallies
        self._whole, self._lift, self._offset = whole, lift, offset

    @cached_property
    def covers(self) -> bool:
        return self._whole.covers or super().covers

    def keep(self, minimal: Ints | None, method: str) -> None:
        if minimal is not None:
            if self.record.improve(minimal, method, self.elapsed):
                self._whole.keep(self._lift(minimal), method)
            self.bound(0)

    def bound(self, cost: float) -> None:
        super().bound(cost)
        self._pass_bound(self.cost if self.proved else self.lower_bound)

    def _pass_bound(self, cost: float) -> None:
        self._whole.bound(self._offset + cost)
