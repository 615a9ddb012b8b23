import math
import random

import networkx as nx
import oracles
import pytest

import netalliance as na
from netalliance.methods import auto, exact
from netalliance.proofs import forest, program, tree

PROVERS = pytest.mark.parametrize("method", ["auto", "exact"])


def agrees_with_brute_force(G, rule, containing, prepared=None, methods=("auto", "exact")):
    need = oracles.needs(G, **rule)
    smallest = oracles.smallest_size(G, need, containing)
    for method in methods:
        try:
            result = na.solve(prepared or G, method, containing=containing, seed=0, **rule)
        except nx.NetworkXUnfeasible:
            assert smallest is None
        else:
            assert len(result.nodes) == result.lower_bound == smallest
            assert oracles.is_alliance(G, result.nodes, need) and result.nodes >= set(containing)


@pytest.fixture(scope="module")
def atlas():
    return [(G, na.prepare(G)) for G in nx.graph_atlas_g()[1:]]


@pytest.mark.parametrize("rule", oracles.RULES, ids=str)
def test_every_graph_of_the_atlas_equals_brute_force(atlas, rule):
    """A graph meets every rule, or two if it has seven vertices. The method and seed vary."""
    for turn, (G, prepared) in enumerate(atlas, oracles.RULES.index(rule)):
        if len(G) == 7 and turn % len(oracles.RULES) > 1:
            continue
        containing, method = [turn % len(G)] * (turn % 2), ("auto", "exact")[turn // 2 % 2]
        agrees_with_brute_force(G, rule, containing, prepared, [method])


@pytest.mark.parametrize("rule", [*oracles.RULES, "mapping"], ids=str)
def test_random_graphs_up_to_16_vertices_equal_brute_force(rule):
    rng = random.Random(1)
    for n in list(range(8, 17)) * 3:
        G = nx.gnp_random_graph(n, rng.uniform(0.15, 0.8), seed=rng)
        own = {"need": {v: rng.randint(1, 5) for v in G}} if rule == "mapping" else rule
        for count in (0, 1, 2):
            agrees_with_brute_force(G, own, rng.sample(range(n), count))


@pytest.mark.parametrize("prover", ["plain nodes", "priced nodes", "HiGHS"])
def test_each_prover_equals_brute_force_without_the_opening(prover, monkeypatch, tune):
    monkeypatch.setattr(tree.Tree, "open", lambda self: self._search.bound_simply())
    used, lap, solve = set(), forest.Branching, program.Highs.solve
    if prover == "HiGHS":
        monkeypatch.setattr(program, "PROBING_WORK", 0)
        monkeypatch.setattr(tree.Tree, "advance", lambda *_: tree.Outcome())
        monkeypatch.setattr(program.Highs, "solve", lambda *a: used.add(n) or solve(*a))
        tune(exact, first_work=1)
    else:
        priced = prover == "priced nodes"
        monkeypatch.setattr(forest, "Branching", lambda *a: used.add(n) or lap(*a[:2], priced))
    tune(auto, max_work=0)
    rng, sizes = random.Random(2), range(12, 17)
    for n in list(sizes) * (1 if prover == "HiGHS" else 6):
        G = nx.gnp_random_graph(n, rng.uniform(0.3, 0.6), seed=rng)
        containing = rng.sample(range(n), n % 3)
        result = na.solve(G, "exact", containing=containing, seed=0)
        assert result.optimal
        assert result.cost == oracles.smallest_size(G, oracles.needs(G), containing)
    assert len(used) > len(sizes) / 2


def half(n):
    return math.ceil(n / 2)


KNOWN = [
    *((nx.complete_graph(n), k, half(n + k + 1)) for n in (5, 12, 41) for k in (-1, 0, 2)),
    (nx.cycle_graph(9), 0, 2),
    (nx.path_graph(9), 0, 2),
    *((nx.wheel_graph(n), 0, half(n - 1) + 1) for n in (5, 8, 21)),
    *((nx.complete_bipartite_graph(r, s), 0, half(r) + half(s)) for r, s in ((3, 4), (7, 9))),
    *((nx.grid_2d_graph(r, 7), 0, min(r, 4)) for r in (2, 3, 4, 6)),
    *((nx.hypercube_graph(d), k, 2 ** half(d + k)) for d in (3, 4, 5, 6) for k in (-1, 0, 1)),
    *((nx.petersen_graph(), k - 3, size) for k, size in enumerate((1, 2, 2, 5, 5, 10, 10))),
    (nx.heawood_graph(), 0, 6),
    (nx.LCF_graph(30, [-13, -9, 7, -7, 9, 13], 5), 0, 8),
]


@PROVERS
def test_known_alliance_numbers(method):
    for G, k, size in KNOWN:
        result = na.solve(G, method, k=k, seed=0)
        assert (len(result.nodes), result.optimal) == (size, True), (G, k)


@PROVERS
@pytest.mark.parametrize("degree", [3, 4])
def test_cubic_and_quartic_graphs_give_their_girth(method, degree):
    for seed in range(20):
        G = nx.random_regular_graph(degree, 100, seed=seed)
        result = na.solve(G, method)
        assert result.optimal and len(result.nodes) == nx.girth(G)


def test_a_long_cycle_is_proved_when_every_need_is_two():
    G = nx.cycle_graph(5000)
    G.add_edge(0, 2000)
    result = na.solve(G, need=2)
    assert result.optimal and result.nodes == set(range(2001))


def test_proofs_beyond_brute_force_equal_the_integer_program():
    for seed in range(6):
        G = nx.powerlaw_cluster_graph(40, 2 + seed % 3, 0.4, seed=seed)
        result = na.solve(G, "exact", containing=seed, seed=0)
        assert result.optimal
        assert len(result.nodes) == oracles.integer_program(G, oracles.needs(G), [seed])


@PROVERS
def test_every_mixture_of_weights_direction_and_costs_is_proved(method):
    for seed in range(120):
        case = oracles.Mixture(seed)
        least = case.least_cost()
        if least is None:
            with pytest.raises(nx.NetworkXUnfeasible):
                na.solve(case.G, method, seed=0, **case.arguments)
            continue
        result = na.solve(case.G, method, seed=0, **case.arguments)
        assert case.fits(set(result.nodes)) and case.is_minimal(set(result.nodes)), seed
        assert result.optimal and result.cost == pytest.approx(least, rel=1e-9, abs=0), seed


@PROVERS
def test_a_very_long_cycle_through_a_seed_is_proved(method):
    G = nx.cycle_graph(50_000)
    G.add_edge(0, 20_000)
    result = na.solve(G, method, containing=30_000, need=2, seed=0)
    assert result.optimal and len(result.nodes) == 30_001
