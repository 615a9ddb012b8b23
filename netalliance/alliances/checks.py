"""Is this set an alliance? These share the gate with the searches, and nothing after it."""

from collections import Counter
from collections.abc import Hashable
from typing import Any

import networkx as nx

from netalliance.model.graph import Cost, GraphLike, Weight
from netalliance.model.kinds import Kind, make_kind
from netalliance.model.prepared import given_set, node_list, to_labels, to_vertices
from netalliance.model.problem import Problem, pose
from netalliance.model.recall import recalls
from netalliance.model.rule import Need, Share
from netalliance.model.standing import conditions
from netalliance.model.views import refuse_one_sided


@recalls("alliance")
def is_alliance(
    G: GraphLike,
    nodes: Any,
    *,
    kind: str = "defensive",
    dominating: bool = False,
    k: float | None = None,
    fraction: Share = None,
    need: Need = None,
    weight: Weight = None,
    direction: str | None = None,
    cost: Cost = None,
) -> bool:
    """Whether ``nodes`` is an alliance of any kind, under any rule.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        It is not modified.
    nodes : iterable of nodes or Result
        The members. A :class:`Result` is judged by its own question, unless a rule is given.
    kind : {"defensive", "offensive", "powerful"}
        Who must have their need inside: the members, the outsiders whom they support, or both.
    dominating : bool
        Whether every outsider must have a supporter inside.
    k, fraction, need : optional
        The rule, as in :func:`solve`: at most one of them. By default the kind's strong one.
    weight : str or function, optional
        The edge attribute, or a function ``(u, v, data)``, by which support is counted.
    direction : {None, "in", "out"}
        Whether a vertex is supported by all its neighbours, its predecessors or its successors.
    cost : str or mapping, optional
        It is checked, but cannot change the answer.

    Returns
    -------
    bool
        False for the empty set.

    Raises
    ------
    NodeNotFound
        If one of ``nodes`` is not in ``G``.

    Examples
    --------
    >>> G = nx.path_graph(5)
    >>> na.is_alliance(G, {1, 3}), na.is_alliance(G, {1, 3}, kind="offensive", k=1)
    (False, True)
    """
    size, lacking = _shortfalls(
        G, nodes, (kind, dominating, k, fraction, need), weight, direction, cost
    )
    return size > 0 and not lacking


@recalls()
def is_strong_defensive_alliance(
    G: GraphLike,
    nodes: Any,
    *,
    dominating: bool = False,
    weight: Weight = None,
    direction: str | None = None,
    cost: Cost = None,
) -> bool:
    """Whether ``nodes`` is not empty and each member has at least half its neighbours inside.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        It is not modified.
    nodes : iterable of nodes or Result
        The members. A :class:`Result` brings its ``weight`` and ``direction``.
    dominating : bool
        Whether every outsider must have a supporter inside.
    weight : str or function, optional
        The edge attribute, or a function ``(u, v, data)``, by which support is counted.
    direction : {None, "in", "out"}
        Whether a vertex is supported by all its neighbours, its predecessors or its successors.
    cost : str or mapping, optional
        It is checked, but cannot change the answer.

    Returns
    -------
    bool
        False for the empty set.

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
    return is_defensive_alliance(
        G, nodes, 0, dominating=dominating, weight=weight, direction=direction, cost=cost
    )


@recalls()
def is_defensive_alliance(
    G: GraphLike,
    nodes: Any,
    k: float = -1,
    *,
    dominating: bool = False,
    weight: Weight = None,
    direction: str | None = None,
    cost: Cost = None,
) -> bool:
    """Whether ``nodes`` is a defensive k-alliance.

    It must not be empty, and each member needs at least ``k`` more neighbours inside than outside.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        It is not modified.
    nodes : iterable of nodes or Result
        The members. A :class:`Result` brings its ``weight`` and ``direction``.
    k : number, default -1
        -1 is the plain defensive alliance, where a member counts itself; 0 is the strong one.
    dominating : bool
        Whether every outsider must have a supporter inside.
    weight : str or function, optional
        The edge attribute, or a function ``(u, v, data)``, by which support is counted.
    direction : {None, "in", "out"}
        Whether a vertex is supported by all its neighbours, its predecessors or its successors.
    cost : str or mapping, optional
        It is checked, but cannot change the answer.

    Returns
    -------
    bool
        False for the empty set.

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
    k = -1 if k is None else k
    return is_alliance(
        G, nodes, dominating=dominating, k=k, weight=weight, direction=direction, cost=cost
    )


@recalls("alliance")
def deficits(
    G: GraphLike,
    nodes: Any,
    *,
    kind: str = "defensive",
    dominating: bool = False,
    k: float | None = None,
    fraction: Share = None,
    need: Need = None,
    weight: Weight = None,
    direction: str | None = None,
    cost: Cost = None,
) -> Counter[Hashable]:
    """Who is short of support inside a set, and by how much.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        It is not modified.
    nodes : iterable of nodes or Result
        The members. A :class:`Result` is judged by its own question, unless a rule is given.
    kind : {"defensive", "offensive", "powerful"}
        Who must have their need inside: the members, the outsiders whom they support, or both.
    dominating : bool
        Whether every outsider must have a supporter inside.
    k, fraction, need : optional
        The rule, as in :func:`solve`: at most one of them. By default the kind's strong one.
    weight : str or function, optional
        The edge attribute, or a function ``(u, v, data)``, by which support is counted.
    direction : {None, "in", "out"}
        Whether a vertex is supported by all its neighbours, its predecessors or its successors.
    cost : str or mapping, optional
        It is checked, but cannot change the answer.

    Returns
    -------
    collections.Counter
        ``{vertex: the neighbours, or the weight, that it lacks}``, empty for an alliance. A vertex
        who lacks none is not listed, and looking it up gives 0. Outsiders are listed if the kind
        asks something of them. One who lacks only a supporter lacks the weight of its lightest.

    Raises
    ------
    NodeNotFound
        If one of ``nodes`` is not in ``G``.

    Examples
    --------
    >>> na.deficits(nx.star_graph(6), [0, 1])
    Counter({0: 2})
    """
    rule = kind, dominating, k, fraction, need
    return Counter(_shortfalls(G, nodes, rule, weight, direction, cost)[1])


def _shortfalls(
    G: GraphLike,
    nodes: Any,
    rule: tuple[str, bool, float | None, Share, Need],
    weight: Weight,
    direction: str | None,
    cost: Cost,
) -> tuple[int, dict[Hashable, Any]]:
    """The number of members, and what each vertex lacks that lacks anything."""
    given_set(nodes)
    if isinstance(G, nx.Graph) and weight is None and direction is None and cost is None:
        return _in_networkx(G, nodes, make_kind(*rule).resolved(G, G))
    kind, dominating, k, fraction, need = rule
    problem = pose(
        G, kind=kind, dominating=dominating, k=k, fraction=fraction, need=need, weight=weight,
        direction=direction, cost=cost,
    )  # fmt: skip
    return _in_arrays(problem, nodes)


def _in_networkx(G: nx.Graph, nodes: Any, kind: Kind) -> tuple[int, dict[Hashable, int]]:
    """The plain case, with no conversion. It reads only the edges of those under a condition."""
    members = node_list(G, nodes, "nodes")
    inside, lacking = set(members), {}
    asked = dict.fromkeys(members)
    if kind.dominating:
        asked.update(dict.fromkeys(G))
    elif kind.boundary:
        asked.update(dict.fromkeys(u for v in members for u in nx.all_neighbors(G, v)))
    refuse_one_sided(G, asked)
    for node in asked:
        row = set(nx.all_neighbors(G, node))
        row.discard(node)
        rule, least = (kind.members, 0) if node in inside else (kind.boundary, int(kind.dominating))
        need = max(least, rule.for_degree(len(row), node) if rule else 0)
        if (lack := need - len(inside & row)) > 0:
            lacking[node] = lack
    return len(members), lacking


def _in_arrays(problem: Problem, nodes: Any) -> tuple[int, dict[Hashable, Any]]:
    graph, lacking = problem.graph, {}
    members = to_vertices(graph, nodes, "nodes")
    for vertices, found in conditions(graph, problem.kind, members):
        rows = zip(to_labels(graph, vertices), found.slack, strict=True)
        lacking.update({node: -slack for node, slack in rows if slack < 0})
    return len(members), lacking
