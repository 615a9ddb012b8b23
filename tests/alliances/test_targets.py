import math
import pickle
import signal
import threading
from fractions import Fraction

import networkx as nx
import pytest
from cascades import Contagion, greedy
from searches import outlasting

import netalliance as na
from netalliance.search.state import Search
from netalliance.spreading import rounds

WIDE_MARGIN = 3


@pytest.fixture(scope="module")
def hard():
    return na.prepare(nx.random_regular_graph(5, 1000, seed=0))


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_small_mixtures_are_solved_and_proved_as_by_brute_force(method):
    for seed in range(method == "exact", 300, 2):
        case = Contagion(seed)
        if (least := case.least_cost()) is None:
            with pytest.raises(nx.NetworkXUnfeasible, match="cannot be reached") as caught:
                na.target_set(case.G, method, **case.arguments)
            named = int(str(caught.value).split("node ")[1].split()[0])
            assert named not in case.reached(case.allowed)
            continue
        result = na.target_set(case.G, method, seed=seed, full_output=True, **case.arguments)
        assert case.fits(result.nodes) and case.is_minimal(result.nodes), seed
        assert result.optimal and result.cost == pytest.approx(least, rel=1e-8, abs=0), seed
        assert set(na.cascade(case.G, result)) == case.reached(result.nodes), seed


@pytest.mark.parametrize(
    ("G", "rule", "size"),
    [
        (nx.karate_club_graph(), {}, 3),
        (nx.complete_graph(40), {}, 20),
        (nx.cycle_graph(301), {"need": 2}, 151),
        (nx.path_graph(5000), {"need": 2}, 2501),
        (nx.grid_2d_graph(5, 5), {"need": 2}, 5),
        (nx.petersen_graph(), {"need": 2}, 3),  # a smallest feedback vertex set
        (nx.star_graph(1000), {"fraction": 1}, 1),
        (nx.empty_graph(7), {"need": 0}, 7),  # nobody joins without a supporter
        (nx.disjoint_union_all([nx.complete_graph(5)] * 200), {}, 400),
    ],
)
def test_known_optima_are_proved_by_the_default_call(G, rule, size):
    result = na.target_set(G, seed=0, full_output=True, **rule)
    assert (len(result), result.optimal, len(na.cascade(G, result))) == (size, True, len(G))


def test_with_every_neighbour_needed_it_is_a_vertex_cover():
    G = nx.gnm_random_graph(30, 70, seed=1)
    G.remove_nodes_from(list(nx.isolates(G)))
    independent = nx.max_weight_clique(nx.complement(G), weight=None)[1]
    assert len(na.target_set(G, "exact", fraction=1, seed=0)) == len(G) - independent


@pytest.mark.parametrize(("reach", "size"), [(0, 0), (0.07, 7), (Fraction(1, 3), 34), (1, 100)])
def test_reach_is_the_share_that_it_prints_as(reach, size):
    assert len(na.target_set(nx.empty_graph(100), reach=reach)) == size


def test_the_answer_is_never_above_the_greedy_one(tune):
    tune(rounds, most_passes=10)
    for seed in range(4):
        G = nx.powerlaw_cluster_graph(120, 3, 0.5, seed=seed)
        assert len(na.target_set(G, seed=seed)) <= len(greedy(G))


def test_a_start_is_made_minimal_and_never_lost(hard, tune):
    tune(rounds, usual_work=2e7)
    good = na.target_set(hard, seed=0)
    assert len(good) < len(na.target_set(hard, time_limit=0))
    kept = na.target_set(hard, initial=good, time_limit=0, full_output=True)
    assert (kept.nodes, kept.method) == (good, "initial")
    assert len(na.target_set(hard, initial=range(1000), time_limit=0)) < 300


@pytest.mark.parametrize(
    ("given", "error", "message"),
    [
        ({"reach": 1.5}, ValueError, r"reach must lie in \[0, 1\]"),
        ({"reach": "all"}, TypeError, "reach must be a number"),
        ({"method": "clamp"}, ValueError, "'auto', 'exact'"),
        ({"initial": [0], "need": 2}, ValueError, "not a target set: node 1 cannot be reached"),
        ({"initial": [0], "containing": 1}, ValueError, "lacks the containing node 1"),
        ({"initial": [0], "excluding": 0}, ValueError, "holds the excluded node 0"),
        ({"containing": 0, "excluding": 0}, nx.NetworkXUnfeasible, "node 0 is in both"),
        ({"excluding": 4, "need": 2}, nx.NetworkXUnfeasible, "node 4 cannot be reached"),
    ],
)
def test_a_bad_call_is_told_why(given, error, message):
    with pytest.raises(error, match=message):
        na.target_set(nx.path_graph(5), **given)


def test_a_graph_without_vertices_needs_nobody():
    assert na.target_set(nx.Graph(), full_output=True).optimal
    with pytest.raises(nx.NodeNotFound):
        na.target_set(nx.Graph(), containing=0)


def test_a_stored_result_spreads_by_its_own_rule():
    G = nx.les_miserables_graph()
    found = na.target_set(G, fraction=0.2, weight="weight", seed=0, full_output=True)
    stored = pickle.loads(pickle.dumps(found))
    assert len(na.cascade(G, stored)) == len(G) > len(na.cascade(G, stored.nodes))


def test_a_seed_fixes_the_answer_whatever_the_workers(hard, tune):
    tune(rounds, usual_work=2e7)
    first, *others = (na.target_set(hard, seed=1, n_jobs=count) for count in (1, 2, 3))
    assert others == [first] * 2 and first != na.target_set(hard, seed=2)


@pytest.mark.parametrize("n_jobs", [None, 2])
def test_a_time_limit_is_used_and_kept(hard, n_jobs):
    result = na.target_set(hard, time_limit=0.2, n_jobs=n_jobs, full_output=True)
    assert 0.15 < result.seconds < 0.2 + WIDE_MARGIN and len(na.cascade(hard, result)) == 1000
    assert math.ceil(1000 / 6) <= result.lower_bound < len(result)


@pytest.mark.parametrize("initial", [None, range(1000)])
@pytest.mark.parametrize(("limit", "time_limit"), [("FIRST_WORK", None), ("FIRST_SECONDS", 0)])
def test_a_first_answer_that_cannot_be_made_minimal_comes_with_a_warning(
    hard, monkeypatch, limit, time_limit, initial
):
    monkeypatch.setattr(f"netalliance.spreading.opening.{limit}", 0)
    monkeypatch.setattr("netalliance.spreading.opening.GRACE_SECONDS", 0)
    with pytest.warns(RuntimeWarning, match="spare members") as caught:
        found = na.target_set(hard, initial=initial, time_limit=time_limit, containing=7)
    assert caught[0].filename == __file__
    assert 7 in found and len(na.cascade(hard, found)) == 1000


def test_an_exact_search_that_runs_out_of_time_warns(hard):
    with pytest.warns(RuntimeWarning, match="without a proof") as caught:
        na.target_set(hard, "exact", time_limit=0.05)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("options", [{}, {"n_jobs": 2}, {"n_jobs": 2, "time_limit": 60}])
def test_ctrl_c_stops_every_worker_and_keeps_the_best_so_far(hard, monkeypatch, options):
    threads, keep, first = set(threading.enumerate()), Search.keep, threading.Lock()
    timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])

    def spy(search, *answer):  # however slow the machine, there is then an answer to keep
        keep(search, *answer)
        if first.acquire(blocking=False):
            timer.start()

    monkeypatch.setattr(Search, "keep", spy)
    with pytest.raises(KeyboardInterrupt) as caught:
        na.target_set(hard, "exact", **options)
    timer.join()
    result = caught.value.result
    assert result.seconds < result.history[0].seconds + 0.1 + WIDE_MARGIN
    assert len(na.cascade(hard, result)) == 1000 and not outlasting(threads)
