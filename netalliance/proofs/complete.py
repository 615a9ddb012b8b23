"""The *complete* integer program: HiGHS gets every row at once, and the best answer for a start.

It suits what presolve has left, which needs nearly all its rows. Costs are not rounded.
"""

import math
from typing import Any

import numpy as np

from netalliance._kernels import Floats
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance
from netalliance.model.cores import where
from netalliance.proofs.highs import Highs
from netalliance.proofs.program import LARGEST, PROOF_OPTIONS, node_limit
from netalliance.search.state import Search

# A bound of HiGHS is lowered by a margin: a constant, an amount for each column, and a share of the
# bound. The amount for a column is ten times HiGHS's tolerance on a reduced cost.
SAFETY, COLUMN_SAFETY, RELATIVE_SAFETY = 1e-3, 1e-6, 1e-12
# Whole costs are given as they are while an answer costs less than this.
DEAREST = 2.0**38
# Other costs are scaled until an answer costs this many margins, which proves it within 10⁻⁹.
MARGINS = 4e9
# A row gets ``_cuts`` if a column meets its need alone, and the others, at most so many, give 1.
SHORT_ROW = 6
# The search has brought a good answer, and these heuristics would take most of the time.
NO_HEURISTICS = {"mip_heuristic_effort": 0.0} | {
    f"mip_heuristic_run_{name}": False
    for name in ("feasibility_jump", "rens", "rins", "root_reduced_cost")
}


def fits(instance: Instance) -> bool:
    """Whether HiGHS can be given the weights as they are."""
    return bool(instance.need.max() < LARGEST)


def is_easy(instance: Instance, highs: Highs, budget: Budget, iterations: int) -> bool:
    """Whether the linear program takes at most so many steps of the simplex method.

    In an integer program nothing but the clock could end them, and they may take hours.
    """
    assert instance.cost is not None
    model = _rows(instance) | {
        "integer": False,
        "options": {"presolve": "off", "simplex_iteration_limit": iterations},
        "costs": instance.cost / instance.cost.max(),
    }
    reply = highs.solve(model, lambda _: None, lambda: budget.over)
    return reply is not None and reply.status == "kOptimal"


def solve_completely(
    search: Search,
    highs: Highs,
    budget: Budget,
    nodes: int | None,
    checks: tuple[float, float] | None = None,
) -> None:
    """Pass the solutions and bounds of HiGHS to a search that has an answer.

    It ends with the budget, after so many nodes, or by how often HiGHS has checked its limits:
    after ``checks[0]`` times once its bound stalls, and after ``checks[1]`` in any case.
    """
    instance = search.instance
    assert search.best is not None and instance.cost is not None
    margin = SAFETY + COLUMN_SAFETY * instance.n
    unit, first_cost = 1.0, search.cost
    if not instance.grain or search.cost >= DEAREST:  # a power of two, so dividing by it is exact
        unit = math.ldexp(1, math.frexp(search.cost / (MARGINS * margin))[1] - 1)

    def bound(value: float) -> None:
        if math.isfinite(value):
            search.bound(min(search.cost, unit * (value * (1 - RELATIVE_SAFETY) - margin)))

    def offer(x: Floats) -> None:
        if (x[instance.seeds] > 0.5).all():
            part = instance.induced(members := where(x > 0.5))
            if (part.totals() >= part.need).all():
                search.offer(instance, members, "exact")

    start = np.zeros(instance.n)
    start[search.best] = 1
    options = PROOF_OPTIONS | node_limit(nodes) | (NO_HEURISTICS if checks else {})
    if instance.grain and unit == 1:  # the bound is rounded up
        options["mip_abs_gap"] = max(0, 1 - 2 * (margin + RELATIVE_SAFETY * search.cost))
    model = _rows(instance) | {
        "integer": True,
        "options": options,
        # A column that costs more than the best answer is as useless at any such cost.
        "costs": instance.cost.clip(max=2 * search.cost) / unit,
        "start": start,
        "checks": checks,
    }
    reply = highs.solve(model, bound, lambda: budget.over, offer)
    if reply is not None and reply.status in ("kOptimal", "kSolutionLimit", "kInterrupt"):
        if reply.x is not None:
            offer(reply.x)
        bound(reply.bound)
        if reply.status == "kOptimal" and not search.proved and 2 * search.cost < first_cost:
            solve_completely(search, highs, budget, nodes, checks)  # in a finer unit


def _rows(instance: Instance) -> dict[str, Any]:
    """A seed has the row ``support >= need``, and the others ``support - need * x >= 0``."""
    owners = np.repeat(np.arange(instance.n), np.diff(instance.indptr))
    take = np.ones(instance.arcs, np.int64) if instance.take is None else instance.take
    counts = (take > 0) & (instance.need[owners] > 0)
    owners, columns, values = owners[counts], instance.indices[counts], take[counts]
    least = np.zeros(instance.n, np.int64)
    least[instance.seeds] = instance.need[instance.seeds]
    cuts = _cuts(owners, columns, values, least)
    free = where(instance.need > least)
    owners = np.concatenate([owners, free, instance.n + cuts[0]])
    order = np.argsort(owners, kind="stable")
    rows, starts = np.unique(owners[order], return_index=True)
    return {
        "lower": np.isin(np.arange(instance.n), instance.seeds).astype(float),
        "row_lower": np.append(least, cuts[3])[rows].astype(float),
        "starts": starts.astype(np.int32),
        "columns": np.concatenate([columns, free, cuts[1]])[order].astype(np.int32),
        "values": np.concatenate([values, -instance.need[free], cuts[2]])[order].astype(float),
    }


def _cuts(owners: Any, columns: Any, values: Any, least: Any) -> tuple[Any, Any, Any, Any]:
    """The rows, columns and values of entries, and each row's least, of some valid inequalities.

    A row ``d * h + sum(x) >= d`` still holds without one x, if d - 1 stands for d. The linear
    program does not know that, and lets a fraction of h stand in for one x.
    """
    is_heavy = values == least[owners]
    sizes, heavy, light = (
        np.bincount(owners, w, len(least)) for w in (None, is_heavy, values == 1)
    )
    chosen = (least > 1) & (heavy > 0) & (heavy + light == sizes) & (light <= SHORT_ROW)
    omitted = np.flatnonzero(chosen[owners] & ~is_heavy)  # each gives a cut
    lengths, firsts = sizes[owners[omitted]], (np.cumsum(sizes) - sizes)[owners[omitted]]
    rows = np.repeat(np.arange(len(omitted)), lengths)
    entries = np.arange(len(rows)) + np.repeat(firsts - np.cumsum(lengths) + lengths, lengths)
    rows, entries = (a[entries != omitted[rows]] for a in (rows, entries))
    return rows, columns[entries], values[entries] - is_heavy[entries], least[owners[omitted]] - 1
