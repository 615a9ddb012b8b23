import random

import networkx as nx
import numpy as np
import pytest

import netalliance as na
from netalliance._kernels.core.budget import Budget
from netalliance.methods import auto
from netalliance.model.problem import pose
from netalliance.search.clamp import schedule
from netalliance.search.clamp.reinforcement import likely_region


def likely(G, target, containing=None, **meaning):
    instance = pose(G, **meaning).instance(containing)
    region = likely_region(instance, target, 400, 1, random.Random(0), Budget())
    return set(region.lift(np.arange(region.n, dtype=np.int32)).tolist())


@pytest.mark.parametrize("containing", [None, 7])
def test_the_likely_region_is_a_small_alliance_that_holds_a_good_one(containing, tune):
    tune(auto, max_work=1e8)
    tune(schedule, max_work=1e8)
    G = nx.empty_graph(3000)
    G.add_edges_from(nx.random_regular_graph(5, 3000, seed=0).edges)
    kept = likely(G, 360, containing)
    assert na.is_strong_defensive_alliance(G, kept) and len(kept) < 1500
    within = na.solve(G, containing=containing, excluding=set(G) - kept, seed=0)
    assert within.cost < 0.135 * 3000  # a search of the whole graph ends between 0.125 and 0.132


@pytest.mark.parametrize("target", [0.01, 3, 33.9])
def test_the_likely_region_is_an_alliance_whatever_the_target(target):
    G = nx.karate_club_graph()
    assert na.is_strong_defensive_alliance(G, likely(G, target, weight="weight"), weight="weight")


def test_the_likely_region_holds_a_seed_that_has_no_chance():
    G = nx.disjoint_union(nx.complete_graph(9), nx.random_regular_graph(5, 20, seed=1))
    for target in (1, 5, 10):
        assert likely(G, target, [0, 28]) >= {0, 28}
