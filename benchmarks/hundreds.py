"""The default call on graphs of 100 to 300 vertices, where people compare it with exact solvers.

``python -m benchmarks.hundreds`` draws the table of queries anew, with their best known sizes. The
module imports only what every release has, until it does that.
"""

import csv
import random
import sys
import time
import zlib
from argparse import Namespace
from collections.abc import Callable, Iterator
from typing import NamedTuple

import networkx as nx
import numpy as np
from tqdm import tqdm

import netalliance as na
from benchmarks import rivals
from benchmarks.common import geometric_mean, own_process, table
from benchmarks.networks import DATA

TABLE = DATA / "drawn" / "hundreds.csv"
# A random graph is cut to its 3-core, since a vertex of low degree is in a trivial alliance.
FAMILIES: dict[str, Callable[[int, int, int], nx.Graph]] = {
    "regular": lambda n, degree, seed: nx.random_regular_graph(degree, n, seed),
    "random": lambda n, degree, seed: nx.k_core(nx.gnm_random_graph(n, n * degree // 2, seed), 3),
    "preferential": lambda n, degree, seed: nx.barabasi_albert_graph(n, degree // 2, seed),
    "small-world": lambda n, degree, seed: nx.watts_strogatz_graph(n, degree // 2 * 2, 0.3, seed),
}
# The queries of each family: a kind under its strong rule, and whether a vertex must be held.
ASKED = [("defensive", True)] * 5 + [("defensive", False)] * 3
ASKED += [(kind, held) for kind in ("offensive", "powerful") for held in (True, False)]
RUNS = 2  # of each query, with different seeds
LONG_WORK, RIVAL_SECONDS, RIVAL_WORKERS = 3e9, 10, 4


class Query(NamedTuple):
    family: str
    n: int
    degree: int
    graph_seed: int
    kind: str
    vertex: int = -1  # none
    checksum: int = 0  # of the edges, since another networkx may draw other graphs
    best: int = 0
    bound: int = 0
    cpsat: int = 0
    cpsat_bound: int = 0

    def graph(self) -> nx.Graph:
        return FAMILIES[self.family](self.n, self.degree, self.graph_seed)

    @property
    def seeds(self) -> list[int]:
        return [self.vertex] * (self.vertex >= 0)


def checksum(G: nx.Graph) -> int:
    return zlib.crc32(str(sorted(map(sorted, G.edges))).encode())


def read() -> list[Query]:
    with TABLE.open(encoding="utf-8") as file:
        rows = list(csv.reader(file))[1:]
    return [Query(*(int(x) if x[-1].isdigit() else x for x in row)) for row in rows]  # type: ignore[arg-type]


def call(query: Query, seed: int) -> tuple[float, float, float]:
    """The size, the bound and the seconds of the default call."""
    G = query.graph()
    assert checksum(G) == query.checksum, f"this networkx draws another graph for {query}"
    started = time.perf_counter()
    result = na.solve(G, kind=query.kind, containing=query.seeds, seed=seed)
    seconds = time.perf_counter() - started
    assert not na.deficits(G, result.nodes, kind=query.kind) and result.nodes >= set(query.seeds)
    assert result.lower_bound <= query.best and query.bound <= result.cost, f"false bound: {query}"
    return result.cost, result.lower_bound, seconds


def run(options: Namespace) -> list[str]:
    queries = read()[: 1 if options.quick else None]
    calls = [(q, options.seed + i) for q in queries for i in range(1 if options.quick else RUNS)]
    versions = {"default call": None} | ({"earlier": options.earlier} if options.earlier else {})
    runs = {"CP-SAT": np.array([(q.cpsat, q.cpsat_bound, np.nan) for q, _ in calls])}
    for name, checkout in versions.items():
        with own_process(checkout) as process:
            done = process.map(call, *zip(*calls, strict=True))
            runs[name] = np.array(list(tqdm(done, name, len(calls), leave=False, disable=None)))
    best, kinds = np.array([q.best for q, _ in calls]), np.array([q.kind for q, _ in calls])
    rows = [_row(name, found, best) for name, found in runs.items()]
    for kind in dict.fromkeys(kinds):
        rows.append(
            _row(f"default call, {kind}", runs["default call"][kinds == kind], best[kinds == kind])
        )
    header = [
        f"{len(queries)} queries", "best known size", "worst", "proved", "bound ÷ best", "median",
        "longest",
    ]  # fmt: skip
    pairs = zip(calls, runs["default call"][:, 0], strict=True)
    apart = [[*q[:6], seed, int(size), q.best] for (q, seed), size in pairs if size != q.best]
    return [table(header, rows), table([*Query._fields[:6], "seed", "size", "best known"], apart)]


def _row(name: str, runs: np.ndarray, best: np.ndarray) -> list[str]:
    size, bound, seconds = runs.T
    times = [f"{x:.2f} s" if x >= 0 else "" for x in (np.median(seconds), seconds.max())]
    return [
        name, f"{np.mean(size <= best):.0%}", f"{max(size / best):.3f}",
        f"{np.mean(bound >= size):.0%}", f"{geometric_mean(bound / best):.2f}", *times,
    ]  # fmt: skip


def draw() -> Iterator[Query]:
    rng = random.Random(2024)
    for family in FAMILIES:
        for kind, held in ASKED:
            n, degree = (
                rng.randrange(100, 301, 50),
                rng.randint(5 if family == "regular" else 6, 10),
            )
            query = Query(family, n, degree, rng.randrange(10_000), kind)
            G = query.graph()
            yield query._replace(vertex=rng.choice(sorted(G)) if held else -1, checksum=checksum(G))


def settle(query: Query) -> Query:
    """With the better size and bound of CP-SAT and of a long search."""
    from netalliance.methods import auto
    from netalliance.model.problem import pose
    from netalliance.search.state import Search

    G = query.graph()
    with own_process() as process:
        rule = {"kind": query.kind, "k": 2 * (query.kind == "offensive")}
        rival = process.submit(
            rivals.cpsat, G, query.seeds, RIVAL_SECONDS, RIVAL_WORKERS, **rule
        ).result()
    search = Search(pose(G, kind=query.kind).instance(query.seeds), 10**6, work=LONG_WORK)
    auto.run(search)
    best, bound = min(search.cost, rival.size), max(search.lower_bound, rival.bound)
    assert bound <= best, f"false bound: {query}"
    return query._replace(
        best=int(best), bound=int(bound), cpsat=int(rival.size), cpsat_bound=int(rival.bound)
    )


if __name__ == "__main__":
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(Query._fields)
    writer.writerows(map(settle, draw()))
