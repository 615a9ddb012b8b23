"""The plain integer program, as a user would write it, on two general solvers.

Run each in a process of its own: OR-Tools carries a HiGHS that clashes with highspy's. Their times
leave out building the model.
"""

import math
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from scipy import sparse


class Run(NamedTuple):
    size: int  # the whole graph if there was no answer
    bound: int
    seconds: float
    history: list[tuple[float, int]]

    @property
    def proved(self) -> bool:
        return self.bound >= self.size


def cpsat(G: nx.Graph, containing: list[Any], limit: float, k: int = 0, workers: int = 8) -> Run:
    from ortools.sat.python import cp_model

    model, history = cp_model.CpModel(), []
    x = {v: model.new_bool_var("") for v in G}
    for v, degree in G.degree:
        model.add(sum(x[u] for u in G[v]) >= math.ceil((degree + k) / 2) * x[v])
    for v in containing:
        model.add(x[v] == 1)
    if not containing:
        model.add(sum(x.values()) >= 1)
    model.minimize(sum(x.values()))

    class Log(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            history.append((self.wall_time, round(self.objective_value)))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = workers, limit
    solver.solve(model, Log())
    return _run(G, solver.best_objective_bound, solver.wall_time, history)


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
    return _run(G, solver.getInfo().mip_dual_bound, solver.getRunTime(), history)


def _run(G: nx.Graph, bound: float, seconds: float, history: list[tuple[float, int]]) -> Run:
    size = min((size for _, size in history), default=len(G))
    return Run(size, math.ceil(max(1, bound) - 1e-4), seconds, history)
