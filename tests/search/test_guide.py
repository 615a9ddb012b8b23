"""The guide leads past a dense core, to where an alliance can end."""

import gc
import random

import networkx as nx
import numpy as np
import pytest
from searches import instance, stocked

import netalliance as na
from netalliance._kernels.core.budget import Budget
from netalliance.search import moves
from netalliance.search import survey as surveying
from netalliance.search.engines.recruit import recruit
from netalliance.search.recipes import pair
from netalliance.search.state import Search
from netalliance.search.survey import survey

# The root, 2 children, 4 grandchildren and 8 great-grandchildren, each of these with 9 leaves.
SMALLEST = 1 + 2 + 4 + 8 + 8 * 9


def tree_beside_core(seed=0):
    """A binary tree that ends in stars. Half of each inner vertex's edges lead to a dense core."""
    rng, G = random.Random(seed), nx.balanced_tree(2, 3)
    G.add_edges_from((15 + u, 15 + v) for u, v in nx.random_regular_graph(14, 600, seed).edges)
    for v in range(7):
        G.add_edges_from((v, u) for u in rng.sample(range(15, 615), G.degree(v)))
    for v in range(7, 15):
        G.add_edges_from((v, u) for u in rng.sample(range(15, 615), 10))
        G.add_edges_from((v, leaf) for leaf in range(len(G), len(G) + 9))
    return G


@pytest.fixture(autouse=True)
def no_waiting(tune):
    tune(surveying, patience=0)


def surveyed(problem, work=1e9, seconds=np.inf):
    portfolio = stocked(Search(problem, 0, seconds), answers=0)
    survey(portfolio, work)
    return portfolio


def weighted(G):
    nx.set_edge_attributes(G, {(u, v): 1 + (u >= 15 and v >= 15) for u, v in G.edges}, "w")
    return G


@pytest.mark.parametrize(
    ("dress", "meaning"),
    [
        (nx.Graph, {}),
        (nx.Graph, {"excluding": [20, 21]}),
        (nx.Graph, {"cost": dict.fromkeys(range(1000), 2.5) | {20: 7}}),
        (weighted, {"weight": "w"}),
        (lambda G: weighted(G).to_directed(), {"weight": "w", "direction": "in"}),
    ],
)
@pytest.mark.parametrize("seeds", [{"containing": [0]}, {"containing": [3, 6], "connected": True}])
def test_one_guided_attempt_finds_the_tree(dress, meaning, seeds):
    problem = instance(dress(tree_beside_core()), **seeds, **meaning)
    portfolio = stocked(Search(problem, 0), answers=0)
    dense = np.flatnonzero(problem.least_cost < np.inf).astype(np.int32)
    portfolio.search.record.best, portfolio.search.record.cost = dense, problem.cost_of(dense)
    survey(portfolio, 1e9)
    recipe = pair(moves.follow(0.15, 0.3), recruit)
    assert len(recipe.attempt(portfolio, random.Random(0), Budget()).members) == SMALLEST


def test_the_default_call_finds_the_tree():
    assert len(na.solve(tree_beside_core(1), containing=0, seed=0)) == SMALLEST


def test_a_seed_that_needs_the_core_gets_few_guided_attempts():
    G = tree_beside_core()
    in_tree, in_core = (surveyed(instance(G, [v])) for v in (0, 300))
    assert moves.mend.ready(in_tree) > 0.4 and moves.mend.ready(in_core) < 0.05


def test_the_guide_is_trusted_only_where_its_trial_pays():
    G = tree_beside_core()
    in_tree, in_core = (surveyed(instance(G, [v])) for v in (0, 300))
    for portfolio in in_tree, in_core:
        surveying.try_guide(portfolio)
    assert in_tree.search.cost == SMALLEST and in_tree.search.guide.trust == 1
    assert in_core.search.guide.trust == surveying.PARAMS.min_trust


def test_a_regular_graph_gets_no_guide():
    assert surveyed(instance(nx.random_regular_graph(7, 200, seed=0), [0])).search.guide is None


def test_with_little_work_only_the_vertices_near_the_seed_are_priced():
    G = nx.disjoint_union(tree_beside_core(), nx.barabasi_albert_graph(20_000, 4, seed=0))
    G.add_edge(614, 20_000)
    assert SMALLEST < surveyed(instance(G, [0]), 8e6).search.guide.terrain.n < len(G) / 2


@pytest.mark.parametrize(("leaves", "priced"), [(0, False), (20_000, True)])
def test_only_a_graph_with_many_leaves_gets_much_of_the_time_for_its_prices(tune, leaves, priced):
    G = nx.barabasi_albert_graph(20_000, 4, seed=0)
    G.add_edges_from((v, 20_000 + v) for v in range(leaves))
    problem, limit = instance(G, [19_999]), 1000
    work = surveying.ARC_WORK * problem.arcs + surveying.VERTEX_WORK * problem.n
    tune(surveying, time_share=2 * work / (limit * surveying.WORK_RATE), part_share=1e-5)
    guide = surveyed(problem, seconds=limit).search.guide
    assert (guide is not None and guide.terrain.n == len(G)) == priced


def test_a_kept_estimate_is_charged_again_and_goes_with_its_graph():
    gc.collect()
    before, graph = len(surveying._kept), na.prepare(tree_beside_core())
    first, second = (surveyed(instance(graph, [0])) for _ in "12")
    assert first.search.guide.estimate is second.search.guide.estimate
    assert first.used == second.used and len(surveying._kept) == before + 1
    del graph, first, second
    gc.collect()
    assert len(surveying._kept) == before
