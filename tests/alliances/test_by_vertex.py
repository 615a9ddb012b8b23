import _thread
import threading
import time

import joblib
import networkx as nx
import oracles
import pytest

import netalliance as na
from netalliance.alliances import batch, stopping

LES_MISERABLES = nx.les_miserables_graph()


def test_every_vertex_gets_the_smallest_alliance_of_a_small_graph():
    G = nx.gnp_random_graph(14, 0.3, seed=2)
    need, found = oracles.needs(G), na.alliances_by_vertex(G, seed=0)
    assert {v: len(s) for v, s in found.items()} == {
        v: oracles.smallest_size(G, need, [v]) for v in G
    }


@pytest.mark.parametrize("method", ["auto", "local", "clamp"])
def test_shared_answers_are_valid_and_minimal_around_their_own_vertex(method, tune):
    tune(batch, full_queries=0)
    tune(batch, min_effort=0.005)
    G = nx.powerlaw_cluster_graph(70, 4, 0.5, seed=1)
    need, found = oracles.needs(G), na.alliances_by_vertex(G, method=method, seed=0)
    assert list(found) == list(G)
    for v, nodes in found.items():
        assert v in nodes and oracles.is_alliance(G, nodes, need)
        assert oracles.is_minimal(G, nodes, need, [v])


def test_a_vertex_in_no_alliance_is_left_out():
    G = nx.lollipop_graph(4, 3)
    assert set(na.alliances_by_vertex(G, need=2, excluding=0)) == {1, 2, 3}
    assert na.alliances_by_vertex(G, [3, 6], need=3) == {3: {0, 1, 2, 3}}
    assert na.alliances_by_vertex(G, []) == {}


def test_answers_do_not_depend_on_the_number_of_workers():
    alone = na.alliances_by_vertex(LES_MISERABLES, method="local", seed=5, k=-2)
    assert na.alliances_by_vertex(LES_MISERABLES, method="local", seed=5, k=-2, n_jobs=2) == alone


def assert_that_an_interrupt_ends_the_searches(backend, run):
    """``run(function)`` gives the function's value in each process that searches."""
    G, ended = na.prepare(nx.random_regular_graph(7, 2000, seed=0)), threading.Event()

    def searching():
        return sum(run(lambda: len(stopping._running)))

    def interrupt():
        while not ended.wait(0.05):
            if searching():
                return _thread.interrupt_main()

    threading.Thread(target=interrupt).start()
    try:
        with joblib.parallel_config(backend=backend), pytest.raises(KeyboardInterrupt):
            na.alliances_by_vertex(G, range(64), n_jobs=2, time_limit=60, seed=0)
    finally:
        ended.set()
    deadline = time.monotonic() + 20
    while searching() and time.monotonic() < deadline:
        time.sleep(0.05)
    time.sleep(0.1)  # in which a task would go on to its next vertex
    assert not searching()


def test_an_interrupt_ends_the_searches_in_joblibs_threads():
    assert_that_an_interrupt_ends_the_searches("threading", lambda function: [function()])


@pytest.fixture(scope="class")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    cluster = pytest.importorskip("distributed").LocalCluster(n_workers=2, **options)
    with cluster, cluster.get_client() as client:
        yield client


class TestOnDask:
    def test_it_gives_the_same_answers_and_gets_the_graph_once(self, client, monkeypatch):
        G, sent, scatter = nx.connected_caveman_graph(80, 6), [], client.scatter
        monkeypatch.setattr(client, "scatter", lambda x, **kw: sent.append(x) or scatter(x, **kw))
        watch = pytest.importorskip("distributed").get_task_stream
        with joblib.parallel_config(backend="dask"), watch() as stream:
            found = na.alliances_by_vertex(G, seed=1, n_jobs=-1)
        assert len({task["worker"] for task in stream.data}) == 2
        assert [getattr(array, "size", 0) for array in sent].count(2 * G.number_of_edges()) == 1
        assert found == na.alliances_by_vertex(G, seed=1)

    def test_an_interrupt_ends_its_searches(self, client):
        assert_that_an_interrupt_ends_the_searches("dask", lambda job: client.run(job).values())


def test_an_interrupt_carries_the_answers_so_far(monkeypatch):
    solve_part, calls = batch._solve_part, iter(range(3))

    def interrupted(*arguments):
        if next(calls, None) is None:
            raise KeyboardInterrupt
        return solve_part(*arguments)

    monkeypatch.setattr(batch, "_solve_part", interrupted)
    with pytest.raises(KeyboardInterrupt) as caught:
        na.alliances_by_vertex(LES_MISERABLES)
    assert 0 < len(caught.value.result) < len(LES_MISERABLES)
    assert all(
        na.is_strong_defensive_alliance(LES_MISERABLES, s) for s in caught.value.result.values()
    )


def test_every_vertex_gets_its_cheapest_alliance_in_any_mixture():
    for seed in range(30):
        case = oracles.Mixture(seed, most=8)
        case.containing = set()
        if alliances := case.alliances():
            found = na.alliances_by_vertex(case.G, excluding=case.excluding, seed=0, **case.meaning)
            assert set(found) == set().union(*alliances)
            for v, nodes in found.items():
                least = min(case.cost_of(other) for other in alliances if v in other)
                assert v in nodes and case.fits(nodes)
                assert case.cost_of(nodes) == pytest.approx(least, rel=1e-9)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("backend", ["loky", "threading", "multiprocessing", "sequential"])
def test_every_back_end_gives_the_same_answers(backend):
    G = nx.karate_club_graph()
    with joblib.parallel_config(backend=backend):
        found = na.alliances_by_vertex(G, weight="weight", seed=0, n_jobs=2)
    assert found == na.alliances_by_vertex(G, weight="weight", seed=0)


def test_an_options_value_is_checked_even_without_vertices():
    with pytest.raises(ValueError, match="eta"):
        na.alliances_by_vertex(LES_MISERABLES, [], method="clamp", eta=7)


def test_an_option_may_be_an_iterator():
    G, options = nx.petersen_graph(), {"method": "anneal", "sweeps": 3, "seed": 0}
    found = na.alliances_by_vertex(G, betas=iter([0.5, 1]), **options)
    assert found == na.alliances_by_vertex(G, betas=[0.5, 1], **options)


def test_a_free_vertex_beside_a_free_alliance_gets_an_answer():
    G = nx.random_regular_graph(7, 60, seed=2)
    free = na.solve(G, "local", seed=0, time_limit=0).nodes
    cost = {v: int(v not in free and v % 5 > 0) for v in G}
    found = na.alliances_by_vertex(G, range(0, 60, 5), method="local", cost=cost, seed=0)
    assert all(v in s and na.is_strong_defensive_alliance(G, s) for v, s in found.items())


@pytest.mark.parametrize(
    ("G", "query"),
    [
        (nx.path_graph(300), {"containing": [0, 299], "connected": True}),
        (nx.cycle_graph(300), {"need": 2}),
    ],
    ids=["cut vertices", "one cycle"],
)
def test_members_that_every_alliance_holds_take_no_search(G, query, monkeypatch):
    monkeypatch.setattr("netalliance.alliances.by_vertex.Search", None)
    others = na.alliances_without(G, G, **query)
    assert others == dict.fromkeys(set(G) - set(query.get("containing", ())))
