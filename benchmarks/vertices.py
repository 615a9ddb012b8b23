"""An alliance for every vertex: the gain from a second core, and the loss to single queries."""

import random
from argparse import Namespace

import numpy as np

import netalliance as na
from benchmarks.common import network, table, timed

SAMPLE = 300


def run(options: Namespace) -> list[str]:
    name = "hep-th" if options.networks else "karate" if options.quick else "geometric"
    G = network(options.networks, name)
    one, alone = timed(na.alliances_by_vertex, G, seed=options.seed)
    two, together = timed(na.alliances_by_vertex, G, seed=options.seed, n_jobs=2)
    assert one == two
    prepared = na.prepare(G)
    sample = random.Random(options.seed).sample(list(G), min(SAMPLE, len(G)))
    ratio = np.array(
        [len(one[v]) / len(na.solve(prepared, containing=v, seed=v).nodes) for v in sample]
    )
    rows = [
        ["one core", f"{alone:.1f} s"],
        ["two cores, with starting the workers", f"{together:.1f} s"],
        ["gain", f"{alone / together:.2f}"],
        [f"size ÷ a single query's, mean over {len(sample)} vertices", f"{ratio.mean():.3f}"],
        ["share within 10%", f"{np.mean(ratio <= 1.1):.1%}"],
        ["worst", f"{ratio.max():.2f}"],
    ]
    return [table([f"{name}, {len(G):,} vertices", ""], rows)]
