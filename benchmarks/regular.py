"""The paper's Table I, and random graphs of mixed degrees."""

import subprocess
import tempfile
from argparse import Namespace
from collections import defaultdict
from pathlib import Path

import networkx as nx
import numpy as np
from tqdm import tqdm

import netalliance as na
from benchmarks.common import PAPER_SETTING, configuration, table, timed

# Xu, Yeung, Zhou and Saad (2018), Table I: the mean over 50 graphs of 10,000 vertices.
PUBLISHED = {5: 0.126, 6: 0.062, 7: 0.237, 8: 0.159, 9: 0.295, 10: 0.227}
PROFILES = {
    "5 and 7": {5: 1.0, 7: 1.0},
    "5 to 10": dict.fromkeys(range(5, 11), 1.0),
    "d⁻³, 7 to 40": {d: d**-3.0 for d in range(7, 41)},
}


def plain_clamp(program: Path, G: nx.Graph, density: float, seed: int) -> tuple[int, float]:
    """The size and the seconds that the baseline reports, which leave out reading the file."""
    with tempfile.TemporaryDirectory() as folder:
        nx.write_edgelist(G, f"{folder}/edges", data=False)
        command = [str(program.resolve()), f"{folder}/edges", str(density), str(seed)]
        size, seconds, _ = subprocess.check_output(command, text=True).split()
    return int(size), float(seconds)


def measure(G: nx.Graph, **arguments: object) -> tuple[int, float]:
    nodes, seconds = timed(na.strong_defensive_alliance, G, **arguments)
    assert na.is_strong_defensive_alliance(G, nodes)
    return len(nodes), seconds


def run(options: Namespace) -> list[str]:
    n, limit = (400, 0.1) if options.quick else (10_000, 30)
    graphs, slow = (1, 1) if options.quick else (options.graphs, options.slow_graphs)
    degrees = [5, 8] if options.quick else list(PUBLISHED)
    runs: dict[str, dict[int, list[tuple[int, float]]]] = defaultdict(lambda: defaultdict(list))
    cases = [(K, i) for K in degrees for i in range(graphs)]
    for K, i in tqdm(cases, "regular", leave=False, disable=None):
        seed = 10_000 * (options.seed + 1) + 100 * i + K
        G, rho = nx.random_regular_graph(K, n, seed=seed), na.theory.regular(K).rho_o
        if i < slow:
            runs['`"anneal"`'][K].append(measure(G, method="anneal", seed=seed))
            if options.baseline:
                runs["plain C++"][K].append(plain_clamp(options.baseline, G, rho, seed))
        paper = measure(G, method="clamp", seed=seed, density=rho, **PAPER_SETTING)
        runs['`"clamp"`, the paper\'s setting'][K].append(paper)
        runs["default call"][K].append(measure(G, seed=seed))
        if i < slow:
            long = measure(G, seed=seed, time_limit=limit, n_jobs=2)
            runs[f"`time_limit={limit}, n_jobs=2`"][K].append(long)
    densities = [
        ["theory, ρ_o", "", *(f"{na.theory.regular(K).rho_o:.4f}" for K in degrees)],
        ["the paper's Table I", 50, *(PUBLISHED[K] for K in degrees)],
    ]
    seconds = []
    for name, by_degree in runs.items():
        means = np.mean([by_degree[K] for K in degrees], axis=1)
        count = len(by_degree[degrees[0]])
        densities.append([name, count, *(f"{size / n:.4f}" for size in means[:, 0])])
        seconds.append([name, count, *(f"{time:.2f}" for time in means[:, 1])])
    columns = ["graphs", *(f"K = {K}" for K in degrees)]
    return [
        table([f"mean density, N = {n:,}", *columns], densities),
        table(["mean seconds", *columns], seconds),
        _mixed(n, graphs, limit / 6, options),
    ]


def _mixed(n: int, graphs: int, limit: float, options: Namespace) -> str:
    rng, rows = np.random.default_rng(options.seed), []
    for name, profile in list(PROFILES.items())[: 1 if options.quick else None]:
        shares = np.array(list(profile.values())) / sum(profile.values())
        matrices = [
            configuration(rng.choice(list(profile), n, p=shares), rng) for _ in range(graphs)
        ]
        size, seconds = np.mean([measure(A, seed=i) for i, A in enumerate(matrices)], axis=0)
        longer = np.mean([measure(A, time_limit=limit, n_jobs=2)[0] for A in matrices])
        rho = na.theory.ensemble(profile, seed=0).rho_o
        densities = (f"{density:.4f}" for density in (rho, size / n, longer / n))
        rows.append([name, graphs, *densities, f"{seconds:.2f}"])
    return table(
        ["degrees", "graphs", "ρ_o", "default call", f"{limit:g} s, two cores", "default call, s"],
        rows,
    )
