"""Constraint weighting among connected sets, with the witnesses of an answer for seeds."""

import random
from dataclasses import dataclass

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.cover.backbone import Backbone
from netalliance.model.cores import core, union
from netalliance.model.instances import dominates
from netalliance.search.portfolio import Portfolio
from netalliance.search.recipes import Engine, Plan
from netalliance.search.state import Search


@dataclass(frozen=True)
class _Params:
    time_share: float = 0.9  # it ends within this share of the time that is left

    # The kernel's.
    min_window: int = 25  # the vertices of the smallest window
    window_growth: float = 2.5  # each size of window / the one before
    steps: float = 3.0  # in a window, for each of its vertices
    tenure: int = 2  # a vertex that has moved stays put for up to this many steps
    noise: float = 0.05  # the share of additions that are random
    first_weight: float = 1.0  # of each row. It rises by 1 for each step that the row is short.
    memory: float = 10.0  # the rises are halved once each row has had so many on average


PARAMS = _Params()


def is_backbone(portfolio: Portfolio) -> bool:
    """Whether there are witnesses, and the answer must be connected."""
    instance = portfolio.search.instance
    return instance.connected and instance.real < instance.n


def _run(search: Search, plan: Plan, rng: random.Random, budget: Budget) -> Ints | None:
    """The plan's region must be the whole instance, and its start an answer.

    What it returns is connected, and ``pair`` makes it minimal.
    """
    region, start = plan.region, plan.starts[0]
    if not dominates(region):  # then the boundary may not grow
        kept, witnesses = start[start >= region.real], np.arange(region.real, region.n)
        others = np.setdiff1d(witnesses, kept).astype(np.int32)
        bounded = core(region.with_seeds(union(region.seeds, kept)), others, budget)
        if bounded is None or not len(kept):
            return None
        region = bounded
    state = Backbone(region, region.locate(start), rng.getrandbits(64), vars(PARAMS), budget)
    work = min(plan.work * region.n / plan.region.n, budget.work_left)
    found = state.run(lap := budget.part(work, PARAMS.time_share * budget.seconds_left))
    budget.charge(lap.used)
    return region.lift(found)


backbone = Engine("backbone", "local", _run)
