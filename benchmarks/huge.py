"""Networks of ten million edges, and of a million vertices, beside another version if given."""

import tempfile
from argparse import Namespace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

import netalliance as na
from benchmarks import generators
from benchmarks.common import own_process, peak_bytes, table, timed

QUANTILES = (0.3, 0.75, 0.98)  # of degree, for the seed vertices
GLOBAL = {
    "global defensive": {"dominating": True},
    "global offensive": {"kind": "offensive", "dominating": True},
    "positive influence": {"kind": "powerful", "dominating": True, "fraction": 0.5},
}


def run(options: Namespace) -> list[str]:
    n, scale = (2000, 0.01) if options.quick else (1_000_000, 1)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph.npz")

        def cells(checkout: Path | None, **arguments: Any) -> str:
            if options.quick:
                arguments.setdefault("time_limit", 0.1)
            with own_process(checkout) as process:
                return process.submit(_call, path, seed=options.seed, **arguments).result()

        calls: dict[str, Any] = {
            "default call": {},
            f"{5 * scale:g} s, two cores": {"time_limit": 5 * scale, "n_jobs": 2},
        }
        long = {f"{30 * scale:g} s, two cores": {"time_limit": 30 * scale, "n_jobs": 2}}
        columns = [(name, None, call) for name, call in (calls | long).items()]
        if options.earlier:
            earlier = {"default call": {}} | long
            columns += [(f"earlier: {name}", options.earlier, c) for name, c in earlier.items()]
        columns = [column for column in columns if not set(column[0].split()) & {*options.without}]
        rows = []
        for make, size in ((generators.friends, n), (generators.teams, n * 2 // 5)):
            sparse.save_npz(path, A := make(size, options.seed), compressed=False)
            degree = np.diff(A.indptr)
            ranked = np.argsort(degree, kind="stable")[np.count_nonzero(degree < 3) :]
            for quantile in QUANTILES[: 1 if options.quick else None]:
                v = int(ranked[int(quantile * len(ranked))])
                title = f"{make.__name__}, {A.nnz // 2:,} edges, degree {degree[v]}"
                rows.append([title, *(cells(at, containing=v, **call) for _, at, call in columns)])
        seeded = table(["around a vertex", *(name for name, *_ in columns)], rows)

        sparse.save_npz(path, generators.regular(n, 6, options.seed), compressed=False)
        rows = [["default call", cells(None)], ["… `n_jobs=2`", cells(None, n_jobs=2)]]
        rows += [["earlier: default call", cells(options.earlier)]] if options.earlier else []
        rows += [[name, cells(None, **kind)] for name, kind in GLOBAL.items()][
            : 1 if options.quick else None
        ]
    return [seeded, table([f"6-regular, {n:,} vertices", "size, time, peak memory"], rows)]


def _call(path: Path, **arguments: Any) -> str:
    G = na.prepare(sparse.load_npz(path))
    result, seconds = timed(na.solve, G, **arguments)
    peak = peak_bytes()
    rule = {
        name: arguments[name] for name in ("kind", "dominating", "fraction") if name in arguments
    }
    assert not na.deficits(G, result.nodes, **rule)
    return f"{result.cost:,} in {seconds:.1f} s, {peak / 1e9:.1f} GB"
