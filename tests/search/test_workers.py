import subprocess
import sys
import threading
import time

import networkx as nx
import pytest

from netalliance.model.problem import pose
from netalliance.search.state import Search


def test_tasks_with_tasks_of_their_own_stay_within_n_jobs():
    search, lock = Search(pose(nx.path_graph(3)).instance(), 0, workers=2), threading.Lock()
    busy, counts = set(), []

    def leaf(name):
        with lock:
            busy.add(name)
            counts.append(len(busy))
        time.sleep(0.02)
        with lock:
            busy.remove(name)
        return name

    def branch(name):
        return search.map(leaf, [((name, i),) for i in range(3)])

    found = search.map(branch, [("a",), ("b",)])
    assert found == [[(name, i) for i in range(3)] for name in "ab"]
    assert max(counts) <= 2


def test_an_error_in_one_task_ends_the_others_before_it_is_raised():
    search, ended = Search(pose(nx.path_graph(3)).instance(), 0, 60, workers=2), []

    def task(fails):
        if fails:
            raise IndexError("mine")
        while not search.over:
            time.sleep(0.001)
        ended.append(search.budget.seconds_left)

    with pytest.raises(IndexError, match="mine"):
        search.map(task, [(False,), (True,), (False,)])
    assert len(ended) == 1 and ended[0] > 0


def test_workers_serve_a_thread_that_outlives_the_main_one():
    code = """
import threading, networkx as nx, netalliance as na
G = nx.random_regular_graph(5, 300, seed=1)
def late():
    threading.main_thread().join()
    print(na.is_alliance(G, na.solve(G, time_limit=0.2, n_jobs=2)))
threading.Thread(target=late).start()
"""
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120)
    assert run.stdout == "True\n", run.stderr
