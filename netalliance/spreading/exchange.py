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
    blur: float = 2.0  # members are freed by their promise times exp(blur * a uniform number)
    pool: int = 2000  # the most promising inactive vertices, among which additions are sought
    noise: float = 1.7  # they are tried by their earlier gain times 1 + noise * a uniform number
    trying: float = 1.0  # the work of trying additions, over that of finding the best removal
    tenure: int = 3  # a removed member stays out for up to so many steps


PARAMS = _Params()


def exchange(task: Task, members: Ints, seed: int, budget: Budget) -> Iterator[Ints]:
    """Answers, each no dearer than the last, until ``Spent`` is raised. They need not be minimal.

    A *driver* is a member without whom the cascade stalls early. The other members serve small
    clusters, and stay.
    """
    worth, rng = task.influence + 1, np.random.default_rng(seed)
    gain, extra = worth.copy(), np.zeros(task.n)
    members = members[np.argsort(task.promise[members], kind="stable")]
    loss = worth.sum() - task.cascade(budget).without_each(members, worth)
    drives = loss >= PARAMS.hole * loss.max()
    drivers, others = members[drives], members[~drives]
    while len(drivers):
        luck = np.exp(PARAMS.blur * rng.random(len(drivers)))
        firmness = task.promise[drivers] * (luck + extra[drivers] / worth[drivers])
        free, held = np.split(drivers[np.argsort(firmness, kind="stable")], [PARAMS.window])
        left = task.after(np.append(others, held), budget)
        names, start = left.names, left.locate(free)
        if not left.goal:
            start = start[:0]
        else:
            learned = gain[names], extra[names]
            start = Exchange(
                left.instance, left.price, left.goal, start, left.ranking, worth[names], *learned,
                PARAMS, int(rng.integers(2**63)), budget,
            ).run(PARAMS.steps)  # fmt: skip
            gain[names], extra[names] = learned
        drivers = np.append(held, names[start])
        budget.charge(60 * task.n + 100_000)
        yield np.append(others, drivers)
