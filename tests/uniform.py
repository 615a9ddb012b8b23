"""Random regular graphs that are all equally likely."""

import networkx as nx
import numpy as np


def uniform_regular_graph(K, n, rng):
    """By rejection. networkx's generator is not uniform enough: it makes extra triangles."""
    while True:
        ends = np.sort(rng.permutation(np.repeat(np.arange(n), K)).reshape(-1, 2))
        if (ends[:, 0] < ends[:, 1]).all() and len(set((ends @ [n, 1]).tolist())) == len(ends):
            return nx.Graph(ends.tolist())
