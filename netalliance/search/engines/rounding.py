"""From an engine's ranking of a region to an alliance."""

import math
from typing import Any

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance
from netalliance._kernels.core.ordering import ascending
from netalliance._kernels.core.peel import refine

# The Python around one rounding, as work.
ROUNDING_WORK = 15_000
# The best-ranked LIKELY * (the expected size) vertices usually hold an alliance.
LIKELY = 2


def round_off(region: Instance, odds: Any, budget: Budget, size: float = 0) -> Ints:
    """A minimal alliance of the region: whoever can go is removed, the worst odds first.

    It is quicker if it is told about what ``size`` to expect.
    """
    budget.charge(ROUNDING_WORK + 10 * region.n)
    likely = math.ceil(LIKELY * size) if 2 * LIKELY * size < region.n else 0
    members = refine(region, 0, budget, ascending(odds), likely)
    budget.check()
    return members


def round_ranking(region: Instance, ranked: Ints, budget: Budget) -> Ints:
    """``round_off`` by a ranking in the whole instance's names. The unranked are removed first."""
    names = region.lift(np.arange(region.n))
    standing = np.zeros(max(names[-1], ranked.max()) + 1, np.float32)
    standing[ranked] = np.arange(len(ranked), 0, -1)
    odds = standing[names]
    odds[region.real :] = np.inf  # a witness goes only with its members
    return round_off(region, odds, budget)
