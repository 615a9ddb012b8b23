"""The smallest alliance around a vertex of a real network, beside CP-SAT and HiGHS."""

import csv
import json
import random
from argparse import Namespace
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from tqdm import tqdm

import netalliance as na
from benchmarks import rivals
from benchmarks.common import network, network_names, own_process, table, timed
from benchmarks.rivals import Run

CPSAT, HIGHS, LONG = "CP-SAT", "HiGHS", "netalliance, 2 cores"
SHORT, DEFAULT = "netalliance, 1 core", "netalliance, default call"


class Query(NamedTuple):
    graph: str
    vertex: int
    best: int | None  # known beforehand


def read_queries(options: Namespace) -> list[Query]:
    """Those of the table, or vertices drawn from low to high degree."""
    if options.queries:
        with options.queries.open(encoding="utf-8") as file:
            return [
                Query(r["graph"], int(r["vertex"]), int(r["best"])) for r in csv.DictReader(file)
            ]
    rng, queries = random.Random(options.seed), []
    for name in network_names(options.networks):
        G = network(options.networks, name)
        ranked = sorted((v for v, degree in G.degree if degree >= 3), key=G.degree)
        for stratum in range(options.draw):
            quantile = ((stratum + rng.random()) / options.draw) ** 0.5
            queries.append(Query(name, ranked[int(quantile * len(ranked))], None))
    return queries


def contend(name: str, folder: Path | None, query: Query, limit: float | None, seed: int) -> Run:
    G = network(folder, query.graph)
    if name in (CPSAT, HIGHS):
        assert limit is not None
        return (rivals.cpsat if name == CPSAT else rivals.highs)(G, [query.vertex], limit)
    options = {"time_limit": limit, "n_jobs": 2 if name == LONG else None, "seed": seed}
    result, seconds = timed(na.solve, G, containing=query.vertex, **options)
    assert query.vertex in result.nodes and na.is_strong_defensive_alliance(G, result.nodes)
    return Run(len(result.nodes), result.lower_bound, seconds, [s[:2] for s in result.history])


def run(options: Namespace) -> list[str]:
    queries, long = read_queries(options), 10.0
    if options.quick:
        queries, long = queries[:: max(1, len(queries) // 4)], 0.5
    limits = {DEFAULT: None, SHORT: long / 10, LONG: long, CPSAT: long, HIGHS: long}
    runs: dict[str, list[Run]] = {name: [] for name in limits}
    with ExitStack() as stack:
        processes = {name: stack.enter_context(own_process()) for name in limits}
        for query in tqdm(queries, "queries", leave=False, disable=None):
            for name, limit in limits.items():
                task = name, options.networks, query, limit, options.seed
                runs[name].append(processes[name].submit(contend, *task).result())
    (options.output / "queries.json").write_text(json.dumps({"queries": queries, "runs": runs}))
    return report(queries, runs, limits, options)


def report(
    queries: list[Query], runs: dict[str, list[Run]], limits: dict[str, Any], options: Namespace
) -> list[str]:
    sizes = {name: np.array([r.size for r in rs]) for name, rs in runs.items()}
    found = np.min(list(sizes.values()), axis=0)
    best = np.array([query.best or size for query, size in zip(queries, found, strict=True)])
    rows = []
    for name, rs in runs.items():
        assert np.all([r.bound for r in rs] <= np.minimum(found, best)), f"{name} has a false bound"
        ratio = sizes[name] / best
        leads = [
            theirs.seconds / ours.seconds if ours.proved else 0
            for ours, theirs in zip(rs, runs[CPSAT], strict=True)
            if theirs.proved
        ]
        rows.append([
            name, "none" if limits[name] is None else f"{limits[name]:g} s",
            f"{np.exp(np.log(ratio).mean()):.3f}", f"{ratio.max():.2f}",
            np.sum(sizes[name] < sizes[CPSAT]), np.sum(sizes[name] > sizes[CPSAT]),
            sum(r.proved for r in rs), f"{np.median(leads or [0]):.3g}",
            f"{max(r.seconds for r in rs):.1f} s",
        ])  # fmt: skip
    header = [
        f"{len(queries)} queries", "limit", "size ÷ best known", "worst", "smaller than CP-SAT",
        "larger", "proved", "times sooner", "longest",
    ]  # fmt: skip
    losses = [
        [
            f"{query.graph}, {query.vertex}",
            best[i],
            *(f"{rs[i].size} ({rs[i].bound})" for rs in runs.values()),
        ]
        for i, query in enumerate(queries)
        if max(sizes[SHORT][i], sizes[LONG][i]) > min(best[i], sizes[CPSAT][i], sizes[HIGHS][i])
        or runs[LONG][i].bound < max(runs[CPSAT][i].bound, runs[HIGHS][i].bound)
    ]
    everyone = np.array([len(network(options.networks, query.graph)) for query in queries])
    draw(runs, best, everyone, limits[LONG], options.output / "queries.png")
    return [
        table(header, rows),
        table(["where we lose: size (bound)", "best known", *runs], losses),
    ]


def draw(runs: dict[str, list[Run]], best: Any, everyone: Any, limit: float, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure((10, 3.8), layout="constrained")
    left, right = figure.subplots(1, 2, sharex=True)
    times = np.geomspace(1e-3, limit, 200)
    for name in (LONG, CPSAT, HIGHS):
        sizes = np.repeat(everyone[:, None], len(times), axis=1)
        for row, run in zip(sizes, runs[name], strict=True):
            for seconds, size in run.history:
                np.minimum(row, size, out=row, where=times >= seconds)
        left.plot(times, np.exp(np.log(sizes / best[:, None]).mean(axis=0)), label=name)
        right.plot(times, [sum(r.proved and r.seconds <= t for r in runs[name]) for t in times])
    left.axhline(1, color="0.6", linewidth=0.8)
    left.set(
        xscale="log", yscale="log", xlabel="seconds", ylabel="size ÷ best known, geometric mean"
    )
    left.yaxis.set_major_formatter("{x:g}")
    right.set(xlabel="seconds", ylabel=f"queries proved, of {len(best)}")
    right.xaxis.set_major_formatter("{x:g}")
    right.legend(*left.get_legend_handles_labels(), frameon=False, loc="upper left")
    figure.savefig(path, dpi=110)
