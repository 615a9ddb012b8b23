import math
import random

import networkx as nx
import oracles
import pytest
from searches import assert_proved, search_of

from netalliance._kernels.core.budget import Budget
from netalliance.covering.reductions import presolve
from netalliance.proofs import complete
from netalliance.proofs.highs import Highs


@pytest.fixture(scope="module")
def highs():
    with Highs() as worker:
        yield worker


def test_a_presolved_problem_is_proved_for_every_dominating_kind(highs):
    left = 0
    for case, least in oracles.solvable(40, 16, 3, dominating=True):
        search = search_of(case.G, **case.arguments)
        if part := presolve(search):
            complete.solve_completely(part, highs, Budget(), None)
            left += 1
        assert_proved(search, case, least)
    assert left > 10


@pytest.mark.parametrize("priced", [False, True])
@pytest.mark.parametrize("finished", [True, False])
def test_a_presolved_cover_is_one_program_that_shares_as_it_goes(
    priced, finished, highs, monkeypatch
):
    G, rng = nx.powerlaw_cluster_graph(100, 3, 0.3, seed=0), random.Random(0)
    cost = {v: rng.randint(1, 9) for v in G} if priced else None
    search = search_of(G, kind="powerful", dominating=True, fraction=0.5, cost=cost)
    part, least = presolve(search), oracles.cheapest_cover(G, 0.5, cost)
    first = search.cost
    if not finished:  # as if the time ran out just before the verdict
        solve = Highs.solve
        monkeypatch.setattr(Highs, "solve", lambda *arguments: solve(*arguments) and None)
    complete.solve_completely(part, highs, Budget(), None)
    assert search.lower_bound <= least == search.cost < first
    assert not finished or search.proved


def test_counted_checks_end_a_hard_program_at_the_same_bound_each_time(highs):
    G, bounds = nx.random_regular_graph(5, 150, seed=0), set()
    for _ in range(2):
        search = search_of(G, kind="offensive", dominating=True, need=1)
        complete.solve_completely(presolve(search), highs, Budget(), None, (5, 50))
        bounds.add(search.lower_bound)
    assert len(bounds) == 1 and math.ceil(150 / 6) <= search.lower_bound < search.cost
