import math
import re
import sys

import networkx as nx
import pytest

import netalliance as na
from netalliance.methods import METHODS

PETERSEN = nx.petersen_graph()


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"method": "best"}, ValueError, "method must be one of 'auto', 'clamp'"),
        ({"method": None}, ValueError, "method must be one of"),
        ({"eta": 0.1}, TypeError, "'auto' has no option 'eta'"),
        ({"method": "clamp", "betas": [1]}, TypeError, "its options are density, eta"),
        ({"method": "clamp", "search": 1}, TypeError, "no option 'search'"),
        ({"method": "clamp", "density": 1.5}, ValueError, "density must lie in (0, 1)"),
        ({"method": "clamp", "density": "low"}, TypeError, "density must be a number"),
        ({"method": "clamp", "eta": 0}, ValueError, "eta must lie"),
        ({"method": "clamp", "sweeps": 0}, ValueError, "sweeps must be at least 1"),
        ({"method": "clamp", "sweeps": 2.5}, TypeError, "sweeps must be an integer"),
        ({"method": "clamp", "damping": 1}, ValueError, "damping must lie in [0, 1)"),
        ({"method": "clamp", "backtrack": math.nan}, ValueError, "backtrack must lie"),
        ({"k": 0.5}, TypeError, "k must be an integer"),
        ({"k": True}, TypeError, "k must be an integer"),
        ({"k": 0, "need": 2}, ValueError, "at most one of k, fraction and need"),
        ({"fraction": 1.2}, ValueError, "fraction must lie in [0, 1]"),
        ({"fraction": [0.5]}, TypeError, "fraction must be a number"),
        ({"need": -1}, ValueError, "need must be at least 0"),
        ({"need": [1] * 10}, TypeError, "integer, a mapping"),
        ({"need": {0: 1}}, ValueError, "no entry for node 1"),
        ({"need": dict.fromkeys(range(10), 1.5)}, TypeError, "need[0] must be an integer"),
        ({"time_limit": -1}, ValueError, "time_limit must lie"),
        ({"time_limit": math.nan}, ValueError, "time_limit must lie"),
        ({"time_limit": "1"}, TypeError, "time_limit must be a number"),
        ({"n_jobs": 0}, ValueError, "n_jobs must not be 0"),
        ({"n_jobs": 1.5}, TypeError, "n_jobs must be an integer"),
        ({"time_limit": 10**400}, ValueError, "time_limit must lie"),
        ({"method": [0, 1]}, ValueError, "containing="),
        ({"containing": [False] * 9 + [True]}, TypeError, "not a mask"),
        ({"containing": (1, 77)}, nx.NodeNotFound, "neither is (1, 77)"),
        ({"seed": [3]}, TypeError, "containing="),
        ({"seed": "Valjean"}, TypeError, "containing="),
        ({"containing": 10}, nx.NodeNotFound, "containing: node 10"),
        ({"excluding": [1, "x"]}, nx.NodeNotFound, "excluding: node 'x'"),
        ({"containing": [[0]]}, nx.NodeNotFound, "node [0]"),
        ({"containing": 1, "excluding": 1}, nx.NetworkXUnfeasible, "in both"),
        ({"containing": 0, "excluding": [1, 4]}, nx.NetworkXUnfeasible, "no alliance that holds"),
        ({"k": 4}, nx.NetworkXUnfeasible, "no alliance exists"),
        ({"k": 10**30}, nx.NetworkXUnfeasible, "no alliance exists"),
        ({"initial": [0, 1]}, ValueError, "initial is not an alliance: node 0"),
        ({"initial": []}, ValueError, "empty set"),
        ({"initial": range(5), "containing": 7}, ValueError, "lacks the containing node 7"),
        ({"initial": range(5), "excluding": 2}, ValueError, "holds the excluded node 2"),
    ],
)
def test_a_bad_argument_is_named(arguments, error, words):
    with pytest.raises(error, match=re.escape(words)):
        na.solve(PETERSEN, **arguments)


@pytest.mark.parametrize("function", [na.solve, na.alliances_by_vertex, na.minimal_alliances])
def test_a_graph_without_vertices_is_pointless(function):
    with pytest.raises(nx.NetworkXPointlessConcept):
        function(nx.Graph())


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"excluding": "Myriel"}, "without 'Myriel', which is excluded"),
        ({"excluding": "Myriel", "weight": "weight"}, "without 'Myriel', which is excluded"),
        ({"excluding": ["Myriel", *range(40)]}, "without 'Myriel', which is excluded"),
        ({"excluding": ["Count", "OldMan", "Geborand", "Cravatte", "Champtercier", "CountessDeLo"]},
         "without 'Myriel', which can be in no alliance either"),
        ({"need": 2}, "it needs more support than all its neighbours give"),
    ],
)  # fmt: skip
def test_the_vertex_that_cannot_be_kept_is_named(method, arguments, reason):
    G = nx.les_miserables_graph()
    G.add_nodes_from(range(40))
    with pytest.raises(nx.NetworkXUnfeasible, match=f"'Napoleon' cannot be kept: .*{reason}$"):
        na.solve(G, method, containing=["Javert", "Napoleon"], **arguments)


def test_the_strong_function_does_not_take_another_rule():
    with pytest.raises(TypeError, match=r"solve\(\) takes it"):
        na.strong_defensive_alliance(PETERSEN, k=-1)


def test_a_value_that_is_a_node_means_that_node():
    G = nx.Graph([((0, 1), "end"), (0, 1), ("a", "b"), ("ab", "c")])
    assert na.strong_defensive_alliance(G, containing=(0, 1)) == {(0, 1), "end"}
    assert na.strong_defensive_alliance(G, containing=[0, 1]) == {0, 1}
    assert na.strong_defensive_alliance(G, containing=iter(["ab"])) == {"ab", "c"}
    with pytest.raises(nx.NodeNotFound, match="'ba'"):
        na.strong_defensive_alliance(G, containing="ba")


@pytest.mark.parametrize(
    ("fraction", "degree", "need"), [(0.28, 25, 7), (5 / 6, 6, 5), (0.1, 30, 3), (0.2801, 25, 8)]
)
def test_a_fraction_is_exact(fraction, degree, need):
    assert len(na.solve(nx.star_graph(degree), fraction=fraction, containing=0).nodes) == need + 1


def test_exact_warns_only_when_a_bare_set_hides_a_missing_proof(recwarn):
    G = nx.random_regular_graph(7, 300, seed=0)
    assert not na.solve(G, "exact", time_limit=0.05).optimal
    assert not recwarn
    with pytest.warns(RuntimeWarning, match="without a proof"):
        na.strong_defensive_alliance(G, "exact", time_limit=0.05)


def test_a_result_prints_as_one_line_and_its_history_improves():
    result = na.solve(nx.random_regular_graph(5, 300, seed=0), "clamp", seed=0)
    assert re.fullmatch(r"Result\(size \d+, lower bound 4, found by clamp, \S+ s\)", str(result))
    times, sizes, _ = zip(*result.history, strict=True)
    assert len(sizes) > 1 and list(sizes) == sorted(set(sizes), reverse=True)
    assert list(times) == sorted(times) and times[-1] <= result.seconds


@pytest.mark.parametrize("progress", [True, False])
def test_progress_goes_to_standard_error_when_asked(capsys, progress):
    na.solve(nx.random_regular_graph(7, 300, seed=0), time_limit=0.5, progress=progress)
    out, err = capsys.readouterr()
    assert not out and ("bound" in err) == progress


def test_progress_does_without_standard_error(monkeypatch):
    monkeypatch.setattr(sys, "stderr", None)
    assert na.solve(PETERSEN, progress=True).optimal


def test_many_excluded_vertices_elsewhere_cost_neither_size_nor_proof():
    G = nx.union(nx.barabasi_albert_graph(30_000, 4, seed=1), nx.les_miserables_graph())
    start = set(nx.les_miserables_graph())
    result = na.solve(G, containing="Javert", excluding=range(0, 30_000, 2), initial=start, seed=0)
    assert (len(result.nodes), result.optimal) == (14, True)
    assert "Javert" in result.nodes and na.is_strong_defensive_alliance(G, result.nodes)
