"""networkx's functions with ``backend="netalliance"``. These need the package's entry points."""

import logging
import os
import pickle
import random
import subprocess
import sys
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from networkx import approximation

import netalliance as na
from _nx_netalliance import get_info, interface

OURS = {"backend": "netalliance"}
NAMES = list(get_info()["functions"])
FUNCTIONS = {
    name: function
    for name in NAMES
    if (function := getattr(approximation, name, None) or getattr(nx, name, None))
    and callable(function)
}
FUNCTIONS["dominating_set"] = nx.dominating_set  # in approximation, that name is a module
WEIGHTED = ("min_weighted_dominating_set", "min_weighted_vertex_cover")
VERSION = tuple(map(int, nx.__version__.split(".")[:2]))

pytestmark = pytest.mark.filterwarnings("error")
each_function = pytest.mark.parametrize("name", FUNCTIONS)
needs_priority = pytest.mark.skipif(VERSION < (3, 3), reason="networkx has no backend_priority")


def python(code, **environment):
    command = [sys.executable, "-Werror::UserWarning", "-Werror::RuntimeWarning", "-c", code]
    run = subprocess.run(
        command, capture_output=True, text=True, timeout=120, env=os.environ | environment
    )
    assert run.returncode == 0, run.stderr
    return run.stdout.splitlines()


def fits(name, G, nodes):
    if name == "min_weighted_vertex_cover":
        return all(u in nodes or v in nodes for u, v in G.edges())
    if name == "maximum_independent_set":
        return not any(u != v and u in nodes and v in nodes for u, v in G.edges())
    if name == "connected_dominating_set" and nodes and not nx.is_connected(G.subgraph(nodes)):
        return False
    return nx.is_dominating_set(G, nodes)


def drawn(rng):
    """A small graph of any class, with loops, odd labels, and attributes that must not count."""
    G = rng.choice((nx.Graph, nx.Graph, nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph))()
    labels = rng.sample([0, 1, 2, "a", "bc", (0, 1), frozenset([2]), 2.5], rng.randint(1, 7))
    weights = rng.choice(((0, 1, 2, 7), (0.25, 1.5, np.float32(3)), (Fraction(1, 4), True, 3)))
    for v in labels:
        G.add_node(v, **rng.choice(({"w": rng.choice(weights)},) * 3 + ({}, {"self_loop": True})))
    for _ in range(rng.randint(0, 2 * len(G))):
        G.add_edge(rng.choice(labels), rng.choice(labels), weight=rng.choice((0, -1, 5)))
    return G.subgraph(labels[1:] or labels) if rng.random() < 0.2 else G


@each_function
def test_the_set_is_a_best_one_or_the_error_is_that_of_networkx(name):
    function, answered = FUNCTIONS[name], 0
    for seed in range(80):
        G, arguments = drawn(rng := random.Random(seed)), {}
        if name in WEIGHTED and rng.random() < 0.8:
            arguments = {"weight": rng.choice(("w", "w", "w", "absent"))}
        if name == "dominating_set" and rng.random() < 0.5:
            arguments = {"start_with": rng.choice([*G, "stranger"])}
        try:
            function(G, **arguments)
        except ZeroDivisionError:  # a fault of networkx's min_weighted_dominating_set
            pass
        except nx.NetworkXException as error:
            with pytest.raises(type(error), match=str(error)):
                function(G, **arguments, **OURS)
            continue
        start = {arguments["start_with"]} if "start_with" in arguments else set()
        sign = -1 if name == "maximum_independent_set" else 1
        cost = {v: sign * data.get(arguments.get("weight"), 1) for v, data in G.nodes.items()}
        subsets = (set(s) for size in range(len(G) + 1) for s in combinations(G, size))
        least = min(sum(map(cost.get, s)) for s in subsets if start <= s and fits(name, G, s))
        found = function(G, *arguments.values(), **OURS)
        assert type(found) is set and start <= found and fits(name, G, found), seed
        assert sum(map(cost.get, found)) == least, seed
        answered += 1
    assert answered > 20


@each_function
def test_the_empty_graph_has_the_empty_set(name):
    assert FUNCTIONS[name](nx.Graph(), **OURS) == set()


@each_function
def test_the_search_keywords_are_passed_on_and_no_others(name, monkeypatch):
    G, calls = nx.petersen_graph(), []
    for target in ("dominating_set", "vertex_cover"):
        real = getattr(na, target)
        monkeypatch.setattr(na, target, lambda G, f=real, **k: calls.append(k) or f(G, **k))
    keywords = {"time_limit": 5, "seed": 3, "n_jobs": 2}
    assert fits(name, G, FUNCTIONS[name](G=G, **keywords, **OURS))
    assert calls[0].items() >= keywords.items()
    with pytest.raises(TypeError, match="'radius'"):
        FUNCTIONS[name](G, radius=2, **OURS)
    with pytest.raises(ValueError, match="time_limit"):
        FUNCTIONS[name](G, time_limit=-1, **OURS)


@each_function
def test_help_shows_the_keywords(name):
    section = FUNCTIONS[name].__doc__.partition("netalliance : ")[2]
    assert all(f"{keyword} : " in section for keyword in ("time_limit", "seed", "n_jobs"))


@each_function
def test_two_calls_agree_whatever_the_global_random_state(name):
    G, found = nx.circulant_graph(20, [1, 4]), []
    for state in range(3):
        random.seed(state)
        np.random.seed(state)
        found.append(FUNCTIONS[name](G, **OURS))
    assert found[0] == found[1] == found[2]


def test_a_changed_graph_gets_a_fresh_answer_and_keeps_no_copy():
    G = nx.star_graph(3)
    view, cover = nx.restricted_view(G, [], []), approximation.min_weighted_vertex_cover
    for graph in (G, view):
        assert cover(graph, "w", **OURS) == {0}
    G.nodes[0]["w"] = 9  # which networkx's cache does not notice
    for graph in (G, view):
        assert cover(graph, "w", **OURS) == {1, 2, 3}
    G.remove_edge(0, 3)
    for graph in (G, view):
        assert cover(graph, "w", **OURS) == {1, 2}
    assert b"netalliance" not in pickle.dumps(G)


def test_a_cover_is_never_heavier_than_that_of_networkx(monkeypatch):
    G = nx.star_graph(5)
    poor = na.Result({1, 2, 3, 4, 5}, 1, "local", 0, (), 5)
    monkeypatch.setattr(na, "vertex_cover", lambda *_, **__: poor)
    assert approximation.min_weighted_vertex_cover(G, **OURS) == {0}


@pytest.mark.parametrize("name", WEIGHTED)
@pytest.mark.parametrize("value", [-1, float("inf"), float("nan"), "3", None])
def test_a_weight_that_is_no_cost_is_declined_with_the_reason(name, value):
    G = nx.path_graph(3)
    G.nodes[1]["w"] = value
    assert f"node 1 weighs {value!r}" in interface.can_run(name, (G,), {"weight": "w"})
    with pytest.raises(RuntimeError, match="given arguments"):  # NotImplementedError is one
        FUNCTIONS[name](G, "w", **OURS)


@pytest.mark.skipif(VERSION < (3, 4), reason="networkx does not log its reasons")
def test_networkx_answers_what_is_declined(caplog, monkeypatch):
    G = nx.path_graph(4)
    G.nodes[1]["w"] = -1
    one_sided = nx.subgraph_view(G, filter_edge=lambda u, v: u < v)
    calls = [
        lambda: approximation.min_weighted_vertex_cover(G, "w"),
        lambda: nx.dominating_set(one_sided),
        lambda: nx.dominating_set({0: [1], 1: [0]}),
    ]
    theirs = [call() for call in calls]
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["netalliance"])
    with caplog.at_level(logging.DEBUG, "networkx"):
        assert [call() for call in calls] == theirs
    assert "node 1 weighs -1" in caplog.text and "'netalliance' raised" in caplog.text


def test_importing_networkx_loads_only_the_description():
    code = (
        "import sys, networkx; print(*(m for m in sys.modules if 'lliance' in m or m == 'numpy'))"
    )
    loaded = python(code, NETWORKX_BACKEND_PRIORITY="netalliance")[0].split()
    assert [name for name in loaded if "__editable__" not in name] == ["_nx_netalliance"]


@needs_priority
def test_an_unchanged_program_gets_smaller_sets_and_connectivity_stays_with_networkx():
    code = """
import sys, networkx as nx
G = nx.karate_club_graph()
print(nx.edge_connectivity(G), len(nx.minimum_edge_cut(G)), "netalliance" in sys.modules)
print([len(nx.approximation.min_weighted_vertex_cover(G)) for _ in range(2)])
print(len(nx.dominating_set(G)), len(nx.dominating_set(G, 16, seed=1)))
"""
    assert python(code, NETWORKX_BACKEND_PRIORITY="netalliance") == ["1 1 False", "[14, 14]", "4 4"]
