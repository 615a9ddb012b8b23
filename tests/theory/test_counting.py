import math
from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy.stats import binom, entropy
from uniform import uniform_regular_graph

import netalliance as na


@pytest.mark.parametrize("K", [3, 4, 5, 6])
@pytest.mark.parametrize("density", [0.01, 0.3, 0.9])
def test_the_simple_entropy_is_the_papers_formula(K, density):
    satisfied = binom.logsf(math.ceil(K / 2) - 1, K, density)
    expected = entropy([density, 1 - density]) + density * satisfied
    assert na.theory.simple_entropy(K, density) == pytest.approx(expected)


@pytest.mark.parametrize("K", [3, 4])
def test_triangles_match_generated_graphs_and_not_the_papers_count(K):
    rng = np.random.default_rng(0)
    graphs = (uniform_regular_graph(K, 200, rng) for _ in range(200))
    counts = [sum(nx.triangles(G).values()) / 3 for G in graphs]
    error = np.std(counts) / math.sqrt(len(counts))
    assert abs(np.mean(counts) - na.theory.expected_cliques(K, 3, 200)) < 3 * error
    assert abs(np.mean(counts) - K * (K - 1) ** 2 / 6) > 5 * error


def test_four_cliques_match_the_configuration_model():
    rng, counts = np.random.default_rng(0), []
    for _ in range(3000):
        ends = np.sort(rng.permutation(np.repeat(np.arange(8), 5)).reshape(-1, 2))
        edges = Counter(map(tuple, ends.tolist()))
        fours = combinations(range(8), 4)
        counts.append(sum(math.prod(edges[e] for e in combinations(four, 2)) for four in fours))
    error = np.std(counts) / math.sqrt(len(counts))
    assert abs(np.mean(counts) - na.theory.expected_cliques(5, 4, 8)) < 3 * error


def test_impossible_cliques_and_graphs():
    assert na.theory.expected_cliques(3, 5, 100) == 0
    with pytest.raises(ValueError, match="even"):
        na.theory.expected_cliques(3, 3, 101)
    with pytest.raises(ValueError, match="n must be at least 6"):
        na.theory.expected_cliques(5, 3, 4)
