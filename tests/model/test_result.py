"""A result is a collection of its members, and knows its question."""

import copy
import dataclasses
import functools
import pickle
from collections.abc import Collection

import networkx as nx
import oracles
import pytest

import netalliance as na

PATH, KARATE = nx.path_graph(9), nx.karate_club_graph()
DOMINATING = {"kind": "offensive", "dominating": True, "need": 1}


def again(value):
    return pickle.loads(pickle.dumps(value))


def test_a_result_goes_wherever_a_collection_of_nodes_does():
    result = na.solve(PATH, **DOMINATING)
    assert isinstance(result, Collection) and (len(result), sorted(result)) == (3, [1, 4, 7])
    assert 4 in result and 5 not in result
    assert set(PATH.subgraph(result)) == result.nodes and nx.is_dominating_set(PATH, result)
    assert nx.cut_size(PATH, result) == 6


def test_the_question_is_no_field():
    result = na.solve(PATH, **DOMINATING)
    fields = dataclasses.asdict(result)
    assert list(fields) == ["nodes", "lower_bound", "method", "seconds", "history", "cost"]
    bare = na.Result(**fields)
    assert bare == result and not na.is_alliance(PATH, bare)
    assert na.is_alliance(PATH, dataclasses.replace(result, method="mine"))


def test_every_check_of_a_result_is_that_of_its_members_under_its_arguments():
    solved = 0
    for seed in range(120):
        case = oracles.Variety(seed)
        G, meaning = case.G, {k: v for k, v in case.meaning.items() if k != "cost"}
        prepared = na.prepare(G, **case.reading)
        own = {k: v for k, v in case.arguments.items() if k not in case.reading}
        try:
            result = na.solve(*([G], [prepared])[seed % 2], **own, **(case.reading, {})[seed % 2])
        except nx.NetworkXUnfeasible:
            continue
        solved += 1
        table = na.support(G, result.nodes, **meaning)
        for graph, kept in ((G, result), (prepared, result), (G, again(result))):
            assert na.is_alliance(graph, kept) and not na.deficits(graph, kept), seed
            assert na.support(graph, kept) == table, seed
    assert solved > 60


def test_support_lists_just_those_whom_the_kind_asks_and_agrees_with_the_definitions():
    for seed in range(200):
        case = oracles.Variety(seed)
        nodes = set(range(seed % 2, len(case.G), 2))
        table = na.support(case.G, nodes, **{k: v for k, v in case.meaning.items() if k != "cost"})
        boundary = {v for v in case.G if any(case.supporters[v].get(u) for u in nodes)}
        asked = case.G if case.dominating else () if case.kind == "defensive" else boundary
        assert set(table) == nodes | set(asked), seed
        assert {v for v, row in table.items() if row["slack"] < 0} == case.short(nodes), seed
        for v, row in table.items():
            inside = sum(w for u, w in case.supporters[v].items() if u in nodes)
            assert row["inside"] == pytest.approx(inside, rel=1e-12, abs=0), seed


@pytest.mark.parametrize("own", [{"k": 0}, {"fraction": 1}, {"need": 2}, {"kind": "defensive"}])
def test_a_call_with_its_own_rule_or_kind_judges_the_bare_set(own):
    result = na.solve(PATH, **DOMINATING)
    assert na.deficits(PATH, result, **own) == na.deficits(PATH, result.nodes, **own) != {}


def test_keywords_that_give_no_rule_leave_the_results_own():
    result = na.solve(PATH, **DOMINATING)
    assert na.is_alliance(PATH, result, k=None, fraction=None, need=None)
    assert na.is_alliance(G=PATH, nodes=result, kind="offensive")
    assert not na.is_strong_defensive_alliance(PATH, result)  # whose name is its rule
    core = na.solve(KARATE, need=1, containing=0)
    assert na.is_alliance(KARATE, core) and not na.is_alliance(KARATE, core, dominating=True)


def test_weights_count_until_a_call_gives_others():
    G = nx.les_miserables_graph()
    result = na.solve(G, containing="Javert", weight="weight")
    assert na.is_strong_defensive_alliance(G, result) and na.is_defensive_alliance(G, result)
    assert na.is_alliance(G, result, need=7) and not na.is_alliance(G, result, weight=None)


def test_cascades_and_avalanches_follow_the_results_rule():
    rule = {"fraction": 0.2, "weight": "weight"}
    result = na.solve(KARATE, containing=0, **rule)
    for function in (na.cascade, na.avalanche_sizes):
        assert function(KARATE, result) == function(KARATE, result.nodes, **rule)
    assert na.cascade(KARATE, result) != na.cascade(KARATE, result.nodes)


def test_the_results_of_a_batch_know_their_question():
    around = na.alliances_by_vertex(PATH, full_output=True, **DOMINATING)
    without = na.alliances_without(PATH, around[1], **DOMINATING)
    assert all(na.is_alliance(PATH, x) for x in (*around.values(), *without.values()))


def test_a_graph_and_its_matrix_take_each_others_results():
    G, A = nx.Graph(), nx.to_numpy_array(KARATE)
    G.add_weighted_edges_from(KARATE.edges(data="weight"), "w")
    result = na.solve(G, containing=0, weight="w")
    assert na.support(A, result) == na.support(G, result)
    assert na.is_alliance(KARATE, na.solve(A, containing=0, weight="weight"))


def test_a_rule_by_node_is_kept_as_it_was():
    need = dict.fromkeys(KARATE, 1)
    result = na.solve(KARATE, containing=0, need=need)
    need[0] = 9
    assert na.is_alliance(KARATE, result) and na.is_alliance(KARATE, again(result))


def weight_in(G, u, v, data):
    return G[u][v]["weight"]


@pytest.mark.parametrize("prepare", [False, True])
@pytest.mark.parametrize(
    "weigh", [lambda u, v, d: d["weight"], functools.partial(weight_in, KARATE)]
)
def test_a_weight_function_is_copied_but_not_pickled_and_then_asked_for(weigh, prepare):
    prepared = na.prepare(KARATE, weight=weigh)
    G, options = (prepared, {}) if prepare else (KARATE, {"weight": weigh})
    result = na.solve(G, containing=0, need=12, **options)
    assert all(na.is_alliance(KARATE, f(result)) for f in (copy.copy, copy.deepcopy))
    assert b"networkx" not in pickle.dumps((result, prepared))
    loaded = again(result)
    assert na.is_alliance(KARATE, loaded, weight=weigh) and na.is_alliance(again(prepared), loaded)
    with pytest.raises(ValueError, match="pass weight again"):
        na.is_alliance(KARATE, loaded)


def test_a_reading_that_the_graph_cannot_give_is_refused():
    D = nx.MultiDiGraph(KARATE)
    for name, value in (("weight", "weight"), ("direction", "in")):
        with pytest.raises(ValueError, match=f"found with a {name}"):
            na.is_alliance(na.prepare(D), na.solve(D, **{name: value}))
    with pytest.raises(ValueError, match="the prepared graph"):
        na.is_alliance(D, na.solve(na.prepare(D, repeats="max")))


def test_a_pickled_result_does_not_grow_with_the_graph():
    sizes = []
    for n in (1000, 20_000):
        G = nx.cycle_graph(n)
        asked = {"cost": G.degree, "within": range(n // 2), "weight": lambda *_: 1}
        sizes.append(len(pickle.dumps(na.solve(G, containing=5, seed=0, **asked))))
    assert max(sizes) < 1000 and sizes[1] < sizes[0] + 10
