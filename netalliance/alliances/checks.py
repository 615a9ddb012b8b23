"""Is this set an alliance? These read only the set's own edges, and share no code with a search."""

from collections import Counter
from collections.abc import Hashable
from typing import Any

import networkx as nx

from netalliance.model.graph import (
    GraphLike,
    PreparedGraph,
    node_list,
    prepare,
    to_labels,
    to_vertices,
)
from netalliance.model.problem import Need, Rule, Share, make_rule


def is_strong_defensive_alliance(G: GraphLike, nodes: Any) -> bool:
    """Whether ``nodes`` is not empty and each member has at least half its neighbours inside.

    Parameters
    ----------
    G : networkx graph, SciPy sparse matrix or PreparedGraph
    nodes : iterable of nodes

    Raises
    ------
    NodeNotFound
        If one of ``nodes`` is not in ``G``.

    Examples
    --------
    >>> G = nx.cycle_graph(5)
    >>> na.is_strong_defensive_alliance(G, {0, 1}), na.is_strong_defensive_alliance(G, {0, 2})
    (True, False)
    """
    return is_defensive_alliance(G, nodes, k=0)


def is_defensive_alliance(G: GraphLike, nodes: Any, k: int = -1) -> bool:
    """Whether ``nodes`` is a defensive k-alliance.

    It must not be empty, and each member needs at least ``k`` more neighbours inside than outside.

    Parameters
    ----------
    G : networkx graph, SciPy sparse matrix or PreparedGraph
    nodes : iterable of nodes
    k : int, default -1
        -1 is the plain defensive alliance, where a member counts itself; 0 is the strong one.

    Raises
    ------
    NodeNotFound
        If one of ``nodes`` is not in ``G``.

    Examples
    --------
    >>> G = nx.petersen_graph()
    >>> na.is_defensive_alliance(G, {0, 1}), na.is_defensive_alliance(G, {0, 1}, k=0)
    (True, False)
    """
    lacking = _shortfalls(G, nodes, make_rule(k=-1 if k is None else k))
    return bool(lacking) and max(lacking.values()) <= 0


def deficits(
    G: GraphLike, nodes: Any, *, k: int | None = None, fraction: Share = None, need: Need = None
) -> Counter[Hashable]:
    """The members who are short of neighbours inside, and by how many.

    Parameters
    ----------
    G : networkx graph, SciPy sparse matrix or PreparedGraph
    nodes : iterable of nodes
    k, fraction, need : optional
        The rule, as in :func:`solve`.

    Returns
    -------
    collections.Counter
        ``{member: neighbours it lacks}``, empty for an alliance. A member who lacks none is not
        listed, and looking it up gives 0.

    Raises
    ------
    NodeNotFound
        If one of ``nodes`` is not in ``G``.

    Examples
    --------
    >>> na.deficits(nx.star_graph(6), [0, 1])
    Counter({0: 2})
    """
    lacking = _shortfalls(G, nodes, make_rule(k, fraction, need))
    return Counter({node: short for node, short in lacking.items() if short > 0})


def _shortfalls(G: GraphLike, nodes: Any, rule: Rule) -> dict[Hashable, int]:
    if nodes is None:
        raise TypeError("nodes must be a node or an iterable of nodes, not None")
    graph = G if isinstance(G, nx.Graph) else prepare(G)
    members = node_list(graph, nodes, "nodes")
    inside = set(members)
    result = {}
    for node in members:
        around = _neighbours(graph, node)
        result[node] = rule.for_node(node, len(around)) - len(around & inside)
    return result


def _neighbours(graph: "nx.Graph | PreparedGraph", node: Hashable) -> set[Hashable]:
    if isinstance(graph, PreparedGraph):
        (v,) = to_vertices(graph, node, "nodes")
        return set(to_labels(graph, graph._indices[graph._indptr[v] : graph._indptr[v + 1]]))
    return set(nx.all_neighbors(graph, node)) - {node}
