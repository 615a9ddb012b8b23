import networkx as nx
import numpy as np
from searches import instance

import netalliance as na
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.explore import average, diffuse, shortest_cycle
from netalliance.model.problem import pose


def test_shortest_cycle_equals_the_girth():
    for seed in range(30):
        G = nx.k_core(nx.gnm_random_graph(200, 190, seed=seed), 2)
        cycle, finished = shortest_cycle(instance(G, need=2), Budget())
        assert finished and len(cycle) == nx.girth(G)
        assert na.deficits(G, np.array(sorted(G))[cycle].tolist(), need=2) == {}


def test_diffusion_stops_at_the_excluded_and_the_needy():
    G = nx.path_graph(9)
    G.add_edges_from((6, leaf) for leaf in range(9, 15))
    problem = instance(G, 4, excluding=1)
    assert sorted(diffuse(problem, problem.seeds, 3, 99, Budget())) == [2, 3, 4, 5]


def test_diffusion_follows_the_heavier_support():
    G = nx.DiGraph([(0, 1, {"w": 5}), (2, 1, {"w": 1}), (3, 1, {"w": 4}), (1, 4, {"w": 9})])
    problem = pose(G, need=6, weight="w", direction="in").instance(1)
    assert [v for v in diffuse(problem, problem.seeds, 99, 9, Budget()) if v != 1] == [0, 3, 2]


def test_diffusion_ranks_a_vertexs_own_clique_first():
    problem = instance(nx.ring_of_cliques(30, 8), 20)
    assert set(diffuse(problem, problem.seeds, 99, 20, Budget())[:8]) == set(range(16, 24))


def test_an_average_is_a_step_of_the_random_walk():
    G = nx.gnp_random_graph(30, 0.3, seed=0, directed=True)
    rng = np.random.default_rng(0)
    nx.set_edge_attributes(G, dict(zip(G.edges, rng.random(len(G.edges)), strict=True)), "w")
    values = rng.random(30, np.float32)
    problem = pose(G, weight="w", direction="in", fraction=0.9).instance()
    supporters = [problem.supporters(v) for v in range(30)]
    expected = [np.average(values[u], weights=w.astype(float)) for u, w in supporters]
    assert np.allclose(average(problem, values, Budget()), expected, rtol=1e-4)
