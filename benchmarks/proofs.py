"""Our bounds and proofs checked against CP-SAT, on graphs too large for brute force."""

import random
from argparse import Namespace
from collections import Counter

import networkx as nx
from tqdm import tqdm

import netalliance as na
from benchmarks import rivals
from benchmarks.common import own_process, table
from netalliance.model.problem import make_instance
from netalliance.model.rule import make_rule
from netalliance.proofs.program import Program
from netalliance.search.state import Search

FAMILIES = (
    lambda n, rng: nx.gnm_random_graph(n, rng.randint(2 * n, 4 * n), seed=rng),
    lambda n, rng: nx.powerlaw_cluster_graph(n, rng.randint(2, 5), rng.random(), seed=rng),
    lambda n, rng: nx.barabasi_albert_graph(2 * n, rng.randint(2, 3), seed=rng),
    lambda n, rng: nx.random_geometric_graph(2 * n, rng.uniform(0.15, 0.25), seed=rng),
    lambda n, rng: nx.watts_strogatz_graph(n, rng.choice((6, 8)), 0.3, seed=rng),
    lambda n, rng: nx.random_regular_graph(rng.randint(5, 6), n // 4 * 2 + 12, seed=rng),
)
# HiGHS takes a moment to start, so on its own it gets one graph in so many.
PROGRAM_EVERY = 5


def run(options: Namespace) -> list[str]:
    rng, graphs = random.Random(options.seed), 3 if options.quick else 240
    counts: dict[str, Counter[str]] = {}
    with own_process() as process:
        for i in tqdm(range(graphs), "proofs", leave=False, disable=None):
            G = FAMILIES[i % len(FAMILIES)](rng.randint(30, 60), rng)
            seeds, k = rng.sample(list(G), rng.choice((0, 1, 1, 1, 2))), rng.choice((-1, 0, 0, 1))
            seeds = [v for v in seeds if G.degree[v]]
            theirs = process.submit(rivals.cpsat, G, seeds, 2, k, 4).result()
            for name, (size, bound) in _ours(G, seeds, k, i).items():
                assert bound <= theirs.size and theirs.bound <= size, (
                    f"{name} is wrong on graph {i}"
                )
                counts.setdefault(name, Counter()).update(
                    {
                        "graphs": 1,
                        "proved": size == bound,
                        "by both": size == bound and theirs.proved,
                    }
                )
    rows = [[name, *map(int, count.values())] for name, count in counts.items()]
    return [table(["no bound contradicts CP-SAT", "graphs", "proved", "proved by both"], rows)]


def _ours(G: nx.Graph, seeds: list[int], k: int, i: int) -> dict[str, tuple[int, int]]:
    calls = {
        "default call": {},
        '`"exact"`, 2 s': {"method": "exact", "time_limit": 2},
        "3 ms on two cores": {"time_limit": 0.003, "n_jobs": 2},
    }
    found = {}
    for name, arguments in calls.items():
        result = na.solve(G, containing=seeds, k=k, seed=i, **arguments)
        assert na.is_defensive_alliance(G, result.nodes, k)
        found[name] = len(result.nodes), result.lower_bound
    if i % PROGRAM_EVERY == 0:
        search = Search(make_instance(na.prepare(G), make_rule(k), seeds), i, seconds=2)
        search.begin("local")
        Program(search).run()
        found["HiGHS with row generation, 2 s"] = search.size, search.lower_bound
    return found
