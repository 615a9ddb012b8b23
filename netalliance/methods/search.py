"""What the methods of one call share: the best answer, the bound, the budget and the workers."""

import math
import random
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent import futures
from itertools import count
from typing import TypeVar

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.budget import Budget
from netalliance._kernels.instance import Instance
from netalliance._kernels.peel import refine
from netalliance.problem import feasible_core

T = TypeVar("T")

# A thread that waits for workers wakes this often, because Ctrl-C does not end a wait everywhere.
WAKE_SECONDS = 0.05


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
        workers: int = 1,
        started: float | None = None,
    ) -> None:
        self.started = time.perf_counter() if started is None else started
        self.instance = instance
        self.timed = seconds < math.inf
        self.budget = Budget(seconds=seconds - self.elapsed)
        self.workers = workers
        self.best: Ints | None = None  # minimal, ascending, named as in ``instance``
        self.size = instance.n + 1  # of ``best``
        self.method = ""
        self.lower_bound = 1
        self.history: list[tuple[float, int, str]] = []
        self._random = random.Random(seed)
        self._core: Instance | None = None
        self._lock = threading.Lock()

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.started

    @property
    def proved(self) -> bool:
        return self.best is not None and self.lower_bound >= self.size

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

    def draw(self) -> int:
        """A seed for a kernel."""
        return self._random.getrandbits(64)

    def offer(self, instance: Instance, members: Ints | None, method: str) -> bool:
        """Make an alliance of ``instance`` minimal, and keep it if it is the smallest so far."""
        if members is None:
            return False
        alliance = instance.induced(np.sort(members))
        # Every answer must be minimal, so this runs to its end even when the time is up.
        minimal = alliance.lift(refine(alliance, self.draw(), Budget()))
        with self._lock:
            if len(minimal) >= self.size:
                return False
            self.best, self.size, self.method = minimal, len(minimal), method
            self.history.append((self.elapsed, self.size, method))
        self.bound(1)
        return True

    def bound(self, size: int) -> None:
        """Record a proof that no alliance is smaller than ``size``."""
        with self._lock:
            self.lower_bound = max(self.lower_bound, size)
            if self.proved:
                self.budget.cancel()

    def map(self, function: Callable[..., T], tasks: Iterable[tuple[object, ...]]) -> list[T]:
        """``function(*task)`` for each task, in order, on the workers. None outlives the call."""
        tasks = list(tasks)
        if self.workers == 1 or len(tasks) <= 1:
            return [function(*task) for task in tasks]
        with futures.ThreadPoolExecutor(min(self.workers, len(tasks))) as pool:
            try:
                jobs = [pool.submit(function, *task) for task in tasks]
                pending = set(jobs)
                while pending:
                    done, pending = futures.wait(pending, WAKE_SECONDS, futures.FIRST_EXCEPTION)
                    for job in done:
                        job.result()
            except BaseException:
                self.budget.cancel()
                raise
        return [job.result() for job in jobs]

    def keep_trying(self, attempt: Callable[[int], object]) -> None:
        """Call ``attempt(0)``, ``attempt(1)``, ... on all workers until a timed search is over."""
        numbers: Iterator[int] = count()

        def work() -> None:
            while not self.over:
                attempt(next(numbers))

        self.map(work, [()] * self.workers)
