"""Time limits, Ctrl-C, threads, processes and memory.

The margins on time here are wide, so that a busy machine passes: they catch a call that ignores
the clock. ``python -m benchmarks.control`` measures the real delays.
"""

import gc
import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import networkx as nx
import pytest
from searches import outlasting

import netalliance as na
from netalliance.methods import METHODS, anneal, auto, clamp, exact, local
from netalliance.proofs import highs, program
from netalliance.search.state import Search

WIDE_MARGIN = 3


@pytest.fixture(scope="module")
def hard():
    return na.prepare(nx.random_regular_graph(7, 3000, seed=0))


def python(code, **options):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, **options)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("n_jobs", [None, 2])
def test_a_time_limit_is_used_and_kept(hard, method, n_jobs):
    result = na.solve(hard, method, time_limit=0.2, n_jobs=n_jobs)
    assert 0.15 < result.seconds < 0.2 + WIDE_MARGIN
    assert na.is_strong_defensive_alliance(hard, result.nodes)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("n_jobs", [None, 2])
def test_ctrl_c_stops_every_worker_and_keeps_the_best_so_far(hard, monkeypatch, method, n_jobs):
    threads, keep, first = set(threading.enumerate()), Search.keep, threading.Lock()
    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])

    def spy(search, *answer):  # however slow the machine, there is then an answer to keep
        keep(search, *answer)
        if search.best is not None and first.acquire(blocking=False):
            timer.start()

    monkeypatch.setattr(Search, "keep", spy)
    with pytest.raises(KeyboardInterrupt) as caught:
        na.solve(hard, method, time_limit=60, n_jobs=n_jobs)
    timer.join()
    assert caught.value.result.seconds < caught.value.result.history[0].seconds + 0.2 + WIDE_MARGIN
    assert na.is_strong_defensive_alliance(hard, caught.value.result.nodes)
    assert not outlasting(threads)
    assert len(na.solve(nx.petersen_graph()).nodes) == 5


@pytest.mark.parametrize("n_jobs", [None, 2])
@pytest.mark.parametrize("interrupt", [True, False])
def test_highs_is_ended_by_ctrl_c_and_by_the_clock(hard, monkeypatch, tune, n_jobs, interrupt):
    started, start = [], highs.Highs._start
    timer = threading.Timer(0.6, signal.raise_signal, [signal.SIGINT])

    def spy(self):
        started.append(start(self))
        if interrupt and len(started) == 1:
            timer.start()
        return started[-1]

    monkeypatch.setattr(highs.Highs, "_start", spy)
    tune(exact, head_start=0)
    tune(exact, first_work=1)
    monkeypatch.setattr(program, "PROBING_WORK", 0)
    if interrupt:
        with pytest.raises(KeyboardInterrupt) as caught:
            na.solve(hard, "exact", time_limit=60, n_jobs=n_jobs, containing=0)
        result = caught.value.result
    else:
        for limit in (1, 4, 32):  # a slow machine takes longer to reach HiGHS
            result = na.solve(hard, "exact", time_limit=limit, n_jobs=n_jobs, containing=0)
            if started:
                break
    assert result.seconds < (2 if interrupt else limit) + WIDE_MARGIN
    assert started and all(process.poll() is not None for process in started)


def test_one_prepared_graph_serves_many_threads():
    G = na.prepare(nx.les_miserables_graph())

    def ask(node):
        return na.strong_defensive_alliance(G, containing=node, seed=0)

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(ask, list(G) * 3)) == [ask(node) for node in G] * 3


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize(
    "start", sorted({"fork", "spawn"} & set(multiprocessing.get_all_start_methods()))
)
def test_calls_work_and_agree_in_a_child_process(start):
    G, options = na.prepare(nx.random_regular_graph(5, 140, seed=0)), {"seed": 1, "n_jobs": 2}
    here = na.strong_defensive_alliance(G, **options)
    with multiprocessing.get_context(start).Pool(1) as pool:
        assert pool.apply_async(na.strong_defensive_alliance, (G,), options).get(120) == here


def test_a_seed_repeats_under_any_hash_seed(capsys):
    code = """
import networkx as nx, netalliance as na
G = nx.relabel_nodes(nx.random_regular_graph(7, 300, seed=0), "v{}".format)
view = G.subgraph(f"v{v}" for v in range(140))
print(list(view)[:5])
print([sorted(na.solve(view, m, containing={"v1", "v2"}, seed=3).nodes) for m in %r])
"""
    other = "2" if os.environ.get("PYTHONHASHSEED") == "1" else "1"
    there = python(code % (METHODS,), env={**os.environ, "PYTHONHASHSEED": other})
    exec(code % (METHODS,), {})
    order, answers = capsys.readouterr().out.splitlines()
    assert order not in there.stdout and answers == there.stdout.splitlines()[1]


def test_progress_bars_and_workers_leave_the_start_method_open():
    run = python("""
import joblib, multiprocessing, networkx as nx, netalliance as na
for backend in ("loky", "multiprocessing"):
    with joblib.parallel_config(backend=backend):
        na.alliances_by_vertex(nx.petersen_graph(), [], n_jobs=2)  # which starts the pool
for progress in (False, True):
    na.alliances_by_vertex(nx.petersen_graph(), progress=progress)
    na.anneal(nx.petersen_graph(), sweeps=1, progress=progress)
multiprocessing.set_start_method("spawn")
""")
    assert run.returncode == 0, run.stderr


def traced(call):
    """The bytes that a call leaves allocated, and its peak."""
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()


def test_a_thousand_calls_leak_nothing(tune):
    for module in (auto, clamp, local):
        tune(module, max_work=3e6)
    tune(anneal, work_scale=300)
    G = na.prepare(nx.karate_club_graph())

    def ask(count):
        for i in range(count):
            method = METHODS[i // 200 % len(METHODS)] if i % 200 == 0 else "auto"
            na.solve(G, method, containing=(4, 5, 11, 16, 26)[i % 5] if i % 100 else 0, seed=i)
        gc.collect()

    ask(1000)
    left, _ = traced(lambda: ask(1000))
    assert left < 20_000


def test_a_small_query_allocates_nothing_in_proportion_to_the_graph():
    G = na.prepare(nx.ring_of_cliques(25_000, 5))
    for method in ("auto", "exact", "local", "clamp"):
        assert len(na.solve(G, method, containing=2, seed=0).nodes) == 3
        _, peak = traced(partial(na.solve, G, method, containing=5000, seed=0))
        assert peak < len(G), method


@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")
def test_running_out_of_memory_is_a_memory_error():
    run = python("""
import resource, numpy as np, scipy.sparse as sparse, netalliance as na, networkx as nx
n = 700_000
steps = np.tile(np.arange(n), 3), (np.arange(n) + np.array([[1], [17], [400]])).ravel() % n
G = na.prepare(sparse.coo_array((np.ones(3 * n, bool), steps), (n, n)))
na.solve(nx.petersen_graph(), "clamp")
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 20 * 2**20,) * 2)
try:
    na.solve(G, "clamp", density=0.1)
except MemoryError:
    print(len(na.solve(nx.petersen_graph()).nodes))
""")
    assert run.stdout == "5\n", run.stderr


def test_an_unbuilt_checkout_says_how_to_build(tmp_path):
    skip = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
    shutil.copytree(Path(na.__file__).parent, tmp_path / "netalliance", ignore=skip)
    run = subprocess.run(
        [sys.executable, "-S", "-c", "import netalliance"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert "pip install -e ." in run.stderr
