"""Dominating sets and vertex covers, beside networkx, CP-SAT, HiGHS and the best special solvers.

``peer`` in data/covering/ was recorded with 10 s on one core. For ``pace`` it is the better of
the two winners of PACE 2025's heuristic track (fontanf/pace2025 and lxily/PACE2025.DS-HS), and for
``backbone`` it is caiswgroup/FastCDS.
"""

import csv
import json
from argparse import Namespace
from contextlib import ExitStack
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse

import netalliance as na
from benchmarks import generators, networks, rivals
from benchmarks.common import geometric_mean, own_process, peak_bytes, table, timed
from benchmarks.rivals import Run

DEFAULT, ONE, TWO = "default call", "10 s, one core", "10 s, two cores"
CPSAT, HIGHS, NETWORKX = "CP-SAT", "HiGHS", "networkx"
CONTENDERS = {
    "generated": (DEFAULT, TWO, CPSAT, HIGHS, NETWORKX),
    "pace": (DEFAULT, ONE, NETWORKX),
    "backbone": (DEFAULT, ONE, NETWORKX),
    "proofs": (DEFAULT, TWO, CPSAT, HIGHS, NETWORKX),
}
TABLES = (*CONTENDERS, "million")
# Each problem's arguments to ``dominating_set``, and to the rivals' integer program.
PROBLEMS: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
    "dominating": ({}, {"kind": "offensive", "need": 1}),
    "costs": ({}, {"kind": "offensive", "need": 1}),
    "total": ({"total": True}, {"kind": "powerful", "need": 1}),
    "double": ({"need": 2}, {"kind": "offensive", "need": 2}),
    "cover": ({}, {"kind": "cover"}),
    "connected": ({"connected": True}, {}),
}
# networkx's better greedy method takes quadratic time, so it gets no more vertices than this.
MOST_GREEDY = 5000
SECONDS, QUICK_SECONDS = 10, 0.3


def run(options: Namespace) -> list[str]:
    return [
        report
        for name in options.covers
        for report in ([_million(options)] if name == "million" else _table(name, options))
    ]


def ours(G: Any, problem: str, **search: Any) -> na.Result:
    function = na.vertex_cover if problem == "cover" else na.dominating_set
    return function(G, **PROBLEMS[problem][0], **search, full_output=True)


def contend(name: str, network: str, problem: str, options: Namespace) -> Run:
    G, limit = (
        networks.graph(options.networks, network),
        QUICK_SECONDS if options.quick else SECONDS,
    )
    cost = networks.meaning("costs" if problem == "costs" else "plain", len(G))
    if name == NETWORKX:
        return _networkx(G, problem, cost.get("cost"))
    if name in (CPSAT, HIGHS):
        rival = rivals.cpsat if name == CPSAT else rivals.highs
        return rival(G, [], limit, dominating=True, **PROBLEMS[problem][1], **cost)
    search = {DEFAULT: {}, ONE: {"time_limit": limit}, TWO: {"time_limit": limit, "n_jobs": 2}}
    result = ours(G, problem, seed=options.seed, **cost, **search[name])
    if problem == "cover":
        assert not G.subgraph(G.nodes - result).size()
    else:
        assert nx.is_dominating_set(G, result) and not na.undominated(G, result)
        assert problem != "connected" or nx.is_connected(G.subgraph(result))
    return Run(result.cost, result.lower_bound, result.seconds, [])


def _networkx(G: nx.Graph, problem: str, cost: dict[int, int] | None) -> Run:
    """The best of its functions. The size is NaN where networkx has no function."""
    nx.set_node_attributes(G, cost or 1, "cost")
    greedy = [lambda: nx.approximation.min_weighted_dominating_set(G, "cost")]
    functions = {
        "dominating": [lambda: nx.dominating_set(G), *greedy * (len(G) <= MOST_GREEDY)],
        "costs": greedy * (len(G) <= MOST_GREEDY),
        "cover": [lambda: nx.approximation.min_weighted_vertex_cover(G)],
        "connected": [lambda: nx.connected_dominating_set(G)],
    }.get(problem, [])
    runs = [
        Run(sum(G.nodes[v]["cost"] for v in nodes), 0, seconds, [])
        for nodes, seconds in map(timed, functions)
    ]
    return min(runs, default=Run(np.nan, 0, np.nan, []))


def _table(name: str, options: Namespace) -> list[str]:
    with (networks.DATA / "covering" / "queries.csv").open(encoding="utf-8") as file:
        queries = [row for row in csv.DictReader(file) if row["table"] == name]
    queries = queries[: 2 if options.quick else None]
    runs: dict[str, list[Run]] = {
        c: [] for c in CONTENDERS[name] if not c.startswith(tuple(options.without))
    }
    with ExitStack() as stack:
        process, *theirs = (stack.enter_context(own_process()) for _ in range(3))
        apart = dict(zip((CPSAT, HIGHS), theirs, strict=True))
        for query in queries:
            for contender, done in runs.items():
                task = contender, query["network"], query["problem"], options
                done.append(apart.get(contender, process).submit(contend, *task).result())
    saved = json.dumps({"queries": queries, "runs": runs})
    (options.output / f"covering-{name}.json").write_text(saved)
    has_peer = bool(queries[0]["peer"])
    peer = np.array(
        [float(q["peer"]) for q in queries] if has_peer else [r.size for r in runs[CPSAT]]
    )
    least = np.nanmin([peer, *([r.size for r in rs] for rs in runs.values())], axis=0)
    rows = []
    for contender, rs in runs.items():
        assert np.all([r.bound for r in rs] <= least), f"{contender}: false bound"
        ratio, seconds = np.array([r.size for r in rs]) / peer, [r.seconds for r in rs]
        ratio = ratio[~np.isnan(ratio)]
        rows.append([
            contender, f"{geometric_mean(ratio):.4f}", f"{ratio.max():.4f}", sum(ratio < 1),
            sum(ratio == 1), sum(ratio > 1), sum(r.proved for r in rs),
            f"{np.nanmedian(seconds):.2f} s", f"{np.nanmax(seconds):.1f} s",
        ])  # fmt: skip
    header = [
        f"{name}: {len(queries)} queries", f"÷ {'peer' if has_peer else CPSAT}", "worst", "ahead",
        "level", "behind", "proved", "median", "longest",
    ]  # fmt: skip
    unproved = [
        [f"{q['network']}, {q['problem']}", f"{peer[i]:g}"]
        + [f"{rs[i].size:g} ({rs[i].bound:g})" for rs in runs.values()]
        for i, q in enumerate(queries)
        if not next(iter(runs.values()))[i].proved
    ]
    return [table(header, rows), table(["not proved: size (bound)", "peer", *runs], unproved)]


def huge(family: str, n: int, problem: str, seed: int) -> str:
    """In a process of its own, so that the peak of memory is that of this call and its matrix."""
    if family == "grid":
        path = sparse.diags_array([1], offsets=[1], shape=(int(n**0.5),) * 2, dtype=bool)
        A = sparse.kronsum(path, path)
    elif family == "random":
        ends = np.random.default_rng(seed).integers(n, size=(2, 3 * n), dtype=np.int32)
        A = sparse.coo_array((np.ones(3 * n, bool), tuple(ends)), (n, n))
    else:
        A = generators.long_tailed(n, 2, 2.5, seed)
    result = ours(A, problem, seed=seed)
    size = f"{result.cost:,} ({result.lower_bound:,})"
    return f"{size}, {result.seconds:.1f} s, {peak_bytes() / 1e9:.2f} GB"


def _million(options: Namespace) -> str:
    n, problems, rows = 2500 if options.quick else 10**6, ("dominating", "cover", "connected"), []
    for family in ("random", "long-tailed", "grid"):
        rows.append([family])
        for problem in problems[: 3 if family == "grid" else 2]:  # the others are not connected
            with own_process() as process:
                rows[-1].append(process.submit(huge, family, n, problem, options.seed).result())
    return table([f"{n:,} vertices: size (bound)", *problems], rows)
