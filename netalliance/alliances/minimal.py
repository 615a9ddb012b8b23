"""Lazy enumeration of the inclusion-minimal alliances."""

import warnings
from collections.abc import Hashable, Iterator
from typing import Any

import networkx as nx
import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget, Spent
from netalliance._kernels.core.instance import Instance
from netalliance.alliances.ledger import Ledger
from netalliance.methods import exact
from netalliance.model import arguments
from netalliance.model.cores import as_whole, core, with_essential
from netalliance.model.graph import Cost, GraphLike, Weight
from netalliance.model.prepared import to_labels
from netalliance.model.problem import pose
from netalliance.model.rule import Need, Share
from netalliance.proofs.listing import by_cost
from netalliance.search.state import Search, simple_bound


def minimal_alliances(
    G: GraphLike,
    *,
    containing: Any = None,
    max_size: int | None = None,
    excluding: Any = None,
    within: Any = None,
    connected: bool = False,
    kind: str = "defensive",
    dominating: bool = False,
    k: float | None = None,
    fraction: Share = None,
    need: Need = None,
    weight: Weight = None,
    direction: str | None = None,
    cost: Cost = None,
    time_limit: float | None = None,
) -> Iterator[set[Hashable]]:
    """Every alliance of which no proper subset is one, in order of size or cost.

    The first is a proved smallest, so it takes as long as ``solve(G, "exact")``. Their number can
    grow exponentially: take only a few, or give a small ``max_size`` or a ``time_limit``.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        It is not modified.
    containing : node or iterable of nodes, optional
        List the alliances that are minimal among those that hold these vertices.
    max_size : int, optional
        Leave out alliances of more vertices, whatever they cost.
    excluding : node or iterable of nodes, optional
        Vertices that must not be members.
    within : iterable of nodes, optional
        The only vertices that may be members.
    connected : bool
        List the alliances that are minimal among the connected ones.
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
        A node attribute, or a value for each node, whose total sets the order.
    time_limit : float, optional
        Seconds from this call, after which the list ends. The time between two requests counts too.

    Returns
    -------
    iterator of set
        Each set once, found only when asked for. No set costs less than an earlier one, and
        without ``time_limit`` the order is the same every time. It is empty if no alliance fits
        the constraints.

    Raises
    ------
    NodeNotFound, NetworkXPointlessConcept, TypeError, ValueError
        As in :func:`solve`, at the call and not at the first set.
    NetworkXUnfeasible
        Only if a vertex of ``containing`` is also excluded, or is outside ``within``.

    Warns
    -----
    RuntimeWarning
        If ``time_limit`` ends the list, which is then incomplete. No set that is missing costs less
        than one that was listed. So it is empty if the first was not proved smallest in time.

    Examples
    --------
    >>> sorted(map(sorted, na.minimal_alliances(nx.cycle_graph(4))))
    [[0, 1], [0, 3], [1, 2], [2, 3]]
    >>> list(na.minimal_alliances(nx.cycle_graph(4), cost={0: 9, 1: 5, 2: 1, 3: 2}))
    [{2, 3}, {1, 2}, {0, 3}, {0, 1}]
    """
    budget = Budget(seconds=arguments.seconds(time_limit))
    problem = pose(
        G, kind=kind, dominating=dominating, k=k, fraction=fraction, need=need, weight=weight,
        direction=direction, cost=cost,
    )  # fmt: skip
    problem.refuse_connection(connected, "minimal_alliances")
    graph = problem.graph
    most = len(graph) if max_size is None else arguments.integer("max_size", max_size, least=0)
    whole = Ledger(problem, problem.instance(containing, excluding, within, connected)).instance
    sized = problem.costs is None or problem.costs.scaled is None

    def labelled() -> Iterator[set[Hashable]]:
        try:
            for members in _in_order(whole, min(most, len(graph)), sized, budget):
                yield set(to_labels(graph, members))
        except Spent:
            message = "time_limit ended the list of minimal alliances, which is incomplete"
            warnings.warn(message, RuntimeWarning, stacklevel=2)

    return labelled()


def _in_order(whole: Instance, most: int, sized: bool, budget: Budget) -> Iterator[Ints]:
    """``sized`` says that a set's cost is its size. If the budget ends, it raises ``Spent``."""
    first = None
    # A search gives the first set soonest, but cannot limit the size while it minimises cost.
    if sized or most == whole.real:
        budget.check()
        ceiling = most if sized else np.inf
        search = Search(whole, 0, budget.seconds_left, ceiling=ceiling)
        try:
            if not len(whole.seeds):  # a hub that every alliance holds may prove the first at once
                search.bound(simple_bound(with_essential(search.core, budget)))
            exact.run(search)
        except nx.NetworkXUnfeasible:
            return
        if not search.proved and search.lower_bound <= ceiling:
            raise Spent
        if search.size > most:
            return
        first = whole.without_witnesses(search.findings().best)
        yield first
    if (part := core(whole, budget=budget)) is not None:
        known = None if first is None else part.locate(first)
        for found in by_cost(as_whole(part), known, most, budget):
            members = whole.without_witnesses(part.lift(found))
            if first is None or not np.array_equal(members, first):
                yield members
