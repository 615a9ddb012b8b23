"""The tables of queries, beside CP-SAT and HiGHS."""

import json
from argparse import Namespace
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
from tqdm import tqdm

from benchmarks import calls, networks, rivals
from benchmarks.calls import Query
from benchmarks.common import geometric_mean, own_process, table
from benchmarks.rivals import Run

CPSAT, HIGHS, LONG = "CP-SAT", "HiGHS", "10 s, two cores"
RIVALS = (CPSAT, HIGHS)
# Each contender's seconds and cores.
CONTENDERS: dict[str, tuple[float | None, int]] = {
    "0.1 s, one core": (0.1, 1),
    "0.3 s, one core": (0.3, 1),
    "1 s, one core": (1, 1),
    "default call": (None, 1),
    LONG: (10, 2),
    "30 s, two cores": (30, 2),
    CPSAT: (10, 2),
    HIGHS: (10, 1),
}
# These take part only in some tables.
ONLY = {
    "0.3 s, one core": {"sparse"},
    "30 s, two cores": {"influence"},
    HIGHS: {"kinds", "generated"},
}
QUICK_SHARE = 0.03


def run(options: Namespace) -> list[str]:
    return [report for name in options.tables for report in _table(name, options)]


def contend(name: str, query: Query, options: Namespace) -> Run:
    limit, cores = CONTENDERS[name]
    limit = limit and limit * (QUICK_SHARE if options.quick else 1)
    if name not in RIVALS:
        return calls.call(options.networks, query, limit, cores, options.seed)
    G = networks.graph(options.networks, query.network, query.reading == "directed")
    meaning = networks.meaning(query.reading, len(G)) | calls.QUESTIONS[query.question]
    return (rivals.cpsat if name == CPSAT else rivals.highs)(G, list(query.seeds), limit, **meaning)


def _table(name: str, options: Namespace) -> list[str]:
    queries = calls.read(name)[: 2 if options.quick else None]
    runs: dict[str, list[Run]] = {
        c: []
        for c in CONTENDERS
        if name in ONLY.get(c, {name}) and c.split()[0] not in options.without
    }
    with ExitStack() as stack:
        ours, *theirs = (stack.enter_context(own_process()) for _ in range(3))
        processes = dict(zip((CPSAT, HIGHS), theirs, strict=True))
        for query in tqdm(queries, name, leave=False, disable=None):
            for contender, done in runs.items():
                process = processes.get(contender, ours)
                done.append(process.submit(contend, contender, query, options).result())
    (options.output / f"{name}.json").write_text(json.dumps({"queries": queries, "runs": runs}))
    found = np.min([[r.size for r in rs] for rs in runs.values()], axis=0)
    best = np.array([query.best or size for query, size in zip(queries, found, strict=True)])
    for contender, rs in runs.items():
        assert np.all([r.bound for r in rs] <= np.minimum(found, best)), f"{contender}: false bound"
    if LONG in runs and queries[0].reading != "costs":  # a history holds sizes
        sizes = {
            n: networks.matrix(options.networks, n).shape[0] for n in {q.network for q in queries}
        }
        draw(
            runs,
            best,
            np.array([sizes[q.network] for q in queries]),
            options.output / f"{name}.png",
        )
    return [summary(name, runs, best), losses(queries, runs, best)]


def summary(title: str, runs: dict[str, list[Run]], best: Any) -> str:
    rows = []
    for name, rs in runs.items():
        ratio = np.array([r.size for r in rs]) / best
        row = {
            f"{title}: {len(best)} queries": name,
            "÷ best known": f"{geometric_mean(ratio):.3f}",
            "over 1.1": np.count_nonzero(ratio > 1.1),
            "worst": f"{ratio.max():.3f}",
            "bound ÷ best": f"{geometric_mean([r.bound for r in rs] / best):.2f}",
            "proved": sum(r.proved for r in rs),
        }
        if CPSAT in runs:
            pairs = list(zip(rs, runs[CPSAT], strict=True))
            leads = [
                a.proved * b.seconds / (a.conversion + a.seconds) for a, b in pairs if b.proved
            ]
            row["beats CP-SAT"] = sum(a.size < b.size for a, b in pairs)
            row["loses"] = sum(a.size > b.size for a, b in pairs)
            row["times sooner"] = f"{np.median(leads):.0f}" if leads else ""
        row["median"] = f"{np.median([r.seconds for r in rs]):.2f} s"
        row["longest"] = f"{max(r.seconds for r in rs):.1f} s"
        rows.append(row)
    return table(list(rows[0]), [list(row.values()) for row in rows])


def losses(queries: list[Query], runs: dict[str, list[Run]], best: Any) -> str:
    """The queries on which our longest run is behind the best known, or a rival's size or bound."""
    ours = [rs for name, rs in runs.items() if name not in RIVALS][-1]
    theirs = [rs for name, rs in runs.items() if name in RIVALS]
    rows = [
        [query, f"{best[i]:g}"] + [f"{rs[i].size} ({rs[i].bound})" for rs in runs.values()]
        for i, query in enumerate(queries)
        if ours[i].size > min([best[i], *(rs[i].size for rs in theirs)])
        or ours[i].bound < max((rs[i].bound for rs in theirs), default=0)
    ]  # fmt: skip
    return table(["where we lose: size (bound)", "best known", *runs], rows)


def draw(runs: dict[str, list[Run]], best: Any, everyone: Any, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure((10, 3.8), layout="constrained")
    left, right = figure.subplots(1, 2, sharex=True)
    times = np.geomspace(1e-3, 10, 200)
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
