"""The order in which edges were added never decides their weights."""

import math

import networkx as nx
import pytest

import netalliance as na

KARATE = nx.karate_club_graph()


def turned(G):
    H = nx.empty_graph(reversed(list(G)), type(G))
    H.add_edges_from(G.edges(data=True))
    return H


def totals(G, weight, **options):
    return {v: row["total"] for v, row in na.support(G, G, weight=weight, **options).items()}


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
@pytest.mark.parametrize("weigh", [lambda u, v, _: v + 1, lambda u, v, _: 1 if u < v else None])
def test_a_one_sided_function_is_refused_and_works_on_the_directed_graph(kind, weigh):
    for G in (kind(KARATE), turned(kind(KARATE))):
        with pytest.raises(ValueError, match=r"from one end .* G\.to_directed"):
            na.solve(G, weight=weigh)
        expected = {v: sum(weigh(u, v, {}) or 0 for u in G[v]) for v in G}
        assert totals(G.to_directed(), weigh, direction="in") == expected


def test_a_function_may_round_differently_from_the_two_ends():
    def weigh(u, v, data):
        return data["weight"] / math.sqrt(KARATE.degree[u]) / math.sqrt(KARATE.degree[v])

    assert any(weigh(u, v, d) != weigh(v, u, d) for u, v, d in KARATE.edges(data=True))
    assert totals(KARATE, weigh) == totals(turned(KARATE), weigh)


def test_a_function_may_use_a_table_that_has_each_edge_once():
    table = nx.get_edge_attributes(KARATE, "weight")
    for G in (KARATE, turned(KARATE)):
        assert totals(G, lambda u, v, _: table[u, v]) == totals(KARATE, "weight")
    with pytest.raises(KeyError, match="colour"):
        totals(KARATE, lambda u, v, data: data["colour"])


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
def test_an_undirected_view_is_refused_if_opposite_arcs_differ(kind):
    D = kind([(0, 1, {"w": 2}), (1, 0, {"w": 2}), (1, 2, {"w": 5})])
    assert totals(D.to_undirected(as_view=True), "w") == {0: 2, 1: 7, 2: 5}
    D.add_edge(2, 1, w=6)
    with pytest.raises(ValueError, match="weighs 5 from one end and 6 from the other"):
        na.solve(D.to_undirected(as_view=True), weight="w")


def test_a_function_weighs_each_parallel_edge():
    G = nx.MultiGraph([(0, 1, {"w": 2}), (1, 0, {"w": 3})])
    assert totals(G, lambda u, v, data: data["w"] ** 2) == {0: 13, 1: 13}


@pytest.mark.parametrize("bad", [lambda: float("nan"), lambda: [1], lambda: -1.5])
def test_a_bad_weight_from_a_function_is_named_as_such(bad):
    with pytest.raises((TypeError, ValueError), match=r"edge \(0, 1\) is .*; it must be"):
        na.solve(KARATE, weight=lambda *_: bad())
