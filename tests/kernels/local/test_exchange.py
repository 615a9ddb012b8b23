import networkx as nx
import numpy as np
import oracles
import pytest
from searches import instance

from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import NOBODY
from netalliance._kernels.local.exchange import Exchange
from netalliance.model.cores import core

PARAMS = {
    "temperature": 0.25, "cohesion": 0.3, "learning": 0.1, "memory": 0.9, "recency": 0.05,
    "tenure": 4,
}  # fmt: skip


@pytest.mark.parametrize("make", [oracles.Mixture, oracles.Variety])
def test_exchanges_alone_reach_the_optimum_of_most_problems_and_never_an_invalid_set(make):
    optimal = []
    for seed in range(100):
        case = make(seed, most=10)
        problem = core(instance(case.G, **case.arguments))
        if problem is None or problem.connected:
            continue
        params = PARAMS | {"cohesion": 0.3 * (problem.real == problem.n)}
        cap = problem.total_cost + 1
        found = Exchange(problem, seed, params).run(NOBODY, cap, Budget(2e5))
        nodes = set(problem.lift(problem.without_witnesses(found)).tolist())
        assert case.fits(nodes), seed
        optimal.append(case.cost_of(nodes) <= case.least_cost() * (1 + 1e-9))
    assert len(optimal) > 30 and np.mean(optimal) > 0.95


def test_nothing_is_found_under_a_cap_below_the_optimum():
    problem = instance(nx.petersen_graph())
    assert Exchange(problem, 0, PARAMS).run(NOBODY, 4, Budget(3e5)) is None
    assert len(Exchange(problem, 0, PARAMS).run(NOBODY, 5, Budget(3e5))) == 5


def test_an_alliance_is_seen_although_none_fills_the_cap():
    # Each vertex of the ring needs the next, so the only alliances are the clique and everyone.
    G = nx.disjoint_union(nx.complete_graph(6), nx.cycle_graph(30))
    problem = instance(G, need={v: 5 if v < 6 else 2 for v in G})
    start = np.arange(6, dtype=np.int32)[:3].copy()
    assert Exchange(problem, 0, PARAMS).run(start, 9, Budget(3e5)).tolist() == list(range(6))
