import networkx as nx
import numpy as np
import pytest
from searches import instance

import netalliance as na
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.connect import steiner_tree
from netalliance._kernels.core.estimate import Estimate
from netalliance.model.problem import pose


def support(problem, sweeps=4, sharing=0):
    return Estimate(problem, sweeps, sharing, Budget()).support


@pytest.mark.parametrize("children", [3, 4, 5, 6])
@pytest.mark.parametrize("depth", [1, 2, 3])
def test_the_root_of_a_full_tree_is_priced_exactly(children, depth):
    first, later = (children + 1) // 2, children // 2  # the recruits of the root, and of the others
    expected = sum(first * later**level for level in range(depth))
    assert support(instance(nx.balanced_tree(children, depth)), 12)[0] == pytest.approx(expected)


def test_prices_that_rest_on_no_leaf_diverge():
    assert support(instance(nx.complete_bipartite_graph(20, 20))).min() > 40


def test_in_a_clique_the_recruits_support_each_other():
    assert support(instance(nx.complete_graph(11)), sharing=1) == pytest.approx(5)


def test_the_cheapest_weight_is_taken_first():
    G = nx.DiGraph([(1, 0, {"w": 4}), (2, 0, {"w": 3}), (3, 0, {"w": 2})])
    need, cost = {0: 6, 1: 0, 2: 0, 3: 0}, {0: 1, 1: 4, 2: 9, 3: 1}
    problem = pose(G, need=need, weight="w", direction="in", cost=cost).instance()
    assert support(problem)[0] / problem.cost[0] == pytest.approx(5)


@pytest.mark.parametrize("seed", range(20))
def test_the_centre_of_a_star_takes_its_cheapest_leaves(seed):
    rng = np.random.default_rng(seed)
    costs = rng.integers(1, 3 + seed * 5, 2 + seed * 7)
    G = nx.DiGraph((leaf, 0) for leaf in range(1, len(costs)))
    need = dict.fromkeys(G, 0) | {0: int(rng.integers(1, len(costs)))}
    problem = pose(G, need=need, direction="in", cost=dict(enumerate(costs.tolist()))).instance()
    found = support(problem)[0] * problem.unit
    assert found == pytest.approx(np.sort(costs[1:])[: need[0]].sum(), rel=1e-5)


def test_nobody_counts_on_a_vertex_that_cannot_be_a_member():
    need, cost = {0: 2, 1: 1, 2: 1}, {0: 1, 1: 1, 2: 50}
    assert support(pose(nx.path_graph(3), need=need, cost=cost).instance())[1] >= 50


def two_ways():
    """From 0 to 1 by 2, whose other neighbours are needy, or by 3, which has more leaves."""
    G = nx.disjoint_union(nx.empty_graph(4), nx.complete_bipartite_graph(20, 20))
    G.add_edges_from([(0, 2), (2, 1), (0, 3), (3, 1), *((2, v) for v in range(4, 8))])
    G.add_edges_from((3, leaf) for leaf in range(100, 108))
    return G


def test_a_tree_avoids_a_vertex_whose_supporters_are_needy():
    problem = pose(two_ways()).instance([0, 1], connected=True)
    costs = support(problem, sharing=1)
    assert np.array_equal(steiner_tree(problem, Budget(), 0), [0, 1, 2])
    assert np.array_equal(steiner_tree(problem, Budget(), 0, support_costs=costs), [0, 1, 3])
    assert len(na.solve(two_ways(), "local", containing=[0, 1], connected=True, seed=0).nodes) == 6
