"""The start of a careful descent: let one likely set emerge, and cut the graph down to it."""

import random

import numpy as np

from netalliance._kernels.budget import Budget
from netalliance._kernels.crew import Crew
from netalliance._kernels.instance import Instance
from netalliance._kernels.messages import Messages
from netalliance.search import regions

# The overlap of two likely sets goes from the first to the second. Beyond, the messages oscillate.
OVERLAPS = (0.1, 0.58)
# A field makes up this share of its lag in a sweep.
RATE = 0.5
DAMPING = 0.1
# The least likely vertices are dropped until they hold this share of the expected cost.
DROPPED = 0.004


def focus(
    instance: Instance, target: float, sweeps: int, unit: float, rng: random.Random, budget: Budget
) -> Instance:
    """An alliance that holds the likely sets of this cost."""
    with Crew(budget.threads) as crew:
        messages = Messages(instance, rng.getrandbits(64), DAMPING, None, budget, unit, crew)
        chances = messages.focus(sweeps, target, *OVERLAPS, RATE, budget)
    budget.check()
    # A histogram of the square roots, since most chances are small.
    level = (np.sqrt(chances) * 1024).astype(np.intp)
    expected = chances if instance.cost is None else chances * instance.cost
    below = np.bincount(level, expected).cumsum()
    cut = int(np.searchsorted(below, DROPPED * below[-1]))
    level[instance.seeds] = cut  # a region must hold them, however unlikely they are
    while cut:
        kept = np.flatnonzero(level >= cut).astype(np.int32)
        if (region := regions.within(instance, kept, budget)) is not None:
            return region
        cut //= 2
    return instance
