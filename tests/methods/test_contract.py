"""What every method promises on every kind of graph."""

import copy
import random

import networkx as nx
import numpy as np
import oracles
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import netalliance as na
from netalliance.methods import METHODS


def messy(kind):
    G = kind(nx.gnm_random_graph(24, 70, seed=3, directed=kind().is_directed()))
    G.add_edges_from([(0, 0), (5, 5), (1, 2), (1, 2), (2, 1)], weight=0)
    return G


def mixed_labels():
    kinds = (str, float, lambda v: (v, "x"), lambda v: frozenset({v, "y"}), lambda v: bytes([v]))
    return nx.relabel_nodes(messy(nx.Graph), lambda v: kinds[v % len(kinds)](v))


GRAPHS = {
    **{k.__name__: messy(k) for k in (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph)},
    "subgraph view": messy(nx.MultiGraph).subgraph(range(20)),
    "reverse view": messy(nx.DiGraph).reverse(copy=False),
    "undirected view": messy(nx.DiGraph).to_undirected(as_view=True),
    "frozen": nx.freeze(messy(nx.Graph)),
    "mixed labels": mixed_labels(),
    "components": nx.disjoint_union(nx.complete_graph(9), nx.random_regular_graph(5, 20, seed=1)),
    "hub": nx.wheel_graph(70),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", GRAPHS)
@pytest.mark.parametrize("constrained", [False, True])
def test_answers_are_valid_minimal_repeatable_and_leave_the_graph_alone(method, name, constrained):
    G = GRAPHS[name]
    plain, nodes = oracles.simple(G), list(G)
    before = copy.deepcopy((list(G.nodes(data=True)), list(G.edges(data=True)), G.graph))
    inside, outside = ([nodes[0], nodes[-1]], [nodes[4]]) if constrained else ([], [])
    result = na.solve(G, method, containing=inside, excluding=outside, seed=7)
    need = oracles.needs(plain)
    assert oracles.is_alliance(plain, result.nodes, need)
    assert oracles.is_minimal(plain, result.nodes, need, inside)
    assert result.nodes >= set(inside) and result.nodes.isdisjoint(outside)
    assert 1 <= result.lower_bound <= len(result.nodes) == result.history[-1].size
    again = na.solve(na.prepare(G), method, containing=inside, excluding=outside, seed=7, n_jobs=2)
    assert (again.nodes, again.lower_bound) == (result.nodes, result.lower_bound)
    assert before == (list(G.nodes(data=True)), list(G.edges(data=True)), G.graph)


@st.composite
def problems(draw):
    n = draw(st.integers(1, 11))
    G = nx.gnp_random_graph(n, draw(st.floats(0, 1)), seed=draw(st.integers(0, 1000)))
    rule = draw(
        st.fixed_dictionaries({"k": st.integers(-4, 4)})
        | st.fixed_dictionaries({"fraction": st.sampled_from([0, 0.2, 0.5, 0.7, 1])})
        | st.fixed_dictionaries({"need": st.integers(0, 4)})
        | st.fixed_dictionaries({"need": st.fixed_dictionaries({v: st.integers(0, 4) for v in G})})
    )
    containing = draw(st.sets(st.integers(0, n - 1), max_size=3))
    excluding = draw(st.sets(st.integers(0, n - 1), max_size=2)) - containing
    return G, rule, containing, excluding


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=80)
@given(problem=problems(), timed=st.booleans())
def test_any_rule_and_constraints_agree_with_brute_force(method, problem, timed):
    G, rule, containing, excluding = problem
    need = oracles.needs(G, **rule)
    smallest = oracles.smallest_size(G, need, containing, excluding)
    arguments = {"containing": containing, "excluding": excluding, "seed": 0, **rule}
    if timed:
        arguments["time_limit"] = 0.002
    if smallest is None:
        with pytest.raises(nx.NetworkXUnfeasible):
            na.solve(G, method, **arguments)
        return
    result = na.solve(G, method, **arguments)
    assert oracles.is_alliance(G, result.nodes, need)
    assert oracles.is_minimal(G, result.nodes, need, containing)
    assert result.nodes >= containing and result.nodes.isdisjoint(excluding)
    assert result.lower_bound <= smallest <= len(result.nodes)
    assert result.optimal or timed or method not in ("auto", "exact")


@pytest.fixture(scope="module")
def mixtures():
    return [(case, case.least_cost()) for case in map(oracles.Mixture, range(100))]


@pytest.mark.parametrize("method", METHODS)
def test_any_mixture_of_weights_direction_and_costs_agrees_with_brute_force(method, mixtures):
    optimal = []
    for seed, (case, least) in enumerate(mixtures):
        timed = seed % 3 == 0 or method == "anneal"
        arguments = {"time_limit": 0.004} if timed else {}
        if least is None:
            with pytest.raises(nx.NetworkXUnfeasible):
                na.solve(case.G, method, seed=0, **case.arguments, **arguments)
            continue
        result = na.solve(case.G, method, seed=0, **case.arguments, **arguments)
        assert case.fits(result.nodes) and case.is_minimal(result.nodes), seed
        assert result.cost == case.cost_of(result.nodes), seed
        assert result.lower_bound <= least * (1 + 1e-9), seed
        assert result.optimal or timed or method not in ("auto", "exact"), seed
        optimal += [result.cost <= least * (1 + 1e-9)] * (not timed)
    assert method == "anneal" or np.mean(optimal) > 0.9


@pytest.mark.parametrize("method", METHODS)
def test_the_answer_is_never_larger_than_the_initial_one(method):
    G = nx.les_miserables_graph()
    best = na.solve(G, "exact", containing="Valjean").nodes
    result = na.solve(G, method, containing="Valjean", initial=best, time_limit=0.01, seed=0)
    assert (result.nodes, result.method) == (best, "initial")


@pytest.mark.parametrize("method", METHODS)
def test_no_time_at_all_still_gives_a_minimal_alliance(method):
    G = nx.random_regular_graph(5, 200, seed=0)
    nodes = na.solve(G, method, time_limit=0, containing=3).nodes
    assert 3 in nodes and oracles.is_alliance(G, nodes, oracles.needs(G))
    assert oracles.is_minimal(G, nodes, oracles.needs(G), [3])


@pytest.mark.parametrize(
    "make", [int, np.int64, random.Random, np.random.default_rng, np.random.RandomState]
)
def test_each_kind_of_random_state_repeats_and_matters(make):
    G = na.prepare(nx.random_regular_graph(5, 300, seed=0))
    first, again, other = (
        na.strong_defensive_alliance(G, "clamp", density=0.15, eta=0.2, seed=make(s))
        for s in (1, 1, 2)
    )
    assert first == again != other


@pytest.mark.parametrize("method", ["clamp", "local"])
def test_a_seed_that_a_method_chose_for_itself_does_not_stay_in_the_answer(method):
    G = nx.powerlaw_cluster_graph(30, 6, 0.5, seed=141)
    for seed in range(30):
        assert oracles.is_minimal(G, na.solve(G, method, seed=seed).nodes, oracles.needs(G))
