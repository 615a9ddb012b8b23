"""The questions that take linear time: the largest alliance, cascades, and who supports whom."""

from collections.abc import Hashable
from typing import Any

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.peel import largest
from netalliance._kernels.core.support import spread
from netalliance.model import arguments
from netalliance.model.graph import GraphLike, Weight
from netalliance.model.needs import needs
from netalliance.model.prepared import given_set, gives, to_labels, to_vertices
from netalliance.model.problem import Problem, pose
from netalliance.model.recall import recalls
from netalliance.model.rule import Need, Share
from netalliance.model.standing import conditions


def largest_alliance(
    G: GraphLike,
    *,
    within: Any = None,
    excluding: Any = None,
    k: float | None = None,
    fraction: Share = None,
    need: Need = None,
    weight: Weight = None,
    direction: str | None = None,
) -> set[Hashable]:
    """The largest defensive alliance among some vertices, which holds every other one there.

    It is what remains once those short of support have left, one after another.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        It is not modified.
    within : iterable of nodes, optional
        The only vertices that may be members. Their needs still come from the whole graph.
    excluding : node or iterable of nodes, optional
        Vertices that may not be members.
    k, fraction, need : optional
        The rule, as in :func:`solve`: at most one of them. By default a vertex needs half.
    weight : str or function, optional
        The edge attribute, or a function ``(u, v, data)``, by which support is counted.
    direction : {None, "in", "out"}
        Whether a vertex is supported by all its neighbours, its predecessors or its successors.

    Returns
    -------
    set
        It is empty if there is no alliance.

    Raises
    ------
    NodeNotFound
        If a constraint names a node that is not in ``G``.

    Examples
    --------
    >>> sorted(na.largest_alliance(nx.barbell_graph(4, 0), within=range(6)))
    [0, 1, 2, 3]
    """
    problem = pose(G, k=k, fraction=fraction, need=need, weight=weight, direction=direction)
    if not len(problem.graph):  # which has no instance, but whose constraints are still checked
        to_vertices(problem.graph, within, "within")
        to_vertices(problem.graph, excluding, "excluding")
        return set()
    instance = problem.instance(None, excluding, within)
    return set(to_labels(problem.graph, largest(instance, instance.excluded, Budget())))


@recalls("alliance", "target set")
def cascade(
    G: GraphLike,
    nodes: Any,
    *,
    rounds: int | None = None,
    k: float | None = None,
    fraction: Share = None,
    need: Need = None,
    weight: Weight = None,
    direction: str | None = None,
) -> dict[Hashable, int]:
    """Who joins a set, round by round, if everyone does whose need it meets.

    In each round, every vertex joins that has its need, and at least one supporter, among those
    who have joined. This is the threshold model of contagion, or bootstrap percolation.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        It is not modified.
    nodes : node, iterable of nodes or Result
        Those of round 0. They need not be an alliance. A :class:`Result` spreads by its own rule,
        unless one is given.
    rounds : int, optional
        The last round. By default it goes on until nobody joins.
    k, fraction, need : optional
        The rule, as in :func:`solve`: at most one of them. By default a vertex needs half.
    weight : str or function, optional
        The edge attribute, or a function ``(u, v, data)``, by which support is counted.
    direction : {None, "in", "out"}
        Whether a vertex is supported by all its neighbours, its predecessors or its successors.

    Returns
    -------
    dict
        ``{node: the round in which it joins}``, in order of rounds, without those who never do.

    Raises
    ------
    NodeNotFound
        If one of ``nodes`` is not in ``G``.

    Examples
    --------
    >>> na.cascade(nx.lollipop_graph(4, 2), [5])
    {5: 0, 4: 1}
    >>> na.cascade(nx.lollipop_graph(4, 2), [5], fraction=0.25)
    {5: 0, 4: 1, 3: 2, 0: 3, 1: 3, 2: 3}
    """
    problem = pose(G, k=k, fraction=fraction, need=need, weight=weight, direction=direction)
    joined, when = joining(problem, to_vertices(problem.graph, given_set(nodes), "nodes"), rounds)
    return dict(zip(to_labels(problem.graph, joined), when.tolist(), strict=True))


def joining(problem: Problem, first: Ints, rounds: int | None) -> tuple[Ints, Ints]:
    """The vertices of a cascade in the order of joining, and the round of each."""
    graph, rule = problem.graph, problem.kind.members
    assert rule is not None
    last = len(graph) if rounds is None else min(len(graph), arguments.integer("rounds", rounds, 0))
    if not len(first):
        return first, first
    take, wanted = needs(graph, rule)
    return spread(graph._indptr, graph._indices, gives(graph, take), wanted, first, last)


@recalls("alliance")
def support(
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
) -> dict[Hashable, dict[str, Any]]:
    """The support that each member of a set has inside, beside what it needs.

    The outsiders of whom the kind asks something are listed too, after the members.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        It is not modified.
    nodes : iterable of nodes or Result
        The members. They need not be an alliance. A :class:`Result` is judged by its own question,
        unless a rule is given.
    kind : {"defensive", "offensive", "powerful"}
        Who must have their need inside: the members, the outsiders whom they support, or both. The
        members of an offensive alliance need 0.
    dominating : bool
        Whether every outsider must have a supporter inside. One of whom the rule asks no more
        needs the weight of its lightest.
    k, fraction, need : optional
        The rule, as in :func:`solve`: at most one of them. By default the kind's strong one.
    weight : str or function, optional
        The edge attribute, or a function ``(u, v, data)``, by which support is counted.
    direction : {None, "in", "out"}
        Whether a vertex is supported by all its neighbours, its predecessors or its successors.

    Returns
    -------
    dict
        ``{vertex: {"inside": , "need": , "total": , "slack": }}``, in neighbours or in weight.
        ``slack`` is ``inside - need``, and is below 0 just for those who are short. Where the
        weights are whole, so is the need. It goes straight into ``nx.set_node_attributes`` and
        ``pd.DataFrame.from_dict(..., orient="index")``.

    Raises
    ------
    NodeNotFound
        If one of ``nodes`` is not in ``G``.

    Examples
    --------
    >>> na.support(nx.star_graph(6), [0, 1])[0]
    {'inside': 1, 'need': 3, 'total': 6, 'slack': -2}
    >>> na.support(nx.path_graph(3), [1], kind="offensive", need=1)[0]
    {'inside': 1, 'need': 1, 'total': 1, 'slack': 0}
    """
    problem = pose(
        G, kind=kind, dominating=dominating, k=k, fraction=fraction, need=need, weight=weight,
        direction=direction,
    )  # fmt: skip
    graph = problem.graph
    members = to_vertices(graph, given_set(nodes), "nodes")
    table = {}
    for vertices, found in conditions(graph, problem.kind, members):
        for node, *figures in zip(to_labels(graph, vertices), *found, strict=True):
            table[node] = dict(zip(found._fields, figures, strict=True))
    return table
