"""Our bounds and proofs checked against CP-SAT, on graphs too large for brute force."""

import random
from argparse import Namespace
from collections import Counter
from typing import Any

import networkx as nx
from tqdm import tqdm

import netalliance as na
from benchmarks import rivals
from benchmarks.common import own_process, table
from netalliance.model.problem import pose
from netalliance.proofs.program import Program
from netalliance.search.state import Search

FAMILIES = (
    lambda n, rng: nx.gnm_random_graph(n, rng.randint(2 * n, 4 * n), seed=rng),
    lambda n, rng: nx.powerlaw_cluster_graph(n, rng.randint(2, 5), rng.random(), seed=rng),
    lambda n, rng: nx.barabasi_albert_graph(2 * n, rng.randint(2, 3), seed=rng),
    lambda n, rng: nx.random_geometric_graph(2 * n, rng.uniform(0.15, 0.25), seed=rng),
    lambda n, rng: nx.watts_strogatz_graph(n, rng.choice((6, 8)), 0.3, seed=rng),
    lambda n, rng: nx.random_regular_graph(rng.randint(5, 6), n // 4 * 2 + 12, seed=rng),
)
# Weights and costs, all of which CP-SAT can be given exactly.
AMOUNTS = (
    lambda rng: rng.randint(1, 9),
    lambda rng: rng.choice((0, 1, 1, 2)),
    lambda rng: rng.randint(1, 4) / 10,
    lambda rng: round(10 ** rng.uniform(0, 5)),
)
# HiGHS takes a moment to start, so on its own it gets one graph in so many.
PROGRAM_EVERY = 5
# Costs that are not whole are compared within this factor.
TIE = 1 + 1e-9


def run(options: Namespace) -> list[str]:
    graphs = 2 if options.quick else 240
    return [
        _check("plain", graphs, options.seed, mixed=False),
        _check("with weights, arcs and costs", graphs, options.seed, mixed=True),
        _check("other kinds, and connected", graphs // 2, options.seed, mixed=False, kinds=True),
        _check("all of these at once", graphs // 2, options.seed, mixed=True, kinds=True),
    ]


def _check(title: str, graphs: int, seed: int, mixed: bool, kinds: bool = False) -> str:
    rng = random.Random(seed)
    counts: dict[str, Counter[str]] = {}
    with own_process() as process:
        for i in tqdm(range(graphs), "proofs", leave=False, disable=None):
            G = FAMILIES[i % len(FAMILIES)](rng.randint(30, 60), rng)
            seeds, k = rng.sample(list(G), rng.choice((0, 1, 1, 1, 2))), rng.choice((-1, 0, 0, 1))
            seeds = [v for v in seeds if G.degree[v]]
            G, meaning = _mix(G, rng) if mixed else (G, {})
            if kinds:
                seeds = _vary(G, seeds, meaning, rng)
            theirs = process.submit(rivals.cpsat, G, seeds, 2, 4, k=k, **meaning).result()
            try:
                ours = _ours(G, seeds, {"k": k, **meaning}, i)
            except nx.NetworkXUnfeasible:
                assert not theirs.history, f"graph {i} has an alliance"
                continue
            for name, (cost, bound) in ours.items():
                assert bound <= theirs.size * TIE and theirs.bound <= cost * TIE, (
                    f"{name} is wrong on graph {i}"
                )
                proved = cost == bound
                counts.setdefault(name, Counter()).update(
                    {"graphs": 1, "proved": proved, "by both": proved and theirs.proved}
                )
    rows = [[name, *map(int, count.values())] for name, count in counts.items()]
    return table([f"no bound contradicts CP-SAT, {title}", "graphs", "proved", "by both"], rows)


def _mix(G: nx.Graph, rng: random.Random) -> tuple[nx.Graph, dict[str, Any]]:
    """The graph with one or more of weights, arcs and costs, and the arguments that say so."""
    weights, arcs, costs = map(int, f"{rng.randint(1, 7):03b}")
    meaning: dict[str, Any] = {}
    if arcs:
        G, meaning["direction"] = G.to_directed(), rng.choice(("in", "out"))
        G.remove_edges_from([arc for arc in G.edges if rng.random() < 0.2])
    if weights:
        draw, meaning["weight"] = rng.choice(AMOUNTS), "weight"
        nx.set_edge_attributes(G, {edge: draw(rng) for edge in G.edges}, "weight")
    if costs:
        draw = rng.choice(AMOUNTS)
        meaning["cost"] = {v: draw(rng) for v in G}
    return G, meaning


def _vary(G: nx.Graph, seeds: list[int], meaning: dict[str, Any], rng: random.Random) -> list[int]:
    """Add another kind, domination or connection to the meaning, and return the seeds for it."""
    kind, dominating = rng.choice(("defensive", "offensive", "powerful")), rng.random() < 0.5
    if kind != "defensive" or dominating:
        meaning |= {"kind": kind, "dominating": dominating}
        return seeds
    meaning["connected"] = True
    G.remove_edges_from([edge for *edge, weight in G.edges(data="weight") if weight == 0])
    return rng.sample(list(G), rng.choice((2, 3)))


def _ours(
    G: nx.Graph, seeds: list[int], meaning: dict[str, Any], i: int
) -> dict[str, tuple[float, float]]:
    """The cost and the bound that each way of asking gives."""
    calls = {
        "default call": {},
        '`"exact"`, 2 s': {"method": "exact", "time_limit": 2},
        "3 ms on two cores": {"time_limit": 0.003, "n_jobs": 2},
    }
    found, rule = (
        {},
        {name: value for name, value in meaning.items() if name not in ("cost", "connected")},
    )
    for name, arguments in calls.items():
        result = na.solve(G, containing=seeds, seed=i, **meaning, **arguments)
        assert not na.deficits(G, result.nodes, **rule)
        found[name] = result.cost, result.lower_bound
    if i % PROGRAM_EVERY == 0:
        problem = pose(G, **rule, cost=meaning.get("cost"))
        search = Search(problem.instance(seeds, connected="connected" in meaning), i, seconds=2)
        search.begin("local")
        Program(search).run()
        unit = problem.costs.unit if problem.costs else 1
        bound = search.cost if search.proved else search.lower_bound
        found["HiGHS with row generation, 2 s"] = search.cost * unit, bound * unit
    return found
