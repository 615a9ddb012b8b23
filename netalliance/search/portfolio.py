"""Run short attempts of several kinds, and give the work to the kinds that are paying."""

import math
import random
import threading
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.budget import Budget, Spent
from netalliance.search.outcome import Outcome
from netalliance.search.state import Search

# Without a time limit, this many attempts start from the same state and are then read in order.
# It is fixed so that the answer does not depend on the number of workers.
ROUND = 2
# The last of the work is too little for a whole attempt, so this share may go unused.
LEFTOVER = 0.1
# The Python around an attempt costs about as much as this much work in a kernel.
OVERHEAD = 60_000
# An attempt's merit falls by a factor e for each such share by which it misses the best size.
NEAR_MISS = 0.04
# The merit of a new best, and of only finding the best size again.
IMPROVED, EQUALLED = 4.0, 0.5
# The merit of a bound is its share of the best size to this power: a proof is near only at the end.
CLOSING = 6
# A recipe that never pays still gets this much credit, in case the luck turns.
LEAST_CREDIT = 0.08
# How much of a recipe's credit its latest attempt decides.
RECENCY = 0.2


Attempt = Callable[["Portfolio", random.Random, Budget], Outcome]


@dataclass
class Recipe:
    """A kind of attempt. ``attempt`` may read the portfolio, but changes only its own state."""

    method: str
    attempt: Attempt
    share: float = 1.0
    exclusive: bool = False  # it has state, so only one attempt may run at a time
    running: int = 0
    credit: float = 1.0
    cost: float = OVERHEAD  # of its last attempt
    waited: float = 0.0  # its work so far, each part divided by its claim at the time

    @property
    def claim(self) -> float:
        return self.share * max(self.credit, LEAST_CREDIT)

    @property
    def turn(self) -> float:
        return self.waited + self.running * self.cost / self.claim


@dataclass
class Portfolio:
    """The recipes of a search, and the answer that they build on."""

    search: Search
    recipes: list[Recipe]
    used: int = 0
    _latest: Outcome = field(default_factory=Outcome)
    _lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def incumbent(self) -> tuple[Ints, tuple[Ints, ...]]:
        """The latest alliance of the best size, and its stages. Moving among equals helps."""
        latest, best = self._latest, self.search.best
        assert best is not None
        if latest.members is not None and len(latest.members) <= len(best):
            return latest.members, latest.stages
        return best, latest.stages

    def learn(self, outcome: Outcome, method: str) -> None:
        if outcome.members is not None and len(outcome.members) <= self.search.size:
            self._latest = Outcome(outcome.members, stages=outcome.stages or self._latest.stages)
            self.search.keep(outcome.members, method)
        self.search.bound(outcome.bound)

    def attempt(self, attempt: Attempt, method: str, work: float = math.inf) -> None:
        """Make one attempt out of turn, or one on each worker if there is a time limit."""
        search = self.search
        count = 0 if search.over else search.workers if search.timed else 1
        tasks = [(Recipe(method, attempt), search.draw(), work) for _ in range(count)]
        for outcome, used in search.map(self._attempt, tasks):
            self.used += used
            self.learn(outcome, method)

    def run(self, allowance: Callable[[], float]) -> None:
        """Use all the time if there is a limit, and otherwise the allowed work."""
        search = self.search
        if search.timed:
            search.map(self.work, [()] * search.workers)
            return
        while (
            not search.over
            and (left := search.effort * allowance() - self.used) > LEFTOVER * self.used
        ):
            tasks = [(self._next_recipe(), search.draw(), left / ROUND) for _ in range(ROUND)]
            for task, (outcome, used) in zip(tasks, search.map(self._attempt, tasks), strict=True):
                self._finish(task[0], outcome, used)

    def beside(self, *jobs: Callable[[], None]) -> None:
        """In a timed search, give these jobs a worker each. All join the portfolio once free."""

        def then_work(job: Callable[[], None]) -> None:
            job()
            self.work()

        idle = [lambda: None] * (self.search.workers - len(jobs))
        self.search.map(then_work, [(job,) for job in (*jobs, *idle)])

    def work(self, enough: Callable[[], bool] = lambda: False) -> None:
        """Be one of the free-running workers of a timed search."""
        while not (self.search.over or enough()):
            with self._lock:
                recipe = self._next_recipe()
            outcome, used = self._attempt(recipe, self.search.draw(), math.inf)
            with self._lock:
                self._finish(recipe, outcome, used)

    def volume(self) -> int:
        """The degrees of the best answer's members: what one pass over it costs."""
        indptr, members = self.search.instance.indptr, self.incumbent[0]
        return int(np.sum(indptr[members + 1] - indptr[members])) + len(members)

    def _next_recipe(self) -> Recipe:
        ready = (recipe for recipe in self.recipes if not (recipe.exclusive and recipe.running))
        recipe = min(ready, key=lambda recipe: recipe.turn)
        recipe.running += 1
        return recipe

    def _attempt(self, recipe: Recipe, seed: int, work: float) -> tuple[Outcome, int]:
        budget = self.search.budget.part(work)
        try:
            outcome = recipe.attempt(self, random.Random(seed), budget)
        except Spent:
            outcome = Outcome()
        return outcome, budget.used + OVERHEAD

    def _finish(self, recipe: Recipe, outcome: Outcome, used: int) -> None:
        recipe.credit += RECENCY * (self._merit(outcome) - recipe.credit)
        recipe.running -= 1
        recipe.cost = used
        recipe.waited += used / recipe.claim
        self.used += used
        self.learn(outcome, recipe.method)

    def _merit(self, outcome: Outcome) -> float:
        size = self.search.size
        if outcome.members is None:
            return (min(outcome.bound, size) / size) ** CLOSING
        miss = len(outcome.members) / size - 1
        return IMPROVED if miss < 0 else math.exp(-miss / NEAR_MISS) if miss else EQUALLED
