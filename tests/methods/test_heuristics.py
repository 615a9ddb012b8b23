import networkx as nx
import pytest

import netalliance as na
from netalliance._kernels.core.threads import ThreadPool
from netalliance.covering import reductions
from netalliance.methods import auto, clamp, local
from netalliance.search.clamp import decimation

HEURISTICS = pytest.mark.parametrize("method", ["auto", "clamp", "local"])
PAPER = {"eta": 0.005, "sweeps": 10, "damping": 0, "backtrack": 0}


@pytest.fixture(scope="module")
def regular():
    return na.prepare(nx.random_regular_graph(7, 4000, seed=0))


def test_the_papers_setting_comes_near_the_papers_density(regular):
    nodes = na.strong_defensive_alliance(regular, "clamp", density=0.2166, seed=0, **PAPER)
    assert len(nodes) / len(regular) == pytest.approx(0.237, abs=0.012)


@pytest.mark.parametrize(("method", "containing"), [("auto", None), ("auto", 0), ("clamp", None)])
def test_the_default_finds_its_own_target_and_beats_the_paper(regular, method, containing):
    nodes = na.strong_defensive_alliance(regular, method, containing=containing, seed=0)
    assert na.is_strong_defensive_alliance(regular, nodes)
    assert len(nodes) / len(regular) < 0.235


def test_threads_divide_one_descent_and_leave_its_answer_alone(monkeypatch):
    G, threads = na.prepare(nx.random_regular_graph(6, 25_000, seed=0)), []

    class Counted(ThreadPool):
        def __exit__(self, *error):
            threads.append(self.threads)
            super().__exit__(*error)

    monkeypatch.setattr(decimation, "ThreadPool", Counted)
    options = {"density": 0.06, "eta": 0.2, "backtrack": 0.3, "seed": 0}
    answers = [na.solve(G, "clamp", n_jobs=n_jobs, **options).nodes for n_jobs in (1, 2, 5)]
    assert answers[0] == answers[1] == answers[2] and threads == [1, 2, 5]


def test_the_default_call_gives_one_answer_on_any_number_of_threads(tune):
    tune(auto, max_work=4e7)
    G = na.prepare(nx.random_regular_graph(5, 500, seed=0))
    answers = [na.solve(G, seed=0, n_jobs=n_jobs).nodes for n_jobs in (1, 7, 10**6)]
    assert answers[0] == answers[1] == answers[2]


@HEURISTICS
def test_a_small_alliance_is_found_beside_the_giant_one(method):
    G = nx.barabasi_albert_graph(3000, 12, seed=0)
    club = list(range(3000, 3040))
    G.add_edges_from(
        nx.relabel_nodes(nx.random_regular_graph(14, 40, seed=0), club.__getitem__).edges
    )
    G.add_edges_from((v, hub) for v in club for hub in range(14))
    assert na.strong_defensive_alliance(G, method, containing=3000, seed=0) == set(club)


@HEURISTICS
def test_the_best_of_many_components_is_found(method):
    G = nx.disjoint_union_all(nx.complete_graph(n) for n in (20, 16, 7, 30, 12))
    assert len(na.strong_defensive_alliance(G, method, seed=0)) == 4


EXTREMES = {
    "star": (lambda: nx.star_graph(10_000), 5001),
    "clique": (lambda: nx.complete_graph(400), 201),
    "path": (lambda: nx.path_graph(100_000), 2),
    "triangles": (lambda: nx.from_edgelist((v, v - v % 3 + (v + 1) % 3) for v in range(30_000)), 2),
    "two hubs": (lambda: nx.complete_bipartite_graph(2, 2000), 1001),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("shape", EXTREMES)
def test_extreme_shapes_get_their_smallest_alliance(shape, tune):
    for module in (auto, clamp, local):
        tune(module, max_work=1e7)
    make, size = EXTREMES[shape]
    G = na.prepare(make())
    for method in ("auto", "clamp", "local"):
        for containing in (None, 0):
            nodes = na.strong_defensive_alliance(G, method, containing=containing, seed=0)
            assert len(nodes) == size


def test_a_small_regular_graph_is_searched_until_it_is_proved():
    G = nx.random_regular_graph(6, 200, seed=5)
    result = na.solve(G, containing=[0, 1, 2], seed=0)
    assert result.optimal and result.cost == 27 and na.is_alliance(G, result)


@pytest.mark.parametrize(("kind", "k", "size"), [("powerful", -1, 67), ("offensive", 2, 50)])
def test_a_cycle_is_proved_where_every_alliance_must_dominate(kind, k, size):
    result = na.solve(nx.cycle_graph(100), kind=kind, k=k, seed=0)
    assert result.optimal and result.cost == size


def test_a_limit_too_short_for_presolve_goes_to_the_first_answer(tune, monkeypatch):
    G = nx.random_regular_graph(5, 2000, seed=0)
    tune(reductions, setup_passes=1e6)  # as if the graph were huge
    with monkeypatch.context() as patch:
        patch.setattr(reductions, "presolve", None)
        patch.setattr(auto.Tree, "open", None)
        assert na.is_alliance(G, na.solve(G, dominating=True, time_limit=0.05, seed=0))
