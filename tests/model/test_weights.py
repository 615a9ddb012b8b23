"""Weights, direction and costs at the gate."""

import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import oracles
import pytest
from scipy import sparse

import netalliance as na
from netalliance._kernels.core.rows import simplify
from netalliance.model.problem import pose


def test_checks_and_instances_agree_with_exact_arithmetic_on_every_mixture():
    for seed in range(200):
        case, rng = oracles.Mixture(seed), random.Random(seed)
        instance = pose(case.G, **case.meaning).instance()
        graph = na.prepare(case.G, **case.reading)
        for _ in range(8):
            nodes = {v for v in case.G if rng.random() < 0.7} or {0}
            assert set(na.deficits(graph, nodes, **case.rule)) == case.short(nodes), seed
            part = instance.induced(np.array(sorted(nodes), np.int32))
            short = part.lift(np.flatnonzero(part.totals() < part.need))
            assert set(short.tolist()) == case.short(nodes), seed


def test_no_alliance_costs_less_than_the_floor_of_a_member():
    for seed in range(150):
        case = oracles.Mixture(seed, most=8)
        instance = pose(case.G, **case.meaning).instance()
        for nodes in case.alliances():
            members = np.array(sorted(nodes))
            assert instance.least_cost[members].max() <= instance.cost_of(members), seed


def test_simplified_rows_accept_the_same_sets_of_supporters():
    rng = np.random.default_rng(0)
    subsets = np.arange(128)[:, None] >> np.arange(7) & 1
    for _ in range(3000):
        take = rng.choice((0, 10, 1000)) + rng.integers(0, rng.choice((2, 6, 40)), 7)
        take = (take * rng.choice((0, 1, 1, 1, 1, 1, 1, 1, 1, 3), 7)).astype(np.int64)
        need = np.array([subsets[rng.integers(128)] @ take + rng.integers(2)], np.int64)
        enough = subsets @ take >= need
        (fewest,) = simplify(np.array([0, 7], np.int32), take, need)
        assert np.array_equal(subsets @ take >= need, enough) and take.max() <= need[0]
        assert not enough.any() or fewest == subsets[enough].sum(axis=1).min()


def test_a_plain_problem_in_disguise_becomes_plain():
    G = nx.random_regular_graph(5, 20, seed=0).to_directed()
    nx.set_edge_attributes(
        G, {edge: 1000 + random.Random(str(edge)).random() for edge in G.edges}, "w"
    )
    assert pose(G, weight="w", direction="in").instance().plain


def star(*weights):
    return nx.Graph((0, leaf, {"weight": w}) for leaf, w in enumerate(weights, 1))


def passes(G, leaves):
    return 0 not in na.deficits(G, [0, *leaves], weight="weight")


@pytest.mark.parametrize("scale", [1, 1e-18, 1e-300, 1e308])
def test_tenths_tie_at_any_scale(scale):
    G = star(0.1 * scale, 0.2 * scale, 0.3 * scale)
    assert scale > 1 or (passes(G, [1, 2]) and passes(G, [3]))
    assert passes(G, [1, 3]) and not passes(G, [2])


@pytest.mark.parametrize("heavy", [6e9, 6e9 + 0.1, 1e15, 1e40, 1e300])
@pytest.mark.parametrize("scale", [1, 1e-9, 1e-290])
def test_a_heavy_weight_does_not_swallow_a_small_need(heavy, scale):
    G = star(heavy, *(tenths / 10 * scale for tenths in (1, 2, 7)))
    rule = {"weight": "weight", "need": 0.3 * scale}
    for leaves, lack in (([], 0.3), ([2], 0.2), ([3], 0.1), ([2, 3], 0), ([4], 0), ([1], 0)):
        lacking = na.deficits(G, [0, *leaves], **rule)[0]
        assert lacking == pytest.approx(lack * scale, rel=1e-12, abs=0)
        assert (0 in na.cascade(G, leaves, rounds=1, **rule)) == (not lack)
    assert na.support(G, [0, 2], **rule)[0]["inside"] == 0.1 * scale
    own = {"weight": "weight", "need": dict.fromkeys(G, 0) | {0: 0.9 * scale}}
    assert na.solve(G, containing=0, excluding=1, **own).nodes == {0, 3, 4}


@pytest.mark.parametrize("heavy", [6e9, 1e15])
def test_a_light_weight_decides_a_tie_of_whole_heavy_ones(heavy):
    G = star(heavy, heavy, 0.5)
    assert passes(G, [1, 3]) and not passes(G, [1])
    assert na.deficits(G, [0, 1, 3], weight="weight", k=5)[0] == 2.25


@pytest.mark.parametrize("heavy", [0.1, 6e9 + 0.1, 1e300])
def test_all_of_the_weight_is_all_of_it(heavy):
    assert 0 in na.deficits(star(heavy, 1e-20), [0, 1], weight="weight", fraction=1)


def test_long_sums_and_fifteen_digits_still_tie():
    assert passes(star(sum([0.1] * 100), 10), [1])
    assert passes(star(*[0.333333333333333] * 3, 1), [1, 2, 3])
    hub = star(*[0.1] * 20_000, 1e12)
    short = [na.deficits(hub, range(n), weight="weight", need=1000)[0] for n in (10_000, 10_001)]
    assert short == [pytest.approx(0.1), 0]


def test_light_parallel_edges_add_up_beside_a_heavy_one():
    G = nx.MultiGraph([(0, 1, {"w": 1e30}), *((0, 2, {"w": w}) for w in (0.3, 0.1, 0.2))])
    assert na.support(G, [0, 2], weight="w", need=0.6)[0]["inside"] == pytest.approx(0.6)
    assert [na.is_alliance(G, [0, 2], weight="w", need=need) for need in (0.6, 0.61)] == [1, 0]


def test_whole_weights_are_exact_however_large():
    G = star(10**18, 10**18 + 1)
    assert passes(G, [2]) and na.deficits(G, [0, 1], weight="weight") == {0: 1}
    G = star(*[10**30] * 40)
    assert passes(G, range(1, 21)) and not passes(G, range(1, 20))
    with pytest.raises(ValueError, match="at node 0 add up"):
        na.prepare(star(*range(10**18, 10**18 + 40)), weight="weight")
    assert passes(star(*np.linspace(1e18, 2e18, 3000) + 128), range(1000, 3001))


def test_whole_fractions_are_exact_and_huge_floats_may_stand_beside_integers():
    assert not passes(star(Fraction(2**60), Fraction(2**60 + 1)), [1])
    assert passes(star(*[1e18] * 10, 1), range(1, 7))
    assert na.solve(nx.petersen_graph(), cost={v: 1 if v else 1e18 for v in range(10)}).cost == 5


def test_a_loops_weight_is_ignored_whatever_it_is():
    assert na.solve(np.array([[np.nan, 1], [1, -np.inf]]), weight="weight").nodes == {0, 1}
    assert na.solve(nx.Graph([(0, 0, {"w": "x"}), (0, 1, {"w": 2})]), weight="w").nodes == {0, 1}


def test_a_dear_seed_does_not_drown_the_other_costs():
    G = nx.random_regular_graph(5, 30, seed=1)
    cost = {v: 1.0 + v * 7 % 9 for v in G}
    free, dear = (na.solve(G, containing=0, cost=cost | {0: own}) for own in (0, 1e12 + 0.5))
    assert dear.optimal and dear.cost == free.cost + 1e12 + 0.5
    hurried = na.solve(G, "local", containing=0, cost=cost | {0: 10**9}, time_limit=0)
    assert 10**9 < hurried.lower_bound <= 10**9 + free.cost <= hurried.cost


def test_a_prepared_graph_names_the_node_that_lacks_an_attribute():
    G = star(1, 1)
    nx.set_node_attributes(G, {0: 1, 2: 1}, "c")
    with pytest.raises(ValueError, match="'c' is not a number on node 1"):
        na.solve(na.prepare(G), cost="c")


def test_a_deficit_is_the_weight_that_is_lacking():
    assert na.deficits(star(1, 2, 7), [0, 1], weight="weight") == {0: 4}
    assert na.deficits(star(0.5, 2), [0, 1], weight="weight") == {0: 0.75}
    assert na.deficits(star(0.5, 2), [0, 1], weight="weight", k=0.5) == {0: 1}


@pytest.mark.parametrize(
    "bad",
    [
        -1,
        -0.5,
        math.nan,
        math.inf,
        "3",
        None,
        1j,
        [1],
        10**400,
        Fraction(10**400),
        Decimal("sNaN"),
        np.timedelta64(1, "D"),
    ],
)
def test_a_bad_weight_or_cost_is_named(bad):
    with pytest.raises((TypeError, ValueError), match=r"edge \(0, 2\)"):
        na.solve(star(1, bad), weight="weight")
    with pytest.raises((TypeError, ValueError), match="node 2"):
        na.solve(star(1, 1), cost={0: 1, 1: 2, 2: bad})


@pytest.mark.parametrize("name", ["weight", "cost", "need", "fraction"])
@pytest.mark.parametrize("prepared", [False, True])
def test_an_attribute_that_nothing_has_is_named(name, prepared):
    G = na.prepare(star(1, 2)) if prepared and name != "weight" else star(1, 2)
    with pytest.raises(ValueError, match=f"{name}: .*'colour'"):
        na.solve(G, **{name: "colour"})


def test_a_missing_weight_is_one_and_a_function_may_hide_an_edge():
    G = star(2, 2)
    G.add_edge(0, 3)
    assert na.deficits(G, [0], weight="weight", fraction=1) == {0: 5}
    assert na.deficits(G, [0], weight=lambda u, v, d: d.get("weight"), fraction=1) == {0: 4}


@pytest.mark.parametrize("direction", [None, "in", "out"])
@pytest.mark.parametrize("weight", [None, "weight"])
@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array, sparse.coo_matrix])
def test_a_matrix_means_what_its_digraph_does(form, weight, direction):
    A = np.random.default_rng(0).integers(0, 3, (9, 9)).astype(np.uint8) * 100
    G = nx.from_numpy_array(A.astype(int), create_using=nx.DiGraph)
    options = {"weight": weight, "direction": direction, "fraction": 1}
    assert na.deficits(form(A), range(4), **options) == na.deficits(G, range(4), **options) != {}


def test_a_prepared_graph_keeps_its_meaning_and_attributes_through_a_pickle():
    G = nx.DiGraph([(0, 1, {"w": 0.5}), (2, 1, {"w": 2})])
    nx.set_node_attributes(G, {0: 1, 1: Fraction(1, 4), 2: 1}, "share")
    made = na.prepare(G, weight="w", direction="in", cost={0: 1, 1: 2, 2: 3})
    prepared = pickle.loads(pickle.dumps(made))
    assert repr(prepared).endswith("weighted, direction='in', with costs)")
    assert na.deficits(prepared, [0, 1], fraction="share") == {1: 0.125}
    for again in ({"weight": "w"}, {"direction": "in"}, {"cost": "share"}):
        with pytest.raises(ValueError, match=f"keeps the {next(iter(again))}"):
            na.solve(prepared, **again)
