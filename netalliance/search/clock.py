"""When the work of one search must end."""

import math
import time

from netalliance._kernels.core.budget import Budget

# A last answer may be made minimal this long after the time limit.
GRACE_SECONDS = 0.15


class Clock:
    """The time limit, as the budgets that kernels' own budgets are parts of. ``cancel`` ends all.

    ``budget`` is for searching, and ends at the limit. ``grace`` is for finishing what was found by
    then. ``unlimited`` is for the first answer, which is finished whatever the time.
    """

    def __init__(
        self, seconds: float = math.inf, started: float | None = None, within: "Clock | None" = None
    ) -> None:
        """A clock ``within`` another also ends when that does, but may be cancelled alone."""
        self.started = time.perf_counter() if started is None else started
        self.seconds = seconds
        left = seconds - self.elapsed
        self.budget: Budget = within.budget.part(seconds=left) if within else Budget(seconds=left)
        self.unlimited: Budget = within.unlimited.part() if within else Budget()
        self.grace = self.unlimited.part(seconds=left + GRACE_SECONDS)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.started

    def cancel(self) -> None:
        self.budget.cancel()
        self.unlimited.cancel()
