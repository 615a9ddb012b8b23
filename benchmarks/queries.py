"""The best alliance around a vertex of a real network, beside CP-SAT and HiGHS."""

import csv
import json
import random
from argparse import Namespace
from contextlib import ExitStack
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from tqdm import tqdm

import netalliance as na
from benchmarks import rivals
from benchmarks.common import network, network_names, own_process, table, timed
from benchmarks.rivals import Run

CPSAT, HIGHS, LONG = "CP-SAT", "HiGHS", "10 s, two cores"
# Each contender's seconds, and for ours its cores.
CONTENDERS = {
    "0.1 s, one core": (0.1, None),
    "1 s, one core": (1, None),
    "default call": (None, None),
    LONG: (10, 2),
    CPSAT: (10, None),
    HIGHS: (10, None),
}
QUICK_SHARE = 0.05


class Query(NamedTuple):
    graph: str
    vertex: int
    best: float | None = None  # known beforehand
    bound: float | None = None  # likewise


def read_queries(options: Namespace) -> list[Query]:
    """Those of the table, or vertices drawn from low to high degree."""
    if options.queries:
        with options.queries.open(encoding="utf-8") as file:
            return [
                Query(
                    r["graph"], int(r["vertex"]), float(r["best"]), float(r.get("lower_bound", 0))
                )
                for r in csv.DictReader(file)
            ]
    rng, queries = random.Random(options.seed), []
    for name in network_names(options.networks):
        G = network(options.networks, name)
        ranked = sorted((v for v, degree in G.degree if degree >= 3), key=G.degree)
        for stratum in range(options.draw):
            quantile = ((stratum + rng.random()) / options.draw) ** 0.5
            queries.append(Query(name, ranked[int(quantile * len(ranked))]))
    return queries


def meaning(folder: Path | None, name: str, kind: str) -> tuple[Any, dict[str, Any]]:
    """A network, and the arguments that say how to read it."""
    G = network(folder, name, directed=kind == "directed")
    weight = "weight" if any("weight" in data for _, _, data in G.edges(data=True)) else None
    return G, {
        "plain": {},
        "weighted": {"weight": weight},
        "directed": {"weight": weight, "direction": "in"},
        "costs": {"cost": {v: 1 + v * 7919 % 100 for v in G}},
    }[kind]


@lru_cache(1)
def prepared(folder: Path | None, name: str, kind: str) -> tuple[na.PreparedGraph, float]:
    G, arguments = meaning(folder, name, kind)
    return timed(na.prepare, G, **arguments)


def contend(name: str, query: Query, options: Namespace) -> Run:
    limit, cores = CONTENDERS[name]
    limit = limit and limit * (QUICK_SHARE if options.quick else 1)
    source = options.networks, query.graph, options.kind
    if name in (CPSAT, HIGHS):
        G, arguments = meaning(*source)
        return (rivals.cpsat if name == CPSAT else rivals.highs)(
            G, [query.vertex], limit, **arguments
        )
    G, conversion = prepared(*source)
    control = {"time_limit": limit, "n_jobs": cores, "seed": options.seed}
    result, seconds = timed(na.solve, G, containing=query.vertex, **control)
    assert query.vertex in result.nodes and na.is_strong_defensive_alliance(G, result.nodes)
    history = [step[:2] for step in result.history]
    return Run(result.cost, result.lower_bound, seconds, history, conversion)


def run(options: Namespace) -> list[str]:
    queries = read_queries(options)
    if options.quick:
        queries = queries[:: max(1, len(queries) // 4)]
    runs: dict[str, list[Run]] = {name: [] for name in CONTENDERS if name not in options.without}
    if options.kind != "plain":
        runs.pop(HIGHS, None)
    with ExitStack() as stack:
        ours, *theirs = (stack.enter_context(own_process()) for _ in range(3))
        processes = dict(zip((CPSAT, HIGHS), theirs, strict=True))
        for query in tqdm(queries, "queries", leave=False, disable=None):
            for name, done in runs.items():
                done.append(
                    processes.get(name, ours).submit(contend, name, query, options).result()
                )
    (options.output / "queries.json").write_text(json.dumps({"queries": queries, "runs": runs}))
    found = np.min([[r.size for r in rs] for rs in runs.values()], axis=0)
    best = np.array([query.best or size for query, size in zip(queries, found, strict=True)])
    for name, rs in runs.items():
        assert np.all([r.bound for r in rs] <= np.minimum(found, best)), f"{name} has a false bound"
    if options.kind != "costs":  # a history holds sizes
        names = dict.fromkeys(query.graph for query in queries)
        sizes = {name: len(network(options.networks, name)) for name in names}
        everyone = np.array([sizes[query.graph] for query in queries])
        draw(runs, best, everyone, options.output / "queries.png")
    apart = np.array([query.graph in options.apart for query in queries])
    groups = [~apart, apart] * bool(apart.any()) + [np.ones_like(apart)]
    summaries = [summary(queries, runs, best, np.flatnonzero(group)) for group in groups]
    return [*summaries, losses(queries, runs, best)]


def summary(queries: list[Query], runs: dict[str, list[Run]], best: Any, chosen: Any) -> str:
    rival, rows = [runs[CPSAT][i] for i in chosen], []
    unproved = [i for i in chosen if 0 < (queries[i].bound or 0) < best[i]]
    for name, every in runs.items():
        rs = [every[i] for i in chosen]
        ratio = np.array([r.size for r in rs]) / best[chosen]
        gains = [every[i].bound / queries[i].bound for i in unproved]
        pairs = list(zip(rs, rival, strict=True))
        leads = [a.proved * b.seconds / (a.conversion + a.seconds) for a, b in pairs if b.proved]
        rows.append([
            name, f"{_geometric_mean(ratio):.3f}", f"{ratio.max():.2f}",
            f"{_geometric_mean(gains):.2f}" if gains else "",
            sum(a.size < b.size for a, b in pairs), sum(a.size > b.size for a, b in pairs),
            sum(r.proved for r in rs), f"{np.median(leads):.0f}" if leads else "",
            f"{max(r.seconds for r in rs):.1f} s",
        ])  # fmt: skip
    header = [
        f"{len(chosen)} queries", "÷ best known", "worst", "bound ÷ known", "beats CP-SAT", "loses",
        "proved", "times sooner", "longest",
    ]  # fmt: skip
    return table(header, rows)


def losses(queries: list[Query], runs: dict[str, list[Run]], best: Any) -> str:
    """The queries on which our longest run is behind the best known, or a rival's size or bound."""
    ours = [rs for name, rs in runs.items() if name not in (CPSAT, HIGHS)][-1]
    theirs = [rs for name, rs in runs.items() if name in (CPSAT, HIGHS)]
    rows = [
        [f"{q.graph}, {q.vertex}", f"{best[i]:g}"]
        + [f"{rs[i].size} ({rs[i].bound})" for rs in runs.values()]
        for i, q in enumerate(queries)
        if ours[i].size > min(best[i], *(rs[i].size for rs in theirs))
        or ours[i].bound < max(rs[i].bound for rs in theirs)
    ]  # fmt: skip
    return table(["where we lose: size (bound)", "best known", *runs], rows)


def _geometric_mean(ratios: Any) -> float:
    return float(np.exp(np.log(np.maximum(ratios, 1e-9)).mean()))


def draw(runs: dict[str, list[Run]], best: Any, everyone: Any, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure((10, 3.8), layout="constrained")
    left, right = figure.subplots(1, 2, sharex=True)
    times = np.geomspace(1e-3, CONTENDERS[LONG][0], 200)
    for name in filter(runs.__contains__, (LONG, CPSAT, HIGHS)):
        sizes = np.repeat(everyone[:, None], len(times), axis=1)
        for row, run in zip(sizes, runs[name], strict=True):
            for seconds, size in run.history:
                np.minimum(row, size, out=row, where=times >= seconds)
        left.plot(
            times,
            np.exp(np.log(sizes / best[:, None]).mean(axis=0)),
            label="netalliance" if name == LONG else name,
        )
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
