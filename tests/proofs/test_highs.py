"""The process that runs HiGHS, on machines where it is disturbed or cannot run."""

import os
import signal
import sys
import threading

import networkx as nx
import oracles
import pytest
from searches import outlasting

import netalliance as na
from netalliance.model.problem import pose
from netalliance.proofs import highs, program
from netalliance.proofs.tree import Tree
from netalliance.search.state import Search

G = nx.powerlaw_cluster_graph(45, 3, 0.3, seed=1)
SMALLEST = oracles.integer_program(G, oracles.needs(G), [7])

LYING_PRESOLVE = """
import highspy

class Highs(highspy.Highs):
    def getModelStatus(self):
        if self.getOptionValue("presolve")[1] != "off":
            return highspy.HighsModelStatus.kInfeasible
        return super().getModelStatus()

highspy.Highs = Highs
"""

LOGGED = """
import highspy, os

os.dup2(os.open(%r, os.O_WRONLY | os.O_CREAT | os.O_APPEND), 1)

class Highs(highspy.Highs):
    def changeColsIntegrality(self, *arguments):
        self.setOptionValue("output_flag", True)
        self.setOptionValue("highs_debug_level", 1)  # which shows the root's linear program too
        return super().changeColsIntegrality(*arguments)

highspy.Highs = Highs
"""


@pytest.fixture
def on_start(tmp_path, monkeypatch):
    """Have the worker's Python run some code as it starts."""
    monkeypatch.syspath_prepend(tmp_path)
    return (tmp_path / "sitecustomize.py").write_text


def run_program(monkeypatch):
    monkeypatch.setattr(program, "PROBING_WORK", 0)
    search = Search(pose(G).instance([7]), 0, seconds=60)
    search.begin("local")
    assert not search.proved
    program.Program(search).run()
    return search


@pytest.mark.parametrize(
    "code",
    ["import sys; print('Good morning', flush=True); sys.stdin.read()", LYING_PRESOLVE],
    ids=["chatter", "presolve"],
)
@pytest.mark.filterwarnings("error")
def test_neither_chatter_nor_a_faulty_presolve_changes_the_proof(on_start, monkeypatch, code):
    on_start(code)
    search = run_program(monkeypatch)
    assert search.lower_bound == len(search.best) == SMALLEST


def test_not_even_the_root_of_an_integer_program_is_presolved(on_start, monkeypatch, tmp_path):
    on_start(LOGGED % str(tmp_path / "log"))
    assert run_program(monkeypatch).proved
    log = (tmp_path / "log").read_text()
    assert "Presolve is switched off" in log and "Presolving model" not in log


@pytest.mark.skipif(not hasattr(signal, "SIGPIPE"), reason="needs SIGPIPE")
@pytest.mark.parametrize("code", ["import time; time.sleep(600)", "import os; os._exit(0)"])
@pytest.mark.filterwarnings("ignore:going on without HiGHS")
def test_a_model_that_the_worker_never_reads_raises_no_sigpipe(on_start, code):
    on_start(code)
    caught, threads, polls = [], set(threading.enumerate()), iter(range(5))
    before = signal.signal(signal.SIGPIPE, lambda *_: caught.append("SIGPIPE"))
    try:
        with highs.Highs() as worker:
            worker.solve({"costs": bytes(2**22)}, print, lambda: next(polls, None) is None)
        assert not outlasting(threads)
    finally:
        signal.signal(signal.SIGPIPE, before)
    assert not caught


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("import os; os._exit(7)", "exit status 7"),
        ("import highspy; highspy.Highs = None", "TypeError"),
        ("import time; time.sleep(600)", "stalled"),
    ],
)
def test_a_worker_that_dies_or_stalls_is_noticed(on_start, monkeypatch, code, cause):
    on_start(code)
    if cause == "stalled":
        monkeypatch.setattr(highs, "STALL_SECONDS", 0.2)
    with pytest.warns(RuntimeWarning, match=cause):
        search = run_program(monkeypatch)
    assert search.lower_bound <= SMALLEST and not search.over


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("executable", None),
        ("executable", ""),
        ("executable", "no-such-python"),
        ("executable", "an-application"),
        ("frozen", True),
    ],
)
def test_exact_proves_without_an_interpreter(monkeypatch, name, value):
    monkeypatch.setattr(sys, name, value, raising=False)
    monkeypatch.setattr(program, "PROBING_WORK", 0)
    advance = Tree.advance
    with pytest.warns(RuntimeWarning, match="without HiGHS") as warned:
        # The branch and bound idles until HiGHS has had its turn.
        monkeypatch.setattr(
            Tree,
            "advance",
            lambda tree, work, *account: advance(tree, work * len(warned), *account),
        )
        result = na.solve(G, "exact", containing=7, seed=0)
    assert len(result.nodes) == result.lower_bound == SMALLEST and len(warned) == 1


@pytest.mark.parametrize("closed", [(0, 1), (1, 2), (0, 1, 2)])
@pytest.mark.filterwarnings("error")
def test_closed_standard_streams_do_not_cost_the_proof(monkeypatch, closed):
    copies = {stream: os.dup(stream) for stream in closed}
    try:
        for stream in closed:
            os.close(stream)
        search = run_program(monkeypatch)
    finally:
        for stream, copy in copies.items():
            os.dup2(copy, stream)
            os.close(copy)
    assert search.lower_bound == len(search.best) == SMALLEST
