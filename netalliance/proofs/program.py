"""Proofs by integer programming, after reductions and over only the rows that bind.

The program asks for an alliance that improves on the best known. Vertex ``v`` has the row
``sum(weight[u, v] * x[u] for u in supporters) >= need[v] * x[v]``. Leaving rows out only relaxes
it, so each bound holds for the whole; rows are added when a solution breaks them.

HiGHS sees only small whole numbers, on which its tolerances decide nothing. Finer weights are
rounded up and finer costs down, which relaxes the program again. A solution that passes only by
that rounding is cut off.
"""

import math
from contextlib import suppress
from typing import Any

import numpy as np
import scipy  # which loads scipy.sparse, a slow import, only when it is used

from netalliance._kernels import Floats, Ints
from netalliance._kernels.core.budget import Budget, Spent
from netalliance._kernels.core.instance import NOBODY, Instance
from netalliance._kernels.exact.branch import Branching
from netalliance.model.cores import core, where
from netalliance.proofs.highs import Highs
from netalliance.search.state import Search

PROBING_WORK = 5e7
# The largest number in a program. Times HiGHS's tolerance of 10⁻⁶, it is still far below 1.
LARGEST = 2**15
# A bound is rounded up only when it clears an integer by far more than HiGHS's tolerances.
SAFETY, RELATIVE_SAFETY = 1e-3, 1e-5
TOLERANCE = 1e-6
# Once this share of the rows is in, more rounds would cost more than the rest of them.
MOST_ROWS = 0.5
# HiGHS's own presolve has been known to lose solutions, which would falsify "infeasible", "optimal"
# and every bound on the way. All of those become proofs here, so none may rest on it.
PROOF_OPTIONS: dict[str, Any] = {
    "presolve": "off",
    "mip_root_presolve_only": True,  # or HiGHS presolves the root's linear program all the same
    "mip_rel_gap": 0.0,
}
INTEGER_OPTIONS = PROOF_OPTIONS | {"mip_max_improving_sols": 1}


class Program:
    """The integer program of a search. It remembers which rows were found to bind."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._binding: Ints = NOBODY
        self._highs = Highs()

    def run(self, seconds: float = math.inf, nodes: int | None = None) -> None:
        """Work towards a proof, for so long or until a program takes so many nodes."""
        with self._highs as highs:
            self.run_on(highs, self._search.budget.part(seconds=seconds), nodes)

    def run_on(self, highs: Highs, budget: Budget, nodes: int | None) -> None:
        """The same, with a worker that may serve other programs too."""
        search = self._search
        with suppress(Spent):
            while search.best is not None and not (budget.over or highs.failed):
                cap = search.cap
                region = self._reduce(cap, budget)
                if region is None:
                    search.bound(search.instance.above(cap))
                    return
                rows = _Rows(search, highs, region, cap, budget)
                rows.add(region.locate(self._binding))
                rows.solve(nodes)
                self._binding = np.union1d(self._binding, region.lift(where(rows.chosen)))
                if search.cost > cap:
                    return

    def _reduce(self, cap: float, budget: Budget) -> Instance | None:
        """What is left of the graph once those who fit in no alliance within the cap are peeled."""
        whole = self._search.core
        region = core(whole, where(whole.least_cost > cap), budget.part())
        if region is None:
            return None
        refuted = Branching(region, cap).probe(budget.part(PROBING_WORK))
        return None if refuted is None else core(region, refuted, budget.part())


class _Rows:
    """Row generation under one cap."""

    def __init__(
        self, search: Search, highs: Highs, region: Instance, cap: float, budget: Budget
    ) -> None:
        self.search, self.highs, self.region, self.cap = search, highs, region, cap
        self.matrix = rounded_rows(region)
        self.exact_costs = np.ones(region.n) if region.cost is None else region.cost
        # The unit is a power of two, so dividing by it is exact.
        whole = region.cost is None or (region.grain and cap <= LARGEST)
        self.unit = 1.0 if whole else math.ldexp(1, max(-1000, math.frexp(cap / LARGEST)[1]))
        self.costs = np.floor(self.exact_costs / self.unit)
        self.stop = lambda: budget.over or search.cost <= cap
        self.cuts: list[tuple[Any, float]] = []  # each a row and the least that it may be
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
        options = INTEGER_OPTIONS | node_limit(nodes)
        while (x := self._solve(True, options)) is not None and len(members := where(x > 0.5)):
            if len(self._broken(x.round())):
                self.add(members)
            elif not self._cut_off(members := self._needed(members)):
                self.search.offer(self.region, members, "exact")
                return

    def _broken(self, x: Floats) -> Ints:
        return where((self.matrix @ x < -TOLERANCE) & ~self.chosen)

    def _needed(self, members: Ints) -> Ints:
        """A solution without its components that hold no seed, if it must be connected."""
        if not self.region.connected or self.region.real < self.region.n:
            return members
        part = self.region.induced(members)
        labels = part.components()
        return members[np.isin(labels, labels[part.seeds])]

    def _cut_off(self, members: Ints) -> bool:
        """Forbid a solution if exact arithmetic finds it short, too dear or in pieces."""
        region, part = self.region, self.region.induced(members)
        short = members[part.totals() < part.need]
        for v in short:  # v needs a supporter that it has not got
            others = np.setdiff1d(region.supporters(v)[0], members)
            self._cut(np.append(others, v), np.append(np.ones(len(others)), -1), 0)
        if region.connected and (labels := part.components(linked=True)).any():
            real = members[: part.real]
            pieces = [real[labels == label] for label in range(labels.max() + 1)]
            # Each piece stands for itself by a seed, if it has one, since that is always in.
            roots = [piece[self.forced[piece].argmax()] for piece in pieces]
            main = max(roots, key=lambda v: self.forced[v])
            for piece, root in zip(pieces, roots, strict=True):
                rows = [region.indices[region.indptr[v] : region.indptr[v + 1]] for v in piece]
                exits = region.without_witnesses(np.setdiff1d(np.concatenate(rows), piece))
                ends = [root, roots[int(roots[0] == main)] if root == main else main]
                self._cut(np.append(exits, ends), np.append(np.ones(len(exits)), [-1, -1]), -1)
            return True
        if not len(short) and region.cost_of(members) > self.cap:
            order = members[np.argsort(-self.exact_costs[members], kind="stable")]
            dear = order[: np.cumsum(self.exact_costs[order]).searchsorted(self.cap, "right") + 1]
            self._cut(dear, -np.ones(len(dear)), 1 - len(dear))
            return True
        return len(short) > 0

    def _cut(self, vertices: Any, values: Floats, least: float) -> None:
        row = scipy.sparse.csr_array((values, vertices, [0, len(vertices)]), (1, self.region.n))
        self.cuts.append((row, least))

    def _solve(self, integer: bool, options: dict[str, Any]) -> Floats | None:
        """A solution of the chosen rows, if one is found. Bounds are passed on to the search."""
        if self.stop():
            return None
        rows = scipy.sparse.vstack(
            [self.matrix[where(self.chosen)], *(row for row, _ in self.cuts)]
        )
        rows, used = scipy.sparse.csr_array(rows), self.chosen.copy()
        used[rows.indices] = True
        count = rows.shape[0]
        # The last rows ask for a member, unless there are seeds, and for a cost within the cap.
        real = np.arange(self.region.n) < self.region.real
        last = scipy.sparse.csr_array(np.array([real[used], -self.costs[used]]))
        table = scipy.sparse.vstack([rows[:, where(used)], last], format="csr")
        most = math.floor(self.cap / self.unit) if integer else math.inf
        limits = [*(least for _, least in self.cuts), float(not len(self.region.seeds)), -most]
        model = {
            "integer": integer,
            "options": options,
            "costs": self.costs[used],
            "lower": self.forced[used],
            "row_lower": np.append(np.zeros(count - len(self.cuts)), limits),
            "starts": table.indptr[:-1].astype(np.int32),
            "columns": table.indices.astype(np.int32),
            "values": table.data.astype(float),
        }
        answer = self.highs.solve(model, self._bound, self.stop)
        if answer is None:
            return None
        if integer and answer.status == "kInfeasible":
            self.search.bound(self.region.above(self.cap))
        elif integer and answer.status in ("kOptimal", "kSolutionLimit"):
            self._bound(answer.bound)
        elif not integer and answer.duals is not None:
            # Any multipliers give a Lagrangian bound, so this one owes nothing to tolerances.
            cost = self.costs - rows.T @ answer.duals[:count].clip(0, LARGEST)
            self._bound(float(np.where(self.forced, cost, cost.clip(max=0)).sum()))
        if answer.x is None:
            return None
        x = np.zeros(self.region.n)
        x[used] = answer.x
        return x

    def _bound(self, value: float) -> None:
        if math.isfinite(value):
            least = self.unit * math.ceil(value * (1 - RELATIVE_SAFETY) - SAFETY)
            self.search.bound(min(self.region.above(self.cap), least))


def node_limit(nodes: int | None) -> dict[str, int]:
    return {} if nodes is None else {"mip_max_nodes": min(nodes, 2**31 - 1)}


def rounded_rows(region: Instance) -> Any:
    """Each vertex's row, with weights and need divided and rounded up until the need is small."""
    need, take = region.need, np.ones(len(region.indices), np.int64)
    if region.take is not None:
        divisor = need // LARGEST + 1
        need, take = -(-need // divisor), -(-region.take // divisor.repeat(np.diff(region.indptr)))
    shape = region.n, region.n
    weights = scipy.sparse.csr_array((take.astype(float), region.indices, region.indptr), shape)
    return weights - scipy.sparse.dia_array(([need.astype(float)], [0]), shape)
