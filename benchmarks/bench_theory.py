"""How long the theory takes. Run as ``pytest benchmarks/bench_theory.py``."""

import math

import networkx as nx
import pytest

import netalliance as na

PROFILES = {
    "mixed": {5: 1, 6: 1},
    "poisson": {d: 8**d / math.factorial(d) for d in range(30)},
    "power law": {d: d**-3.0 for d in range(5, 101)},
}


@pytest.mark.benchmark(group="landmarks of a regular ensemble")
@pytest.mark.parametrize("K", [3, 12, 28, 500])
def test_regular(benchmark, K):
    benchmark(na.theory.regular, K)


@pytest.mark.benchmark(group="landmarks of a profile")
@pytest.mark.parametrize("names", ["rho_o rho_x beta_x", "rho_sg"])
@pytest.mark.parametrize("profile", PROFILES)
def test_ensemble(benchmark, profile, names):
    def landmarks():
        ensemble = na.theory.ensemble(PROFILES[profile], seed=0)
        return [getattr(ensemble, name) for name in names.split()]

    benchmark.pedantic(landmarks, rounds=1)


@pytest.mark.benchmark(group="belief propagation, K = 5, N = 10,000")
@pytest.mark.parametrize("state", [{"density": 0.2}, {"beta": 0.9}], ids=str)
def test_belief_propagation(benchmark, state):
    G = na.prepare(nx.random_regular_graph(5, 10_000, seed=0))
    beliefs = benchmark.pedantic(na.belief_propagation, (G,), {**state, "seed": 0}, rounds=1)
    benchmark.extra_info["sweeps"] = beliefs.sweeps
