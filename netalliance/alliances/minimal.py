"""Lazy enumeration of the inclusion-minimal alliances."""

from collections.abc import Hashable, Iterator
from typing import Any

from netalliance._kernels.branch import Branching
from netalliance._kernels.budget import Budget
from netalliance._kernels.instance import Instance
from netalliance._kernels.peel import refine
from netalliance.model import arguments
from netalliance.model.graph import GraphLike, prepare
from netalliance.model.prepared import PreparedGraph, to_labels
from netalliance.model.problem import core, make_instance
from netalliance.model.rule import Need, Share, make_rule

# Each pass lists the sizes up to a cap this much above the last. Under no cap at all, the search
# could wander long among large sets before it met a minimal one.
CAP_GROWTH = 1.25


def minimal_alliances(
    G: GraphLike,
    *,
    containing: Any = None,
    max_size: int | None = None,
    excluding: Any = None,
    k: int | None = None,
    fraction: Share = None,
    need: Need = None,
) -> Iterator[set[Hashable]]:
    """Every alliance of which no proper subset is one, small ones first.

    Their number can grow exponentially, so this is for small graphs or a small ``max_size``.

    Parameters
    ----------
    G : networkx graph, SciPy sparse matrix or PreparedGraph
    containing : node or iterable of nodes, optional
        List the alliances that are minimal among those that hold these vertices.
    max_size : int, optional
        Leave out larger alliances.
    excluding, k, fraction, need : optional
        As in :func:`solve`.

    Returns
    -------
    iterator of set
        Each set once, found only when asked for. The order is roughly by size, and is the same
        every time. It is empty if no alliance fits the constraints.

    Raises
    ------
    NodeNotFound, NetworkXPointlessConcept, TypeError, ValueError
        As in :func:`solve`, at the call and not at the first set.

    Examples
    --------
    >>> sorted(map(sorted, na.minimal_alliances(nx.cycle_graph(4))))
    [[0, 1], [0, 3], [1, 2], [2, 3]]
    """
    rule = make_rule(k, fraction, need)
    graph = prepare(G)
    most = len(graph) if max_size is None else arguments.integer("max_size", max_size, least=0)
    instance = core(make_instance(graph, rule, containing, excluding))
    return iter(()) if instance is None else _enumerate(graph, instance, min(most, instance.n))


def _enumerate(graph: PreparedGraph, instance: Instance, most: int) -> Iterator[set[Hashable]]:
    budget, listed = Budget(), 0
    while listed < most:
        cap = min(most, int(listed * CAP_GROWTH) + 1)
        branching = Branching(instance, cap)
        while (found := branching.next(budget)) is not None:
            if listed < len(found) == len(refine(instance.induced(found), 0, budget)):
                yield set(to_labels(graph, instance.lift(found)))
        branching.close()
        listed = cap
