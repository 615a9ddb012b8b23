"""One *descent* of Clamp-Alliance: the paper's decimation, with damping and backtracking.

Backtracking releases fixed vertices as Marino, Parisi and Ricci-Tersenghi (2016) do for K-SAT.
"""

import math
import random
from contextlib import suppress
from dataclasses import dataclass, replace

from netalliance._kernels import Ints
from netalliance._kernels.bp.decimate import Decimation
from netalliance._kernels.bp.messages import Messages
from netalliance._kernels.core.budget import Budget, Spent
from netalliance._kernels.core.instance import Instance
from netalliance._kernels.core.threads import ThreadPool
from netalliance.model.cores import with_tree
from netalliance.search.outcome import Outcome
from netalliance.search.state import WORK_RATE, Search


@dataclass(frozen=True)
class Pace:
    """How a descent proceeds. The first four are the options of the method."""

    eta: float
    sweeps: int
    damping: float
    backtrack: float
    patience: int  # steps without progress before it ends, not counting those undone
    stage: float  # the messages are laid out afresh each time the set shrinks to this share

    def work(self, instance: Instance) -> float:
        """A descent costs about twice the sweeps that shrink the set by a factor e."""
        return 2 * self.sweeps / (self.eta * (1 - self.backtrack)) * (instance.arcs + instance.n)

    def hurried(self, instance: Instance, budget: Budget, share: float) -> "Pace":
        """This pace, or a faster one if it would take more than a share of the time left."""
        haste = math.sqrt(self.work(instance) / max(affordable(budget, share), 1))
        if haste <= 1:
            return self
        backtrack = max(0, 1 - (1 - self.backtrack) * haste)
        eta = min(PARAMS.hasty.eta, self.eta * haste**2 * (1 - self.backtrack) / (1 - backtrack))
        return replace(self, eta=eta, backtrack=backtrack)


def affordable(budget: Budget, share: float) -> float:
    """The work that fits in a budget and in this share of its time."""
    rate = WORK_RATE * (1 + budget.threads) / 2  # a further thread adds about half
    return min(share * budget.seconds_left * rate, budget.work_left)


@dataclass(frozen=True)
class _Params:
    # On random graphs belief propagation converges and is accurate, so it pays to go slowly.
    careful: Pace = Pace(eta=0.025, sweeps=4, damping=0.15, backtrack=0.85, patience=6, stage=0.88)
    # Among hubs and triangles it needs heavy damping and is only a rough guide: many quick
    # descents beat one slow one.
    quick: Pace = Pace(eta=0.12, sweeps=3, damping=0.6, backtrack=0.5, patience=3, stage=0.75)
    # Where the graph is like a tree, even a few steps over a wide region point to the right place.
    hasty: Pace = Pace(eta=0.35, sweeps=2, damping=0.2, backtrack=0, patience=3, stage=0.6)
    warm_up: int = 3  # the sweeps before the first step / those between steps
    last_stage: float = 1.3  # no new stage begins once the cost < last_stage * the target


PARAMS = _Params()


@dataclass(frozen=True)
class Descent(Outcome):
    stages: tuple[Ints, ...] = ()  # the ever smaller sets through which it came to its answer


def descend(
    search: Search,
    instance: Instance,
    target: float,
    pace: Pace,
    rng: random.Random,
    budget: Budget,
) -> Descent:
    """Decimate an instance that is an alliance with its cost clamped, then refine what is left."""
    budget.check()
    instance = with_tree(instance, rng.getrandbits(64), budget) if instance.connected else instance
    stages: list[Ints] = []
    patience = min(2**30, round(pace.patience / (1 - pace.backtrack)))
    last = PARAMS.last_stage * target if pace.backtrack else 0
    with ThreadPool(budget.threads) as threads:
        seed = rng.getrandbits(64)
        messages = Messages(
            instance, seed, pace.damping, None, budget, search.typical_cost, threads
        )
        descent = Decimation(messages, pace.eta, pace.sweeps, pace.backtrack)
        messages.iterate(PARAMS.warm_up * pace.sweeps, min(target, 0.9 * descent.cost), budget)
        with suppress(Spent):
            while not budget.over:
                until = pace.stage * descent.cost if descent.cost > last else 0
                if not descent.run(target, until, patience, budget) or budget.over:
                    break
                stages.append(instance.lift(descent.narrow(budget)))
    # The instance may have a seed that the search lacks, so it is refined in the whole one.
    members = search.minimal(search.instance, instance.lift(descent.members()), rng.getrandbits(64))
    return Descent(members, stages=tuple(stages))
