"""Views of networkx graphs: what lies under one, and whether its filter treats both ends alike.

networkx has no public way to ask. Where its private names are missing, a view is taken to be one
of the worst kind, which costs only time.
"""

from collections.abc import Hashable, Iterable, Mapping
from itertools import chain, pairwise
from typing import Any

import networkx as nx


def layers(G: nx.Graph) -> list[nx.Graph]:
    """G, then the graph that it is a view of, and so on. networkx freezes every view."""
    found = [G]
    while nx.is_frozen(found[-1]):
        under = vars(found[-1]).get("_graph")
        if not isinstance(under, nx.Graph) or any(under is layer for layer in found):
            break
        found.append(under)
    return found


def is_filtered(G: nx.Graph) -> bool:
    """Whether a graph works out its neighbours at each look, and so may hide some."""
    return bool(nx.is_frozen(G)) and not isinstance(next(G.adjacency(), (None, {}))[1], dict)


def refuse_one_sided(G: nx.Graph, nodes: Iterable[Hashable]) -> None:
    """Refuse a view in which an edge at one of these nodes shows from only one of its ends."""
    if not is_filtered(G) or not _may_be_one_sided(stack := layers(G)):
        return
    base = stack[-1]
    sides = [(G.succ, G.pred), (G.pred, G.succ)] if G.is_directed() else [(G.adj, G.adj)]
    for u in nodes:
        for here, there in sides:
            shown = dict.fromkeys(iter(here[u]))
            # Only the graph underneath knows of the edges that are hidden from this end.
            beneath = nx.all_neighbors(base, u) if u in base else ()
            for v in chain(shown, (v for v in beneath if v not in shown and v in G)):
                if (v in shown) != _shows(G, there[v], u):
                    edge = (u, v) if v in shown else (v, u)
                    raise ValueError(
                        f"this view of an undirected graph shows the edge {edge!r} but hides "
                        f"{edge[::-1]!r}; its filter must not depend on the order of the ends"
                    )


def _shows(G: nx.Graph, row: Mapping[Hashable, Any], u: Hashable) -> bool:
    # In networkx 3.2, a multigraph's row still holds a neighbour whose edges are all hidden.
    return u in row and (not G.is_multigraph() or len(row[u]) > 0)


def _may_be_one_sided(stack: list[nx.Graph]) -> bool:
    """False only if no layer is seen to filter the edges of an undirected graph."""
    return is_filtered(stack[-1]) or any(
        not (view.is_directed() or under.is_directed())
        and getattr(view, "_EDGE_OK", None) is not nx.filters.no_filter
        for view, under in pairwise(stack)
    )
