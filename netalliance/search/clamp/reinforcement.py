"""The start of a careful descent: let one likely set emerge, and cut the graph down to it.

This is reinforced belief propagation (Braunstein and Zecchina, 2006): each vertex gets a field that
follows its own chance.
"""

import random
from dataclasses import dataclass

import numpy as np

from netalliance._kernels.bp.messages import Messages
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance
from netalliance._kernels.core.threads import ThreadPool
from netalliance.search import regions


@dataclass(frozen=True)
class _Params:
    damping: float = 0.1
    dropped: float = 0.004  # the least likely vertices go, up to this share of the expected cost

    # The kernel's. The overlap of two likely sets is 0 if they are unrelated, and 1 if equal.
    first_overlap: float = 0.1
    last_overlap: float = 0.58  # beyond, the messages oscillate
    rate: float = 0.5  # in a sweep, a field moves this share of the way to the value it follows
    # The strength is the fields' root mean square on the set. In a sweep its logarithm moves by
    # gain * (the overlap that is lacking), but by no more than max_step.
    first_strength: float = 0.03
    max_strength: float = 0.3
    gain: float = 0.3
    max_step: float = 0.02


PARAMS = _Params()


def likely_region(
    instance: Instance,
    target: float,
    sweeps: int,
    typical_cost: float,
    rng: random.Random,
    budget: Budget,
) -> Instance:
    """An alliance that holds the likely sets of this cost."""
    with ThreadPool(budget.threads) as threads:
        seed = rng.getrandbits(64)
        messages = Messages(instance, seed, PARAMS.damping, None, budget, typical_cost, threads)
        chances = messages.reinforce(sweeps, target, vars(PARAMS), budget)
    budget.check()
    # A histogram of the square roots, since most chances are small.
    level = (np.sqrt(chances) * 1024).astype(np.intp)
    expected = chances if instance.cost is None else chances * instance.cost
    below = np.bincount(level, expected).cumsum()
    cut = int(np.searchsorted(below, PARAMS.dropped * below[-1]))
    level[instance.seeds] = cut  # a region must hold them, however unlikely they are
    while cut:
        kept = np.flatnonzero(level >= cut).astype(np.int32)
        if (region := regions.within(instance, kept, budget)) is not None:
            return region
        cut //= 2
    return instance
