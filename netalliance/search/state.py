"""What the methods of one call share: the best answer, the bound, the budget and the workers."""

import math
import os
import random
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from concurrent import futures
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget, Spent
from netalliance._kernels.core.explore import visits
from netalliance._kernels.core.instance import Instance, look_up
from netalliance._kernels.core.ordering import ascending
from netalliance.model.cores import feasible_core, make_minimal, union
from netalliance.search.seats import Seats

T = TypeVar("T")

# Until it is measured, a plan to fit the time supposes this much work a second.
WORK_RATE = 1.5e8
# A thread that waits for workers wakes this often, because Ctrl-C does not end a wait everywhere.
WAKE_SECONDS = 0.05
# A last answer may be made minimal this long after the time limit.
GRACE_SECONDS = 0.15
# With more than this share of the vertices for seeds, any region would be most of the graph.
COVERING = 0.2
# The steps of the walk that orders the vertices for a first answer.
WALK_STEPS = 5
# More workers than this, unless there are cores for them, would only take time and memory.
MOST_WORKERS = max(64, os.cpu_count() or 1)


@dataclass
class Tally:
    """What a recipe has done in one search. A win is an improvement of the best answer."""

    attempts: int = 0
    work: int = 0
    wins: int = 0


class Findings(NamedTuple):
    """What is left of a search once it has ended."""

    best: Ints
    lower_bound: float
    seconds: float
    history: list[tuple[float, int, str]]

    def proved(self, instance: Instance) -> bool:
        return self.lower_bound > instance.below(instance.cost_of(self.best))


class _Whole(NamedTuple):
    """The search that another is a part of."""

    search: "Search"
    names: Ints  # of the part's vertices
    fixed: Ints  # the members that every answer of the part is joined to
    offset: float  # their cost


class Search:
    """The state of one call.

    With a time limit (``timed``), workers run free and share answers at once. Without one the
    answer must not depend on their speed, so they work in rounds of ``map`` and the caller offers
    what they return, in order.
    """

    def __init__(
        self,
        instance: Instance,
        seed: int,
        seconds: float = math.inf,
        *,
        workers: int = 1,
        started: float | None = None,
        effort: float = 1.0,
        hints: tuple[Ints, ...] = (),
        peeled: bool = False,
        work: float | None = None,
        ceiling: float = math.inf,
    ) -> None:
        self.started = time.perf_counter() if started is None else started
        self.instance = instance
        self.timed = seconds < math.inf
        self.budget = Budget(seconds=seconds - self.elapsed)
        self._unlimited = Budget()
        self._grace = self._unlimited.part(seconds=seconds - self.elapsed + GRACE_SECONDS)
        self.workers = min(workers, MOST_WORKERS)
        self.effort = effort  # the share of the usual work to do without a time limit
        self.work = work  # if given, the work to do in place of the usual
        self.ceiling = ceiling  # the search ends once the bound is above this
        self.hints = hints  # good alliances near the seeds, the most promising first
        # What the support of each vertex of the core is likely to cost, for trees that join seeds.
        self.support_costs: Any = None
        self.best: Ints | None = None  # minimal, ascending, named as in ``instance``
        self.cost = math.inf  # of ``best``
        self.method = ""
        self.lower_bound: float = simple_bound(instance) if len(instance.seeds) else 0
        self.history: list[tuple[float, int, str]] = []
        self.tallies: defaultdict[str, Tally] = defaultdict(Tally)  # by the recipe's name
        self._seed = seed
        self._core = instance if peeled else None
        self._lock = threading.Lock()
        self._whole: _Whole | None = None

    # These two are made on first use, since a small query needs neither and takes little longer.
    @cached_property
    def _random(self) -> random.Random:
        return random.Random(self._seed)

    @cached_property
    def _seats(self) -> Seats:
        return Seats(self.workers)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.started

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
        return self.instance.below(self.cost)

    @property
    def proved(self) -> bool:
        return self.best is not None and self.lower_bound > self.cap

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

    @property
    def covers(self) -> bool:
        """Whether so many vertices are seeds that this is a covering problem on the whole graph."""
        if self._whole and self._whole.search.covers:
            return True
        seeds = len(self.instance.seeds)
        return seeds > max(1, COVERING * self.instance.n) and not self.instance.connected

    @property
    def is_part(self) -> bool:
        return self._whole is not None

    def part(self, alliance: Instance, names: Ints, fixed: Ints) -> "Search":
        """The search of a reduced instance, which passes its answers and bounds on to this one."""
        part = Search(
            alliance, self.draw(), workers=self.workers, started=self.started, effort=self.effort,
            peeled=True, work=self.work,
        )  # fmt: skip
        part.timed, part.tallies = self.timed, self.tallies
        part._whole = _Whole(self, names, fixed, self.instance.cost_of(fixed))
        part.budget, part._unlimited = self.budget.part(), self._unlimited.part()
        part._grace = part._unlimited.part(seconds=self._grace.seconds_left)
        if self.best is not None:  # keep as much of it as the reductions allow
            order = np.argsort(look_up(self.best, names)[1], kind="stable").astype(np.int32)
            everyone = np.arange(alliance.n, dtype=np.int32)
            part.keep(part.minimal(alliance, everyone, 0, order), self.method)
        part.bound(0)
        return part

    def findings(self) -> Findings:
        assert self.best is not None
        return Findings(self.best, self.lower_bound, self.elapsed, self.history)

    def draw(self) -> int:
        """A seed for a kernel."""
        return self._random.getrandbits(64)

    def minimal(
        self, instance: Instance, members: Ints, seed: int, order: Ints | None = None
    ) -> Ints | None:
        """A minimal alliance within one of ``instance``, named as in the whole instance.

        The first answer is finished whatever the time. Later ones get a moment's grace, then None.
        """
        budget = self._unlimited.part() if self.best is None else self._grace.part()
        if budget.over:
            return None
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
        if minimal is None:
            return
        cost, size = self.instance.cost_of(minimal), len(self.instance.without_witnesses(minimal))
        with self._lock:
            if improves := cost < self.cost and cost <= self.cap:
                self.history.append((self.elapsed, size, method))  # first, in case of Ctrl-C
                self.best, self.cost, self.method = minimal, cost, method
        if improves and (whole := self._whole):
            whole.search.keep(union(whole.fixed, whole.names[minimal]), method)
        self.bound(0)

    def begin(self, method: str) -> None:
        """Make sure of an answer, by refining the core. This is also where "none exists" shows."""
        self.bound_simply()
        if self.best is None:
            core = self.core
            order, everyone = None, np.arange(core.n, dtype=np.int32)
            if len(core.seeds):  # those go first whom a walk from the seeds seldom visits
                order = ascending(visits(core, core.seeds, WALK_STEPS, self._unlimited.part()))
            elif core.least_cost.min() < core.least_cost.max():  # hubs, who need much support
                order = ascending((core.least_cost / -core.least_cost.max()).astype(np.float32))
            self.keep(self.minimal(core, everyone, self.draw(), order), method)

    def bound_simply(self) -> None:
        """Without seeds, even the simple bound takes the core, so it waits for this call."""
        if not len(self.instance.seeds):
            self.bound(simple_bound(self.core))

    def cancel(self) -> None:
        """Stop every kernel of this call."""
        self.budget.cancel()
        self._unlimited.cancel()

    def bound(self, cost: float) -> None:
        """Record a proof that no alliance costs less than this."""
        with self._lock:
            self.lower_bound = max(self.lower_bound, self.instance.round_up(cost))
            if self.proved:
                self.cancel()
            elif self.lower_bound > self.ceiling:
                self.budget.cancel()
        if whole := self._whole:
            whole.search.bound(whole.offset + (self.cost if self.proved else self.lower_bound))

    def map(self, function: Callable[..., T], tasks: Iterable[tuple[object, ...]]) -> list[T]:
        """``function(*task)`` for each task, in order, on the workers. An error stops them all."""
        tasks = list(tasks)
        if self.workers == 1 or len(tasks) <= 1:
            return [function(*task) for task in tasks]
        count = min(self.workers, len(tasks))
        with self._seats.vacated(), futures.ThreadPoolExecutor(count) as pool:
            try:
                jobs = [pool.submit(self._seats.sit, function, *task) for task in tasks]
                pending = set(jobs)
                while pending:
                    done, pending = futures.wait(pending, WAKE_SECONDS, futures.FIRST_EXCEPTION)
                    for job in done:
                        job.result()
            except BaseException:
                self.cancel()
                raise
        return [job.result() for job in jobs]


def simple_bound(instance: Instance) -> float:
    """A member and those it needs; with seeds, all of them."""
    if not len(instance.seeds):
        return float(instance.least_cost[: instance.real].min())
    least = instance.least_cost[instance.seeds]
    return max(instance.cost_of(instance.seeds), float(least[least.argmax()]))  # faster than max()
