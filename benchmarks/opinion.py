"""A second opinion, to show the search's blind spots: alliances made of whole communities.

The Louvain method cuts the network into communities. From that of the seed, the one that is most
tied to those chosen joins them, until the seed survives peeling. This uses no walk and no price.
"""

import random
from argparse import Namespace
from typing import Any

import numpy as np
from scipy import sparse

import netalliance as na
from benchmarks import calls, networks, simple
from benchmarks.common import geometric_mean, table

# The communities that join between two peelings / those chosen so far.
STEP = 0.2
# A size counts as a win below this share of the default call's.
WIN = 0.99


def run(options: Namespace) -> list[str]:
    """Each network's first open query in the tables."""
    queries: dict[str, calls.Query] = {}
    for query in (query for name in options.tables for query in calls.read(name)):
        plain = (query.reading, query.question, len(query.seeds)) == ("plain", "defensive", 1)
        if plain and query.bound < (query.best or np.inf):
            queries.setdefault(query.network, query)
    sizes = {}
    for query in list(queries.values())[: 1 if options.quick else None]:
        A = networks.matrix(options.networks, query.network)
        G, asked = na.prepare(A), {"containing": query.seeds, "seed": options.seed}
        start = of_communities(A + A.T, *query.seeds, options.seed).tolist()
        assert na.is_strong_defensive_alliance(G, start)
        polished = na.solve(G, initial=start, **asked)
        sizes[query] = len(na.solve(G, **asked)), len(start), len(polished)
    ours, *others = np.array(list(sizes.values())).T
    names = "communities", "the default call from there"
    rows = [
        [name, f"{geometric_mean(theirs / ours):.2f}", np.count_nonzero(theirs < WIN * ours)]
        for name, theirs in zip(names, others, strict=True)
    ]
    wins = [[query, *found] for query, found in sizes.items() if min(found) < WIN * found[0]]
    return [
        table([f"{len(sizes)} networks", "size ÷ the default call's", "wins by over 1%"], rows),
        table(["where it wins", "default call", *names], wins),
    ]


def of_communities(A: sparse.csr_array, v: int, seed: int) -> Any:
    """The smallest alliance around v that any level of the communities gives."""
    import igraph

    A = sparse.csr_array(A != 0, dtype=np.int64)
    need = (A.sum(axis=1) + 1) // 2
    rows = sparse.csr_array(A - sparse.diags_array(need, dtype=np.int64))
    igraph.set_random_number_generator(random.Random(seed))
    network = igraph.Graph(A.shape[0], np.transpose(sparse.triu(A).nonzero()))
    found = []
    for level in network.community_multilevel(return_levels=True):
        inside, joined = _grown(A, need, np.array(level.membership), v)
        order = [u for u in np.lexsort((-need, -joined)) if inside[u] and u != v]
        found.append(np.flatnonzero(simple.pruned(rows, 0, inside, order)))
    return min(found, key=len)


def _grown(A: sparse.csr_array, need: Any, community: Any, v: int) -> tuple[Any, Any]:
    """An alliance of the first communities that hold one around v, and each vertex's round."""
    volume, joined = np.bincount(community, need), np.full(community.max() + 1, np.inf)
    joined[community[v]] = rounds = 0
    while True:
        inside = chosen = joined[community] <= rounds
        ties = support = A @ chosen.astype(np.int64)
        while inside[v] and (short := inside & (support < need)).any():
            inside, support = inside & ~short, support - A[np.flatnonzero(short)].sum(axis=0)
        if inside[v]:
            return inside, joined[community]
        tied = np.bincount(community, ties * ~chosen) / volume.clip(1)
        count = 1 + int(STEP * np.count_nonzero(joined <= rounds))
        best, rounds = np.argsort(-tied)[:count], rounds + 1
        joined[best[tied[best] > 0]] = rounds
