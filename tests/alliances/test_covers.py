import math
import pickle
import random
import warnings
from functools import partial

import covers
import networkx as nx
import numpy as np
import pytest
from scipy import optimize

import netalliance as na
from netalliance.covering import rows


def assert_right(case, method="auto"):
    """Whether the case has an answer, after checking all that is said of it."""
    answers = case.answers(case.G)
    if not answers:
        with pytest.raises(nx.NetworkXUnfeasible, match=r"(?i)(node|edge)s? \(?\d"):
            case.solve(method, seed=0)
        return False
    result = case.solve(method, seed=0, full_output=True)
    assert case.answers(result.nodes) == [result.nodes]  # it fits, and no part of it does
    assert result.cost == pytest.approx(min(map(case.cost_of, answers)), rel=1e-9, abs=0)
    assert result.optimal and result.cost == pytest.approx(case.cost_of(result.nodes))
    hasty = case.solve(time_limit=0)
    assert case.answers(hasty) == [hasty]
    started = case.solve(time_limit=0, initial=result, full_output=True)
    assert started.cost == pytest.approx(result.cost, rel=1e-9, abs=0)
    return True


@pytest.mark.parametrize(
    "question",
    [covers.Domination, partial(covers.Domination, connected=True), covers.VertexCover],
    ids=["dominating", "connected", "cover"],
)
def test_every_mixture_of_options_agrees_with_brute_force(question):
    solved = [assert_right(question(seed), ("auto", "exact")[seed % 2]) for seed in range(120)]
    assert 50 < sum(solved) < 120


def test_undominated_counts_what_each_target_lacks():
    for seed in range(200):
        case = covers.Domination(seed)
        nodes = set(random.Random(seed).sample(list(case.G), len(case.G) // 3))
        assert na.undominated(case.G, nodes, **case.rule) == case.lacks(nodes)


def test_a_result_brings_its_question_to_the_check_even_after_pickling():
    G = nx.path_graph(11)
    result = na.dominating_set(G, radius=2, targets=iter(range(5)), full_output=True)
    result = pickle.loads(pickle.dumps(result))
    assert result.nodes == {2} and not na.undominated(G, result)
    assert na.undominated(G, result, need=2) == {0: 1, 1: 1, 3: 1, 4: 1}
    assert len(na.undominated(G, result.nodes)) == 8


def test_a_pickled_result_asks_for_its_distance_function_again():
    G = nx.path_graph(5)
    result = na.dominating_set(G, distance=lambda u, v, data: 0.5, full_output=True)
    assert result.nodes == {2} and not na.undominated(G, result)
    with pytest.raises(ValueError, match="pass distance again"):
        na.undominated(G, pickle.loads(pickle.dumps(result)))


def test_a_directed_graph_is_read_as_networkx_reads_it():
    G = nx.gnm_random_graph(60, 150, seed=1, directed=True)
    assert nx.is_dominating_set(G, na.dominating_set(G))
    assert nx.is_dominating_set(G.reverse(), na.dominating_set(G, direction="out"))


def test_a_self_loop_forces_its_vertex_in_any_form_of_graph(tmp_path):
    G = nx.Graph([(0, 1), (1, 2), (2, 2), (0, 0)])
    nx.write_edgelist(G, path := tmp_path / "loops.txt", data=False)
    for form in (G, na.prepare(G), nx.to_numpy_array(G), na.read_graph(path), na.prepare(path)):
        assert na.vertex_cover(form) == {0, 2}


@pytest.mark.parametrize("function", [na.dominating_set, na.vertex_cover])
def test_the_null_graph_has_the_empty_answer(function):
    assert function(nx.Graph()) == set() and function(nx.Graph(), full_output=True).optimal


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda G: na.dominating_set(G, weight="w"), TypeError, "cost="),
        (lambda G: na.vertex_cover(G, weight="w"), TypeError, "cost="),
        (lambda G: na.vertex_cover(G, "local"), ValueError, "'auto', 'exact'"),
        (lambda G: na.dominating_set(G, radius=-1), ValueError, "radius"),
        (lambda G: na.dominating_set(G, distance="km"), ValueError, "distance: no edge"),
        (lambda G: na.dominating_set(na.prepare(G), distance="km"), ValueError, "no lengths"),
        (lambda G: na.dominating_set(G, initial="a"), ValueError, "not cover node 'c'"),
        (lambda G: na.vertex_cover(G, initial="b"), ValueError, r"edge \('c', 'd'\)"),
        (lambda G: na.vertex_cover(G, within="a"), nx.NetworkXUnfeasible, r"edge \('b', 'c'\)"),
        (lambda G: na.dominating_set(G, need=2, total=True), nx.NetworkXUnfeasible, "node 'a'"),
    ],
)
def test_a_fault_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call(nx.path_graph("abcd"))


@pytest.mark.parametrize("most", [100, 3000])
def test_balls_that_would_not_fit_are_refused(most, monkeypatch):
    monkeypatch.setattr(rows, "MOST_ENTRIES", most)
    G = nx.cycle_graph(400)
    assert len(na.dominating_set(G, radius=1)) == 134
    with pytest.raises(ValueError, match="radius 4 is too large"):
        na.dominating_set(G, radius=4)


def test_any_number_of_small_components_is_proved():
    G = nx.Graph((v, v - v % 5 + (v + 1) % 5) for v in range(25_000))
    result = na.dominating_set(G, full_output=True)
    assert len(result) == result.lower_bound == 10_000


@pytest.mark.parametrize("unit", [1, 0.01])
def test_the_default_call_proves_fine_costs_and_repeats(unit):
    G, rng = nx.random_geometric_graph(300, 0.11, seed=1), random.Random(1)
    cents = np.array([rng.randint(500_000, 1_000_000) for _ in G])
    closed = optimize.LinearConstraint(nx.to_numpy_array(G) + np.eye(len(G)), 1)
    least = optimize.milp(
        cents, integrality=1, bounds=(0, 1), constraints=closed, options={"mip_rel_gap": 0}
    ).fun
    cost = dict(enumerate((unit * cents).tolist()))
    one, two = (na.dominating_set(G, cost=cost, seed=0, n_jobs=n, full_output=True) for n in (1, 2))
    assert one.optimal and math.isclose(one.cost, unit * least) and one.nodes == two.nodes


def test_a_bare_set_warns_if_the_exact_search_ran_out_of_time():
    G = nx.random_regular_graph(5, 300, seed=0)
    with pytest.warns(RuntimeWarning, match="without a proof") as warned:
        na.vertex_cover(G, "exact", time_limit=0)
    assert warned[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert not na.vertex_cover(G, "exact", time_limit=0, full_output=True).optimal
