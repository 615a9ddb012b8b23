"""The networkx backend beside networkx's own functions, and what it costs other programs."""

import os
import subprocess
import sys
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

import networkx as nx
from networkx import approximation

from benchmarks import networks
from benchmarks.common import table, timed

PUBLISHED = ("jazz", "cora", "power")
GENERATED = ("les-miserables", "clustered")
# Each function, and whether it is asked with weights. Older releases of networkx lack the second.
FUNCTIONS = (
    (nx.dominating_set, False),
    (getattr(nx, "connected_dominating_set", None), False),
    (approximation.min_weighted_dominating_set, True),
    (approximation.min_weighted_vertex_cover, True),
    (approximation.maximum_independent_set, False),
)
CONNECTIVITY = """
import time, networkx as nx
G = nx.random_regular_graph(6, {n}, seed=0)
started = time.process_time()
nx.edge_connectivity(G)
print(time.process_time() - started)
"""


def run(options: Namespace) -> list[str]:
    names = GENERATED[:1] if options.quick else PUBLISHED if options.networks else GENERATED
    graphs = {name: _giant(networks.graph(options.networks, name)) for name in names}
    rows = [
        [f"`{function.__name__}`", name, *_compared(function, G, weighted)]
        for function, weighted in FUNCTIONS
        if function is not None
        for name, G in graphs.items()
    ]
    header = ["function", "network", "networkx", "seconds", "netalliance", "seconds"]
    return [table(header, rows), _connectivity(options.quick)]


def _giant(G: nx.Graph) -> nx.Graph:
    """The largest component, with a weight from 1 to 100 on each vertex."""
    G = G.subgraph(max(nx.connected_components(G), key=len)).copy()
    nx.set_node_attributes(G, networks.meaning("costs", max(G) + 1)["cost"], "cost")
    return G


def _compared(function: Callable[..., Any], G: nx.Graph, weighted: bool) -> list[str]:
    call = partial(function, G, "cost") if weighted else partial(function, G)
    cells = []
    for keywords in ({}, {"backend": "netalliance"}):
        try:
            nodes, seconds = timed(call, **keywords)
        except RecursionError:
            cells += ["RecursionError", ""]
        else:
            total = sum(G.nodes[v]["cost"] for v in nodes) if weighted else len(nodes)
            cells += [f"{total:,}", f"{seconds:.3f}"]
    return cells


def _connectivity(quick: bool) -> str:
    """In new processes, so that loading the backend counts."""
    command = [sys.executable, "-c", CONNECTIVITY.format(n=20 if quick else 1000)]
    seconds: dict[str, list[float]] = {"": [], "netalliance": []}
    for _ in range(1 if quick else 5):
        for priority, times in seconds.items():
            environment = os.environ | {"NETWORKX_BACKEND_PRIORITY": priority}
            times.append(float(subprocess.check_output(command, env=environment)))
    rows = [[priority or "none", f"{min(times):.3f}"] for priority, times in seconds.items()]
    return table(["`NETWORKX_BACKEND_PRIORITY`", "seconds for `edge_connectivity`"], rows)
