"""The price of connecting the members, as the branch and bound uses it."""

import networkx as nx
import oracles
import pytest
from searches import instance

from netalliance._kernels.core.budget import Budget
from netalliance._kernels.exact.branch import Branching

NODES = pytest.mark.parametrize("priced", [False, True])


@pytest.fixture(scope="module")
def cases():
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 6))
    sparse = (
        grid,
        nx.circulant_graph(18, [1, 2]),
        nx.random_regular_graph(3, 18, seed=0),
        nx.powerlaw_cluster_graph(18, 2, 0.3, seed=0),
    )
    return [case for G in sparse for case in oracles.solvable(30, G, connected=True)]


@NODES
def test_a_connected_alliance_is_found_at_its_least_cost_and_refuted_below(priced, cases):
    dearer = 0
    for case, least in cases:
        problem = instance(case.G, **case.arguments)
        least /= problem.unit
        assert Branching(problem, problem.below(least), priced).next(Budget()) is None
        branching = Branching(problem, least * (1 + 1e-10), priced)
        assert case.fits(set(branching.next(Budget()).tolist()))
        assert branching.bound <= least * (1 + 1e-9)
        loose = problem.with_seeds(problem.seeds, connected=False)
        dearer += Branching(loose, problem.below(least)).next(Budget()) is not None
    assert dearer > 20


@NODES
@pytest.mark.parametrize(
    ("G", "seeds", "need", "size"),
    [
        (nx.grid_2d_graph(15, 15), [(0, 0), (14, 14)], 1, 29),
        (nx.grid_2d_graph(15, 15), [(0, 7), (7, 7), (14, 7)], 1, 15),
        (nx.cycle_graph(90), [0, 30, 60], 1, 61),
    ],
    ids=["two corners", "three in line", "three on a cycle"],
)
def test_a_cap_short_of_the_way_is_refuted_without_trying_every_way(priced, G, seeds, need, size):
    problem = instance(G, seeds, connected=True, need=need)
    branching = Branching(problem, size - 1, priced)
    assert branching.next(Budget(1e7)) is None and branching.exhausted
    assert len(Branching(problem, size, priced).next(Budget(1e7))) == size


@NODES
@pytest.mark.parametrize("shared", [1, 2, 3])
def test_support_that_the_vertices_of_a_way_share_is_paid_for_once(priced, shared):
    # Those inside a path need three neighbours. So each needs its helper, which several share.
    n = 10 * shared + 2
    G = nx.path_graph(n)
    G.add_edges_from((v, n + (v - 1) // shared) for v in range(1, n - 1))
    need = {v: 3 if 0 < v < n - 1 else 0 for v in G}
    problem = instance(G, [0, n - 1], connected=True, need=need)
    assert Branching(problem, len(G) - 1, priced).next(Budget()) is None
    assert len(Branching(problem, len(G), priced).next(Budget())) == len(G)


def test_one_node_takes_a_few_passes_however_many_components_it_joins():
    problem = instance(
        nx.barabasi_albert_graph(10_000, 3, seed=0), range(100, 10_000, 20), connected=True
    )
    branching, budget = Branching(problem, problem.n), Budget(1)
    while not branching.decisions:
        branching.next(budget := Budget(1))
    assert branching.bound > len(problem.seeds) and budget.used < 60 * problem.arcs
