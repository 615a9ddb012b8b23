"""Target sets beside the published records, the greedy answer and the highest degrees.

A vertex needs half of its neighbours. ``data/target-sets.csv`` has the best of all methods in
Doerr, Krejca and Vu (GECCO 2024), from ``implement/results.csv`` of github.com/nnguyenu/BRKGATSS.
"""

import csv
import warnings
from argparse import Namespace
from bisect import bisect_left
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse

import netalliance as na
from benchmarks import generators, networks
from benchmarks.common import configuration, own_process, peak_bytes, table, timed

GENERATED = ("clustered", "small-world", "communities", "preferential", "sensors")


def run(options: Namespace) -> list[str]:
    published = dict.fromkeys(GENERATED, "")
    if options.quick:
        published = {"karate": ""}
    elif options.networks:
        with (networks.DATA / "target-sets.csv").open(encoding="utf-8") as file:
            published = {row["network"]: row["published"] for row in csv.DictReader(file)}
    seconds = 0.05 if options.quick else 30
    header = ["network", "highest degrees", "greedy", "published", "default call", "its seconds"]
    header += [f"{seconds} s", "its bound", "bound ÷ answer"]
    rows = [network_row(options, name, record, seconds) for name, record in published.items()]
    return [table(header, rows), regular(options), large(options)]


def network_row(options: Namespace, name: str, published: str, seconds: float) -> list[Any]:
    A = networks.matrix(options.networks, name)
    G = na.prepare(A)
    usual, long = (_checked(G, options.seed, limit) for limit in (None, seconds))
    assert long.history[0].method == "greedy"
    sizes = highest_degrees(G, A), long.history[0].size, published and int(published), len(usual)
    return [
        name.rpartition("/")[2], *(size and f"{size:,}" for size in sizes), f"{usual.seconds:.1f}",
        f"{len(long):,}", f"{long.lower_bound:,}", f"{long.lower_bound / len(long):.2f}",
    ]  # fmt: skip


def highest_degrees(G: na.PreparedGraph, A: sparse.csr_array) -> int:
    """How many of the vertices of highest degree it takes."""
    order = np.argsort(-np.diff((A + A.T).indptr), kind="stable")
    return bisect_left(range(len(G)), len(G), key=lambda k: len(na.cascade(G, order[:k])))


def regular(options: Namespace) -> str:
    """Each edge helps one end, so at least 1 - degree / (2 * need) of the vertices are members."""
    n, seconds = (100, 0.05) if options.quick else (10_000, 10)
    rng, columns, degrees = np.random.default_rng(options.seed), [], (3, 5, 7)
    for degree in degrees:
        G = na.prepare(configuration(np.full(n, degree), rng))
        usual, long = (_checked(G, options.seed, limit) for limit in (None, seconds))
        sizes = long.history[0].size, len(usual), len(long), long.lower_bound
        columns.append([f"{size / n:.4f}" for size in (*sizes, n / (degree + 1))])
    names = "greedy", "default call", f"{seconds} s", "its bound", "the limit from counting edges"
    header = [f"share of {n:,} vertices, in a regular graph of degree", *degrees]
    return table(header, zip(names, *columns, strict=True))


def large(options: Namespace) -> str:
    n = 400 if options.quick else 10**6
    shapes = "long-tailed", "preferential", "grid", "5-regular", "small-world"
    header = [f"default call, {n:,} vertices", "answer", "minimal", "bound", "seconds", "peak MB"]
    return table(header, [large_row(shape, n, options.seed) for shape in shapes])


def large_row(shape: str, n: int, seed: int) -> list[str]:
    with own_process() as process:
        return process.submit(_large_row, shape, n, seed).result()


def _large_row(shape: str, n: int, seed: int) -> list[str]:
    path = sparse.eye(round(n**0.5), k=1)
    graph = {
        "long-tailed": lambda: generators.long_tailed(n, 2, 2.5, seed),
        "preferential": lambda: nx.barabasi_albert_graph(n, 3, seed),
        "grid": lambda: sparse.kronsum(path, path),
        "5-regular": lambda: configuration(np.full(n, 5), np.random.default_rng(seed)),
        "small-world": lambda: nx.watts_strogatz_graph(n, 6, 0.2, seed),
    }[shape]()
    with warnings.catch_warnings(record=True) as caught:
        result, seconds = timed(na.target_set, graph, seed=seed, full_output=True)
    peak = peak_bytes()
    assert len(na.cascade(graph, result)) == n
    return [
        shape, f"{len(result):,}", "no" if caught else "yes", f"{result.lower_bound:,}",
        f"{seconds:.0f}", f"{peak / 1e6:.0f}",
    ]  # fmt: skip


def _checked(G: na.PreparedGraph, seed: int, time_limit: float | None) -> na.Result:
    result = na.target_set(G, time_limit=time_limit, seed=seed, full_output=True)
    assert len(na.cascade(G, result.nodes)) == len(G)
    return result
