"""The chain against enumeration, and against the same moves in plain Python."""

import math
import threading
from collections import Counter
from functools import cache
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from plain_annealing import PlainChain

import netalliance as na
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.physics.anneal import Chain
from netalliance.model.problem import pose

MOVES = ("single", "bridge", "tree")
BETA = 0.4
SAMPLES, BATCH = 20_000, 2000
# Sampling noise keeps a right chain's total variation distance from the truth below this.
TOLERANCE = 0.045


def strong(G):
    return {v: (d + 1) // 2 for v, d in G.degree}


def branching():
    """Vertex 0 is held in for good, and the rest can flip in trees that fork in many ways."""
    G = nx.Graph([(1, 2), (1, 3), (1, 4), (1, 5), (1, 6), (2, 3), (6, 7), (6, 8), (6, 9)])
    G.add_edges_from((0, v) for v in range(1, 10))
    return G, {**dict.fromkeys(G, 2), 0: 0, 1: 4, 6: 5}, (0,)


def case(name):
    if name == "branching":
        return branching()
    G = {
        "cubic": nx.random_regular_graph(3, 10, seed=1),
        "quartic": nx.random_regular_graph(4, 8, seed=2),
        "quintic": nx.random_regular_graph(5, 10, seed=3),
        "irregular": nx.krackhardt_kite_graph(),
        "seeded": nx.petersen_graph(),
    }[name]
    return G, strong(G), (3,) if name == "seeded" else ()


CASES = ("cubic", "quartic", "quintic", "irregular", "seeded", "branching")


@cache
def reachable(name, moves):
    """The alliances joined to the full set, with the moves taken from their definition."""
    G, need, seeds = case(name)
    around = {v: set(G[v]) for v in G}
    subsets = (frozenset(s) for size in range(len(G)) for s in combinations(G, size + 1))
    alliances = [s for s in subsets if all(len(around[v] & s) >= need[v] for v in s)]
    alliances = [s for s in alliances if s.issuperset(seeds)]

    def one_move(small, large):
        piece = large - small
        if len(piece) == 1:
            return True
        if moves == "single" or any(len(around[v] & large) > need[v] for v in piece):
            return False
        is_path = all(len(around[v] & piece) <= 2 for v in piece)
        return (is_path or moves == "tree") and nx.is_tree(G.subgraph(piece))

    states = nx.empty_graph(alliances)
    states.add_edges_from((a, b) for a, b in combinations(alliances, 2) if a < b and one_move(a, b))
    return nx.node_connected_component(states, frozenset(G))


def distance_from_boltzmann(visits, states):
    weights = {s: math.exp(-BETA * len(s)) for s in states}
    total, samples = sum(weights.values()), sum(visits.values())
    return sum(abs(visits[s] / samples - weights[s] / total) for s in states) / 2


def chain_on(G, moves, need=None, seeds=(), seed=0, balanced=True, **options):
    instance = pose(G, need=need).instance(list(seeds))
    return Chain(instance, moves, seed, balanced, **options)


def kernel_visits(name, moves, balanced=True, **options):
    """Up to ``SAMPLES`` visits. A balanced chain stops once it has met the test, since noise only
    adds to the expected distance.
    """
    (G, need, seeds), states = case(name), reachable(name, moves)
    chain = chain_on(G, moves, need, seeds, 0, balanced, **options)
    seen, budget, betas = Counter(), Budget(), np.array([BETA])
    for _ in range(SAMPLES // BATCH):
        for _ in range(BATCH):
            chain.run(betas, budget, sweeps=3)
            seen[chain.members().tobytes()] += 1
        visits = Counter({frozenset(np.frombuffer(s, np.int32).tolist()): seen[s] for s in seen})
        if (
            balanced
            and set(visits) == states
            and distance_from_boltzmann(visits, states) < TOLERANCE
        ):
            break
    return visits


@pytest.mark.parametrize("moves", MOVES)
@pytest.mark.parametrize("name", CASES)
def test_reachable_alliances_are_visited_with_boltzmann_frequencies(name, moves):
    visits, states = kernel_visits(name, moves), reachable(name, moves)
    assert set(visits) == states
    assert distance_from_boltzmann(visits, states) < TOLERANCE


@pytest.mark.parametrize(
    ("name", "moves"),
    [(name, "bridge") for name in CASES[:4]] + [("branching", "tree")],
)
def test_the_frequencies_are_wrong_without_the_weight(name, moves):
    visits = kernel_visits(name, moves, balanced=False)
    assert distance_from_boltzmann(visits, reachable(name, moves)) > TOLERANCE


@pytest.mark.parametrize(("name", "hub_degree"), [("irregular", 4), ("branching", 5)])
def test_hubs_keep_the_frequencies_and_every_single_flip(name, hub_degree):
    visits = kernel_visits(name, "tree", hub_degree=hub_degree)
    assert reachable(name, "single") <= set(visits) <= reachable(name, "tree")
    assert distance_from_boltzmann(visits, set(visits)) < TOLERANCE


def test_each_move_set_reaches_more_than_the_last():
    assert reachable("cubic", "single") < reachable("cubic", "bridge")
    assert reachable("branching", "bridge") < reachable("branching", "tree")


def test_the_plain_chain_has_boltzmann_frequencies_too():
    G, need, seeds = branching()
    plain, visits = PlainChain(G, need, "tree", 0, seeds), Counter()
    for _ in range(SAMPLES // 4):
        plain.run(BETA, 2)
        visits[frozenset(plain.inside)] += 1
    assert distance_from_boltzmann(visits, reachable("branching", "tree")) < TOLERANCE


@pytest.mark.parametrize(("degree", "moves"), [(3, "bridge"), (5, "tree")])
def test_a_graph_too_large_to_enumerate_has_the_plain_chains_density(degree, moves):
    G = nx.random_regular_graph(degree, 200, seed=0)
    plain = PlainChain(G, strong(G), moves, 0)
    plain.run(0.5, 1000)
    _, size = chain_on(G, moves).run(np.array([0.5, 0.5]), Budget(), sweeps=500)
    assert size == pytest.approx(plain.run(0.5, 8000), rel=0.05)


@pytest.mark.parametrize(("degree", "beta", "moves"), [(3, 0.7, "bridge"), (5, 0.7, "tree")])
def test_a_large_regular_graph_has_the_density_of_the_cavity_theory(degree, beta, moves):
    G = nx.random_regular_graph(degree, 4000, seed=0)
    _, size = chain_on(G, moves).run(np.array([beta, beta]), Budget(), sweeps=80)
    assert na.theory.regular(degree).at(density=size / len(G)).beta == pytest.approx(beta, abs=0.02)


def test_the_smallest_is_the_record_of_all_states_passed():
    G = nx.gnm_random_graph(40, 120, seed=0)
    chain, smallest = chain_on(G, "tree"), set(G)
    for _ in range(6000):
        # Every trial costs more than this, so a stay holds at most one.
        chain.run(np.array([0.6]), Budget(), works=np.array([15.0]))
        members = set(chain.members().tolist())
        smallest = min(smallest, members, key=len)
        assert set(chain.smallest().tolist()) == smallest
    assert chain.record == len(smallest) < len(members)


@pytest.mark.parametrize("beta", [0.7, 1.0])
def test_the_work_of_a_trial_does_not_grow_with_the_graph(beta):
    costs = []
    for n in (500, 8000):
        chain, budget = chain_on(nx.random_regular_graph(3, n, seed=0), "bridge"), Budget()
        chain.run(np.array([beta]), budget, sweeps=16)
        costs.append(budget.used / chain.trials)
    assert costs[1] < 1.5 * costs[0]


@pytest.mark.parametrize("weight", [None, "weight"])
@pytest.mark.parametrize("hubs", [1, 3])
def test_the_work_of_a_trial_does_not_grow_with_a_hub_beside_it(hubs, weight):
    costs = []
    for n in (500, 4000):
        G = nx.complete_bipartite_graph(hubs, n)
        nx.set_edge_attributes(G, {(u, v): 2 + v % 3 for u, v in G.edges}, "weight")
        chain, budget = Chain(pose(G, weight=weight).instance(), "tree", 0), Budget()
        chain.run(np.array([0.5, 1]), budget, sweeps=5)
        costs.append(budget.used / chain.trials)
    assert costs[1] < 1.5 * costs[0]


def test_a_sweep_is_one_trial_for_each_vertex():
    chain = chain_on(nx.disjoint_union(nx.cycle_graph(5), nx.petersen_graph()), "bridge")
    assert len(chain.run(np.zeros(3), Budget(), sweeps=7)) == 3
    assert chain.trials == 3 * 7 * 15


def test_counted_work_is_kept_to_when_one_trial_costs_more_than_a_stay():
    chain, budget = chain_on(nx.complete_graph(100), "bridge"), Budget()
    chain.run(np.full(1000, 5.0), budget, works=np.full(1000, 1000.0))
    assert budget.used == pytest.approx(10**6, rel=0.05)


def test_a_run_ends_at_a_size_that_is_enough():
    chain = chain_on(nx.petersen_graph(), "bridge")
    assert len(chain.run(np.ones(1), Budget(seconds=60), sweeps=10**10, enough=5)) == 0
    assert chain.record == 5
    assert chain.trials < 1000


def test_another_thread_runs_beside_the_chain_and_can_cancel_it():
    chain, budget = chain_on(nx.petersen_graph(), "bridge"), Budget(work=10**10)
    timer = threading.Timer(0.02, budget.cancel)
    timer.start()
    chain.run(np.ones(1), budget, sweeps=10**10)
    timer.join()
    assert budget.used < 10**10
