"""The components of a presolved problem, each with its own best answer and bound."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import takewhile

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
    tiny: int = 64  # a component of up to so many vertices gets tiny_nodes of ``solve_tiny``
    tiny_nodes: int = 300
    small: int = 400  # one of up to so many gets small_work of the branch and bound
    small_work: float = 2e6
    max_work: float = 6e7  # for all the small ones; a proof within free_passes is not counted
    free_passes: float = 1000.0
    time_share: float = 0.15  # of the time left, for the tiny ones and again for the small

    few_closed: float = 0.02  # closed components with under this share of the arcs are not cut out

    # The linear relaxations get so many passes, up to max_relaxation, or none below min_passes.
    relaxation_passes: float = 300.0
    min_passes: float = 20.0
    max_relaxation: float = 6e7

    # HiGHS gets a first try at a component of up to max_arcs, if its linear program takes at most
    # min_steps + steps * its columns of the simplex method, and at most max_steps.
    max_arcs: int = 150_000
    min_steps: int = 500
    steps: float = 1.5
    max_steps: int = 6000
    # That try is measured in *checks*, the times that HiGHS looks at its limits. It gets check_work
    # / (the arcs) of them, and more while its bound rises fast, up to max_checks. Beyond few_arcs
    # it gets only few_checks, since its cuts are followed by a step that cannot be interrupted, and
    # may then take a minute.
    check_work: float = 2.5e5
    max_checks: int = 400
    few_arcs: int = 30_000
    few_checks: int = 8
    failures: int = 2  # no more components are tried after so many tries have failed
    max_programs: int = 200  # or after so many in all
    # After that try, a proof is *close* if the gap is at most close_members + close_share * size.
    close_members: float = 4.0
    close_share: float = 0.02


PARAMS = _Params()


class Components:
    """The components of a search that has an answer. Their best answers together go back to it.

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
        self._is_easy = np.zeros(len(self._costs), bool)  # whether HiGHS has got past its root
        self._highs, self._lock = Highs(), threading.Lock()
        self._part: Search | None = None  # of the components that were open when it was made
        self._in_part = np.zeros(len(self._costs), bool)

    @property
    def open_count(self) -> int:
        return int(self._is_open().sum())

    @property
    def all_close(self) -> bool:
        """Whether a proof of the whole is close."""
        return bool(self._is_close()[self._is_open()].all())

    def rest(self) -> Search | None:
        """A search of all the open components together. None if there is nothing to do."""
        search, is_open = self._search, self._is_open()
        if search.over:
            return None
        if self._arcs[~is_open].sum() < PARAMS.few_closed * self._arcs.sum():
            is_open[:] = True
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

    def try_proofs(self, seconds: float) -> None:
        """Bound each open component, and give HiGHS a try, of counted work, at the smaller ones."""
        search = self._search
        budget = search.budget.part(PARAMS.max_relaxation * search.effort, seconds)
        arcs = self._arcs[self._is_open()].sum()
        for label in self._open(PARAMS.max_relaxation >= PARAMS.min_passes * arcs, budget):
            with self._piece(label) as piece:
                relax(piece, arcs, budget.seconds_left)
            budget.charge(COMPONENT_WORK)
        budget, failures = search.budget.part(PARAMS.max_programs, budget.seconds_left), 0
        # One query of a batch does not pay for starting a process. The largest component goes
        # first, since if that fails there is no proof of the whole.
        labels = list(self._open(search.effort >= 1, budget))
        with self._highs as highs:
            for label in takewhile(lambda _: not budget.over, reversed(labels)):
                with self._piece(label) as piece:
                    self._is_easy[label] = _try(piece, highs, budget)
                budget.charge(1)
                if (failures := failures + (not piece.proved)) >= PARAMS.failures:
                    break
        self._report()

    def run(
        self, seconds: float = math.inf, nodes: int | None = None, close: bool | None = None
    ) -> None:
        """Give HiGHS the open components, or just those whose proofs are, or are not, ``close``.

        It has so long in all, and so many nodes for each. The smallest goes first, and each may
        take half of the time that is left, or the last all.
        """
        budget = self._search.budget.part(seconds=seconds)
        labels = list(self._open(close is None or self._is_close() == close, budget))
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
                self._is_easy[label] |= not turn.over
                self._report()

    def _is_open(self) -> Mask:
        return self._bounds < self._costs * (
            1 if self._search.instance.grain else 1 - COST_TOLERANCE
        )

    def _is_close(self) -> Mask:
        real = self._search.instance.real
        sizes = np.bincount(self._labels[:real], self._inside[:real], len(self._costs)).clip(1)
        close = self._costs * (1 - PARAMS.close_members / sizes - PARAMS.close_share)
        return (self._bounds >= close) & self._is_easy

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


def _try(piece: Search, highs: Highs, budget: Budget) -> bool:
    """The first try of HiGHS. It says whether the linear program was easy."""
    instance = piece.instance
    steps = int(min(PARAMS.min_steps + PARAMS.steps * instance.real, PARAMS.max_steps))
    fits = instance.arcs <= PARAMS.max_arcs and complete.fits(instance)
    if not (fits and complete.is_easy(instance, highs, budget, steps)):
        return False
    most = PARAMS.max_checks if instance.arcs <= PARAMS.few_arcs else PARAMS.few_checks
    complete.solve_completely(piece, highs, budget, None, (PARAMS.check_work / instance.arcs, most))
    return True


def relax(search: Search, arcs: float, seconds: float = math.inf) -> None:
    """Bound a covering problem by its linear relaxation.

    ``arcs`` is the total of all the problems that share the work, this one included.
    """
    passes = min(PARAMS.relaxation_passes, PARAMS.max_relaxation / max(1, arcs))
    if passes >= PARAMS.min_passes:
        Tree(search).relax(passes * search.instance.arcs * search.effort, seconds)
