"""The physics under weights, direction and costs."""

import math
import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from oracles import WEIGHTS, Mixture, supporters_and_needs

import netalliance as na

pytestmark = pytest.mark.filterwarnings("error")


def directed_forest(rng, weight):
    G = nx.empty_graph(9, nx.DiGraph)
    for v in range(1, 9):
        u = rng.choice((0, rng.randrange(v)))
        for arc in rng.choice(([(u, v)], [(v, u)], [(u, v), (v, u)], [(u, v), (v, u)])):
            G.add_edge(*arc, weight=weight(rng))
    return G


@pytest.mark.parametrize("kind", ["whole", "zeros", "tenths", "decades", "huge", "tiny"])
@pytest.mark.parametrize("direction", [None, "in", "out"])
@pytest.mark.parametrize("costs", [(1,), (7,), (0, 0.5, 1, 4), (1e-6, 1e-5)])
def test_belief_propagation_equals_enumeration_on_forests(kind, direction, costs):
    rng = random.Random(f"{kind}{direction}{costs}")
    G, reading = directed_forest(rng, WEIGHTS[kind]), {"weight": "weight", "direction": direction}
    cost = {v: rng.choice(costs) for v in G}
    supporters, need = supporters_and_needs(G, **reading)
    sets = [
        s
        for size in range(10)
        for s in combinations(G, size)
        if all(sum(supporters[v].get(u, 0) for u in s) >= need[v] for v in s)
    ]
    member = np.array([[v in s for v in G] for s in sets])
    energy = member @ list(cost.values())
    for state in ({"beta": 0.7 / max(costs)}, {"beta": 40 / max(costs)}, {"density": 0.7}):
        beliefs = na.belief_propagation(G, **state, **reading, cost=cost)
        weights = np.exp(-beliefs.beta * energy)
        chance = weights / weights.sum()
        assert list(beliefs.marginals.values()) == pytest.approx(chance @ member, rel=1e-8, abs=0)
        assert beliefs.density == pytest.approx(state.get("density", (chance @ member).mean()))
        assert beliefs.entropy == pytest.approx(-chance @ np.log(chance + 1e-300) / 9, abs=1e-9)
        assert beliefs.beta * beliefs.free_energy == pytest.approx(-math.log(weights.sum()) / 9)


def test_belief_propagation_and_annealing_agree_on_a_large_graph():
    rng = random.Random(0)
    G = nx.random_regular_graph(4, 600, seed=0).to_directed()
    G.remove_edges_from(rng.sample(sorted(G.edges), 300))
    nx.set_edge_attributes(G, {arc: rng.uniform(1, 3) for arc in G.edges}, "weight")
    cost = {v: rng.uniform(10, 50) for v in G}
    prepared = na.prepare(G, weight="weight", direction="in", cost=cost)
    beliefs = na.belief_propagation(prepared, density=0.55, seed=0)
    assert na.belief_propagation(prepared, beta=beliefs.beta, seed=0).density == pytest.approx(0.55)
    run = na.anneal(prepared, betas=[beliefs.beta] * 2, sweeps=400, seed=0)
    assert run.density[1] == pytest.approx(0.55, abs=0.01)


def test_what_belief_propagation_cannot_take_is_explained(monkeypatch):
    monkeypatch.setattr("netalliance._kernels.physics.sums.MOST_STATES", 100_000)
    G = nx.relabel_nodes(nx.star_graph(80), {0: "hub"})
    nx.set_edge_attributes(
        G, dict(zip(G.edges, np.random.default_rng(0).random(80), strict=True)), "weight"
    )
    with pytest.raises(ValueError, match=r"partial sums.*'hub'"):
        na.belief_propagation(na.prepare(G, weight="weight"), beta=1)
    with pytest.raises(ValueError, match=r"nearest is 0\.5"):
        na.belief_propagation(nx.empty_graph(2), density=0.1, cost={0: 0, 1: 0})


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"weight": "weight"}, "weights"),
        ({"direction": "in"}, "a direction"),
        ({"cost": "c"}, "costs"),
    ],
)
def test_an_ensemble_refuses_what_it_would_drop(options, words):
    G = nx.from_edgelist([(0, 1, {"weight": 2}), (1, 2), (2, 0), (0, 2)], nx.DiGraph)
    nx.set_node_attributes(G, {0: 1, 1: 2, 2: 3}, "c")
    with pytest.raises(ValueError, match=f"prepared with {words}"):
        na.theory.ensemble(na.prepare(G, **options))
    with pytest.raises(TypeError, match=next(iter(options))):
        na.theory.ensemble(G, **options)


def test_avalanches_equal_peeling_each_member_afresh():
    for seed in range(150):
        problem = Mixture(seed, most=14)

        def peeled(nodes, short=problem.short):
            while falling := short(nodes):
                nodes = nodes - falling
            return nodes

        if nodes := peeled(set(problem.G)):
            sizes = na.avalanche_sizes(problem.G, nodes, **problem.reading, **problem.rule)
            assert sizes == {v: len(nodes - peeled(nodes - {v})) for v in nodes}


def test_beta_multiplies_the_cost_as_the_caller_counts_it():
    G, options = nx.petersen_graph(), {"sweeps": 50, "seed": 0}
    plain = na.anneal(G, betas=[0.5, 1], **options)
    dear = na.anneal(G, betas=[0.5 / 64, 1 / 64], cost=dict.fromkeys(G, 64), **options)
    assert dear.density.tolist() == plain.density.tolist()
    default = na.anneal(G, cost=dict.fromkeys(G, 64), **options)
    assert (64 * default.beta).tolist() == na.anneal(G, **options).beta.tolist()
