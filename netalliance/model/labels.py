"""The order in which a networkx graph's nodes are numbered."""

from collections.abc import Hashable, Iterable, Sequence
from numbers import Integral
from typing import Any

import networkx as nx


def canonical_order(G: nx.Graph) -> Sequence[Hashable]:
    """The nodes in an order that owes nothing to hashing, so that a seed repeats anywhere."""
    nodes: Iterable[Any] = list(G)
    kinds = set(map(type, nodes))
    if kinds == {int} and min(nodes) == 0 and max(nodes) == len(G) - 1:
        return range(len(G))
    if kinds in ({int}, {str}):
        return tuple(sorted(nodes))
    # Labels with no order of their own keep that of the graph under any views.
    base = G
    while is_view(base) and _holds_all(under := getattr(base, "_graph", None), nodes):
        base = under
    if base is not G:
        nodes = filter(set(nodes).__contains__, base)
    return tuple(sorted(nodes, key=_sort_key))


def is_view(G: nx.Graph) -> bool:
    """Whether a graph may hide or turn the edges of another. networkx freezes every view."""
    return bool(nx.is_frozen(G)) and hasattr(G, "_graph")


def _holds_all(graph: Any, nodes: Iterable[Any]) -> bool:
    return isinstance(graph, nx.Graph) and all(node in graph for node in nodes)


def _sort_key(label: Any) -> tuple[int, Any]:
    if isinstance(label, str):
        return 1, label
    if isinstance(label, tuple):
        return 3, tuple(map(_sort_key, label))
    if isinstance(label, int | float | Integral) and label == label:
        return 0, label
    if isinstance(label, bytes):
        return 2, label
    if isinstance(label, frozenset):
        return 4, sorted(map(_sort_key, label))
    return 5, 0
