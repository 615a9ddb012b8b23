"""Exchange the members that drive the cascade, a few dozen at a time."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.spread.exchange import Exchange
from netalliance.spreading.task import Task


@dataclass(frozen=True)
class _Params:
    window: int = 64  # members that are free at one time
    steps: int = 50  # without a cheaper set, before other members are freed
    # Inactive vertices that are worth less than this share of the rest are a small hole.
    hole: float = 0.1
    bump: float = 0.02  # a small hole gains this share of all the worth each time that it is left
    # A random member's loss is the *pivot*. Those are freed first who have the least promise *
    # exp(blur * a uniform number) * (the factor between their loss and the pivot) ** likeness.
    blur: float = 2.0
    least_loss: float = 0.1  # a member whose loss is under this share of the pivot is not freed
    likeness: float = 4.0
    measuring: float = 0.08  # the share of the work that goes to measuring losses
    pool: int = 2000  # the most promising inactive vertices, among which additions are sought
    noise: float = 1.7  # the pool is tried in order of earlier gain * (1 + noise * uniform)
    trying: float = 1.0  # the work of trying additions / that of finding the best removal
    tenure: int = 3  # a removed member stays out for up to so many steps


PARAMS = _Params()


class Exchanger:
    """The exchange search of one task. It keeps what it learns of the vertices from run to run.

    A vertex's *worth* is its influence plus 1, and a member's *loss* is the worth of those who stay
    inactive without it. Members of about the same loss get the cascade through the same bottleneck,
    so they are freed together.
    """

    def __init__(self, task: Task) -> None:
        self._task, self._worth = task, task.influence + 1
        self._gain, self._extra = self._worth.copy(), np.zeros(task.n)
        self._loss = np.full(task.n, np.nan)
        self._credit = 0.0  # the work that may be done before the losses are measured again

    def run(self, members: Ints, seed: int, budget: Budget) -> Iterator[Ints]:
        """Answers, each no dearer than the last, until ``Spent``. They need not be minimal."""
        task, rng = self._task, np.random.default_rng(seed)
        while len(members):
            if self._credit <= 0 or np.isnan(self._loss[members]).any():
                self._measure(members, budget)
            loss, used = self._loss[members], budget.used
            if not loss.any():
                return
            odds = (loss / loss.max()) ** 2
            pivot = rng.choice(loss, p=odds / odds.sum())
            near = members[loss >= PARAMS.least_loss * pivot]
            luck = np.exp(PARAMS.blur * rng.random(len(near)))
            firmness = task.promise[near] * (luck + self._extra[near] / self._worth[near])
            firmness *= np.exp(PARAMS.likeness * abs(np.log(self._loss[near] / pivot)))
            free = near[np.argsort(firmness, kind="stable")[: PARAMS.window]]
            held = np.setdiff1d(members, free)
            found = self._search(task.after(held, budget), free, rng, budget)
            self._loss[np.setdiff1d(found, free)] = pivot
            members = np.append(held, found)
            budget.charge(20 * task.n + 100_000)
            self._credit -= budget.used - used
            yield members

    def _measure(self, members: Ints, budget: Budget) -> None:
        """Measure each member's loss.

        Those who are needed in any case serve small clusters. Their loss is set to 0, so they stay.
        """
        task, used = self._task, budget.used
        sure = task.surely_needed(members, budget)
        rest, cascade = task.rising(np.setdiff1d(members, sure)), task.cascade(budget, sure)
        loss = self._worth[cascade.lacks > 0].sum() - cascade.without_each(rest, self._worth)
        self._loss[:], self._loss[sure], self._loss[rest] = np.nan, 0, loss.clip(min=0)
        self._extra[:], self._credit = 0, (budget.used - used) / PARAMS.measuring

    def _search(self, left: Task, free: Ints, rng: np.random.Generator, budget: Budget) -> Ints:
        """Members in place of the free ones, that finish what the others have left."""
        names = left.names
        if not left.goal:
            return free[:0]
        gain, extra = self._gain[names], self._extra[names]
        found = Exchange(
            left.instance, left.price, left.goal, left.locate(free), left.ranking,
            self._worth[names], gain, extra, PARAMS, int(rng.integers(2**63)), budget,
        ).run(PARAMS.steps)  # fmt: skip
        self._gain[names], self._extra[names] = gain, extra
        return names[found]
