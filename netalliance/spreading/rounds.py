"""The search: rounds of annealing, exchange and proof, each round longer than the last."""

import random
import threading
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget, Spent
from netalliance.search.state import WORK_RATE, Search
from netalliance.spreading.annealing import anneal
from netalliance.spreading.bounds import prove
from netalliance.spreading.crossover import crossover
from netalliance.spreading.exchange import Exchanger
from netalliance.spreading.opening import Core, begin
from netalliance.spreading.task import Task


@dataclass(frozen=True)
class _Params:
    """A *pass* is the work of one cascade through the whole core."""

    # Without a time limit the search gets usual_work, but within these numbers of passes.
    usual_work: float = 3e8
    fewest_passes: float = 100
    most_passes: float = 20_000
    most_work: float = 1e9  # and never more than this
    most_pruning: float = 1.5e9  # no rounds at all if the first answer took more work than this
    first_passes: float = 400  # of the first round
    growth: float = 2.5  # from one round's work to the next
    longest_passes: float = 50_000  # of any round's annealing and exchange
    # The share ``steady`` of a round is split among the engines by the three weights after it, and
    # the rest by their recent gains.
    steady: float = 0.5
    annealing: float = 0.45
    local_annealing: float = 0.25
    exchange: float = 0.3
    fewest_local: int = 20  # members among the holdouts, for them to be annealed alone
    fading: float = 0.1  # the weight of an engine's earlier gains beside its last
    # Where there are holdouts, annealing of the whole core is left out if it gets fewer passes.
    annealing_passes: float = 400
    proving: float = 0.1  # the proof's work / that of the round's search
    eager_proving: float = 4.0  # the same on a small core, and for "exact" after the usual work
    provable: int = 100  # vertices of a small core
    # ``proving`` halves when a proof gains nothing, unless it had fewer passes than this. A shorter
    # one ends before it has cut the graph into parts.
    fair_passes: float = 38
    # An engine may take closing * the time left - reserve * the time of making an answer minimal.
    closing: float = 0.98
    reserve: float = 1.5


PARAMS = _Params()


class _Outcome(NamedTuple):
    """What one engine made of an answer: a minimal answer if any, and a bound."""

    method: str
    members: Ints | None
    bound: float = 0


Engine = Callable[[Ints, float, int], _Outcome]  # given a start, its work and a seed


class _Best:
    """The best answer of the core, which threads share. One of equal cost replaces it."""

    def __init__(self, core: Core, members: Ints, pruning: float) -> None:
        self.core, self.members, self._lock = core, members, threading.Lock()
        self.pruning = pruning  # the seconds that it last took to make an answer minimal

    def take(self, outcome: _Outcome) -> None:
        task, members = self.core.task, outcome.members
        if members is not None:
            with self._lock:
                members = _joined(task, members, self.members, self.core.search.clock.grace.part())
                self.members = members
                self.core.keep(members, outcome.method)
        self.core.bound(outcome.bound)


def _joined(task: Task, new: Ints, old: Ints, budget: Budget) -> Ints:
    """The best of two minimal answers and their child by crossover. A tie goes to the new one."""
    better, other = sorted((new, old), key=task.cost)
    with suppress(Spent):
        if task.cost(child := crossover(task, better, other, budget)) < task.cost(better):
            return task.minimal(child, budget)
    return better


def run(search: Search, whole: Task, initial: Ints | None, exact: bool) -> None:
    """Search until a proof or the time limit.

    Without a time limit it ends after a fixed amount of work, unless ``exact`` asks for the proof.
    """
    with suppress(Spent):
        core, members, pruning = begin(search, whole, initial, exact)
        best = _Best(core, members, pruning.seconds)
        if pruning.work > PARAMS.most_pruning and not (search.timed or exact):
            core.bound(next(prove(core.task, members, search.budget.part()))[1])
            return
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
        self._exchanger = Exchanger(self._task)
        self._proving = PARAMS.proving
        self._gains = defaultdict[Engine, float](float)  # for each unit of work

    def run(self) -> None:
        p, search, volume = PARAMS, self._search, self._task.volume
        usual = max(p.usual_work, p.fewest_passes * volume)
        usual = min(usual, p.most_passes * volume, p.most_work)
        size, done, rate = min(p.first_passes * volume, usual), 0.0, WORK_RATE
        while not search.over and (done < usual or search.timed or self._exact):
            work, left = min(size, p.longest_passes * volume), search.budget.seconds_left * rate
            if not self._seconds():  # only a bound can still be had
                self._best.take(self._prove(self._best.members, left, 0))
                return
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
        works = {**self._shared_out(work), self._prove: proof}
        # Exchange follows local annealing, since two changes to one long cascade do not combine.
        chains = (self._anneal_locally, self._exchange), (self._prove,), (self._anneal,)
        jobs = [
            ([(e, works[e], self._random.getrandbits(63)) for e in chain if e in works],)
            for chain in chains
        ]
        if search.timed:
            for (steps,) in jobs:
                for step in steps:
                    self._best.take(*self._chain([step]))
        else:
            for outcomes in search.map(self._chain, jobs):
                for outcome in outcomes:
                    self._best.take(outcome)
        if search.lower_bound == bound and proof > PARAMS.fair_passes * self._task.volume:
            self._proving /= 2

    def _shared_out(self, work: float) -> dict[Engine, float]:
        p, task = PARAMS, self._task
        usual: dict[Engine, float] = {self._anneal: p.annealing, self._exchange: p.exchange}
        if not task.spare and len(task.holdouts.locate(self._best.members)) >= p.fewest_local:
            usual[self._anneal_locally] = p.local_annealing
        hope = max(self._gains.get(engine, 0.0) for engine in usual)  # for one that has not run yet
        while True:
            gains = {engine: self._gains.get(engine, hope) for engine in usual}
            gains = gains if any(gains.values()) else usual
            gained, total = sum(gains.values()), sum(usual.values())
            works = {
                engine: work * (p.steady * share / total + (1 - p.steady) * gains[engine] / gained)
                for engine, share in usual.items()
            }
            if len(usual) < 3 or works[self._anneal] >= p.annealing_passes * task.volume:
                return works
            del usual[self._anneal]

    def _chain(self, steps: list[tuple[Engine, float, int]]) -> list[_Outcome]:
        """Run these engines in turn, each from the best answer that is known to the chain."""
        start, cost, outcomes = self._best.members, self._task.cost, []
        for engine, work, seed in steps:
            outcomes.append(engine(start, work, seed))
            found = start if outcomes[-1].members is None else outcomes[-1].members
            gain = max(0.0, cost(start) - cost(found)) / (work + 1)
            self._gains[engine] = PARAMS.fading * self._gains[engine] + gain
            start = min(found, start, key=cost)
        return outcomes

    def _seconds(self) -> float:
        """The time that an engine may take, so that its answer can still be made minimal."""
        left = self._search.budget.seconds_left
        return max(0.0, PARAMS.closing * left - PARAMS.reserve * self._best.pruning)

    def _anneal(self, start: Ints, work: float, seed: int) -> _Outcome:
        return _Outcome("anneal", self._annealed(self._task, start, work, seed))

    def _anneal_locally(self, start: Ints, work: float, seed: int) -> _Outcome:
        """Anneal only the holdouts, which leaves the large cascade nearly as it is."""
        task, left = self._task, self._task.holdouts
        own = left.locate(start)
        if not left.cost(own) or (found := self._annealed(left, own, work, seed)) is None:
            return _Outcome("anneal", None)
        # Where the two tie, the old members stay, since the large cascade may rest on them.
        found = crossover(left, own, found, Budget())
        members = np.append(np.setdiff1d(start, left.names[own]), left.names[found])
        added = task.cascade(Budget(), members).extend(task.ranking, task.n)
        return _Outcome("anneal", self._minimal(np.append(members, added)))

    def _annealed(self, task: Task, start: Ints, work: float, seed: int) -> Ints | None:
        budget, found = self._search.budget.part(), None
        seconds, begun = self._seconds(), self._search.elapsed

        def progress() -> float:
            return max(budget.used / (work + 1), (self._search.elapsed - begun) / seconds)

        with suppress(Spent):
            for members in anneal(task, start, seed, budget, progress) if seconds else ():
                found = _joined(task, members, start if found is None else found, budget)
        return found

    def _exchange(self, start: Ints, work: float, seed: int) -> _Outcome:
        budget, found = self._search.budget.part(work, self._seconds()), None
        with suppress(Spent):
            for found in self._exchanger.run(start, seed, budget):  # noqa: B007
                budget.check()
        if found is not None and np.array_equal(np.sort(found), start):
            found = None
        return _Outcome("exchange", self._minimal(found))

    def _prove(self, start: Ints, work: float, _seed: int) -> _Outcome:
        found, bound = start, 0.0
        with suppress(Spent):
            for found, bound in prove(self._task, start, self._search.budget.part(work)):  # noqa: B007
                pass
        improves = self._task.cost(found) < self._task.cost(start)
        return _Outcome("exact", self._minimal(found) if improves else None, bound)

    def _minimal(self, members: Ints | None) -> Ints | None:
        started = self._search.elapsed
        with suppress(Spent):
            if members is not None:
                members = self._task.minimal(members, self._search.clock.grace.part())
                self._best.pruning = self._search.elapsed - started
                return members
        return None
