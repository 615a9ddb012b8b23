import networkx as nx
import numpy as np
import pytest
from searches import instance

import netalliance as na
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.connect import steiner_tree
from netalliance._kernels.core.estimate import support_costs
from netalliance.model.problem import pose


@pytest.mark.parametrize("rounds", range(4))
def test_without_triangles_each_round_adds_a_layer_of_a_tree(rounds):
    problem = instance(nx.complete_bipartite_graph(6, 6))
    expected = sum(3 * (0.5 * 2) ** depth for depth in range(rounds + 1))
    assert support_costs(problem, rounds, 0.5, 1, Budget()) == pytest.approx(expected)


def test_in_a_clique_the_recruits_support_each_other():
    assert support_costs(instance(nx.complete_graph(11)), 3, 1, 0.5, Budget()) == pytest.approx(5)


def test_the_cheapest_weight_is_taken_first():
    G = nx.DiGraph([(1, 0, {"w": 4}), (2, 0, {"w": 3}), (3, 0, {"w": 2})])
    need, cost = {0: 6, 1: 0, 2: 0, 3: 0}, {0: 1, 1: 4, 2: 9, 3: 1}
    problem = pose(G, need=need, weight="w", direction="in", cost=cost).instance()
    assert support_costs(problem, 1, 1, 1, Budget())[0] / problem.cost[0] == pytest.approx(5)


def two_ways():
    """From 0 to 1 by 2, whose other neighbours are needy, or by 3, which has more leaves."""
    G = nx.disjoint_union(nx.empty_graph(4), nx.complete_bipartite_graph(20, 20))
    G.add_edges_from([(0, 2), (2, 1), (0, 3), (3, 1), *((2, v) for v in range(4, 8))])
    G.add_edges_from((3, leaf) for leaf in range(100, 108))
    return G


def test_a_tree_avoids_a_vertex_whose_supporters_are_needy():
    problem = pose(two_ways()).instance([0, 1], connected=True)
    costs = support_costs(problem, 3, 0.9, 0.7, Budget())
    assert np.array_equal(steiner_tree(problem, Budget(), 0), [0, 1, 2])
    assert np.array_equal(steiner_tree(problem, Budget(), 0, support_costs=costs), [0, 1, 3])
    assert len(na.solve(two_ways(), "local", containing=[0, 1], connected=True, seed=0).nodes) == 6
