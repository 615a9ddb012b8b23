"""Connected alliances, where their size has a closed form."""

import math
import random

import networkx as nx
import oracles
import pytest
from searches import assert_proved, search_of

import netalliance as na
from netalliance.covering.components import Components
from netalliance.covering.connection import run_in_pieces
from netalliance.proofs import program
from netalliance.proofs.highs import Highs
from netalliance.proofs.tree import Tree

PROVERS = pytest.mark.parametrize("method", ["auto", "exact"])


@PROVERS
def test_a_long_path_is_joined_by_all_that_lies_between_its_seeds(method):
    G, seeds = nx.path_graph(3000), [100, 1500, 2900]
    result = na.solve(G, method, containing=seeds, connected=True, seed=0)
    assert result.nodes == set(range(100, 2901)) and result.optimal


@PROVERS
def test_a_cycle_is_joined_by_leaving_out_its_dearest_gap(method):
    G, cost = nx.cycle_graph(300), {v: 5 if 0 < v < 50 else 1 for v in range(300)}
    options = {"containing": [0, 50, 150], "connected": True, "seed": 0}
    assert na.solve(G, method, **options).nodes == set(range(151))
    assert na.solve(G, method, cost=cost, **options).nodes == {0, *range(50, 300)}


@PROVERS
def test_three_points_of_a_grid_are_joined_by_half_the_rim_of_their_box(method):
    G, rng = nx.grid_2d_graph(12, 12), random.Random(0)
    for count in (2, 3, 3, 3):
        seeds = rng.sample(list(G), count)
        result = na.solve(G, method, containing=seeds, connected=True, need=1, seed=0)
        assert len(result.nodes) == 1 + sum(max(x) - min(x) for x in zip(*seeds, strict=True))
        assert result.optimal and nx.is_connected(G.subgraph(result.nodes))


@PROVERS
def test_a_strong_alliance_across_a_grid_is_a_path_with_a_square_at_each_end(method):
    # Everyone needs two neighbours. So a seed lies in a square, and only the row between is bare.
    G, seeds = nx.grid_2d_graph(7, 20), [(3, 2), (3, 17)]
    result = na.solve(G, method, containing=seeds, connected=True, seed=0)
    assert len(result.nodes) == result.lower_bound == 16 + 2 * 2
    assert oracles.is_alliance(G, result.nodes, oracles.needs(G))
    assert nx.is_connected(G.subgraph(result.nodes))


@pytest.mark.parametrize("method", ["auto", "exact", "local", "clamp", "anneal"])
@pytest.mark.parametrize(
    "obstacle",
    [
        {"excluding": "e"},
        {"within": list("abcdfghi")},
        {"need": dict.fromkeys("abcdfghi", 1) | {"e": 3}},
    ],
    ids=["excluding", "within", "need"],
)
def test_the_error_names_two_seeds_that_cannot_be_joined(method, obstacle):
    G = nx.Graph(["ab", "bc", "ca", "cd", "de", "ef", "fg", "gh", "hi", "ig"])
    options = {"containing": ["a", "b", "h"], "seed": 0, **obstacle}
    with pytest.raises(nx.NetworkXUnfeasible, match=r"Nodes '[ab]' and 'h' cannot be joined"):
        na.solve(G, method, connected=True, **options)
    assert len(na.solve(G, **options).nodes) == 4


@pytest.mark.parametrize("method", ["auto", "exact", "local", "clamp", "anneal"])
def test_every_kind_of_connected_alliance_agrees_with_brute_force(method):
    solved = differ = 0
    for seed in range(200 if method == "auto" else 60):
        case = oracles.Variety(seed)
        if case.kind == "defensive" and not case.dominating:
            continue
        loose, case.connected = case.least_cost(), True
        arguments = case.arguments | {"connected": True, "seed": 0}
        if (least := case.least_cost()) is None:
            with pytest.raises(nx.NetworkXUnfeasible):
                na.solve(case.G, method, **arguments)
            continue
        result = na.solve(case.G, method, **arguments)
        assert case.fits(result.nodes) and case.is_minimal(result.nodes)
        assert result.lower_bound <= least * (1 + 1e-9)
        if method in ("auto", "exact"):
            assert result.optimal and result.cost == pytest.approx(least, rel=1e-9, abs=0)
        solved, differ = solved + 1, differ + (least > loose)
    assert solved > 15 and differ


@pytest.mark.parametrize("prover", ["tree", "program"])
def test_each_prover_alone_finds_the_cheapest_connected_alliance_of_every_kind(prover, monkeypatch):
    monkeypatch.setattr(program, "PROBING_WORK", 0)
    kinds = [("defensive", True), ("offensive", True), ("offensive", False), ("powerful", False)]
    with Highs() as highs:

        def run(search):
            search.begin("local")
            if prover == "tree":
                Tree(search).report(math.inf)
            else:
                program.Program(search).run_on(highs, search.budget, None)

        for seed, (kind, dominating) in enumerate(kinds * 3):
            G = nx.connected_watts_strogatz_graph(14, 2 + 2 * (seed % 3 > 0), 0.3, seed=seed)
            case = oracles.Knotty(
                seed, G, seeded=seed % 5 / 20, kind=kind, dominating=dominating, connected=True
            )
            if (least := case.least_cost()) is not None:
                search = search_of(case.G, **case.arguments)
                run_in_pieces(run, search)
                assert_proved(search, case, least)


def test_the_error_names_a_vertex_that_no_connected_set_serves():
    G = nx.Graph(["ab", "bc", "de"])
    with pytest.raises(nx.NetworkXUnfeasible, match=r"node 'd' cannot be served.*node 'a'"):
        na.dominating_set(G, connected=True)
    assert na.dominating_set(G, connected=True, targets="d") in ({"d"}, {"e"})


def test_the_backbone_of_a_tree_is_its_inner_vertices_and_is_proved():
    G = nx.barabasi_albert_graph(5000, 1, seed=0)
    result = na.dominating_set(G, connected=True, full_output=True)
    assert result.nodes == {v for v in G if G.degree[v] > 1} and result.optimal


def test_ctrl_c_in_the_search_without_connection_still_gives_a_backbone(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Components, "branch", interrupt)
    G = nx.grid_2d_graph(12, 12)
    with pytest.raises(KeyboardInterrupt) as caught:
        na.dominating_set(G, connected=True)
    result = caught.value.result
    assert nx.is_dominating_set(G, result) and nx.is_connected(G.subgraph(result))
