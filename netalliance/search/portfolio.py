"""Run short attempts of several recipes, and give the work to the recipes that are paying.

This is the adaptive layer of an adaptive large neighbourhood search (Ropke and Pisinger, 2006),
with shares of work in place of a roulette wheel.
"""

import math
import random
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Protocol, TypeVar

from netalliance._kernels.core.budget import Budget, Spent
from netalliance.search.outcome import Outcome
from netalliance.search.pool import Answer, Pool
from netalliance.search.state import Search

T = TypeVar("T")

# The Python around an attempt costs about as much as this much work in a kernel.
OVERHEAD = 100_000
# An attempt can keep one thread busy for each so many arcs.
THREAD_ARCS = 100_000


@dataclass(frozen=True)
class _Params:
    # Without a time limit, the attempts of a round start from the same state and are read in order.
    # The number of workers has no say in a round's size, so that it cannot change the answer.
    min_attempts: int = 2  # in one round
    max_attempts: int = 64
    round_share: float = 0.25  # a round's work <= round_share * work since the last improvement
    # An untried recipe is expected to take at least so many passes over the best answer.
    first_passes: float = 60.0
    leftover: float = 0.05  # no round starts once the work left <= leftover * the work used
    # The allowance is at least min_passes over the best answer. For a very large answer that may
    # exceed the method's usual limit on work, but by no more than the factor max_overrun.
    min_passes: float = 280.0
    max_overrun: float = 2.5

    # An attempt's reward. Short of the best cost it is multiplied by exp(-excess / near_miss),
    # where excess = cost / best cost - 1.
    pool_reward: float = 1.0  # for a gain to the pool
    # A new best answer also gets win_reward * min(1, the share that it saves / full_gain).
    win_reward: float = 3.0
    full_gain: float = 0.03
    miss_reward: float = 0.15  # for an answer that the pool does not want
    near_miss: float = 0.1

    # A recipe's credit moves towards each reward by min(max_recency, recency + 2 * the attempt's
    # share of all work). Recipes get work in proportion to share * max(credit, min_credit).
    recency: float = 0.15
    max_recency: float = 0.7
    min_credit: float = 0.03

    # The prover's *odds* are the work that it gets for each unit of the recipes' work. They are the
    # sum of three terms, of which the first is constant. Below, closeness = bound / best cost.
    prover_odds: float = 0.03
    # The second is mature_odds * min(1, closeness / useful) ** 2 / (1 + (mature_work / the work so
    # far) ** 4), since the recipes gain ever less while the bound goes on rising.
    mature_odds: float = 4.0
    mature_work: float = 5e8
    useful: float = 0.12
    # The third is closing_odds * closeness ** closing_power, which grows as a proof comes near.
    closing_odds: float = 8.0
    closing_power: float = 6.0
    last_odds: float = 4.0  # the least third term on a small graph, at the proof's last step
    # A covering problem's bound is close from the start. There closeness is at most
    # 1 / (1 + gap / near_gap), with the gap in members.
    near_gap: float = 8.0


PARAMS = _Params()

Attempt = Callable[["Portfolio", random.Random, Budget], Outcome]
# Called as ``listener(outcome, answer, replaced)`` for each answer that is offered to the pool.
# ``replaced`` is the similar answer whose place it took, if any.
Listener = Callable[[Outcome, Answer, Answer | None], None]
# The work to do in all. It is asked anew each round, since it follows the best answer.
Allowance = Callable[[], float]


@dataclass(frozen=True)
class Recipe:
    """A kind of attempt. It may read the portfolio, but changes only its own state."""

    name: str
    method: str  # which its answers are credited to
    attempt: Attempt
    share: float = 1.0  # of the work, beside the others' and before any has earned credit
    readiness: Callable[["Portfolio"], float] = lambda portfolio: 1.0  # a factor on the share


class Prover(Protocol):
    """A proof that goes on in the turns that the portfolio gives it.

    ``work_left`` is about how much work it will get yet.
    """

    name: str
    method: str  # which its answers are credited to

    @property
    def closing(self) -> bool:
        """Whether it is at the last step of its proof."""

    def ready(self, work_left: float) -> bool:
        """Whether it has use for a turn."""

    def turn(self, budget: Budget, work_left: float) -> Outcome:
        """Go on for a while."""


@dataclass(eq=False)
class _Account:
    """How a recipe has fared. As in weighted fair queueing, the least ``turn`` goes next."""

    recipe: Recipe
    share: float = 1.0
    running: int = 0
    credit: float = 1.0
    last: float = OVERHEAD  # the work of its last attempt
    used: int = 0
    waited: float = 0.0  # its work so far, each part divided by its claim at the time

    @property
    def claim(self) -> float:
        return self.share * max(self.credit, PARAMS.min_credit)

    @property
    def turn(self) -> float:
        return self.waited + (self.running + 1) * self.last / self.claim


class Portfolio:
    """The recipes of a search, and the pool of answers that they build on.

    It owns the loop, in which the recipes and the ``prover`` get their turns. The prover has state,
    so without a time limit it has at most one turn in a round.
    """

    def __init__(
        self,
        search: Search,
        recipes: Iterable[Recipe],
        prover: Prover | None = None,
        listener: Listener | None = None,
    ) -> None:
        self.search = search
        self._accounts = [_Account(recipe) for recipe in recipes]
        self._prover = prover
        self._proving: _Account | None = None  # the prover's account
        if prover is not None:
            self._proving = _Account(Recipe(prover.name, prover.method, Portfolio._prove))
        self._listener = listener
        self._pool = Pool()
        self._used = self._improved = 0  # the work so far, and when the best answer last improved
        self._allowance: Allowance = lambda: math.inf
        self._further_odds = 0.0
        self._owed = 0.0  # the work that the prover has earned and not yet had
        self._clock = 0.0  # virtual time: the highest ``waited`` at which an attempt has started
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
                self._admit(pool, Outcome(best), Answer(best, self.search.instance.cost_of(best)))
            return self._pool

    def volume(self) -> int:
        """What one pass over the best answer costs."""
        return self.search.instance.volume(self.pool.best.members)

    def allowance(self, most: float, passes: float = math.inf) -> float:
        """So much work, or so many passes over the best answer if less, at the search's effort.

        A lower effort takes less from a small answer, whose work is little anyway.
        """
        effort, volume = self.search.effort, self.volume()
        least = min(PARAMS.min_passes * volume, PARAMS.max_overrun * most)
        return max(least, min(effort * most, math.sqrt(effort) * passes * volume))

    def attempt(self, recipe: Recipe, work: float = math.inf, arcs: int = 0) -> float:
        """Make an attempt out of turn, and return the least cost found.

        ``arcs`` is the size of what it sweeps, which decides how many threads it can keep busy.
        With a time limit, the workers that this leaves idle make attempts of the same recipe.
        """
        search = self.search
        work = work if search.work is None else min(work, search.work - self._used)
        copies = max(1, search.workers // max(1, arcs // THREAD_ARCS))
        count = 0 if search.over else copies if search.timed else 1
        tasks = [
            (recipe.attempt, search.draw(), work, search.workers // count) for _ in range(count)
        ]
        least = math.inf
        for outcome, used in search.map(self._attempt, tasks):
            if outcome.members is not None:
                least = min(least, search.instance.cost_of(outcome.members))
            self._learn(outcome, recipe, used)
            self._expect(used)
        return least

    def job(self, name: str, function: Callable[[random.Random, Budget], T]) -> T | None:
        """Do counted work that gives no answer. None if the search ends first."""
        search = self.search
        budget = search.budget.part(math.inf if search.work is None else search.work - self._used)
        try:
            return None if budget.over else function(random.Random(search.draw()), budget)
        except Spent:
            return None
        finally:
            self._count(name, budget.used + OVERHEAD)

    def run(self, allowance: Allowance) -> None:
        """Use all the time if there is a limit, and otherwise work as ``spend`` does."""
        if (fixed := math.inf if self.search.timed else self.search.work) is not None:
            self._allowance = lambda: fixed
        else:
            self._allowance = allowance
        self.spend(self._allowance)

    def left_for_prover(self) -> float:
        """About how much work the prover will get yet. It is infinite if the end is not known."""
        search, used = self.search, max(1, self._used)
        if search.timed:
            left = used * search.budget.seconds_left / search.elapsed
        else:
            left = max(0, self._allowance() - used)
        odds = self._prover_odds(used + left / 2)
        return min(left, max(0, self._owed + left * odds) / (1 + odds))

    def spend(self, allowance: Allowance, seconds: float = math.inf) -> None:
        """Work until so much is used in all or, in a timed search, for so long at most."""
        search = self.search
        if search.timed:
            clock = search.budget.part(seconds=seconds)
            task = (lambda: clock.over or self._used >= allowance(),)
            search.map(self._work, [task] * search.workers)
            return
        for account in self._accounts:
            if not account.used:
                account.last = max(account.last, PARAMS.first_passes * self.volume())
        while not search.over and (left := allowance() - self._used) > self._least_round():
            accounts = self._round(PARAMS.round_share * (self._used - self._improved), left)
            # Half of what is left is shared evenly, and half by what each is expected to take. The
            # prover limits its own turns, so it takes nothing from the others' shares.
            sharing = [a for a in accounts if a is not self._proving] or accounts
            even, rate = left / len(sharing) / 2, left / sum(a.last for a in sharing) / 2
            threads = max(1, search.workers // len(accounts))
            tasks = [
                (account.recipe.attempt, search.draw(), even + rate * account.last, threads)
                for account in accounts
            ]
            for account, result in zip(accounts, search.map(self._attempt, tasks), strict=True):
                self._finish(account, *result)

    def beside(self, *jobs: Callable[[], None], prover_odds: float = 0) -> None:
        """In a timed search, give these jobs a worker each. All join the portfolio once free.

        From now on ``prover_odds`` is added to the prover's odds.
        """
        self._further_odds = prover_odds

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

    def _least_round(self) -> float:
        """With less work left than this, a round is not worth starting, or would be cut short."""
        tried = [account.last for account in self._accounts if account.used]
        return max(PARAMS.leftover * self._used, min(tried, default=0))

    def _round(self, work: float, left: float) -> list[_Account]:
        accounts, work = [self._next()], min(work, left)
        if accounts[0] is self._proving and self.search.is_small:
            return accounts  # an attempt beside each of its turns would take more than is due
        while len(accounts) < PARAMS.min_attempts and accounts[0].last * (len(accounts) + 1) < left:
            accounts.append(self._next())
        # The prover has one turn in a round, so rounds stay small while it is owed work.
        behind = self._proving is not None and self._owed > self._proving.last
        expected = sum(account.last for account in accounts)
        while (
            not behind
            and len(accounts) < PARAMS.max_attempts
            and expected * (1 + 1 / len(accounts)) < work
        ):
            accounts.append(self._next())
            expected += accounts[-1].last
        return accounts

    def _next(self) -> _Account:
        if self._proving and self._is_provers_turn(self._proving):
            account = self._proving
        else:
            shares = [(a, a.recipe.share * a.recipe.readiness(self)) for a in self._accounts]
            for account, share in shares:
                account.share = share or account.share
            ready = (account for account, share in shares if share)
            account = min(ready, key=lambda account: account.turn)
            # A recipe that could not run for a long time is not owed the turns that it missed.
            account.waited = max(account.waited, self._clock - account.last / account.claim)
            self._clock = max(self._clock, account.waited)
        account.running += 1
        return account

    def _is_provers_turn(self, account: _Account) -> bool:
        assert self._prover is not None
        free = self.search.timed or not account.running
        owed = self._owed > account.running * account.last
        return free and owed and self._prover.ready(self.left_for_prover())

    def _prove(self, rng: random.Random, budget: Budget) -> Outcome:
        """The prover's turn, as an attempt."""
        assert self._prover is not None
        return self._prover.turn(budget, self.left_for_prover())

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
        reward = self._learn(outcome, account.recipe, used)
        recency = min(PARAMS.max_recency, PARAMS.recency + 2 * used / self._used)
        account.credit += recency * (reward - account.credit)
        account.running -= 1
        account.last = used
        account.used += used
        account.waited += used / account.claim
        if account is not self._proving:
            self._expect(used)
        self._owed += -used if account is self._proving else used * self._prover_odds(self._used)

    def _expect(self, used: int) -> None:
        """The latest attempt is the best guess at what an untried recipe takes."""
        for account in self._accounts:
            account.last = account.last if account.used else used

    def _prover_odds(self, used: float) -> float:
        search = self.search
        closeness = min(1.0, search.lower_bound / search.cost) if search.cost else 1
        if search.covers:
            gap = max(0, search.cost - search.lower_bound) / search.typical_cost
            closeness = min(closeness, 1 / (1 + gap / PARAMS.near_gap))
        mature = 1 / (1 + (PARAMS.mature_work / used) ** 4)
        mature *= PARAMS.mature_odds * min(1.0, closeness / PARAMS.useful) ** 2
        closing = PARAMS.closing_odds * closeness**PARAMS.closing_power
        if search.is_small and self._prover is not None and self._prover.closing:
            closing = max(closing, PARAMS.last_odds)
        return PARAMS.prover_odds + mature + closing + self._further_odds

    def _count(self, name: str, used: int) -> None:
        self._used += used
        self.search.tallies[name].attempts += 1
        self.search.tallies[name].work += used

    def _learn(self, outcome: Outcome, recipe: Recipe, used: int) -> float:
        """Take in what an attempt found, and return its reward."""
        search, reward = self.search, 0.0
        self._count(recipe.name, used)
        if outcome.members is not None:
            cost, best = search.instance.cost_of(outcome.members), search.cost
            gained = self._admit(self.pool, outcome, Answer(outcome.members, cost))
            if cost < best and cost <= search.cap:
                gain = (1 - cost / best) / PARAMS.full_gain
                reward = PARAMS.pool_reward + PARAMS.win_reward * min(1.0, gain)
                self._improved = self._used
                search.tallies[recipe.name].wins += 1
                search.keep(outcome.members, recipe.method)
            elif best:
                reward = PARAMS.pool_reward if gained else PARAMS.miss_reward
                reward *= math.exp((1 - cost / best) / PARAMS.near_miss)
        search.bound(outcome.bound)
        return reward

    def _admit(self, pool: Pool, outcome: Outcome, answer: Answer) -> bool:
        admission = pool.admit(answer)
        if self._listener is not None:
            self._listener(outcome, answer, admission.replaced)
        self._pool = admission.pool
        return admission.gained
