"""What the methods of one call share: the instance, and its record, clock and workers."""

import math
import random
from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget, Spent
from netalliance._kernels.core.explore import visits
from netalliance._kernels.core.instance import Instance
from netalliance._kernels.core.ordering import ascending
from netalliance.model.connected import minimal_connected
from netalliance.model.cores import feasible_core, make_minimal
from netalliance.model.instances import is_program
from netalliance.search.clock import Clock
from netalliance.search.guide import Guide
from netalliance.search.record import Findings, Record
from netalliance.search.workers import MOST_WORKERS, Workers

T = TypeVar("T")

# The work that is assumed to be done in a second, until the real rate has been measured.
WORK_RATE = 1.5e8
# With more than this share of the vertices for seeds, any region would be most of the graph.
COVERING = 0.2
# A graph of up to so many vertices stays in the cache, and a search can read it all at every step.
SMALL = 600
# The steps of the walk that orders the vertices for a first answer.
WALK_STEPS = 5


@dataclass
class Tally:
    """What a recipe has done in one search. A win is an improvement of the best answer."""

    attempts: int = 0
    work: int = 0
    wins: int = 0


class Search:
    """One call's instance and random state, and its ``Record``, ``Clock`` and ``Workers``.

    It joins these: an answer is made minimal in the time that the clock allows, and a proof stops
    the clock.

    With a time limit (``timed``), workers run free and share answers at once. Without one the
    answer must not depend on their speed, so they work in rounds of ``map`` and the caller offers
    what they return, in order.
    """

    is_part = False  # whether it is the ``Part`` that reductions left of another search

    def __init__(
        self,
        instance: Instance,
        seed: int,
        seconds: float = math.inf,
        *,
        workers: int = 1,
        started: float | None = None,
        within: Clock | None = None,
        effort: float = 1.0,
        hints: tuple[Ints, ...] = (),
        peeled: bool = False,
        work: float | None = None,
        ceiling: float = math.inf,
    ) -> None:
        self.instance = instance
        self.record = Record(instance, simple_bound(instance) if len(instance.seeds) else 0)
        self.clock = Clock(seconds, started, within)
        self.budget = self.clock.budget
        self.timed = seconds < math.inf
        self.workers = min(workers, MOST_WORKERS)
        self.effort = effort  # the share of the usual work to do without a time limit
        self.work = work  # if given, the work to do in place of the usual
        self.ceiling = ceiling  # the search ends once the bound is above this
        self.hints = hints  # good alliances near the seeds, the most promising first
        self.guide: Guide | None = None  # see ``survey``
        self.tallies: defaultdict[str, Tally] = defaultdict(Tally)  # by the recipe's name
        self._seed = seed
        self._core = instance if peeled else None

    # These two are made on first use. A small query needs neither, and making them would be a
    # large part of its time.
    @cached_property
    def _random(self) -> random.Random:
        return random.Random(self._seed)

    @cached_property
    def _workers(self) -> Workers:
        return Workers(self.workers, self.clock.cancel)

    @property
    def elapsed(self) -> float:
        return self.clock.elapsed

    @property
    def best(self) -> Ints | None:
        return self.record.best

    @property
    def cost(self) -> float:
        return self.record.cost

    @property
    def lower_bound(self) -> float:
        return self.record.lower_bound

    @property
    def size(self) -> int:
        return (
            self.instance.n + 1
            if self.best is None
            else len(self.instance.without_witnesses(self.best))
        )

    @property
    def typical_cost(self) -> float:
        """What a member typically costs: the scale on which the heuristics weigh cost."""
        instance = self.instance
        if instance.cost is None:
            return 1
        if self.best is not None and self.cost:
            return self.cost / self.size
        return float(instance.cost[: instance.real].mean()) or 1

    @property
    def cap(self) -> float:
        """The highest cost that would improve on the best answer."""
        return self.record.cap

    @property
    def proved(self) -> bool:
        return self.record.proved

    @property
    def over(self) -> bool:
        """Whether there is a proof, the time is up, or the call was interrupted."""
        return self.budget.over

    @property
    def core(self) -> Instance:
        """The part of the graph worth searching, which is an alliance. The first use costs O(N)."""
        if self._core is None:
            self._core = feasible_core(self.instance)
        return self._core

    @cached_property
    def covers(self) -> bool:
        """Whether so many vertices are seeds that this is a covering problem on the whole graph."""
        instance = self.instance
        many = len(instance.seeds) > max(1, COVERING * instance.n) or is_program(instance)
        return many and not instance.connected

    @property
    def is_small(self) -> bool:
        return self.instance.real <= SMALL

    def findings(self) -> Findings:
        assert self.best is not None
        return Findings(self.best, self.lower_bound, self.elapsed, self.record.history)

    def draw(self) -> int:
        """A seed for a kernel."""
        return self._random.getrandbits(64)

    def minimal(
        self,
        instance: Instance,
        members: Ints,
        seed: int,
        order: Ints | None = None,
        account: Budget | None = None,
    ) -> Ints | None:
        """A minimal alliance within one of ``instance``, named as in the whole instance.

        The first answer is finished whatever the time. Later ones get a moment's grace, then None.
        With both connection and witnesses it can take many passes, which go on ``account``.
        """
        budget = (self.clock.unlimited if self.best is None else self.clock.grace).part()
        if budget.over:
            return None
        if self.instance.connected and self.instance.real < self.instance.n:
            with suppress(Spent):
                members = instance.lift(np.sort(members))
                kept = minimal_connected(self.instance, members, seed, budget, order)
            if account is not None:
                account.charge(budget.used)
            return None if budget.over else kept
        alliance = instance.induced(np.sort(members))
        if budget.over:
            return None
        try:
            kept = make_minimal(alliance, seed, budget, order)
        except Spent:
            return None
        return None if budget.over else alliance.lift(kept)

    def offer(self, instance: Instance, members: Ints | None, method: str) -> None:
        """Make an alliance of ``instance`` minimal, and keep it if it is the best so far."""
        if members is not None:
            self.keep(self.minimal(instance, members, self.draw()), method)

    def keep(self, minimal: Ints | None, method: str) -> None:
        """Keep a minimal alliance of the whole instance if it is the best so far."""
        if minimal is not None:
            self.record.improve(minimal, method, self.elapsed)
            self.bound(0)

    def begin(self, method: str) -> None:
        """Make sure of an answer, by refining the core. This is also where "none exists" shows."""
        self.bound_simply()
        if self.best is None:
            core = self.core
            order, everyone = None, np.arange(core.n, dtype=np.int32)
            if len(core.seeds):  # those go first whom a walk from the seeds seldom visits
                order = ascending(visits(core, core.seeds, WALK_STEPS, self.clock.unlimited.part()))
            elif core.least_cost.min() < core.least_cost.max():  # hubs, who need much support
                order = ascending((core.least_cost / -core.least_cost.max()).astype(np.float32))
            self.keep(self.minimal(core, everyone, self.draw(), order), method)

    def bound_simply(self) -> None:
        """Record ``simple_bound`` if there are no seeds. It then needs the core, so is put off."""
        if not len(self.instance.seeds):
            self.bound(simple_bound(self.core))

    def bound(self, cost: float) -> None:
        """Record a proof that no alliance costs less than this."""
        self.record.raise_bound(cost)
        if self.record.proved:
            self.clock.cancel()
        elif self.record.lower_bound > self.ceiling:
            self.budget.cancel()

    def map(self, function: Callable[..., T], tasks: Iterable[tuple[object, ...]]) -> list[T]:
        """``function(*task)`` for each task, in order, on the workers. An error stops them all."""
        tasks = list(tasks)
        if self.workers == 1 or len(tasks) <= 1:
            return [function(*task) for task in tasks]
        return self._workers.map(function, tasks)


def simple_bound(instance: Instance) -> float:
    """The lowest least cost. With seeds: their total cost, or their highest least cost if more."""
    if not len(instance.seeds):
        return float(instance.least_cost[: instance.real].min())
    least = instance.least_cost[instance.seeds]
    return max(instance.cost_of(instance.seeds), float(least[least.argmax()]))  # faster than max()
