import contextlib
from functools import partial

import networkx as nx
import numpy as np
import oracles
import pytest

from netalliance.model.problem import pose
from netalliance.proofs import program
from netalliance.proofs.highs import Highs
from netalliance.search.state import Search


@pytest.fixture(scope="module")
def highs():
    with Highs() as worker:
        yield worker


@pytest.mark.parametrize(("seed", "containing"), [(0, [0]), (1, [7]), (2, [3, 30]), (3, [])])
@pytest.mark.parametrize("probing", [0, program.PROBING_WORK])
def test_row_generation_alone_reaches_the_optimum_and_proves_it(
    seed, containing, probing, monkeypatch, highs
):
    monkeypatch.setattr(program, "Highs", lambda: contextlib.nullcontext(highs))
    monkeypatch.setattr(program, "PROBING_WORK", probing)
    G = nx.powerlaw_cluster_graph(45, 3, 0.3, seed=seed)
    search = Search(pose(G).instance(containing), 0)
    search.begin("local")
    program.Program(search).run()
    assert oracles.is_alliance(G, search.best.tolist(), oracles.needs(G))
    assert (
        search.lower_bound
        == search.size
        == oracles.integer_program(G, oracles.needs(G), containing)
    )


@pytest.mark.parametrize(("largest", "seeds"), [(4, range(40)), (program.LARGEST, range(40, 60))])
def test_every_mixture_is_proved_however_coarse_the_rounding(largest, seeds, monkeypatch):
    """The reductions are off, and one worker serves all, so that HiGHS does the work quickly."""
    monkeypatch.setattr(program, "LARGEST", largest)
    monkeypatch.setattr(program.Program, "_reduce", lambda self, *_: self._search.core)
    with Highs() as highs:
        monkeypatch.setattr(program, "Highs", lambda: contextlib.nullcontext(highs))
        monkeypatch.setattr(highs, "solve", partial(patiently, highs))
        for seed in seeds:
            case = oracles.Mixture(seed)
            if (least := case.least_cost()) is None:
                continue
            instance = pose(case.G, **case.meaning).instance(case.containing, case.excluding)
            search = Search(instance, 0)
            search.keep(search.core.lift(np.arange(search.core.n)), "local")
            program.Program(search).run()
            found = set(search.best.tolist())
            assert search.proved and case.fits(found), seed
            assert case.cost_of(found) == pytest.approx(least, rel=1e-9, abs=0), seed


def patiently(highs, model, on_bound, stop):
    return Highs.solve(highs, model, on_bound, lambda: False)
