"""Proofs by integer programming, after reductions and over only the rows that bind.

The program asks for an alliance smaller than the best known. Vertex ``v`` has the row
``sum(x[u] for u in neighbours) >= need[v] * x[v]``. Leaving rows out only relaxes it, so each bound
holds for the whole; rows are added when a solution breaks them.
"""

import math
import warnings
from typing import Any

import numpy as np
from scipy import sparse

from netalliance._kernels import Floats, Ints
from netalliance._kernels.branch import Branching
from netalliance._kernels.budget import Budget
from netalliance._kernels.instance import NOBODY, Instance
from netalliance.model.problem import core, where
from netalliance.proofs.highs import Highs
from netalliance.search.state import Search

PROBING_WORK = 5e7
# A bound is rounded up only when it clears an integer by far more than HiGHS's tolerances.
SAFETY = 1e-3
TOLERANCE = 1e-6
# Once this share of the rows is in, more rounds would cost more than the rest of them.
MOST_ROWS = 0.5
# Presolve has been known to lose solutions, which would falsify "infeasible", "optimal" and every
# bound on the way. All of those become proofs here, so none may rest on it.
INTEGER_OPTIONS: dict[str, Any] = {
    "presolve": "off",
    "mip_rel_gap": 0.0,
    "mip_max_improving_sols": 1,
}


class Program:
    """The integer program of a search. It remembers which rows were found to bind."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._binding: Ints = NOBODY
        self._failed = False

    def run(self, seconds: float = math.inf, nodes: int | None = None) -> None:
        """Work towards a proof, for so long or until a program takes so many nodes.

        If HiGHS cannot be run, this warns once and from then on does nothing.
        """
        if self._failed:
            return
        try:
            self._run(self._search.budget.part(seconds=seconds), nodes)
        except OSError as error:
            self._failed = True
            warnings.warn(f"going on without HiGHS: {error}", RuntimeWarning, stacklevel=1)

    def _run(self, budget: Budget, nodes: int | None) -> None:
        search = self._search
        with Highs() as highs:
            while not budget.over:
                cap = search.size - 1
                region = self._reduce(cap)
                if region is None:
                    search.bound(cap + 1)
                    return
                rows = _Rows(search, highs, region, cap, budget)
                rows.add(region.locate(self._binding))
                rows.solve(nodes)
                self._binding = np.union1d(self._binding, region.lift(where(rows.chosen)))
                if search.size > cap:
                    return

    def _reduce(self, cap: int) -> Instance | None:
        """What is left of the graph once those who fit in no alliance of ``cap`` are peeled."""
        budget = self._search.budget.part(PROBING_WORK)
        whole = self._search.core
        region = core(whole, where(whole.need >= cap))
        if region is None:
            return None
        refuted = Branching(region, cap).probe(budget)
        return None if refuted is None else core(region, refuted)


class _Rows:
    """Row generation under one cap."""

    def __init__(
        self, search: Search, highs: Highs, region: Instance, cap: int, budget: Budget
    ) -> None:
        self.search, self.highs, self.region, self.cap = search, highs, region, cap
        self.stop = lambda: budget.over or search.size <= cap
        shape = region.n, region.n
        ones = np.ones(len(region.indices))
        adjacency = sparse.csr_array((ones, region.indices, region.indptr), shape)
        self.matrix = adjacency - sparse.dia_array(([region.need], [0]), shape)
        self.forced = np.zeros(region.n)
        self.forced[region.seeds] = 1
        self.chosen = self.forced > 0 if len(region.seeds) else np.ones(region.n, bool)

    def add(self, vertices: Ints) -> None:
        self.chosen[vertices] = True
        if self.chosen.mean() > MOST_ROWS:
            self.chosen[:] = True

    def solve(self, nodes: int | None) -> None:
        """Add the rows that the linear program needs, then those that the integer one does."""
        while (x := self._solve(False, {})) is not None and len(broken := self._broken(x)):
            self.add(broken)
        if self.stop():
            return
        assert self.search.best is not None
        self.add(self.region.locate(self.search.best))
        options = dict(INTEGER_OPTIONS)
        if nodes is not None:
            options["mip_max_nodes"] = min(nodes, 2**31 - 1)
        while (x := self._solve(True, options)) is not None:
            x = x.round()
            if len(self._broken(x)):
                self.add(where(x))
                continue
            if x.any() and np.all(self.matrix @ x >= 0):  # rounding could break a row of a hub
                self.search.offer(self.region, where(x), "exact")
            return

    def _broken(self, x: Floats) -> Ints:
        return where((self.matrix @ x < -TOLERANCE) & ~self.chosen)

    def _solve(self, integer: bool, options: dict[str, Any]) -> Floats | None:
        """A solution of the chosen rows, if one is found. Bounds are passed on to the search."""
        if self.stop():
            return None
        rows = self.matrix[where(self.chosen)]
        used = self.chosen.copy()
        used[rows.indices] = True
        # The last row is the size: at least 1, and for the integer program at most the cap.
        table = sparse.vstack([rows[:, where(used)], np.ones((1, used.sum()))], format="csr")
        count = rows.shape[0]
        model = {
            "integer": integer,
            "options": options,
            "lower": self.forced[used],
            "row_lower": np.append(np.zeros(count), 1),
            "row_upper": np.append(np.full(count, np.inf), self.cap if integer else np.inf),
            "starts": table.indptr[:-1].astype(np.int32),
            "columns": table.indices.astype(np.int32),
            "values": table.data.astype(float),
        }
        answer = self.highs.solve(model, self._bound, self.stop)
        if answer is None:
            return None
        if integer and answer.status == "kInfeasible":
            self.search.bound(self.cap + 1)
        elif integer and answer.status in ("kOptimal", "kSolutionLimit"):
            self._bound(answer.bound)
        elif not integer and answer.duals is not None:
            # Any multipliers give a Lagrangian bound, so this one owes nothing to tolerances.
            cost = 1 - rows.T @ answer.duals[:count].clip(0)
            self._bound(float(np.where(self.forced, cost, cost.clip(max=0)).sum()))
        if answer.x is None:
            return None
        x = np.zeros(self.region.n)
        x[used] = answer.x
        return x

    def _bound(self, value: float) -> None:
        if math.isfinite(value):
            self.search.bound(min(self.cap + 1, math.ceil(value - SAFETY)))
