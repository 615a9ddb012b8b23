"""The entry point ``networkx.backends``: five of networkx's functions, and its dispatcher's hooks.

networkx takes each name here for a function that we serve. With automatic dispatch it loads this
module for a call of any function, so netalliance itself is imported only when there is work for it.
"""

import math
from collections.abc import Hashable, Mapping, Sequence
from numbers import Real
from typing import Any

import networkx as nx

_Nodes = set[Hashable]
_Weights = dict[Hashable, Any] | None
_KEYWORDS = ("time_limit", "seed", "n_jobs")


def dominating_set(G: nx.Graph, start_with: Hashable = None, **keywords: Any) -> _Nodes:
    if start_with is None:
        return _search("dominating_set", G, keywords).nodes
    if start_with not in G:
        raise nx.NetworkXError(f"node {start_with} is not in G")
    return _search("dominating_set", G, keywords, containing=[start_with]).nodes


def connected_dominating_set(G: nx.Graph, **keywords: Any) -> _Nodes:
    if len(G) and not nx.is_connected(G):
        raise nx.NetworkXError("G must be a connected graph")
    return _search("dominating_set", G, keywords, connected=True).nodes


def min_weighted_dominating_set(G: nx.Graph, weight: Hashable = None, **keywords: Any) -> _Nodes:
    return _search("dominating_set", G, keywords, _weights(G, weight)).nodes


def min_weighted_vertex_cover(G: nx.Graph, weight: Hashable = None, **keywords: Any) -> _Nodes:
    weights = _weights(G, weight)
    found = _search("vertex_cover", _with_loops(G, True), keywords, weights)
    if found.optimal:
        return found.nodes
    # networkx promises at most twice the least weight. Its cover takes one pass, and a search that
    # is cut short might not match it.
    theirs = nx.approximation.min_weighted_vertex_cover.orig_func(G, weight)
    return min(found.nodes, theirs, key=lambda cover: _total(cover, weights))


def maximum_independent_set(G: nx.Graph, **keywords: Any) -> _Nodes:
    """The complement of a vertex cover. Like networkx, it ignores self-loops."""
    return set(G) - _search("vertex_cover", _with_loops(G, False), keywords).nodes


def _search(
    name: str, G: nx.Graph, keywords: Mapping[str, Any], weights: _Weights = None, **question: Any
) -> Any:
    """The ``Result`` of one of netalliance's functions. Without a seed, every call agrees."""
    import netalliance as na

    for keyword in keywords:
        if keyword not in _KEYWORDS:
            raise TypeError(
                f"unexpected keyword argument {keyword!r}; the backend 'netalliance' adds only "
                f"{', '.join(_KEYWORDS)}"
            )
    try:
        graph = na.prepare(G, direction="in" if G.is_directed() else None, cost=weights)
    except (TypeError, ValueError) as error:  # such as a view whose edges are seen from one end
        raise NotImplementedError(str(error)) from error
    return getattr(na, name)(graph, **{"seed": 0, **keywords}, **question, full_output=True)


def _weights(G: nx.Graph, weight: Hashable) -> _Weights:
    return None if weight is None else {v: data.get(weight, 1) for v, data in G.nodes.items()}


def _total(nodes: _Nodes, weights: _Weights) -> float:
    return len(nodes) if weights is None else math.fsum(weights[v] for v in nodes)


def _with_loops(G: nx.Graph, kept: bool) -> nx.Graph:
    """A graph in which netalliance sees just the loops of ``G``, or none.

    It would also take the node attribute ``self_loop`` for one, which means nothing to networkx.
    """
    is_marked = any("self_loop" in data for data in G.nodes.values())
    if not is_marked and (kept or not nx.number_of_selfloops(G)):
        return G
    bare = nx.Graph()
    bare.add_nodes_from(G)
    bare.add_edges_from((u, v) for u, v in G.edges() if kept or u != v)
    return bare


class _Refusal(str):
    """The reason for declining a call. It is false, since networkx 3.2 takes any text for a yes."""

    def __bool__(self) -> bool:
        return False


def can_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    G, weight = _argument(args, kwargs, 0, "G"), _argument(args, kwargs, 1, "weight")
    if not isinstance(G, nx.Graph):
        return _Refusal(f"G is a {type(G).__name__}, not a networkx graph")
    if name in ("min_weighted_dominating_set", "min_weighted_vertex_cover"):
        for node, value in (_weights(G, weight) or {}).items():
            if not (isinstance(value, Real) and not value < 0 and value < math.inf):
                return _Refusal(f"node {node!r} weighs {value!r}, not a finite number from 0 up")
    return True


def should_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """``edge_connectivity`` and ``minimum_edge_cut`` ask with ``start_with`` for any set at all."""
    has_start = name == "dominating_set" and _argument(args, kwargs, 1, "start_with") is not None
    if has_start and kwargs.keys().isdisjoint(_KEYWORDS):
        return _Refusal("a call with start_with usually wants speed, not a small set")
    return True


def _argument(args: Sequence[Any], kwargs: Mapping[str, Any], position: int, name: str) -> Any:
    return args[position] if position < len(args) else kwargs.get(name)


def convert_from_nx(G: nx.Graph, *args: Any, **kwargs: Any) -> nx.Graph:
    """The graph itself, which each call reads anew. A copy would go stale as attributes change.

    networkx is about to store what this returns in our part of the graph's cache, and would warn at
    each later use. Detached from the graph, that part is never read.
    """
    cache = getattr(G, "__networkx_cache__", None) or {}
    cache.get("backends", {}).pop("netalliance", None)
    return G


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    return result


def on_start_tests(items: Sequence[Any]) -> None:
    """Mark the one test of networkx that asserts its own greedy set."""
    import pytest

    for item in items:
        if item.name == "test_docstring_example_connected_dominating_set":
            reason = "it asserts networkx's seven vertices, where four are enough"
            item.add_marker(pytest.mark.xfail(reason=reason, raises=AssertionError, strict=True))
