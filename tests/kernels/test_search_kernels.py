import random
import threading

import networkx as nx
import numpy as np
import oracles
import pytest

import netalliance as na
from netalliance._kernels.branch import Branching
from netalliance._kernels.budget import Budget
from netalliance._kernels.explore import diffuse, shortest_cycle, surround
from netalliance._kernels.instance import NOBODY
from netalliance._kernels.messages import Messages
from netalliance._kernels.peel import largest, refine
from netalliance._kernels.swap import Swaps
from netalliance.model.problem import core, make_instance
from netalliance.model.rule import make_rule


def instance(G, containing=None, excluding=None, **rule):
    return make_instance(na.prepare(G), make_rule(**rule), containing, excluding)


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


def test_shortest_cycle_equals_the_girth():
    for seed in range(30):
        G = nx.k_core(nx.gnm_random_graph(200, 190, seed=seed), 2)
        cycle, finished = shortest_cycle(instance(G, need=2), Budget())
        assert finished and len(cycle) == nx.girth(G)
        assert na.deficits(G, np.array(sorted(G))[cycle].tolist(), need=2) == {}


def test_surroundings_stop_at_the_excluded_and_the_needy():
    G = nx.path_graph(9)
    G.add_edges_from((6, leaf) for leaf in range(9, 15))
    assert surround(instance(G, excluding=1), np.array([4], np.int32), 3, 5, Budget()).tolist() == [
        2,
        3,
        4,
        5,
    ]


def test_diffusion_ranks_a_vertexs_own_clique_first():
    problem = instance(nx.ring_of_cliques(30, 8), 20)
    assert set(diffuse(problem, problem.seeds, 99, 20, 0.9, Budget())[:8]) == set(range(16, 24))


def test_swaps_return_only_alliances_within_the_cap():
    rng, found = random.Random(0), 0
    for _ in range(60):
        G = nx.gnp_random_graph(25, 0.25, seed=rng)
        problem, cap = core(instance(G, 0)), rng.randint(1, 14)
        members = Swaps(problem, NOBODY, cap, 0, 3, 3, 8).run(300, Budget())
        if members is not None:
            found += 1
            assert len(members) <= cap and 0 in members
            assert oracles.is_alliance(G, problem.lift(members).tolist(), oracles.needs(G))
    assert found > 20


def test_borrowed_rows_come_back_clean():
    G = na.prepare(nx.les_miserables_graph())
    for node in G:
        na.solve(G, containing=node, excluding=[] if node == "Napoleon" else ["Napoleon"], seed=0)
    na.solve(G, "local", containing="Valjean", excluding="Cosette", seed=0)
    assert G._scratch and not any(row.any() for row in G._scratch)


@pytest.mark.parametrize("kernel", ["messages", "branching", "swaps"])
def test_a_kernel_releases_the_gil_and_stops_when_cancelled(kernel):
    problem, budget = instance(nx.random_regular_graph(9, 500, seed=0), 0), Budget(seconds=60)
    run = {
        "messages": lambda: Messages(problem, 0).iterate(10**9, 150, budget),
        "branching": lambda: Branching(problem, 60).next(budget),
        "swaps": lambda: Swaps(problem, NOBODY, 60, 0, 3, 3, 8).run(10**15, budget),
    }[kernel]
    worker = threading.Thread(target=run)
    worker.start()
    while not budget.used:  # this loop can go round only while the kernel runs without the GIL
        pass
    budget.cancel()
    worker.join()
    assert budget.seconds_left > 0
