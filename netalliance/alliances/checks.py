"""Is this set an alliance? These share the gate with the searches, and nothing after it."""

import math
import sys
from collections import Counter
from collections.abc import Hashable
from itertools import compress
from typing import Any

import networkx as nx

from netalliance.model.graph import Cost, GraphLike, Weight
from netalliance.model.prepared import node_list, to_vertices
from netalliance.model.problem import pose
from netalliance.model.rule import Need, Share, make_rule, needs


def is_strong_defensive_alliance(
    G: GraphLike,
    nodes: Any,
    *,
    weight: Weight = None,
    direction: str | None = None,
    cost: Cost = None,
) -> bool:
    """Whether ``nodes`` is not empty and each member has at least half its neighbours inside.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
    nodes : iterable of nodes
    weight, direction, cost : optional
        As in :func:`solve`. Costs are checked, but cannot change the answer.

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
    return is_defensive_alliance(G, nodes, 0, weight=weight, direction=direction, cost=cost)


def is_defensive_alliance(
    G: GraphLike,
    nodes: Any,
    k: float = -1,
    *,
    weight: Weight = None,
    direction: str | None = None,
    cost: Cost = None,
) -> bool:
    """Whether ``nodes`` is a defensive k-alliance.

    It must not be empty, and each member needs at least ``k`` more neighbours inside than outside.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
    nodes : iterable of nodes
    k : number, default -1
        -1 is the plain defensive alliance, where a member counts itself; 0 is the strong one.
    weight, direction, cost : optional
        As in :func:`solve`. Costs are checked, but cannot change the answer.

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
    lacking = _shortfalls(G, nodes, -1 if k is None else k, None, None, weight, direction, cost)
    return bool(lacking) and max(lacking.values()) <= 0


def deficits(
    G: GraphLike,
    nodes: Any,
    *,
    k: float | None = None,
    fraction: Share = None,
    need: Need = None,
    weight: Weight = None,
    direction: str | None = None,
    cost: Cost = None,
) -> Counter[Hashable]:
    """The members who are short of support inside, and by how much.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
    nodes : iterable of nodes
    k, fraction, need, weight, direction, cost : optional
        As in :func:`solve`. Costs are checked, but cannot change the answer.

    Returns
    -------
    collections.Counter
        ``{member: the neighbours, or the weight, that it lacks}``, empty for an alliance. A member
        who lacks none is not listed, and looking it up gives 0.

    Raises
    ------
    NodeNotFound
        If one of ``nodes`` is not in ``G``.

    Examples
    --------
    >>> na.deficits(nx.star_graph(6), [0, 1])
    Counter({0: 2})
    """
    lacking = _shortfalls(G, nodes, k, fraction, need, weight, direction, cost)
    return Counter({node: short for node, short in lacking.items() if short > 0})


def _shortfalls(
    G: GraphLike,
    nodes: Any,
    k: float | None,
    fraction: Share,
    need: Need,
    weight: Weight,
    direction: str | None,
    cost: Cost,
) -> dict[Hashable, Any]:
    """What each member lacks, which is at most 0 for one who passes."""
    if nodes is None:
        raise TypeError("nodes must be a node or an iterable of nodes, not None")
    simple = weight is None and direction is None and cost is None
    if simple and isinstance(G, nx.Graph):  # only the members' edges are read
        rule = make_rule(k, fraction, need).resolved(G, G)
        inside = dict.fromkeys(node_list(G, nodes, "nodes"))
        rows = ((node, set(nx.all_neighbors(G, node)) - {node}) for node in inside)
        return {
            node: rule.for_node(node).for_degree(len(row)) - len(inside.keys() & row)
            for node, row in rows
        }
    problem = pose(G, k, fraction, need, weight, direction, cost)
    graph, weights = problem.graph, problem.graph._weights
    members = to_vertices(graph, nodes, "nodes").tolist()
    chosen = set(members)
    # Only the gate's rounding can say on which side of the tolerance a member falls.
    rounded = None if weights is None or weights.whole else needs(graph, problem.rule)
    lacking: dict[Hashable, Any] = {}
    for v in members:
        node, row = graph._labels[v], slice(graph._indptr[v], graph._indptr[v + 1])
        neighbours = graph._indices[row].tolist()
        total: Any
        have: Any
        if weights is None:
            total, have = len(neighbours), len(chosen.intersection(neighbours))
        else:
            takes = weights.take[row].tolist()
            total, have = sum(takes), sum(compress(takes, map(chosen.__contains__, neighbours)))
            passes = rounded is not None and have >= rounded[v]
            total, have = weights.amount(v, total), weights.amount(v, have)
        lack = problem.rule.for_node(node).demand(total) - have
        if rounded is None:
            lacking[node] = math.ceil(lack)  # whole weights can only make up a whole lack
        else:
            lacking[node] = 0 if passes else float(min(max(lack, math.ulp(0)), sys.float_info.max))
    return lacking
