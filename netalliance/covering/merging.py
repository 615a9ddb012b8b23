"""Solution merging: search again among only the vertices on which several answers disagree.

Short independent runs agree on most of a cover. The smaller problem that is left gains far more
from the same work, and is treated in the same way, for a few *levels*. Cook and Seymour (2003)
merge tours like this.
"""

import random
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget, Spent
from netalliance._kernels.core.instance import Instance
from netalliance.covering.reductions import without_seeds
from netalliance.model.cores import as_whole, where
from netalliance.search.recipes import Engine, Plan
from netalliance.search.state import WORK_RATE, Search


@dataclass(frozen=True)
class _Params:
    runs: int = 4  # on each level, all with the same work
    levels: int = 3
    min_passes: float = 12.0  # over the region. If short runs would get fewer, one run gets all.
    share: float = 0.9  # it ends within this share of the time, and of the work, that is left


PARAMS = _Params()


def merged(engine: Engine) -> Engine:
    """An engine that merges short runs of ``engine``, which must adapt to any amount of work."""
    return replace(engine, name=f"merged {engine.name}", run=partial(_run, engine))


def _run(
    engine: Engine, search: Search, plan: Plan, rng: random.Random, budget: Budget
) -> Ints | None:
    region, runs = plan.region, PARAMS.runs * PARAMS.levels
    work = min(plan.work, PARAMS.share * budget.work_left) / runs
    if min(work, WORK_RATE * budget.seconds_left / runs) < PARAMS.min_passes * region.arcs:
        return engine.run(search, plan, rng, budget)
    clock = budget.part(seconds=PARAMS.share * budget.seconds_left)

    def merge(instance: Instance, start: Ints, levels: int) -> Ints:
        """The best answer of this level and those below it. It need not be minimal."""
        answers, own = [start], Plan(instance, plan.target, (start,), work)
        with suppress(Spent):
            for done in range(PARAMS.runs):
                lap = clock.part(seconds=clock.seconds_left / (levels * PARAMS.runs - done))
                try:
                    found = engine.run(search, own, rng, lap)
                finally:
                    budget.charge(lap.used)
                answers += [] if found is None else [found]
        best = min(reversed(answers), key=instance.cost_of)
        if levels == 1 or clock.over:
            return best
        votes = np.bincount(np.concatenate(answers), minlength=instance.n)
        agreed = instance.with_seeds(where(votes == len(answers))).induced(where(votes > 0))
        record, rest = without_seeds(agreed, budget)
        if not len(rest.seeds):
            return best
        inside = np.isin(agreed.lift(record.free), best)
        found = merge(rest, np.append(where(inside), rest.seeds), levels - 1)
        return agreed.lift(where(record.lift(np.isin(np.arange(rest.n), found))))

    members = merge(as_whole(region), region.locate(plan.start(rng, budget)), PARAMS.levels)
    return search.minimal(region, members, rng.getrandbits(64))
