import math
import random

import networkx as nx
import numpy as np
import oracles
import pytest
from scipy import optimize, sparse

from netalliance.model.problem import pose
from netalliance.proofs.tree import Tree
from netalliance.search.state import Search


def turns(instance, work, count=10**6):
    """The bound and the work after each turn, and the search."""
    search = Search(instance, 0)
    tree, steps = Tree(search), []
    while not search.proved and len(steps) < count:
        outcome = tree.advance(work)
        search.keep(outcome.members, "exact")
        search.bound(outcome.bound)
        steps.append((outcome.bound, tree.work))
    tree.close()
    return steps, search


@pytest.mark.parametrize("seed", range(6))
def test_every_bound_on_the_way_is_true_and_the_last_is_the_optimum(seed):
    G = nx.powerlaw_cluster_graph(50, 3, 0.3, seed=seed)
    steps, search = turns(pose(G).instance([49]), 500)
    bounds = [bound for bound, _ in steps]
    assert len(set(bounds)) > 1 and bounds == sorted(bounds)
    assert bounds[-1] == search.cost == oracles.integer_program(G, oracles.needs(G), [49])


def test_turns_keep_to_their_work_and_repeat():
    G = nx.powerlaw_cluster_graph(2000, 5, 0.3, seed=0)
    rng = random.Random(0)
    instance = pose(G, cost={v: rng.uniform(1, 9) for v in G}).instance([40])
    steps, search = turns(instance, 1e6, 30)
    used = np.diff([0, *(work for _, work in steps)])
    assert not search.proved and used.min() >= 1e6 and used.max() < 1.3e6
    assert steps == turns(instance, 1e6, 30)[0]


def test_the_bound_soon_passes_that_of_the_usual_linear_program():
    G = nx.gnm_random_graph(600, 3000, seed=0)
    rows = nx.to_scipy_sparse_array(G) - sparse.diags([*map(float, oracles.needs(G).values())])
    limits = [(v == 0, 1) for v in G]
    usual = optimize.linprog(np.ones(len(G)), -rows, np.zeros(len(G)), bounds=limits).fun
    assert turns(pose(G).instance([0]), 2e7, 1)[0][-1][0] > 1.3 * usual


@pytest.mark.parametrize("gap", [0.5e-9, 0.95e-9, 1e-9, 1.05e-9, 2e-9])
def test_a_cost_on_the_edge_of_a_tie_ends_in_a_proof(gap):
    search = Search(pose(nx.cycle_graph(3), cost={0: 0, 1: 1, 2: 1 - gap}).instance([0]), 0)
    search.keep(np.array([0, 1], np.int32), "local")
    outcome = Tree(search).advance(math.inf)
    search.keep(outcome.members, "exact")
    search.bound(outcome.bound)
    assert search.proved


@pytest.mark.parametrize("cost", [None, {0: 0, 1: 0.5, 2: 3}])
def test_the_caps_end_when_there_is_no_alliance(cost):
    search = Search(pose(nx.path_graph(3), need=2, cost=cost).instance([1]), 0)
    assert Tree(search).advance(math.inf).members is None and not search.proved
