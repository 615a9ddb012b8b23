"""The plain integer program, as a user would write it, on two general solvers.

Run each in a process of its own: OR-Tools carries a HiGHS that clashes with highspy's. Their times
leave out building the model, and the greedy answer that CP-SAT starts from.
"""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import chain, compress
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from scipy import sparse

from benchmarks import simple

# CP-SAT's presolve is safe with coefficients below this.
LARGEST = 2**22


class Run(NamedTuple):
    size: float  # the cost, if there are costs; that of the whole graph if there was no answer
    bound: float  # infinite if there is no alliance
    seconds: float
    history: list[tuple[float, Any]]
    conversion: float = 0  # the seconds that preparing the graph took before

    @property
    def proved(self) -> bool:
        return self.bound >= self.size


class Program:
    """Rows ``sum(coefficient * x) >= least`` over variables that are 0 or 1. Vertices come first.

    Weights are read as the decimals that they print as, and scaled to whole numbers. Where those
    would be too large, weights are rounded up and costs down. A bound is then still true, but an
    answer may lack a hair's breadth of support.
    """

    def __init__(
        self,
        G: nx.Graph,
        containing: Iterable[Any],
        *,
        kind: str = "defensive",
        dominating: bool = False,
        k: float = 0,
        fraction: float | None = None,
        need: float | None = None,
        weight: str | None = None,
        direction: str | None = None,
        cost: Mapping[Any, float] | None = None,
    ) -> None:
        self.index = index = {v: i for i, v in enumerate(G)}
        self.variables = len(G)
        self.costs = [1 if cost is None else _decimal(cost[v]) for v in G]
        self.rows: list[tuple[dict[int, int], int]] = [({index[v]: 1}, 1) for v in containing]
        if not (self.rows or dominating):
            self.rows.append((dict.fromkeys(range(len(G)), 1), 1))
        if kind == "cover":
            self.rows += [({index[u]: 1, index[v]: 1}, 1) for u, v in G.edges]
            return
        for v, row in _supporters(G, weight, direction).items():
            total, own = sum(row.values()), index[v]
            alike = need if fraction is None else total * _decimal(fraction)
            inner = (total + _decimal(k)) / 2 if alike is None else _decimal(alike)
            outer = inner + (kind == "powerful" and alike is None)
            scale = _scale(row.values(), outer) if outer > 0 else 1
            support = {index[u]: math.ceil(w * scale) for u, w in row.items() if w}
            inner, outer = (max(0, math.ceil(x * scale)) for x in (inner, outer))
            if kind == "defensive":
                self._at_least(support, {own: -inner}, inner, 0)
                self._at_least(support, {own: 1}, dominating, 1)
                continue
            outer = max(outer, dominating)
            relief = {own: outer - inner * (kind == "powerful")}  # what membership spares v
            if dominating:
                self._at_least(support, relief, outer, outer)
                continue
            asked, self.variables = self.variables, self.variables + 1  # whether v is in or touched
            self._at_least(support, relief | {asked: -outer}, outer, 0)
            self.rows += [({asked: 1, u: -1}, 0) for u in (*support, own)]

    def greedy(self, forced: Iterable[Any] = ()) -> Any:
        """Which variables a simple greedy method sets, or None if it fails."""
        rows, least = zip(*self.rows, strict=True)
        starts = np.cumsum([0, *map(len, rows)])
        columns = np.fromiter(chain.from_iterable(rows), np.int64)
        values = np.fromiter(chain.from_iterable(row.values() for row in rows), np.int64)
        matrix = sparse.csr_array((values, columns, starts), (len(rows), self.variables))
        costs = np.zeros(self.variables)
        costs[: len(self.costs)] = self.costs
        return simple.greedy(matrix, np.array(least), costs, [self.index[v] for v in forced])

    def _at_least(
        self, support: dict[int, int], more: dict[int, int], need: int, least: int
    ) -> None:
        if need:
            self.rows.append(({u: min(w, need) for u, w in support.items()} | more, least))


def cpsat(
    G: nx.Graph,
    containing: list[Any],
    limit: float,
    workers: int = 8,
    connected: bool = False,
    **meaning: Any,
) -> Run:
    from ortools.sat.python import cp_model

    program, model, history = Program(G, containing, **meaning), cp_model.CpModel(), []
    x, costs = [model.new_bool_var("") for _ in range(program.variables)], program.costs
    for row, least in program.rows:
        model.add(
            cp_model.LinearExpr.weighted_sum([x[i] for i in row], list(row.values())) >= least
        )
    if connected:
        _add_flow(model, G, {v: x[i] for v, i in program.index.items()}, containing)
    paths = (nx.shortest_path(G.to_undirected(True), containing[0], v) for v in containing)
    if (start := program.greedy(chain.from_iterable(paths) if connected else ())) is not None:
        history.append((0, _plain(sum(compress(costs, start)))))
        for variable, value in zip(x, start.tolist(), strict=True):
            model.add_hint(variable, value)
    unit = 1 / Fraction(_scale(costs, max(costs)))
    model.minimize(cp_model.LinearExpr.weighted_sum(x[: len(G)], [c // unit for c in costs]))

    class Log(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            chosen = self.response_proto.solution
            history.append((self.wall_time, _plain(sum(compress(costs, chosen)))))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = workers, limit
    possible = solver.solve(model, Log()) != cp_model.INFEASIBLE
    size = min((size for _, size in history), default=_plain(sum(costs)))
    bound = max(min(costs), math.ceil(solver.best_objective_bound - 1e-4) * unit)
    return Run(size, _plain(bound) if possible else math.inf, solver.wall_time, history)


def _add_flow(model: Any, G: nx.Graph, x: Mapping[Any, Any], seeds: list[Any]) -> None:
    """The first seed sends a unit to each of the others, through members alone."""
    most, arcs = len(seeds) - 1, nx.Graph(G).to_directed()
    flow = {arc: model.new_int_var(0, most, "") for arc in arcs.edges}
    for v in G:
        entering = sum(flow[arc] for arc in arcs.in_edges(v))
        kept = -most if v == seeds[0] else int(v in seeds)
        model.add(entering - sum(flow[arc] for arc in arcs.out_edges(v)) == kept)
        model.add(entering <= most * x[v])


def highs(G: nx.Graph, containing: list[Any], limit: float, **meaning: Any) -> Run:
    """For sizes, and for whole costs."""
    import highspy

    program, solver, history = Program(G, containing, **meaning), highspy.Highs(), []
    count, columns = program.variables, np.arange(program.variables, dtype=np.int32)
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("time_limit", float(limit))
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.addVars(count, np.zeros(count), np.ones(count))
    solver.changeColsCost(
        count, columns, np.append(program.costs, [0] * (count - len(G))).astype(float)
    )
    solver.changeColsIntegrality(count, columns, np.ones(count, np.uint8))
    rows, least = zip(*program.rows, strict=True)
    starts, entries = (
        np.cumsum([0, *map(len, rows)]),
        [item for row in rows for item in row.items()],
    )
    indices, values = np.array(entries).T
    solver.addRows(
        len(rows), least, np.full(len(rows), np.inf), len(entries), starts, indices, values
    )
    solver.cbMipImprovingSolution.subscribe(
        lambda e: history.append((e.data_out.running_time, round(e.data_out.mip_primal_bound)))
    )
    solver.run()
    size = min((size for _, size in history), default=_plain(sum(program.costs)))
    bound = math.ceil(max(1, solver.getInfo().mip_dual_bound) - 1e-4)
    return Run(size, bound, solver.getRunTime(), history)


def _supporters(G: nx.Graph, weight: str | None, direction: str | None) -> dict[Any, Any]:
    rows: dict[Any, Any] = {v: {} for v in G}
    for u, v, data in G.edges(data=True):
        one_way = {"in": [(u, v)], "out": [(v, u)]}.get(direction if G.is_directed() else None)
        for giver, taker in (one_way or [(u, v), (v, u)]) * (u != v):
            before = rows[taker].get(giver, 0)
            rows[taker][giver] = before + _decimal(data.get(weight, 1)) if weight else 1
    return rows


def _scale(amounts: Iterable[Any], largest: Any) -> Fraction | int:
    """The least factor that makes the amounts whole, or the most that keeps the largest small."""
    whole = math.lcm(*(amount.denominator for amount in amounts))
    return min(whole, Fraction(LARGEST - 1) / largest) if largest else whole


def _decimal(number: Any) -> Fraction:
    return Fraction(str(number))


def _plain(number: Any) -> float:
    return int(number) if number == int(number) else float(number)
