"""Time and peak memory up to a million vertices, and graphs of extreme shapes."""

from argparse import Namespace
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse

import netalliance as na
from benchmarks.common import configuration, own_process, peak_bytes, table, timed

HEURISTICS = ("auto", "clamp", "local", "anneal")


def run(options: Namespace) -> list[str]:
    sizes = (300, 1000) if options.quick else (10**4, 10**5, 10**6)
    columns = []
    for n in sizes:
        with own_process() as process:
            columns.append(process.submit(_at_size, n, options.seed).result())
    rows = [[name, *(column[name] for column in columns)] for name in columns[0]]
    growth = table(["6-regular, N =", *(f"{n:,}" for n in sizes)], rows)
    return [growth, _shapes(sizes[-1], options.seed), _equal_time(sizes[-1] // 10, options)]


def _at_size(n: int, seed: int) -> dict[str, str]:
    A = configuration(np.full(n, 6), np.random.default_rng(seed))
    nodes, clamp = timed(na.strong_defensive_alliance, A, "clamp", seed=seed)
    peak = peak_bytes()
    prepared, from_matrix = timed(na.prepare, A)
    valid, check = timed(na.is_strong_defensive_alliance, prepared, nodes)
    assert valid
    G = nx.Graph(zip(*(end.tolist() for end in sparse.triu(A).nonzero()), strict=True))
    nx.add_cycle(G, range(n, n + 8))  # a small alliance, tied to the rest
    G.add_edges_from((n + i, i) for i in range(8))
    prepared, from_networkx = timed(na.prepare, G)
    small = [timed(na.solve, prepared, containing=n, seed=i)[1] for i in range(50)]
    return {
        '`"clamp"` on the matrix, s': f"{clamp:.1f}",
        "its density": f"{len(nodes) / n:.4f}",
        "peak memory of the process, MB": f"{peak / 1e6:.0f}",
        "checking that answer, s": f"{check:.3f}",
        "`prepare` of the matrix, s": f"{from_matrix:.3f}",
        "`prepare` of a networkx graph, s": f"{from_networkx:.3f}",
        "`nx.to_scipy_sparse_array`, s": f"{timed(nx.to_scipy_sparse_array, G)[1]:.3f}",
        "a query whose answer is 8, ms": f"{1e3 * np.median(small):.2f}",
    }


def _equal_time(n: int, options: Namespace) -> str:
    """The portfolio against its own methods."""
    G, limit = (
        na.prepare(nx.barabasi_albert_graph(n, 3, options.seed)),
        0.02 if options.quick else 3,
    )
    rows = []
    for name, containing in (("anywhere", None), ("around vertex 0, a hub", 0)):
        control = {"containing": containing, "time_limit": limit, "seed": options.seed}
        rows.append([name, *(f"{na.solve(G, method, **control).cost:,}" for method in HEURISTICS)])
    return table([f"power law, {n:,} vertices, {limit} s", *HEURISTICS], rows)


def _shapes(n: int, seed: int) -> str:
    clique = round(2 * n**0.5)
    shapes: dict[str, Any] = {
        f"star, {n // 10:,} leaves": lambda: nx.star_graph(n // 10),
        f"clique of {clique:,}": lambda: sparse.csr_array(np.ones((clique, clique), bool)),
        f"path of {n:,}": lambda: sparse.eye(n, k=1),
        f"{n // 10:,} cliques of 5": lambda: sparse.kron(sparse.eye(n // 10), np.ones((5, 5))),
        f"power law, {n // 10:,}": lambda: nx.barabasi_albert_graph(n // 10, 3, seed=seed),
    }
    rows = []
    for name, make in shapes.items():
        G = na.prepare(make())
        for containing in (None, 0):
            row = [name if containing is None else "… around vertex 0"]
            for method in HEURISTICS:
                result, seconds = timed(na.solve, G, method, containing=containing, seed=seed)
                assert na.is_strong_defensive_alliance(G, result.nodes)
                row.append(f"{len(result.nodes):,} in {seconds:.2f} s")
            rows.append(row)
    return table(["prepared graph", *HEURISTICS], rows)
