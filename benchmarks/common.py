"""Graphs, timing and tables for the parts of the suite."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import lru_cache
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse

PAPER_SETTING = {"eta": 0.005, "sweeps": 10, "damping": 0, "backtrack": 0}
OWN_NETWORKS: dict[str, Callable[[], nx.Graph]] = {
    "karate": nx.karate_club_graph,
    "les-miserables": nx.les_miserables_graph,
    "clustered": lambda: nx.powerlaw_cluster_graph(1000, 3, 0.6, seed=0),
    "geometric": lambda: nx.random_geometric_graph(2000, 0.045, seed=0),
}


def network_names(folder: Path | None) -> list[str]:
    if folder is None:
        return list(OWN_NETWORKS)
    return sorted(path.name.removesuffix(".edges.gz") for path in folder.glob("*.edges.gz"))


@lru_cache(1)
def network(folder: Path | None, name: str, directed: bool = False) -> nx.Graph:
    """A third column is a weight."""
    if folder is None:
        return nx.convert_node_labels_to_integers(OWN_NETWORKS[name]())
    kind = nx.DiGraph if directed else nx.Graph
    return nx.read_weighted_edgelist(folder / f"{name}.edges.gz", nodetype=int, create_using=kind)


def configuration(degrees: Any, rng: np.random.Generator) -> sparse.csr_array:
    """A random graph with these degrees: a pairing of stubs, with loops and repeats paired anew."""
    n = len(degrees)
    stubs = rng.permutation(np.repeat(np.arange(n, dtype=np.int32), degrees))
    pairs = stubs[: len(stubs) // 2 * 2].reshape(-1, 2)
    while True:
        keys = pairs.min(axis=1).astype(np.int64) * n + pairs.max(axis=1)
        order = np.argsort(keys)
        bad = np.union1d(order[1:][np.diff(keys[order]) == 0], np.flatnonzero(np.diff(pairs) == 0))
        if not len(bad):
            upper = sparse.csr_array((np.ones(len(pairs), bool), tuple(pairs.T)), (n, n))
            return upper + upper.T
        redo = np.union1d(bad, rng.integers(len(pairs), size=len(bad)))
        pairs[redo] = rng.permutation(pairs[redo].ravel()).reshape(-1, 2)


def own_process() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


def timed(function: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[Any, float]:
    started = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - started


def peak_bytes() -> int:
    """The most memory that this process has held."""
    if sys.platform == "linux":  # where getrusage may give the parent's peak
        return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] + ["--:"] * (len(header) - 1), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
