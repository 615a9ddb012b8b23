import threading

import networkx as nx
import pytest
from searches import instance

import netalliance as na
from netalliance._kernels.bp.messages import Messages
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import NOBODY
from netalliance._kernels.exact.branch import Branching
from netalliance._kernels.local.tabu import TabuSearch


def test_borrowed_rows_come_back_clean():
    G = na.prepare(nx.les_miserables_graph())
    for node in G:
        na.solve(G, containing=node, excluding=[] if node == "Napoleon" else ["Napoleon"], seed=0)
    na.solve(G, "local", containing="Valjean", excluding="Cosette", seed=0)
    assert G._scratch and not any(row.any() for row in G._scratch)


@pytest.mark.parametrize("kernel", ["messages", "branching", "tabu"])
def test_a_kernel_releases_the_gil_and_stops_when_cancelled(kernel):
    problem, budget = instance(nx.random_regular_graph(9, 500, seed=0), 0), Budget(seconds=60)
    run = {
        "messages": lambda: Messages(problem, 0).iterate(10**9, 150, budget),
        "branching": lambda: Branching(problem, 60).next(budget),
        "tabu": lambda: TabuSearch(problem, 60, 0, 3, 3).run(NOBODY, 10**15, 0, budget),
    }[kernel]
    worker = threading.Thread(target=run)
    worker.start()
    while not budget.used:  # this loop can go round only while the kernel runs without the GIL
        pass
    budget.cancel()
    worker.join()
    assert budget.seconds_left > 0
