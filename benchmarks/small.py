"""Every method against exact enumeration on small graphs."""

import random
from argparse import Namespace

import networkx as nx
import numpy as np
from tqdm import tqdm

import netalliance as na
from benchmarks.common import table, timed
from netalliance.methods import METHODS

N = 20
FAMILIES = (
    lambda rng: nx.gnp_random_graph(N, rng.uniform(0.2, 0.6), seed=rng),
    lambda rng: nx.random_regular_graph(rng.randint(5, 9), N, seed=rng),
    lambda rng: nx.barabasi_albert_graph(N, rng.randint(2, 5), seed=rng),
)


def enumerate_sizes(G: nx.Graph) -> tuple[int, int]:
    """The smallest alliance of all, and the smallest that holds vertex 0, over all 2^N subsets."""
    subsets = np.arange(2**N, dtype=np.int32)
    count = np.zeros(1, np.int8)
    for _ in range(N):
        count = np.concatenate([count, count + 1])
    for v in G:
        inside = count[subsets & sum(1 << u for u in G[v])]
        subsets = subsets[(subsets >> v & 1 == 0) | (2 * inside >= G.degree[v])]
    return int(count[subsets[1:]].min()), int(count[subsets[subsets & 1 == 1]].min())


def run(options: Namespace) -> list[str]:
    rng, graphs = random.Random(options.seed), 3 if options.quick else 150
    records: dict[str, list[tuple[int, bool, float]]] = {method: [] for method in METHODS}
    for i in tqdm(range(graphs), "small", leave=False, disable=None):
        G = FAMILIES[i % len(FAMILIES)](rng)
        for containing, size in zip((None, 0), enumerate_sizes(G), strict=True):
            for method, record in records.items():
                result, seconds = timed(na.solve, G, method, containing=containing, seed=i)
                assert result.lower_bound <= size and na.is_strong_defensive_alliance(
                    G, result.nodes
                )
                record.append((len(result.nodes) - size, result.optimal, seconds))
    rows = []
    for method, record in records.items():
        excess, proved, seconds = np.array(record).T
        rows.append([
            method, f"{np.mean(excess == 0):.1%}", f"{proved.mean():.0%}", f"{excess.mean():.3f}",
            int(excess.max()), f"{1e3 * np.median(seconds):.1f}",
        ])  # fmt: skip
    header = ["method", "optimal", "proved", "mean excess", "worst excess", "median ms"]
    return [f"{graphs} graphs of {N} vertices, each with and without a seed.", table(header, rows)]
