"""The first answer, and the smaller task that is left once the easy members are settled."""

import math
from collections import deque
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget, Spent
from netalliance._kernels.spread.reduce import reduce
from netalliance.search.clock import GRACE_SECONDS
from netalliance.search.state import Search
from netalliance.spreading.annealing import orders
from netalliance.spreading.bounds import solve_parts
from netalliance.spreading.task import Task

# The work that branch and bound may spend on each component before the search, and on all of them.
COMPONENT_WORK, COMPONENT_PASSES = 200_000, 30
# The greedy choice is annealed before it is pruned only if it has more than so many members, who
# are more than this share of the vertices. That is the mark of a large graph without hubs.
MANY_MEMBERS, EVEN_SHARE = 5000, 0.05
# Also, under this share of them may be in tight clusters, which ``Task.holdouts`` finds.
FEW_HOLDOUTS = 0.1
# That annealing has so many temperatures, and is used if it cuts the cost to under this share.
FIRST_STEPS, CLEAR_GAIN = 6, 0.98
# However short the time limit, the first answer gets so long to become minimal.
FIRST_SECONDS = 2.0
# Without a time limit it gets so much work, which is under a minute. That can be too little, since
# on a huge small-world graph the work grows with the square of the size.
FIRST_WORK = 1.25e10


class Unpruned(Exception):
    """The budget ended before the first answer was minimal. The search has kept it as it was."""


class Pruning(NamedTuple):
    """What making the first answer took: an estimate of what pruning a later one will."""

    seconds: float
    work: int


@dataclass(frozen=True)
class Core:
    """A task whose answers, joined to the ``settled`` members, are answers of the whole search.

    Minimal ones stay minimal, and some cheapest answer of the whole is among them.
    """

    search: Search
    task: Task
    names: Ints  # of the task's vertices, in the whole
    settled: Ints  # as named in the whole

    def narrowed(self, left: Task, taken: Ints) -> "Core":
        settled = np.append(self.settled, self.names[taken])
        return Core(self.search, left, self.names[left.names], settled)

    def locate(self, members: Ints) -> Ints:
        return np.flatnonzero(np.isin(self.names, members)).astype(np.int32)

    def keep(self, minimal: Ints, method: str) -> None:
        self.search.keep(np.sort(np.append(self.settled, self.names[minimal])), method)

    def bound(self, cost: float) -> None:
        self.search.bound(self.search.instance.cost_of(self.settled) + cost)


def begin(
    search: Search, whole: Task, initial: Ints | None, exact: bool
) -> tuple[Core, Ints, Pruning]:
    """Keep a first answer, whatever the time. Returns the core, and an answer of it.

    Once there is an answer, the end of the time or a proof raises ``Spent``.
    """
    seeds, unlimited = search.instance.seeds, search.clock.unlimited
    seconds = max(FIRST_SECONDS, search.budget.seconds_left + GRACE_SECONDS)
    budget = unlimited.part(math.inf if search.timed or exact else FIRST_WORK, seconds)
    task = whole.after(seeds, unlimited.part())
    core = Core(search, task, task.names, seeds)
    if initial is not None:
        _keep_pruned(core, core.locate(initial), "initial", budget)
        budget = search.budget.part(budget.work_left)
        budget.check()
    started, used = search.elapsed, budget.used
    members, method = _annealed(task, task.taken(unlimited.part()), search.draw(), budget)
    _keep_pruned(core, members, method, budget)
    pruning = Pruning(search.elapsed - started, budget.used - used)
    core.bound(0)
    budget = search.budget.part()
    budget.check()
    assert search.best is not None
    if core.task.spare:
        return core, core.locate(search.best), pruning
    forced, lacks = reduce(core.task.instance, core.task.price, budget)
    core = core.narrowed(core.task.left(lacks, budget), forced)
    core.bound(0)
    task, known = core.task, core.locate(search.best)
    added = task.cascade(budget, known).extend(task.ranking, task.n)
    core, members = _without_easy_components(core, np.append(known, added), budget)
    if search.instance.cost_of(core.settled) + core.task.cost(members) != search.cost:
        members = core.task.minimal(members, budget)
        core.keep(members, "exact")
    return core, members, pruning


def _keep_pruned(core: Core, members: Ints, method: str, budget: Budget) -> None:
    """Keep an answer once it is minimal.

    If the budget ends before that, the answer is dropped, unless the search has no other. Then it
    is kept as it is, and ``Unpruned`` is raised.
    """
    try:
        for pruned in core.task.prunings(members, budget):
            members = pruned
    except Spent:
        if core.search.best is not None:
            raise
        core.keep(members, method)
        raise Unpruned from None
    core.keep(members, method)


def _annealed(task: Task, members: Ints, seed: int, budget: Budget) -> tuple[Ints, str]:
    """The greedy choice or, on a large graph with even degrees, a briefly annealed one.

    There the greedy choice holds so many spare members that pruning it takes quadratic time.
    """
    if (
        len(members) > max(MANY_MEMBERS, EVEN_SHARE * task.n)
        and task.cost(members)
        and len(task.holdouts.locate(members)) < FEW_HOLDOUTS * len(members)
    ):
        steps, seconds = iter(np.linspace(0, 1, FIRST_STEPS).tolist()), budget.seconds_left

        def progress() -> float:
            """The last temperature comes early if half of the time has gone."""
            return 1 if budget.seconds_left < seconds / 2 else next(steps)

        with suppress(Spent):
            ((_, order),) = deque(orders(task, members, seed, budget, progress), maxlen=1)
            if task.cost(annealed := task.taken(budget, order)) < CLEAR_GAIN * task.cost(members):
                return annealed, "anneal"
    return members, "greedy"


def _without_easy_components(core: Core, members: Ints, budget: Budget) -> tuple[Core, Ints]:
    task, component = core.task, core.task.instance.components()
    if not component.any():
        return core, members
    brief = budget.part(COMPONENT_PASSES * task.volume + 10 * COMPONENT_WORK)
    zeros = np.zeros(component.max() + 1)
    found, bounds = solve_parts(task, component, members, zeros, COMPONENT_WORK, brief)
    easy = (bounds >= np.bincount(component[found], task.price[found], len(bounds)))[component]
    hard = task.left(task.instance.need * ~easy, budget)
    solved = task.left(task.instance.need * easy, budget)
    taken = solved.names[solved.minimal(solved.locate(found), budget)]
    core, members = core.narrowed(hard, taken), hard.locate(members)
    core.bound(float(bounds[np.unique(component[~easy])].sum()))
    return core, members
