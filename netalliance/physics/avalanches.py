"""Avalanches: how much of an alliance each member brings down by leaving."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from netalliance._kernels.core.budget import Budget
from netalliance._kernels.physics.avalanche import avalanches
from netalliance.model.cores import checked_alliance
from netalliance.model.graph import GraphLike, Weight
from netalliance.model.prepared import given_set, to_labels
from netalliance.model.problem import pose
from netalliance.model.recall import recalls
from netalliance.model.rule import Need, Share


@recalls("alliance")
def avalanche_sizes(
    G: GraphLike,
    nodes: Any,
    *,
    k: float | None = None,
    fraction: Share = None,
    need: Need = None,
    weight: Weight = None,
    direction: str | None = None,
) -> dict[Hashable, int]:
    """How many members of an alliance fall when each one leaves.

    Those left short of support leave too, and so on until the rest are an alliance or nobody
    remains.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        It is not modified.
    nodes : iterable of nodes or Result
        An alliance. A :class:`Result` brings its own rule, unless one is given.
    k, fraction, need : optional
        The rule, as in :func:`solve`: at most one of them. By default a vertex needs half.
    weight : str or function, optional
        The edge attribute, or a function ``(u, v, data)``, by which support is counted.
    direction : {None, "in", "out"}
        Whether a vertex is supported by all its neighbours, its predecessors or its successors.

    Returns
    -------
    dict
        ``{member: how many fall with it, itself included}``.

    Raises
    ------
    NodeNotFound
        If one of ``nodes`` is not in ``G``.
    ValueError
        If ``nodes`` is not an alliance.

    Examples
    --------
    >>> na.avalanche_sizes(nx.path_graph(5), [0, 1, 2])
    {0: 1, 1: 3, 2: 1}
    """
    problem = pose(G, k=k, fraction=fraction, need=need, weight=weight, direction=direction)
    graph = problem.graph
    whole = problem.instance()
    members = checked_alliance(graph, whole, given_set(nodes), "nodes")
    alliance = whole.induced(members)
    # The order changes only the time taken, so it needs no seed from the caller.
    order = np.argsort(np.random.default_rng(0).exponential(1 / (np.diff(alliance.indptr) + 1)))
    sizes = avalanches(alliance, order.astype(np.int32), Budget())
    return dict(zip(to_labels(graph, members), sizes.tolist(), strict=True))
