"""The components of a presolved problem, each with its own best answer and bound."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from netalliance._kernels import Floats, Ints, Mask
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import COST_TOLERANCE, Instance
from netalliance._kernels.cover.tiny import solve_tiny
from netalliance.model.cores import as_whole, where
from netalliance.proofs import complete
from netalliance.proofs.highs import Highs
from netalliance.proofs.program import Program
from netalliance.proofs.tree import Tree
from netalliance.search.part import Part
from netalliance.search.state import Search

# The Python around the search of one component, as work.
COMPONENT_WORK = 100_000


@dataclass(frozen=True)
class _Params:
    tiny: int = 64  # a component of up to so many vertices gets so many nodes of a plain search
    tiny_nodes: int = 300
    small: int = 400  # one of up to so many gets so much work of the branch and bound
    small_work: float = 2e6
    max_work: float = 6e7  # for all of those, but a proof within free_passes does not count
    free_passes: float = 1000.0
    time_share: float = 0.15  # of the time left, for all of those

    # The linear relaxations get so many passes, up to max_relaxation, or none below min_passes.
    relaxation_passes: float = 300.0
    min_passes: float = 20.0
    max_relaxation: float = 6e7

    # A component is *close* if its gap is at most close_members + close_share of its members.
    close_members: float = 4.0
    close_share: float = 0.03
    # Without a time limit, HiGHS may check its limits check_work / (its arcs) times, up to
    # max_checks. It gets no component with under min_checks, and none after so many failures.
    check_work: float = 3e6
    min_checks: float = 20.0
    max_checks: float = 600.0
    failures: int = 2
    max_programs: int = 200


PARAMS = _Params()


class Components:
    """The search must have an answer. It gets the cheapest members that each component has had.

    A component is *open* while its bound is below its cost.
    """

    def __init__(self, search: Search) -> None:
        assert search.best is not None
        self._search, instance = search, search.instance
        self._labels = instance.components()
        self._order = np.argsort(self._labels, kind="stable").astype(np.int32)
        self._starts = np.append(0, np.cumsum(np.bincount(self._labels))).astype(np.int32)
        self._arcs = np.bincount(self._labels, np.diff(instance.indptr))
        self._is_seed, self._inside = np.zeros((2, instance.n), bool)
        self._is_seed[instance.seeds] = self._inside[search.best] = True
        self._costs = self._costs_of(search.best)
        self._bounds = np.zeros(len(self._costs))
        self._highs, self._lock = Highs(), threading.Lock()
        self._part: Search | None = None  # of the components that were open when it was made
        self._in_part = np.zeros(len(self._costs), bool)

    @property
    def open_count(self) -> int:
        return int(self._is_open().sum())

    def rest(self) -> Search | None:
        """A search of all the open components together. None if there is nothing to do."""
        search, is_open = self._search, self._is_open()
        if search.over:
            return None
        vertices = where(is_open[self._labels])

        def lift(members: Ints) -> Ints:
            return self._merge(vertices[members], is_open)

        part = Part(search, self._instance(vertices), lift, self._bounds[~is_open].sum())
        part.record.improve(where(self._inside[vertices]), search.record.method, search.elapsed)
        self._part, self._in_part = part, is_open
        self._report()
        return part

    def branch(self) -> None:
        """Prove the tiny components, and the small ones that the branch and bound soon proves."""
        search = self._search
        seconds = PARAMS.time_share * search.budget.seconds_left
        inside, solved, bounds = solve_tiny(
            search.instance, self._order, self._starts, PARAMS.tiny, PARAMS.tiny_nodes,
            search.budget.part(seconds=seconds),
        )  # fmt: skip
        self._merge(where(inside), solved)
        self._bounds = np.where(
            solved, self._costs, np.ceil(bounds) if search.instance.grain else bounds
        )
        budget = search.budget.part(PARAMS.max_work * search.effort, seconds)
        for label in self._open(np.diff(self._starts) <= PARAMS.small, budget):
            with self._piece(label) as piece:
                tree = Tree(piece)
                tree.report(PARAMS.small_work)
                tree.close()
                free = piece.proved * (COMPONENT_WORK + PARAMS.free_passes * self._arcs[label])
                budget.charge(int(max(0, COMPONENT_WORK + tree.work - free)))
        self._report()

    def prove_close(self, seconds: float) -> None:
        """Bound each open component, and give HiGHS a repeatable try at those that are close."""
        search = self._search
        budget = search.budget.part(PARAMS.max_relaxation * search.effort, seconds)
        arcs = self._arcs[self._is_open()].sum()
        for label in self._open(True, budget):
            with self._piece(label) as piece:
                relax(piece, arcs, budget.seconds_left)
            budget.charge(COMPONENT_WORK)
        checks = np.minimum(PARAMS.check_work / (1 + self._arcs), PARAMS.max_checks)
        budget, failures = search.budget.part(PARAMS.max_programs, budget.seconds_left), 0
        # One query of a batch does not pay for starting a process.
        wanted = self._is_close() & (checks >= PARAMS.min_checks) & (search.effort >= 1)
        with self._highs:
            for label in self._open(wanted, budget):
                with self._piece(label) as piece:
                    if complete.fits(piece.instance):
                        complete.solve_completely(piece, self._highs, budget, None, checks[label])
                budget.charge(1)
                if (failures := failures + (not piece.proved)) >= PARAMS.failures:
                    break
        self._report()

    def run(
        self, seconds: float = math.inf, nodes: int | None = None, only_close: bool = False
    ) -> None:
        """Give HiGHS the open components, for so long in all or so many nodes each.

        The smallest goes first, and each may take half of the time that is left, or the last all.
        """
        budget = self._search.budget.part(seconds=seconds)
        labels = list(self._open(self._is_close() | (not only_close), budget))
        with self._highs as highs:
            for label in labels:
                if budget.over or highs.failed:
                    break
                turn = budget.part(seconds=budget.seconds_left / (1 + (label != labels[-1])))
                with self._piece(label) as piece:
                    if complete.fits(piece.instance):
                        complete.solve_completely(piece, highs, turn, nodes)
                    else:
                        Program(piece).run_on(highs, turn, nodes)
                self._report()

    def _is_open(self) -> Mask:
        return self._bounds < self._costs * (
            1 if self._search.instance.grain else 1 - COST_TOLERANCE
        )

    def _is_close(self) -> Mask:
        real = self._search.instance.real
        sizes = np.bincount(self._labels[:real], self._inside[:real], len(self._costs))
        allowed = PARAMS.close_members + PARAMS.close_share * sizes
        return (self._costs - self._bounds) * sizes <= allowed * self._costs

    def _open(self, wanted: Mask | bool, budget: Budget) -> Iterator[int]:
        """The open components among those wanted, the smallest first, until the budget ends."""
        labels = np.flatnonzero(self._is_open() & wanted)
        for label in labels[np.argsort(self._arcs[labels], kind="stable")].tolist():
            if budget.over:
                return
            yield label

    def _instance(self, vertices: Ints) -> Instance:
        seeded = self._search.instance.with_seeds(vertices[self._is_seed[vertices]])
        return as_whole(seeded.induced(vertices))

    @contextmanager
    def _piece(self, label: int) -> Iterator[Search]:
        """A search of one component, from its best answer. What it finds is kept."""
        search, vertices = self._search, self._order[self._starts[label] : self._starts[label + 1]]
        clock = search.clock
        piece = Search(
            self._instance(vertices), label, clock.seconds, started=clock.started, within=clock,
            effort=search.effort, peeled=True,
        )  # fmt: skip
        with self._lock:
            piece.keep(where(self._inside[vertices]), "exact")
        piece.bound(self._bounds[label])
        yield piece
        with self._lock:
            if piece.cost < self._costs[label]:
                self._inside[vertices], self._costs[label] = False, piece.cost
                self._inside[vertices[piece.best]] = True
            self._bounds[label] = piece.cost if piece.proved else piece.lower_bound

    def _costs_of(self, members: Ints) -> Floats:
        cost = self._search.instance.cost
        assert cost is not None
        return np.bincount(self._labels[members], cost[members], len(self._arcs)).astype(float)

    def _merge(self, members: Ints, answered: Mask) -> Ints:
        """Take these members in each answered component where they are cheaper. It returns all."""
        costs = self._costs_of(members)
        with self._lock:
            better = answered & (costs < self._costs)
            self._inside[better[self._labels]] = False
            self._inside[members[better[self._labels[members]]]] = True
            self._costs[better] = costs[better]
            return where(self._inside)

    def _report(self) -> None:
        search = self._search
        with self._lock:
            members, cost = where(self._inside), self._costs.sum()
        if cost <= search.cap:
            search.keep(members, "exact")
        search.bound(self._bounds.sum())
        if self._part is not None:
            self._part.bound(self._bounds[self._in_part].sum())


def relax(search: Search, arcs: float, seconds: float = math.inf) -> None:
    """Bound a covering problem by its linear relaxation, as one of several with so many arcs."""
    passes = min(PARAMS.relaxation_passes, PARAMS.max_relaxation / max(1, arcs))
    if passes >= PARAMS.min_passes:
        Tree(search).relax(passes * search.instance.arcs * search.effort, seconds)
