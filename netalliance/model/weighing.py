"""The weight of each edge of a networkx graph, by an attribute or a function."""

from collections.abc import Callable, Hashable
from typing import Any

import networkx as nx
import numpy as np

from netalliance.model import amounts
from netalliance.model.views import is_filtered

Weigh = Callable[[Any, Any, dict[str, Any]], Any]
Weight = str | Weigh | None
Edge = tuple[Any, Any, Any]  # its ends and its weight


def weighted_edges(G: nx.Graph, weight: str | Weigh) -> list[Edge]:
    """Each edge once. Parallel edges are weighed one by one."""
    if callable(weight):
        edges = _weighed(G, weight) if G.is_directed() else _weighed_both_ways(G, weight)
        return [edge for edge in edges if edge[2] is not None]  # as in networkx, None hides one
    if isinstance(weight, bool) or not isinstance(weight, Hashable):
        raise TypeError(
            f"weight must be an edge attribute's name or a function (u, v, data), not {weight!r}"
        )
    # An undirected view of opposite arcs shows each end the data of its own arc.
    if not G.is_directed() and is_filtered(G):
        edges = _weighed_both_ways(G, lambda u, v, data: data.get(weight, 1))
    else:
        edges = [(u, v, data.get(weight, 1)) for u, v, data in G.edges(data=True)]
    if edges and not any(weight in data for _, _, data in G.edges(data=True)):
        raise ValueError(f"weight: no edge has the attribute {weight!r}")
    return edges


def _weighed(G: nx.Graph, weigh: Weigh) -> list[Edge]:
    return [(u, v, weigh(u, v, data)) for u, v, data in G.edges(data=True)]


def _weighed_both_ways(G: nx.Graph, weigh: Weigh) -> list[Edge]:
    """The edges of an undirected graph, which must weigh the same from either end.

    Otherwise the order of insertion, which decides the end that comes first, would set the weight.
    """
    edges: list[Edge] = []
    places, pairs = [], []  # of the edges whose two weights differ
    is_view = is_filtered(G)
    for row in G.edges(keys=True, data=True) if G.is_multigraph() else G.edges(data=True):
        u, v, data = row[0], row[1], row[-1]
        data_back = G.get_edge_data(v, u, *row[2:-1]) if is_view else data
        # A function may look the edge up in a table that has it in only one order.
        try:
            forth = weigh(u, v, data)
        except KeyError:
            forth = back = weigh(v, u, data_back)
        else:
            try:
                back = forth if u == v else weigh(v, u, data_back)
            except KeyError:
                back = forth
        if forth is not back and not (amounts.is_number(forth) and forth == back):
            places.append(len(edges))
            pairs += [forth, back]
        edges.append((u, v, forth))
    values = amounts.checked(
        [0 if value is None else value for value in pairs],
        lambda i: f"the weight of edge {edges[places[i // 2]][:2]!r}",
    )
    if len(unlike := np.flatnonzero(~amounts.agree(values[::2], values[1::2]))):
        (u, v, forth), back = edges[places[unlike[0]]], pairs[2 * unlike[0] + 1]
        raise ValueError(
            f"weight: the undirected edge {(u, v)!r} weighs {forth} from one end and {back} from "
            "the other. For one-sided weights pass a directed graph, such as G.to_directed(), "
            "with direction"
        )
    for place, larger in zip(places, np.maximum(values[::2], values[1::2]).tolist(), strict=True):
        edges[place] = *edges[place][:2], larger
    return edges
