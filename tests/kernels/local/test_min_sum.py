import networkx as nx
import numpy as np
import pytest
from searches import instance

from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.estimate import Estimate
from netalliance._kernels.local.min_sum import MinSum

EXACT = {"ceiling": 1e6, "horizon": 1e6, "fading": 1, "telling": 1e-4, "waking": 1e-4}
EXACT |= dict.fromkeys(("damping", "rent", "noise"), 0)


def recruited(problem, most=np.inf, sharing=0, sweeps=40):
    budget = Budget()
    state = MinSum(problem, Estimate(problem, 5, sharing, budget), 0, EXACT, budget)
    for _ in range(sweeps):
        state.sweep(budget)
    members = state.recruit(most, budget)
    return None if members is None else set(members.tolist())


def least_on_a_tree(T, costs, v, parent=None):
    """By recursion: a member takes the cheapest branches that it needs beside its parent."""
    branches = sorted(least_on_a_tree(T, costs, u, v) for u in T[v] if u != parent)
    return costs[v] + sum(branches[: (T.degree(v) + 1) // 2 - (parent is not None)])


@pytest.mark.parametrize("seed", range(10))
def test_it_is_exact_on_a_tree(seed):
    T = nx.barabasi_albert_graph(400, 1, seed)
    costs = dict(enumerate(np.random.default_rng(seed).uniform(1, 1.1, len(T)).tolist()))
    members = recruited(instance(T, [0], cost=costs))
    # The offer of a vertex that is never updated is known only to a fifth.
    assert sum(map(costs.get, members)) == pytest.approx(least_on_a_tree(T, costs, 0), rel=0.1)
    assert all(2 * len(members & set(T[v])) >= T.degree(v) for v in members)


def two_branches():
    """1 and 2 each need one more: a branch of 7 of its own, or the branch of 10 at 5."""
    G = nx.empty_graph(6)
    G.add_edges_from([(0, 1), (0, 2), (1, 3), (2, 4), (1, 5), (2, 5)])
    need = {0: 2, 1: 2, 2: 2, 3: 7, 4: 7, 5: 10}
    for hub, leaves in ((3, 6), (4, 6), (5, 9)):
        nx.add_star(G, [hub, *range(len(G), len(G) + leaves)])
    return G, dict.fromkeys(G, 1) | need


def test_a_branch_that_is_in_anyway_is_shared():
    G, need = two_branches()
    assert {3, 4} < recruited(instance(G, [0], need=need), sweeps=0)
    assert not {3, 4} & recruited(instance(G, [0, 5], need=need))


def test_the_excluded_are_never_recruited():
    G, need = two_branches()
    assert not {3, 4} & recruited(instance(G, [0], excluding=[3], need=need))
    assert recruited(instance(G, [0], excluding=[3, 5], need=need)) is None


def test_recruiting_stops_at_its_cap():
    G, need = two_branches()
    assert len(recruited(instance(G, [0], need=need), 17, sweeps=0)) == 17
    assert recruited(instance(G, [0], need=need), 16, sweeps=0) is None


def test_an_offer_that_counts_on_common_neighbours_is_checked():
    """1 shares the neighbour 2 with the seed, but needs the dense part too. 3 needs four leaves."""
    G = nx.disjoint_union(nx.empty_graph(4), nx.complete_graph(30))
    G.add_edges_from([(0, 1), (0, 2), (1, 2), (0, 3), (1, 4), (1, 5)])
    nx.add_star(G, [3, *range(34, 38)])
    need = dict.fromkeys(range(4, 34), 15) | dict.fromkeys(range(34, 38), 1)
    problem = instance(G, [0], need=need | {0: 2, 1: 3, 2: 1, 3: 5})
    assert 1 in recruited(problem, sharing=2, sweeps=0)
    assert recruited(problem, sharing=2) == {0, 2, 3, *range(34, 38)}
