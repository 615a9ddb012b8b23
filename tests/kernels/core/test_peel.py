import networkx as nx
import numpy as np
import oracles
import pytest
from searches import instance

from netalliance._kernels.core.budget import Budget, Spent
from netalliance._kernels.core.instance import NOBODY
from netalliance._kernels.core.peel import largest, refine
from netalliance.model.cores import core, with_essential


def test_peeling_with_a_constant_need_gives_the_k_core():
    G = nx.gnm_random_graph(300, 700, seed=0)
    for k in (2, 3, 9):
        assert set(largest(instance(G, need=k), NOBODY, Budget())) == set(nx.k_core(G, k))


def test_refinement_visits_each_edge_only_a_few_times():
    whole, budget = instance(nx.random_regular_graph(6, 20_000, seed=0)), Budget()
    assert 0 < len(refine(whole, 0, budget)) < whole.n / 2
    assert budget.used < 20 * len(whole.indices)


def test_refinement_abandons_an_order_that_makes_every_cascade_long():
    whole, budget = instance(nx.complete_bipartite_graph(200, 220)), Budget()
    assert len(refine(whole, 0, budget, np.arange(420, dtype=np.int32))) == 210
    assert budget.used < 30 * len(whole.indices)


@pytest.mark.parametrize("meaning", [{}, {"dominating": True}, {"kind": "powerful"}], ids=str)
@pytest.mark.parametrize("ordered", [False, True])
def test_refinement_is_linear_where_a_few_hubs_fall_in_every_cascade(meaning, ordered):
    whole = instance(nx.complete_bipartite_graph(3, 3000), **meaning)
    for seed in range(3):
        order = np.arange(whole.n, dtype=np.int32)[::-1].copy() if ordered else None
        assert len(refine(whole, seed, budget := Budget(), order)) > 1500
        assert budget.used < 30 * whole.arcs


def test_the_essential_vertices_are_those_that_every_alliance_holds():
    more = 0
    for seed in range(150):
        case = oracles.Mixture(seed, most=8)
        if (part := core(whole := instance(case.G, **case.arguments))) is not None:
            held = whole.without_witnesses(part.lift(with_essential(part, Budget()).seeds))
            shared = set.intersection(*map(set, case.alliances()))
            assert set(held) <= shared if whole.connected else set(held) == shared, seed
            more += len(held) > len(whole.without_witnesses(whole.seeds))
    assert more > 20


def test_a_core_tells_an_ended_budget_from_no_alliance():
    assert core(instance(nx.path_graph(9), need=2), budget=Budget(10**6)) is None
    for work in (0, 100):
        with pytest.raises(Spent):
            core(instance(nx.cycle_graph(900), 0, need=2), budget=Budget(work))
