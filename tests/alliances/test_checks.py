import random
import tracemalloc

import networkx as nx
import oracles
import pytest

import netalliance as na


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiDiGraph])
def test_checks_agree_with_the_definition_on_every_form_of_a_graph(kind):
    rng, verdicts = random.Random(0), set()
    for _ in range(60):
        G = nx.empty_graph(8, kind)
        G.add_edges_from((rng.randrange(8), rng.randrange(8)) for _ in range(16))
        plain, nodes = oracles.simple(G), set(rng.sample(range(8), rng.randint(1, 8)))
        for form in (G, na.prepare(G), nx.to_scipy_sparse_array(G)):
            verdict = na.is_strong_defensive_alliance(form, nodes)
            assert verdict is oracles.is_alliance(plain, nodes, oracles.needs(plain))
            weak = oracles.is_alliance(plain, nodes, oracles.needs(plain, k=-1))
            assert na.is_defensive_alliance(form, iter(nodes)) is weak
            verdicts.add(verdict)
            for rule in oracles.RULES:
                need = oracles.needs(plain, **rule)
                lack = {v: need[v] - len(nodes & set(plain[v])) for v in nodes}
                assert na.deficits(form, nodes, **rule) == {v: n for v, n in lack.items() if n > 0}
    assert verdicts == {True, False}


def test_the_empty_set_is_no_alliance_and_an_isolated_vertex_is_one():
    G = nx.empty_graph(2)
    assert not na.is_strong_defensive_alliance(G, [])
    assert na.is_strong_defensive_alliance(G, [1])


def test_an_unknown_node_is_an_error():
    with pytest.raises(nx.NodeNotFound, match="node 5"):
        na.deficits(nx.path_graph(3), [0, 5])


def test_a_check_reads_only_the_members_edges():
    read = set()
    view = nx.subgraph_view(nx.path_graph(1000), filter_edge=lambda u, v: not read.update((u, v)))
    assert na.is_strong_defensive_alliance(view, {500, 501})
    assert read == {499, 500, 501, 502}


def test_a_check_of_a_prepared_graph_with_real_weights_does_not_pay_for_its_size():
    G = na.prepare(nx.path_graph(10_000), weight=lambda u, v, data: 0.1)
    tracemalloc.start()
    try:
        assert na.deficits(G, [500, 501], fraction=1) == pytest.approx({500: 0.1, 501: 0.1})
        assert tracemalloc.get_traced_memory()[1] < 4 * len(G)
    finally:
        tracemalloc.stop()
