"""The search: rounds of annealing, exchange and proof, each round longer than the last."""

import math
import random
import threading
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget, Spent
from netalliance.search.state import WORK_RATE, Search
from netalliance.spreading.annealing import anneal
from netalliance.spreading.bounds import prove
from netalliance.spreading.crossover import crossover
from netalliance.spreading.exchange import exchange
from netalliance.spreading.opening import Core, begin
from netalliance.spreading.task import Task


@dataclass(frozen=True)
class _Params:
    """A *pass* is the work of one cascade through the whole core."""

    # Without a time limit the search gets usual_work, but within these numbers of passes.
    usual_work: float = 5e8
    fewest_passes: float = 100
    most_passes: float = 20_000
    most_work: float = 2e9  # and never more than this
    first_passes: float = 400  # of the first round
    growth: float = 2.5  # from one round's work to the next
    longest_passes: float = 50_000  # of any round's annealing and exchange
    # Exchange gets a share of a round between these, by its gains beside those of annealing.
    least_exchange: float = 0.15
    most_exchange: float = 0.8
    idle_exchange: float = 0.3  # its share while neither gains
    proving: float = 0.1  # the proof's work, over that of the round's search
    eager_proving: float = 4.0  # the same on a small core, and for "exact" after the usual work
    provable: int = 100  # vertices of a small core
    closing: float = 0.97  # the share of the time left that an engine plans to use


PARAMS = _Params()


class _Outcome(NamedTuple):
    """What one engine made of the best answer: a minimal answer if any, and a bound."""

    method: str
    members: Ints | None
    bound: float = 0


class _Best:
    """The best answer of the core, which threads share. One of equal cost replaces it."""

    def __init__(self, core: Core, members: Ints) -> None:
        self.core, self.members, self._lock = core, members, threading.Lock()

    def take(self, outcome: _Outcome) -> None:
        task, members = self.core.task, outcome.members
        if members is not None:
            with self._lock:
                members = _joined(task, members, self.members, self.core.search.clock.grace.part())
                self.members = members
                self.core.keep(members, outcome.method)
        self.core.bound(outcome.bound)


def _joined(task: Task, new: Ints, old: Ints, budget: Budget) -> Ints:
    """The best of two minimal answers and their child. In a tie it is the new one."""
    better, other = sorted((new, old), key=task.cost)
    with suppress(Spent):
        if task.cost(child := crossover(task, better, other, budget)) < task.cost(better):
            return task.minimal(child, budget)
    return better


def run(search: Search, whole: Task, initial: Ints | None, exact: bool) -> None:
    """Search until a proof or the time limit. Without one, only ``exact`` goes on so long."""
    with suppress(Spent):
        core, members = begin(search, whole, initial)
        best = _Best(core, members)
        lanes = search.workers if search.timed else 1
        search.map(_Rounds.run, [(_Rounds(best, exact, search.draw()),) for _ in range(lanes)])


class _Rounds:
    """With a time limit each worker has rounds of its own, and shares its answers at once.

    Without one there is one series. The engines of a round then start from the same answer, side by
    side, and their outcomes are taken in order, so that the number of workers changes nothing.
    """

    def __init__(self, best: _Best, exact: bool, seed: int) -> None:
        self._best, self._exact, self._random = best, exact, random.Random(seed)
        self._search, self._task = best.core.search, best.core.task
        self._exchanging = 0.5  # the share of exchange in the next round
        self._proving = PARAMS.proving
        self._gains = defaultdict[str, float](float)  # of each engine, for its work, fading

    def run(self) -> None:
        p, search, volume = PARAMS, self._search, self._task.volume
        usual = max(p.usual_work, p.fewest_passes * volume)
        usual = min(usual, p.most_passes * volume, p.most_work)
        size, done, rate = min(p.first_passes * volume, usual), 0.0, WORK_RATE
        while not search.over and (done < usual or search.timed or self._exact):
            work, left = min(size, p.longest_passes * volume), search.budget.seconds_left * rate
            if not search.timed and done < usual:
                left = usual - done
            if left < (1 + p.growth / 2) * work:  # there is no room for a longer round after it
                work = left
            proof = self._proving * work
            if self._task.n <= p.provable or (self._exact and done >= usual):
                proof = p.eager_proving * size  # it starts anew each time, so it must go on growing
            started = search.elapsed
            self._round(work, proof)
            rate = work / max(search.elapsed - started, 1e-9)
            done, size = done + work, min(p.growth * size, 1e18)

    def _round(self, work: float, proof: float) -> None:
        search, bound = self._search, self._search.lower_bound
        jobs = [
            (self._exchange, self._exchanging * work, self._random.getrandbits(63)),
            (self._prove, proof, 0),
            (self._anneal, (1 - self._exchanging) * work, self._random.getrandbits(63)),
        ]
        for batch in [[job] for job in jobs] if search.timed else [jobs]:
            outcomes = search.map(lambda engine, *given: engine(*given), batch)
            cost = self._task.cost(self._best.members)
            for outcome, (_, share, _) in zip(outcomes, batch, strict=True):
                gain = 0 if outcome.members is None else cost - self._task.cost(outcome.members)
                self._gains[outcome.method] = self._gains[outcome.method] / 4 + gain / (share + 1)
                self._best.take(outcome)
        if search.lower_bound == bound:
            self._proving /= 2
        gains = [max(0.0, self._gains[method]) for method in ("exchange", "anneal")]
        share = gains[0] / sum(gains) if sum(gains) else PARAMS.idle_exchange
        self._exchanging = min(max(share, PARAMS.least_exchange), PARAMS.most_exchange)

    def _anneal(self, work: float, seed: int) -> _Outcome:
        task, budget, start = self._task, self._search.budget.part(), self._best.members
        seconds, found = budget.seconds_left, None

        def progress() -> float:
            by_time = 1 - budget.seconds_left / seconds if 0 < seconds < math.inf else 0
            return max(budget.used / (work + 1), by_time / PARAMS.closing)

        with suppress(Spent):
            for members in anneal(task, start, seed, budget, progress):
                found = _joined(task, members, start if found is None else found, budget)
        return _Outcome("anneal", found)

    def _exchange(self, work: float, seed: int) -> _Outcome:
        whole, found = self._search.budget, None
        budget = whole.part(work, PARAMS.closing * whole.seconds_left)
        with suppress(Spent):
            for found in exchange(self._task, self._best.members, seed, budget):  # noqa: B007
                budget.check()
        return _Outcome("exchange", self._minimal(found))

    def _prove(self, work: float, _seed: int) -> _Outcome:
        found = start = self._best.members
        bound = 0.0
        with suppress(Spent):
            for found, bound in prove(self._task, start, self._search.budget.part(work)):  # noqa: B007
                pass
        improves = self._task.cost(found) < self._task.cost(start)
        return _Outcome("exact", self._minimal(found) if improves else None, bound)

    def _minimal(self, members: Ints | None) -> Ints | None:
        with suppress(Spent):
            if members is not None:
                return self._task.minimal(members, self._search.clock.grace.part())
        return None
