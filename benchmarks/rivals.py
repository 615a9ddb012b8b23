"""The plain integer program, as a user would write it, on two general solvers.

Run each in a process of its own: OR-Tools carries a HiGHS that clashes with highspy's. Their times
leave out building the model.
"""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from scipy import sparse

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


def cpsat(
    G: nx.Graph,
    containing: list[Any],
    limit: float,
    k: float = 0,
    workers: int = 8,
    weight: str | None = None,
    direction: str | None = None,
    cost: Mapping[Any, float] | str | None = None,
) -> Run:
    """Weights and costs are read as the decimals that they print as, and scaled to whole numbers.

    Where those would be too large, weights are rounded up and costs down. The bound is then still
    true, but an answer may lack a hair's breadth of support.
    """
    from ortools.sat.python import cp_model

    model, history = cp_model.CpModel(), []
    x = {v: model.new_bool_var("") for v in G}
    for v, row in _supporters(G, weight, direction).items():
        need = (sum(row.values()) + _decimal(k)) / 2
        if need > 0:
            weights = [min(w, need) if weight else w for w in row.values()]
            scale = _scale(row.values(), need)
            support = (math.ceil(w * scale) * x[u] for u, w in zip(row, weights, strict=True))
            model.add(sum(support) >= math.ceil(need * scale) * x[v])
    for v in containing:
        model.add(x[v] == 1)
    if not containing:
        model.add(sum(x.values()) >= 1)
    given = nx.get_node_attributes(G, cost) if isinstance(cost, str) else cost
    costs = {v: 1 if given is None else _decimal(given[v]) for v in G}
    unit = 1 / _scale(costs.values(), max(costs.values()))
    model.minimize(sum(costs[v] // unit * x[v] for v in G))

    class Log(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            history.append((self.wall_time, _plain(sum(costs[v] for v in G if self.value(x[v])))))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = workers, limit
    possible = solver.solve(model, Log()) != cp_model.INFEASIBLE
    size = min((size for _, size in history), default=_plain(sum(costs.values())))
    bound = max(min(costs.values()), math.ceil(solver.best_objective_bound - 1e-4) * unit)
    return Run(size, _plain(bound) if possible else math.inf, solver.wall_time, history)


def highs(G: nx.Graph, containing: list[Any], limit: float) -> Run:
    import highspy

    n, columns = len(G), np.arange(len(G), dtype=np.int32)
    needs = np.array([math.ceil(degree / 2) for _, degree in G.degree], float)
    rows = sparse.csr_array(nx.to_scipy_sparse_array(G, weight=None) - sparse.diags(needs))
    solver, history = highspy.Highs(), []
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("time_limit", float(limit))
    solver.addVars(n, np.array([v in containing for v in G], float), np.ones(n))
    solver.changeColsCost(n, columns, np.ones(n))
    solver.changeColsIntegrality(n, columns, np.ones(n, np.uint8))
    solver.addRows(
        n, np.zeros(n), np.full(n, np.inf), rows.nnz, rows.indptr, rows.indices, rows.data
    )
    solver.cbMipImprovingSolution.subscribe(
        lambda e: history.append((e.data_out.running_time, round(e.data_out.mip_primal_bound)))
    )
    solver.run()
    size = min((size for _, size in history), default=n)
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


def _scale(amounts: Iterable[Any], largest: Any) -> Fraction:
    """The least factor that makes the amounts whole, or the most that keeps the largest small."""
    whole = Fraction(math.lcm(*(amount.denominator for amount in amounts)))
    return min(whole, Fraction(LARGEST - 1) / largest) if largest else whole


def _decimal(number: Any) -> Fraction:
    return Fraction(str(number))


def _plain(number: Any) -> float:
    return int(number) if number == int(number) else float(number)
