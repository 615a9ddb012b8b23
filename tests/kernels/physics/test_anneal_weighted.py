"""The chain under weights, direction and costs, against the exact Boltzmann law."""

import math
import random
from collections import Counter
from functools import cache
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from oracles import Mixture, supporters_and_needs

from netalliance._kernels.core.budget import Budget
from netalliance._kernels.physics.anneal import Chain
from netalliance.model.cores import core
from netalliance.model.problem import pose

SAMPLES = 10_000
# Sampling noise keeps a right chain's total variation distance from the truth below this.
TOLERANCE = 0.04


@cache
def case(name):
    """A graph, how to read it, its seeds and a β."""
    rng = random.Random(name)
    G = nx.random_regular_graph(3, 8, seed=2)
    weights = {"whole": (2, 3, 4, 7), "ties": (0.1, 0.2, 0.3), "costs": (1,), "negative": (1,)}
    weight = weights.get(name, (4, 5, 6, 7))
    options, seeds = {"weight": "weight"}, ()
    if name == "forks":  # 0 is held in for good, and the rest can flip in trees that fork
        G = nx.Graph([(1, 2), (1, 3), (1, 4), (1, 5), (2, 3), (5, 6), (5, 7), (5, 8)])
        G.add_edges_from((0, v) for v in range(1, 9))
        options["need"], seeds = {**dict.fromkeys(G, 8), 0: 0, 1: 21, 2: 9, 5: 20}, (0,)
    if name in ("arcs", "all"):
        G = G.to_directed()
        G.remove_edges_from(rng.sample(sorted(G.edges), 2))
        G.add_edges_from(rng.sample(sorted(nx.non_edges(G)), 3))
        options["direction"] = "in" if name == "arcs" else "out"
    nx.set_edge_attributes(G, {edge: rng.choice(weight) for edge in G.edges}, "weight")
    if name in ("costs", "negative", "all", "forks"):
        options["cost"] = {v: rng.choice((0, 0.3, 0.7, 1.5)) for v in G}
    return G, options, seeds, -0.3 if name == "negative" else 0.5


@cache
def law(name):
    """Each alliance's weight, and the graph of single and bridge flips as they are defined."""
    G, options, seeds, beta = case(name)
    cost = options.get("cost", dict.fromkeys(G, 1))
    supporters, need = supporters_and_needs(G, **{k: v for k, v in options.items() if k != "cost"})
    touching = G.to_undirected()

    def content(v, nodes):
        return sum(w for u, w in supporters[v].items() if u in nodes) >= need[v]

    def one_move(small, large):
        piece = touching.subgraph(large - small)
        path = max(d for _, d in piece.degree) <= 2 and nx.is_tree(piece)
        return path and not any(content(v, large - {u}) for v in piece for u in piece[v])

    subsets = (frozenset(s) for size in range(len(G)) for s in combinations(G, size + 1))
    alliances = [s for s in subsets if s.issuperset(seeds) and all(content(v, s) for v in s)]
    flips = nx.empty_graph(alliances)
    flips.add_edges_from((a, b) for a, b in combinations(alliances, 2) if a < b and one_move(a, b))
    return {s: math.exp(-beta * sum(map(cost.get, s))) for s in alliances}, flips


@cache
def visits(name, moves, balanced=True, **more):
    G, options, seeds, beta = case(name)
    instance = pose(G, **options).instance(list(seeds))
    chain, budget, seen = Chain(instance, moves, 0, balanced, **more), Budget(), Counter()
    betas = np.array([beta * instance.unit])
    for _ in range(SAMPLES):
        chain.run(betas, budget, sweeps=4)
        seen[chain.members().tobytes()] += 1
    return {frozenset(np.frombuffer(key, np.int32).tolist()): n for key, n in seen.items()}


def distance(name, seen):
    weights = law(name)[0]
    total = sum(weights[s] for s in seen)
    return sum(abs(n / SAMPLES - weights[s] / total) for s, n in seen.items()) / 2


@pytest.mark.parametrize("moves", ["single", "bridge", "tree"])
@pytest.mark.parametrize("name", ["whole", "ties", "arcs", "costs", "negative", "all", "forks"])
def test_reachable_alliances_are_visited_with_boltzmann_frequencies(name, moves):
    flips, seen = law(name)[1], visits(name, moves)
    if moves == "single":
        flips = nx.restricted_view(flips, [], [(a, b) for a, b in flips.edges if len(a ^ b) > 1])
    reachable = nx.node_connected_component(flips, frozenset(case(name)[0]))
    assert set(seen) >= reachable if moves == "tree" else set(seen) == reachable
    assert distance(name, seen) < TOLERANCE


@pytest.mark.parametrize(("name", "moves"), [("ties", "bridge"), ("forks", "tree")])
def test_pieces_reach_more_and_need_their_weight(name, moves):
    assert len(visits(name, moves)) > len(visits(name, "bridge" if moves == "tree" else "single"))
    assert distance(name, visits(name, moves, balanced=False)) > TOLERANCE


@pytest.mark.parametrize(("name", "hub_degree"), [("all", 3), ("forks", 5)])
def test_hubs_keep_the_frequencies_and_every_single_flip(name, hub_degree):
    seen = visits(name, "tree", hub_degree=hub_degree)
    assert set(seen) >= set(visits(name, "single"))
    assert distance(name, seen) < TOLERANCE


def test_every_state_is_an_alliance_and_the_record_is_the_cheapest_passed():
    for seed in range(150):
        problem = Mixture(seed)
        posed = pose(problem.G, **problem.meaning)
        part = core(posed.instance(problem.containing, problem.excluding))
        if part is None:
            continue
        chain, least = Chain(part, ("bridge", "tree")[seed % 2], seed), math.inf
        for beta in np.linspace(-1, 3, 12):
            chain.run(np.array([beta]), Budget(), sweeps=3)
            members = set(part.lift(chain.members()).tolist())
            assert problem.fits(members)
            least = min(least, problem.cost_of(members))
        cheapest = set(part.lift(chain.smallest()).tolist())
        assert problem.fits(cheapest)
        assert problem.cost_of(cheapest) <= least * (1 + 1e-9)
        assert problem.cost_of(cheapest) == pytest.approx(chain.record * part.unit, rel=1e-9)
