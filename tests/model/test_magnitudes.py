"""Weights and costs over the whole range of floats."""

import random

import networkx as nx
import oracles
import pytest

import netalliance as na

# An old networkx warns of a missing pandas whenever it makes a graph from edges.
pytestmark = pytest.mark.filterwarnings("error", "ignore::ImportWarning")


def drawn(rng):
    G = nx.gnp_random_graph(9, rng.uniform(0.3, 0.7), seed=rng)
    nx.set_edge_attributes(G, {edge: rng.choice((1, 2, 3, 4, 7)) for edge in G.edges}, "w")
    return G, {v: rng.randint(1, 9) for v in G}


def test_scaling_and_an_irrelevant_component_leave_the_optimum_or_are_refused():
    rng, refused = random.Random(0), 0
    for _ in range(200):
        G, cost = drawn(rng)
        case = oracles.Mixture(0)
        case.G, case.cost, case.containing, case.excluding = G, cost, {0}, set()
        case.supporters, case.need = oracles.supporters_and_needs(G, "w")
        heavy, dear, other = (10.0 ** rng.randint(-305, 305) for _ in range(3))
        H = nx.Graph((u, v, {"w": w * heavy}) for u, v, w in G.edges(data="w"))
        H.add_nodes_from(G)
        H.add_edge("a", "b", w=10.0 ** rng.randint(-305, 305))
        scaled = {v: c * dear for v, c in cost.items()} | {"a": other, "b": dear}
        method = rng.choice(("auto", "auto", "exact", "local", "clamp"))
        try:
            result = na.solve(H, method, containing=0, weight="w", cost=scaled, seed=0)
        except ValueError as error:
            assert "too wide a range" in str(error) and "'a'" in str(error)
            assert not 1e-148 < other / dear < 1e148
            refused += 1
            continue
        least = case.least_cost()
        assert case.fits(result.nodes) and result.lower_bound <= least * dear * (1 + 1e-8)
        assert method in ("local", "clamp") or (
            result.optimal and case.cost_of(result.nodes) == least
        )
    assert 50 < refused < 150


@pytest.mark.parametrize("method", ["auto", "clamp", "local", "anneal"])
@pytest.mark.parametrize("containing", [None, 0])
def test_one_irrelevant_dear_cost_changes_little(method, containing, tune):
    tune(na.methods.auto, max_work=1e7)
    tune(na.methods.clamp, max_work=1e7)
    tune(na.methods.local, max_work=1e7)
    tune(na.methods.anneal, work_scale=300)
    G = nx.random_regular_graph(6, 200, seed=0)
    nx.add_cycle(G, [-1, -2, -3])
    usual, wide = (
        na.solve(
            G,
            method,
            containing=containing,
            seed=0,
            cost={v: dear if v < 0 else 1.5 + v % 5 for v in G},
        )
        for dear in (1e3, 1e150)
    )
    assert wide.cost < 1.3 * usual.cost and wide.lower_bound > 0.8 * usual.lower_bound


@pytest.mark.parametrize("scale", [1.0, 1e22, 1e23, 1e25, 1e300])
def test_large_floats_tie_as_small_ones_do(scale):
    G = nx.Graph((0, i, {"w": w * scale}) for i, w in enumerate((3, 4, 7), 1))
    assert not any(na.deficits(G, nodes, weight="w") for nodes in ({0, 3}, {0, 1, 2}))


def test_the_lightest_supporter_still_counts_as_one():
    G = nx.Graph([(0, 1, {"w": 1e-30}), (1, 2, {"w": 1.5})])
    assert na.cascade(G, 0, need=0, weight="w") == {0: 0, 1: 1, 2: 2}
