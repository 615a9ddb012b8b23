"""Run short attempts of several kinds, and give the work to the kinds that are paying."""

import math
import random
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from netalliance._kernels.budget import Budget, Spent
from netalliance.search.outcome import Outcome
from netalliance.search.pool import Answer, Pool
from netalliance.search.state import Search

# Without a time limit, a round's attempts start from the same state and are then read in order.
# It has between so many, as far as they fit in this share of the work since the last improvement.
# The number of workers has no say in that, so that the answer does not depend on it.
NARROWEST, WIDEST, ROUND_SHARE = 2, 64, 0.25
# A descent keeps a thread busy with each so many arcs.
THREAD_ARCS = 100_000
# The last of the work is too little for a whole attempt, so this share may go unused.
LEFTOVER = 0.05
# However large the answer, there is work for a few attempts on it.
LEAST_PASSES = 300
# The Python around an attempt costs about as much as this much work in a kernel.
OVERHEAD = 100_000
# The merit of a new best answer, and of any other gain to the pool...
IMPROVED, ADMITTED = 4.0, 1.0
# ...which falls by a factor e for each such share by which it misses the best cost.
NEAR_MISS = 0.1
# The merit of an answer that the pool does not want, which falls likewise.
REJECTED = 0.15
# A recipe that never pays still gets this much credit, in case the luck turns.
LEAST_CREDIT = 0.03
# How much of a recipe's credit its latest attempt decides, and at most, if it was much of all work.
RECENCY, MOST_RECENCY = 0.15, 0.7
# The prover's work for each unit of the others': at least this, this much more as they stall, and
# this much more times the bound's share of the best cost to a power, as a proof comes near.
LEAST_ODDS, STALLED_ODDS, CLOSING_ODDS, CLOSING = 0.04, 0.12, 8.0, 6

Attempt = Callable[["Portfolio", random.Random, Budget], Outcome]


@dataclass(frozen=True)
class Recipe:
    """A kind of attempt. It may read the portfolio, but changes only its own state."""

    method: str
    attempt: Attempt
    share: Callable[["Portfolio"], float] = lambda portfolio: 1.0  # 0 while it cannot run


@dataclass(eq=False)
class _Account:
    """How a recipe has fared."""

    recipe: Recipe
    share: float = 1.0
    running: int = 0
    credit: float = 1.0
    last: float = OVERHEAD  # the work of its last attempt
    used: int = 0
    waited: float = 0.0  # its work so far, each part divided by its claim at the time

    @property
    def claim(self) -> float:
        return self.share * max(self.credit, LEAST_CREDIT)

    @property
    def turn(self) -> float:
        return self.waited + (self.running + 1) * self.last / self.claim


class Portfolio:
    """The recipes of a search, and the pool of answers that they build on.

    A ``prover`` has state, so only one of its attempts runs at a time.
    """

    def __init__(
        self, search: Search, recipes: Iterable[Recipe], prover: Recipe | None = None
    ) -> None:
        self.search = search
        self._accounts = [_Account(recipe) for recipe in recipes]
        self._prover = None if prover is None else _Account(prover)
        self._pool = Pool()
        self._used = self._improved = 0  # the work so far, and when the best answer last improved
        self._owed = 0.0  # to the prover
        self._clock = 0.0  # the turn of the latest attempt
        self._lock = threading.RLock()

    @property
    def used(self) -> int:
        return self._used

    @property
    def pool(self) -> Pool:
        """The good answers, including any that the search was given directly."""
        with self._lock:
            pool, best = self._pool, self.search.best
            if best is not None and not (pool.answers and pool.best.cost <= self.search.cost):
                self._pool, _ = pool.admit(Answer(best, self.search.instance.cost_of(best)))
            return self._pool

    def volume(self) -> int:
        """The degrees of the best answer's members: what one pass over it costs."""
        indptr, members = self.search.instance.indptr, self.pool.best.members
        return int(np.sum(indptr[members + 1] - indptr[members])) + len(members)

    def allowance(self, passes: float, most: float) -> float:
        """The work of so many passes over the best answer, up to ``most``, at the search's effort.

        A lower effort takes less from a small answer, whose work is little anyway.
        """
        effort, volume = self.search.effort, self.volume()
        return max(LEAST_PASSES * volume, min(effort * most, math.sqrt(effort) * passes * volume))

    def attempt(
        self, attempt: Attempt, method: str, work: float = math.inf, arcs: int = 0
    ) -> float:
        """Make an attempt out of turn, and return the least cost found.

        It may divide so many ``arcs`` among threads. If there is a time limit, the workers that
        this leaves idle make the same attempt.
        """
        search = self.search
        copies = max(1, search.workers // max(1, arcs // THREAD_ARCS))
        count = 0 if search.over else copies if search.timed else 1
        tasks = [(attempt, search.draw(), work, search.workers // count) for _ in range(count)]
        least = math.inf
        for outcome, used in search.map(self._attempt, tasks):
            if outcome.members is not None:
                least = min(least, search.instance.cost_of(outcome.members))
            self._learn(outcome, method, used)
            self._expect(used)
        return least

    def run(self, allowance: Callable[[], float]) -> None:
        """Use all the time if there is a limit, and otherwise work until so much is used."""
        self.spend((lambda: math.inf) if self.search.timed else allowance)

    def spend(self, allowance: Callable[[], float], seconds: float = math.inf) -> None:
        """Work until so much is used in all or, in a timed search, for so long at most."""
        search = self.search
        if search.timed:
            clock = search.budget.part(seconds=seconds)
            task = (lambda: clock.over or self._used >= allowance(),)
            search.map(self._work, [task] * search.workers)
            return
        while not search.over and (left := allowance() - self._used) > LEFTOVER * self._used:
            accounts = self._round(min(ROUND_SHARE * (self._used - self._improved), left))
            # Half of what is left is shared evenly, and half by what each is expected to take.
            even, rate = left / len(accounts) / 2, left / sum(a.last for a in accounts) / 2
            threads = max(1, search.workers // len(accounts))
            tasks = [
                (account.recipe.attempt, search.draw(), even + rate * account.last, threads)
                for account in accounts
            ]
            for account, result in zip(accounts, search.map(self._attempt, tasks), strict=True):
                self._finish(account, *result)

    def beside(self, *jobs: Callable[[], None]) -> None:
        """In a timed search, give these jobs a worker each. All join the portfolio once free.

        The prover gets no more turns, so that a job can have it.
        """
        self._prover = None

        def then_work(job: Callable[[], None]) -> None:
            job()
            self._work()

        idle = [lambda: None] * (self.search.workers - len(jobs))
        self.search.map(then_work, [(job,) for job in (*jobs, *idle)])

    def _work(self, enough: Callable[[], bool] = lambda: False) -> None:
        """Be one of the free-running workers of a timed search."""
        while not (self.search.over or enough()):
            with self._lock:
                account = self._next()
            result = self._attempt(account.recipe.attempt, self.search.draw(), math.inf)
            with self._lock:
                self._finish(account, *result)

    def _round(self, work: float) -> list[_Account]:
        accounts = [self._next() for _ in range(NARROWEST)]
        # The prover has one turn in a round, so narrow ones let it catch up.
        behind = self._prover is not None and self._owed > self._prover.last
        expected = sum(account.last for account in accounts)
        while not behind and len(accounts) < WIDEST and expected * (1 + 1 / len(accounts)) < work:
            accounts.append(self._next())
            expected += accounts[-1].last
        return accounts

    def _next(self) -> _Account:
        if self._prover is not None and self._owed > 0 and not self._prover.running:
            account = self._prover
        else:
            shares = [(account, account.recipe.share(self)) for account in self._accounts]
            for account, share in shares:
                account.share = share or account.share
            ready = (account for account, share in shares if share)
            account = min(ready, key=lambda account: account.turn)
            # One that was not ready for long gets no arrears.
            account.waited = max(account.waited, self._clock - account.last / account.claim)
            self._clock = max(self._clock, account.waited)
        account.running += 1
        return account

    def _attempt(
        self, attempt: Attempt, seed: int, work: float, threads: int = 1
    ) -> tuple[Outcome, int]:
        budget = self.search.budget.part(work, threads=threads)
        try:
            outcome = attempt(self, random.Random(seed), budget)
        except Spent:
            outcome = Outcome()
        return outcome, budget.used + OVERHEAD

    def _finish(self, account: _Account, outcome: Outcome, used: int) -> None:
        merit = self._learn(outcome, account.recipe.method, used)
        recency = min(MOST_RECENCY, RECENCY + 2 * used / self._used)
        account.credit += recency * (merit - account.credit)
        account.running -= 1
        account.last = used
        account.used += used
        account.waited += used / account.claim
        if account is not self._prover:
            self._expect(used)
        self._owed += -used if account is self._prover else used * self._prover_odds()

    def _expect(self, used: int) -> None:
        """The latest attempt is the best guess at what an untried recipe takes."""
        for account in self._accounts:
            account.last = account.last if account.used else used

    def _prover_odds(self) -> float:
        closeness = min(1.0, self.search.lower_bound / self.search.cost) if self.search.cost else 1
        stall = 1 - self._improved / self._used
        return LEAST_ODDS + STALLED_ODDS * stall + CLOSING_ODDS * closeness**CLOSING

    def _learn(self, outcome: Outcome, method: str, used: int) -> float:
        """Take in what an attempt found, and return its merit."""
        search, merit = self.search, 0.0
        self._used += used
        if outcome.members is not None:
            cost, best = search.instance.cost_of(outcome.members), search.cost
            self._pool, gained = self.pool.admit(Answer(outcome.members, cost, outcome.stages))
            if cost < best:
                merit, self._improved = IMPROVED, self._used
                search.keep(outcome.members, method)
            elif best:
                merit = (ADMITTED if gained else REJECTED) * math.exp((1 - cost / best) / NEAR_MISS)
        search.bound(outcome.bound)
        return merit
