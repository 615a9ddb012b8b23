"""Who covers whom: the vertices within a radius, in hops or by the lengths of edges."""

import math
from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from netalliance._kernels import Floats, Ints, Longs
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.cover.balls import Balls
from netalliance.model import amounts, arguments, matrices
from netalliance.model.graph import GraphLike, Weight, convert
from netalliance.model.prepared import PreparedGraph, gives
from netalliance.model.question import NOT_KEPT
from netalliance.model.weighing import weighted_edges

# A path whose lengths are not whole may pass the radius by this share, so 0.1 + 0.2 is within 0.3.
LENGTH_TOLERANCE = 1e-12
# So many balls are measured first, to refuse at once a radius that is far too large.
SAMPLE = 100


@dataclass(frozen=True)
class Reach:
    """A graph with a radius. ``arcs`` has the tail, head and length of each, if it has lengths."""

    graph: PreparedGraph
    radius: float
    arcs: tuple[Ints, Ints, Floats] | None = None

    @property
    def is_adjacency(self) -> bool:
        """Whether a member covers just its neighbours."""
        return self.arcs is None and math.floor(min(self.radius, 2)) == 1

    def coverers(self, targets: Ints, most: int) -> tuple[Longs, Ints]:
        """How many could cover each target, and who they are. More than ``most`` are refused."""
        balls, budget = Balls(*self.arcs_from(forward=False)), Budget()
        sample = np.ascontiguousarray(targets[:: max(1, len(targets) // SAMPLE)])
        far_more = 2 * most * len(sample) // max(1, len(targets))  # its share of twice the most
        if self.is_adjacency or balls.sizes(sample, far_more, budget).sum() <= far_more:
            sizes = balls.sizes(targets, most, budget)
            if (total := sizes.sum()) <= most:
                return sizes, balls.members(targets, total, budget)
        raise ValueError(
            f"radius {self.radius:g} is too large for this graph: the targets and those who could "
            f"cover them make more than {most:,} pairs, which would not fit in memory. Give a "
            "smaller radius or fewer targets"
        )

    def counts(self, members: Ints) -> Longs:
        """How many of these members cover each vertex."""
        return Balls(*self.arcs_from(forward=True)).counts(members, Budget())

    def arcs_from(self, forward: bool) -> tuple[Ints, Ints, Floats | None, float]:
        """The CSR arrays and lengths, towards the covered if ``forward``, and the radius."""
        graph, radius = self.graph, self.radius
        if self.arcs is not None:
            tails, heads, lengths = self.arcs
            if np.any(lengths != np.floor(lengths)):
                radius *= 1 + LENGTH_TOLERANCE
            tails, heads = (tails, heads) if forward else (heads, tails)
            order = np.argsort(tails, kind="stable")
            indptr = np.append(0, np.cumsum(np.bincount(tails, minlength=len(graph))))
            return indptr.astype(np.int32), heads[order], lengths[order], radius
        if graph._weights is None:
            return graph._indptr, graph._indices, None, radius
        take = graph._weights.take
        carries = np.asarray(gives(graph, take) if forward else take) > 0
        indptr = np.append(0, np.cumsum(carries))[graph._indptr].astype(np.int32)
        return indptr, graph._indices[carries], None, radius


def make_reach(G: GraphLike, radius: Any, distance: Weight, direction: str | None) -> Reach:
    """Check and convert the arguments that say who covers whom."""
    radius = arguments.number("radius", radius, 0, math.inf, "[]")
    if direction is None and isinstance(G, nx.Graph) and G.is_directed():
        direction = "in"
    if distance is None:
        return Reach(convert(G, None, direction), radius)
    if isinstance(G, PreparedGraph):
        raise ValueError(
            "a prepared graph keeps no lengths of edges; with distance, pass the networkx graph "
            "or the matrix itself"
        )
    if distance is NOT_KEPT:
        raise ValueError(
            "this result cannot name the lengths that it was found with, since a function is not "
            "pickled; pass distance again"
        )
    graph = convert(G, None, direction)
    tails, heads, lengths = _measured(G, graph, distance)
    if direction is None or (isinstance(G, nx.Graph) and not G.is_directed()):
        tails, heads, lengths = np.r_[tails, heads], np.r_[heads, tails], np.r_[lengths, lengths]
    return Reach(
        graph, radius, (heads, tails, lengths) if direction == "out" else (tails, heads, lengths)
    )


def _measured(G: Any, graph: PreparedGraph, distance: Any) -> tuple[Ints, Ints, Floats]:
    """The ends and the length of each edge. Unlike a weight of 0, a length of 0 is an edge."""
    values: Any
    tails: NDArray[Any]
    if isinstance(G, nx.Graph):
        try:
            edges = weighted_edges(G, distance)
        except (TypeError, ValueError) as error:
            if not str(error).startswith("weight"):
                raise
            raise type(error)(str(error).replace("weight", "distance", 1)) from None
        number = int if graph._index is None else graph._index.__getitem__
        tails, heads = (np.array([number(edge[i]) for edge in edges], np.int32) for i in (0, 1))
        values = [edge[2] for edge in edges]
    elif distance == "weight":
        tails, heads, values = matrices.entries(G)
    else:
        raise ValueError(f"a matrix's entries are taken by distance='weight', not by {distance!r}")
    labels = graph._labels
    lengths = amounts.checked(
        values, lambda i: f"the length of edge {(labels[tails[i]], labels[heads[i]])!r}"
    )
    return tails.astype(np.int32), heads.astype(np.int32), lengths.astype(float)
