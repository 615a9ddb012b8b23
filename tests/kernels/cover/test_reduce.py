import math

import networkx as nx
import numpy as np
import oracles
import pytest
from searches import search_of

from netalliance._kernels.core.budget import Budget
from netalliance._kernels.cover.reduce import Reduction


@pytest.fixture(scope="module")
def cases():
    """Small problems with seeds, of their own or for witnesses, and all their alliances."""
    found = [oracles.Variety(seed, most=7) for seed in range(400)]
    return [
        (case, alliances)
        for case in found
        if not case.connected and (case.containing or case.dominating)
        if (alliances := case.alliances())
    ]


def real(core, vertices):
    return set(core.lift(core.without_witnesses(vertices)).tolist())


def test_probing_fixes_just_those_who_are_in_every_alliance(cases):
    forced = 0
    for case, alliances in cases:
        reduction = Reduction(core := search_of(case.G, **case.arguments).core)
        reduction.probe(Budget())
        assert real(core, np.flatnonzero(reduction.fixed())) == set.intersection(*alliances)
        forced += set.intersection(*alliances) > case.containing
    assert forced > 30


@pytest.mark.parametrize("work", [10, 100, math.inf])
def test_a_best_alliance_survives_wherever_the_reductions_stop(work, cases):
    lost = 0
    for case, alliances in cases:
        reduction = Reduction(core := search_of(case.G, **case.arguments).core)
        reduction.probe(Budget(work))
        reduction.dominate(Budget(work))
        fixed = real(core, np.flatnonzero(reduction.fixed()))
        allowed = fixed | real(core, reduction.rest(False)[0])
        kept = [nodes for nodes in alliances if fixed <= nodes <= allowed]
        least = min(map(case.cost_of, alliances))
        assert min(map(case.cost_of, kept)) == pytest.approx(least, rel=1e-9, abs=0)
        lost += len(kept) < len(alliances)
    assert lost > 10


@pytest.mark.parametrize("cheapest", [1, 2, 3])
def test_of_supporters_who_do_the_same_the_cheapest_stays(cheapest):
    cost = {v: 2 - (v == cheapest) for v in range(4)}
    core = search_of(nx.star_graph(3), 0, need=1, cost=cost).core
    reduction = Reduction(core)
    reduction.dominate(Budget())
    assert real(core, np.union1d(np.flatnonzero(reduction.fixed()), reduction.rest(False)[0])) == {
        0,
        cheapest,
    }
