"""From a network as arrays to a networkx graph, or to a prepared one."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from netalliance._kernels import Ints
from netalliance.io.errors import GraphFileError, counted
from netalliance.io.fields import LARGEST, Label
from netalliance.io.network import Network, distinct_pairs
from netalliance.io.reading import Reading
from netalliance.model.amounts import agree
from netalliance.model.graph import from_arcs
from netalliance.model.labels import canonical_order
from netalliance.model.prepared import SELF_LOOP, PreparedGraph, SortedIndex

# Edges become Python objects this many at a time.
BLOCK_EDGES = 2**16
# Opposite arcs that agree on this many different weights do not do so by chance.
VARIED_WEIGHTS = 3
_MERGING = {"sum": "added up", "max": "kept the largest weights in merging", "count": "counted"}


def to_networkx(network: Network, directed: bool, reading: Reading) -> nx.Graph:
    G = nx.DiGraph() if directed else nx.Graph()
    G.add_nodes_from(network.labels)
    nx.set_node_attributes(G, network.costs, "cost")
    G.add_nodes_from((network.labels[v], {SELF_LOOP: True}) for v in network.loops.tolist())
    tails, heads, weights = _listed(network, directed, reading)
    _note_repeats(len(tails) - len(distinct_pairs(tails, heads, directed)), directed, reading)
    for start in range(0, len(tails), BLOCK_EDGES):
        reading.report("building", start / len(tails))
        block = slice(start, start + BLOCK_EDGES)
        us, vs = (map(network.labels.__getitem__, ends[block].tolist()) for ends in (tails, heads))
        if weights is None:
            G.add_edges_from(zip(us, vs, strict=True))
        else:
            _merge(G, zip(us, vs, weights[block].tolist(), strict=True), reading.repeats == "max")
    return G


def to_prepared(network: Network, direction: str | None, reading: Reading) -> PreparedGraph:
    reading.report("building", 0)
    directed = direction is not None
    tails, heads, weights = _listed(network, directed, reading)
    weights = None if reading.are_lengths else weights
    labels, order = _sorted_objects(network) if network.has_objects else _sorted(network)
    is_uniform = not network.has_objects and labels and type(labels[0]) is type(labels[-1])
    index = SortedIndex(labels) if is_uniform and type(labels) is tuple else None
    loops = network.loops
    if order is not None:
        place = np.empty(len(order), np.int32)
        place[order] = np.arange(len(order))
        tails, heads, loops = place[tails], place[heads], place[loops]
    graph = from_arcs(
        labels, tails, heads, weights, directed=directed, direction=direction,
        repeats=reading.repeats, looped=loops, index=index,
    )  # fmt: skip
    _note_repeats(len(tails) - edge_count(graph), directed, reading)
    return graph


def with_lengths(network: Network, directed: bool, reading: Reading) -> nx.Graph:
    """Every edge as it is listed, with the attribute ``length``."""
    G, labels = nx.MultiDiGraph() if directed else nx.MultiGraph(), network.labels
    tails, heads, lengths = _listed(network, directed, reading)
    assert lengths is not None
    G.add_nodes_from(labels)
    ends = (map(labels.__getitem__, end.tolist()) for end in (tails, heads))
    G.add_weighted_edges_from(zip(*ends, lengths.tolist(), strict=True), "length")
    return G


def _listed(
    network: Network, directed: bool, reading: Reading
) -> tuple[Ints, Ints, NDArray[Any] | None]:
    """The edges, or as arcs both directions of those that have none."""
    may_merge = not directed or (network.arcs is not None and not np.any(network.arcs))
    would_add = may_merge and reading.repeats is None and not reading.are_lengths
    if network.weights is not None and would_add:
        _check_mirrored(network, network.weights)
    if not directed or network.arcs is None:
        return network.tails, network.heads, network.weights
    both = ~np.broadcast_to(network.arcs, len(network.tails))
    tails, heads, weights = network.tails, network.heads, network.weights
    weights = None if weights is None else np.concatenate([weights, weights[both]])
    return np.concatenate([tails, heads[both]]), np.concatenate([heads, tails[both]]), weights


def _check_mirrored(network: Network, weights: NDArray[Any]) -> None:
    """Ask before adding up what may be one edge, listed from both of its ends."""
    forth, back, pairs = network.mutual()
    if len(forth) and agree(weights[forth], weights[back]).all():
        by_chance = np.any(network.arcs) or len(np.unique(weights[forth])) < VARIED_WEIGHTS
        if len(forth) == pairs or not by_chance:
            cause = "pairs are listed both ways with one weight, which may count once or twice"
            raise GraphFileError(cause, None, {"repeats": "max"}, {"repeats": "sum"})


def edge_count(graph: PreparedGraph) -> int:
    """The edges, or with a direction the arcs."""
    if graph._direction is None or graph._weights is None:
        return len(graph._indices) // (2 if graph._direction is None else 1)
    return int(np.count_nonzero(graph._weights.take))


def _merge(G: nx.Graph, edges: Iterator[tuple[Label, Label, Any]], largest: bool) -> None:
    for u, v, weight in edges:
        if data := G.get_edge_data(u, v):
            weight = max(weight, data["weight"]) if largest else weight + data["weight"]
        if weight > LARGEST:
            raise GraphFileError(f"the weights of edge {(u, v)!r} add up to more than a float")
        G.add_edge(u, v, weight=weight)


def _note_repeats(repeats: int, directed: bool, reading: Reading) -> None:
    if repeats:
        edges = counted(repeats, "repeated arc" if directed else "repeated or reversed edge")
        how = reading.repeats or ("" if reading.weight is None or reading.are_lengths else "sum")
        reading.note(f"{_MERGING.get(how, 'merged')} {edges}")


def _sorted(network: Network) -> tuple[Sequence[Label], list[int] | None]:
    """The labels in the order that the gate gives a graph's, and their places if any has moved."""
    labels: list[Any] = network.labels
    n, kinds = len(labels), set(map(type, labels))
    keys = [(isinstance(v, str), v) for v in labels] if len(kinds) > 1 else labels
    order = None
    if sorted(keys) != keys:  # a table's are sorted already, and then this is one pass
        order = sorted(range(n), key=keys.__getitem__)
        labels = list(map(labels.__getitem__, order))
    counting = str not in kinds and (not n or (labels[0], labels[-1]) == (0, n - 1))
    return range(n) if counting else tuple(labels), order


def _sorted_objects(network: Network) -> tuple[Sequence[Any], list[int]]:
    """The same for a DataFrame's labels of any type."""
    labels = canonical_order(nx.empty_graph(network.labels))
    places: dict[Hashable, int] = {v: place for place, v in enumerate(network.labels)}
    return labels, [places[v] for v in labels]
