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
import cProfile, pstats, time, networkx as nx
G = nx.random_regular_graph(6, {n}, seed=0)
started = time.process_time()
nx.edge_connectivity(G)
print(time.process_time() - started)
profile = cProfile.Profile()
profile.runcall(nx.edge_connectivity, G)
print(pstats.Stats(profile).total_calls)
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
    command = [sys.executable, "-c", CONNECTIVITY.format(n=20 if quick else 500)]
    runs: dict[str, list[tuple[float, int]]] = {"": [], "netalliance": []}
    for _ in range(1 if quick else 15):
        for priority, seen in runs.items():
            environment = os.environ | {"NETWORKX_BACKEND_PRIORITY": priority}
            seconds, calls = subprocess.check_output(command, env=environment).split()
            seen.append((float(seconds), int(calls)))
    rows = [[name or "unset", f"{min(x)[0]:.3f}", f"{min(x)[1]:,}"] for name, x in runs.items()]
    header = ["`NETWORKX_BACKEND_PRIORITY`", "`edge_connectivity`, least seconds", "function calls"]
    return table(header, rows)
