"""Proofs by branch and bound, under a cap that rises from the lower bound."""

import math
import threading
from dataclasses import dataclass

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.explore import shortest_cycle
from netalliance._kernels.core.instance import Instance
from netalliance._kernels.exact.branch import Branching
from netalliance.proofs.caps import Caps
from netalliance.proofs.forest import Forest
from netalliance.search.outcome import Outcome
from netalliance.search.state import Search

# Where nothing gives a scale, the first step is this share of the dearest vertex's cost.
BLIND_STEP = 1e-9
# No set costs more than this in the kernels' unit, so the caps end even if there is no alliance.
DEAREST = 2.0**53
# About what a branch holds for each vertex and for each arc.
VERTEX_BYTES, ARC_BYTES = 200, 20


@dataclass(frozen=True)
class _Params:
    opening_work: float = 2e6  # of the first look, which settles most small answers: about 10 ms
    cycle_passes: float = 300.0  # over the graph, for a shortest cycle, beside the opening's work

    # A turn in the portfolio is min_turn + turn_share * the work so far, up to max_turn.
    min_turn: float = 7e5
    turn_share: float = 0.1
    max_turn: float = 3e7

    last_steps: float = 1.5  # a gap of so many steps to the best answer is closed in one
    # On a small graph without a time limit, all the work goes to the last cap once bound >
    # within_reach * best cost. Refuting it then takes little more than the caps in between would.
    within_reach: float = 0.77
    witness_reach: float = 0.92  # within_reach if there are witnesses, as low caps are then cheap
    dear: float = 20.0  # a cap is lowered once its work > dear * the work of all before it
    last_chance: float = 2.5  # or, unless it would end the proof, > last_chance * the work left
    relent: float = 1.5  # and again each time that the work in all has grown by this factor
    lowered: float = 0.7  # the share of its step that it then keeps

    # Plain nodes win on small answers and on regular graphs, and *priced* nodes, which use the
    # relaxation, elsewhere, each by orders of magnitude. So two searches race for each cap, in
    # short turns called *laps*.
    min_lap: float = 5e4  # work
    favour: float = 6.0  # the last winner's work / the other's
    max_streak: int = 7  # priced nodes get that favour again for each of so many wins in a row
    max_lap: float = 5e6  # between laps, a search can be split among threads

    # Without a time limit the number of branches must not depend on the threads. It is then
    # 1 + (the work so far) / branch_work, up to max_branches and to what fits in max_bytes.
    branch_work: float = 1e8
    max_branches: int = 64
    max_bytes: float = 5e8


PARAMS = _Params()

# What a lap returns for an alliance that there was no time to make minimal.
LOST = np.empty(0, np.int32)
_Lap = tuple[Forest, Branching, Budget, float]  # the last is the work that was planned


class Tree:
    """A branch and bound that is taken up again at each turn. ``work`` is what it has used.

    In a timed search any number of workers may take turns at once. Otherwise one turn uses all the
    workers, in rounds whose results do not depend on their number.

    It is the portfolio's ``Prover``. ``work_left`` is always the work that it is likely to get yet,
    to which it fits its caps.
    """

    name, method = "branch and bound", "exact"

    def __init__(self, search: Search) -> None:
        self.work = 0
        self._caps = Caps()
        self._search = search
        self._forests: dict[bool, Forest] = {}  # by whether they are priced
        self._winner, self._streak = search.is_part, 1  # what presolve leaves has no small answer
        self._bound, self._cap, self._step = 0.0, -1.0, 0.0
        self._highest = math.inf  # the highest cap that can still improve on the best answer
        self._lowered = 0  # the work when the cap was last set or lowered
        self._patience = 0.0  # the work at which the cap is next lowered
        self._lock = threading.Lock()

    def ready(self, work_left: float) -> bool:
        """Whether there is a branch for one more worker, under a cap that may yet be refuted."""
        if self._cap < self._bound and not self._caps.fits(work_left):
            return False
        return not self._forests or self._forests[self._winner].ready

    @property
    def closing(self) -> bool:
        """Whether the present cap is the last, so that refuting it would end the proof."""
        return self._cap >= max(self._bound, self._highest)

    def open(self) -> None:
        """Try the cheap exact cases: a lone vertex, an edge, a shortest cycle, a small answer."""
        search = self._search
        search.bound_simply()
        if not len(search.instance.seeds):
            core = search.core
            if core.plain and np.all(core.need == 2):
                work = PARAMS.opening_work + PARAMS.cycle_passes * len(core.indices)
                cycle, shortest = shortest_cycle(core, search.budget.part(work))
                search.offer(core, cycle, "exact")
                search.bound(len(cycle) if shortest else 3)
        if not search.proved:
            self.report(PARAMS.opening_work * math.sqrt(search.effort))
            self._winner, self._streak = True, 1  # the answer is not small

    def turn(self, budget: Budget, work_left: float) -> Outcome:
        """Advance for a time that grows with the work done, within this budget."""
        work = PARAMS.min_turn + PARAMS.turn_share * self.work
        return self.advance(min(budget.work_left, work, PARAMS.max_turn), budget, work_left)

    def report(self, work: float, work_left: float = math.inf) -> None:
        """Advance, and give the search what was found."""
        outcome = self.advance(work, None, work_left)
        self._search.keep(outcome.members, "exact")
        self._search.bound(outcome.bound)

    def advance(
        self, work: float, account: Budget | None = None, work_left: float = math.inf
    ) -> Outcome:
        """Search on for this much work, which is charged to ``account``, or to a proof."""
        search, best = self._search, None
        instance = search.instance if len(search.instance.seeds) else search.core
        while work > 0 and not search.over:
            with self._lock:
                laps = self._hand_out(instance, work, work_left)
            if not laps:
                break
            tasks = [(instance, branch, budget) for _, branch, budget, _ in laps]
            results = search.map(self._run, tasks)
            with self._lock:
                for (forest, branch, budget, planned), found in zip(laps, results, strict=True):
                    work, self.work = work - budget.used, self.work + budget.used
                    forest.spent = max(0, forest.spent + budget.used - planned)
                    # A small query exhausts nearly every branch in a lap, so it skips _branches.
                    forest.give_back(branch, 0 if branch.exhausted else self._branches(instance))
                    if found is not None and self._improves(found):
                        best = found
                        if search.timed:  # now, lest another worker keep one a rounding dearer
                            search.keep(found, "exact")
                    if account is not None:
                        account.charge(budget.used)
                self._settle(instance)
        return Outcome(best, self._bound)

    def close(self) -> None:
        for forest in self._forests.values():
            forest.close()

    def _hand_out(self, instance: Instance, most: float, work_left: float) -> list[_Lap]:
        """Choose the cap, and laps for the racer whose turn it is."""
        search = self._search
        self._bound = max(self._bound, search.lower_bound)
        self._highest = min(
            self._highest, search.cap, instance.n if instance.cost is None else DEAREST
        )
        if self._bound > self._highest:
            self.close()
            return []
        self._forests = self._forests or {side: Forest(instance, side) for side in (False, True)}
        self._choose_cap(instance, work_left)
        lead, other = self._forests[self._winner], self._forests[not self._winner]
        favour = PARAMS.favour * (self._streak if self._winner else 1)
        forest = other if lead.spent > favour * other.spent + 3 * PARAMS.min_lap else lead
        forest = forest if forest.ready else lead
        branches = forest.take(self._cap, 1 if search.timed else PARAMS.max_branches)
        work = min(most + 1, PARAMS.min_lap + forest.spent / 4) / max(1, len(branches))
        work = min(work, PARAMS.max_lap)
        forest.spent += work * len(branches)
        return [(forest, branch, search.budget.part(work), work) for branch in branches]

    def _run(self, instance: Instance, branch: Branching, budget: Budget) -> Ints | None:
        """One lap, and any alliance that it has found, made minimal."""
        found = branch.next(budget)
        if found is None:
            return None
        if instance.cost is None and len(found) <= self._bound:  # a smallest alliance is minimal
            return instance.lift(found)
        minimal = self._search.minimal(instance, found, 0)
        return LOST if minimal is None else minimal

    def _branches(self, instance: Instance) -> int:
        """How many branches of a forest should be open."""
        search = self._search
        wanted = 2 * search.workers - 1 if search.timed else 1 + self.work / PARAMS.branch_work
        fitting = PARAMS.max_bytes / (VERTEX_BYTES * instance.n + ARC_BYTES * instance.arcs)
        return int(min(wanted, max(2, fitting), PARAMS.max_branches))

    def _improves(self, found: Ints) -> bool:
        """Take in what a lap has found."""
        if found is LOST:  # it has passed an alliance that nobody kept, so it can prove no more
            self._highest = -math.inf
        else:
            # The kernel errs towards reporting a set whose cost is a rounding above the cap.
            instance = self._search.instance
            if (cost := instance.cost_of(found)) <= self._highest:
                self._highest, self._patience = instance.below(cost), math.inf  # the last cap
                return True
        return False

    def _settle(self, instance: Instance) -> None:
        """Raise the bound, and take note if that refutes the cap."""
        if self._highest == -math.inf or self._bound > self._cap:
            return
        plain, priced = self._forests[False], self._forests[True]
        bounds = plain.bound, priced.bound
        winner = bounds[True] > bounds[False]
        reached = min(bounds[winner], instance.above(min(self._cap, self._highest)))
        self._bound = max(self._bound, instance.round_up(reached))
        if self._bound > self._cap:
            again = winner == self._winner
            self._streak = min(self._streak + 1, PARAMS.max_streak) if again else 1
            self._winner = winner
            self._caps.record(self._bound, self._step, plain.spent + priced.spent)

    def _choose_cap(self, instance: Instance, work_left: float) -> None:
        """Choose a new cap after a refuted one, and lower one that proves too dear.

        Lowering loses nothing, since what is refuted under one cap is refuted under a lower one.
        """
        bound, search = self._bound, self._search
        reach = PARAMS.within_reach if instance.real == instance.n else PARAMS.witness_reach
        is_brief = search.is_small and not search.timed and work_left < math.inf
        staked = is_brief and bound > reach * self._highest
        if self._cap < bound:
            for forest in self._forests.values():
                forest.forget()
            self._patience = self.work + PARAMS.dear * max(self.work, PARAMS.opening_work)
            self._step = max(self._caps.step(bound, work_left), instance.grain) or BLIND_STEP
            near = bound + PARAMS.last_steps * self._step > self._highest
            self._cap = self._highest if near or staked else bound + self._step - instance.grain
            self._lowered = self.work
        elif (self.work > self._patience and not (staked and self.closing)) or (
            not self.closing and self.work - self._lowered > PARAMS.last_chance * work_left
        ):
            self._patience, self._lowered = PARAMS.relent * self.work, self.work
            self._step *= PARAMS.lowered
            self._cap = bound + (self._cap - bound) * PARAMS.lowered
        self._cap = min(self._cap, self._highest)

    def relax(self, work: float, seconds: float = math.inf) -> None:
        """Bound a covering problem by its linear relaxation, which owes little to a cap."""
        search = self._search
        root = Branching(search.instance, min(search.cap, DEAREST), True)
        root.patient = True
        budget = search.budget.part(work, seconds)
        while not (budget.over or root.decisions or root.exhausted):
            lap = budget.part(min(budget.work_left, PARAMS.min_lap + search.instance.arcs))
            if (found := root.next(lap)) is not None:
                search.offer(search.instance, found, "exact")
                break
            budget.charge(lap.used)
        refuted = search.instance.above(root.cap)
        search.bound(refuted if root.exhausted else min(root.bound, refuted))
        self.work += budget.used
        root.close()
