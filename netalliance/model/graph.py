"""The one gate from any graph in memory to CSR arrays. Behind it nothing sees a label."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import chain, compress
from typing import Any, TypeAlias

import networkx as nx
import numpy as np
import scipy  # which loads scipy.sparse, a slow import, only when it is used
from numpy.typing import NDArray

from netalliance._kernels import Ints
from netalliance._kernels.core.rows import assemble
from netalliance.model import amounts, arguments, conversions, matrices
from netalliance.model.amounts import Costs
from netalliance.model.attributes import ByNode, node_values, numeric_attributes
from netalliance.model.labels import canonical_order
from netalliance.model.prepared import SELF_LOOP, Index, PreparedGraph, index_of, with_node_data
from netalliance.model.question import NOT_KEPT
from netalliance.model.repeats import REPEATS, heaviest
from netalliance.model.views import is_filtered, refuse_one_sided
from netalliance.model.weighing import Weight, weighted_edges
from netalliance.model.weights import weighted_rows

# Kernels index vertices and both directions of each edge with 32 bits. The limits leave room for
# the padding that belief propagation adds.
MAX_VERTICES = 100_000_000
MAX_EDGES = 500_000_000

GraphLike: TypeAlias = (
    "nx.Graph | scipy.sparse.sparray | scipy.sparse.spmatrix | NDArray[Any] | PreparedGraph"
)
Cost = str | ByNode | None


def prepare(
    G: GraphLike,
    *,
    weight: Weight = None,
    direction: str | None = None,
    cost: Cost = None,
    repeats: str | None = None,
) -> PreparedGraph:
    """Convert a graph once, with its costs and the node attributes that a later call may name."""
    graph = convert(G, weight, direction, repeats)
    attributes = numeric_attributes(G, graph) if isinstance(G, nx.Graph) else graph._attributes
    if cost is None and attributes in ({}, graph._attributes):
        return graph
    return with_node_data(graph, costs_of(G, graph, cost), attributes)


def convert(
    G: GraphLike, weight: Weight = None, direction: str | None = None, repeats: str | None = None
) -> PreparedGraph:
    """The edges of any graph, without the data on its nodes."""
    if repeats is not None:
        arguments.choice("repeats", repeats, REPEATS)
        weight = "weight" if weight is None else weight
    if isinstance(G, PreparedGraph):
        if weight is not None or direction is not None:
            raise ValueError(
                f"a prepared graph keeps the {'direction' if weight is None else 'weight'} that "
                "it was made with; pass that to prepare() and not again here"
            )
        return G
    if isinstance(G, nx.Graph):
        return _from_networkx(G, weight, direction, repeats)
    if scipy.sparse.issparse(G) or isinstance(G, np.ndarray):
        return _from_matrix(G, weight, direction, repeats)
    raise TypeError(
        "G must be a networkx graph, an adjacency matrix (SciPy sparse or NumPy) or the result of "
        f"prepare(), not {type(G).__name__}{conversions.advice(G)}"
    )


def from_arcs(
    labels: Sequence[Hashable],
    tails: Ints,
    heads: Ints,
    weights: Any = None,
    *,
    directed: bool = False,
    direction: str | None = None,
    index: Index | None = None,
    repeats: str | None = None,
    looped: Sequence[int] | Ints = (),
    source: Any = "weight",
) -> PreparedGraph:
    """The graph of these arcs, or edges, between positions in ``labels``.

    Loops and weights of 0 are no edges. Repeats count once if there are no weights. Otherwise they
    add up, unless ``repeats`` is ``"max"``. The graph remembers the vertices with loops, and those
    in ``looped``. ``source`` is the ``weight`` that reads the same from a networkx graph.
    """
    n, weighted = len(labels), weights is not None
    if direction is not None:
        arguments.choice("direction", direction, ("in", "out"))
    check_size(n, len(tails) // 2)
    tails, heads = np.ascontiguousarray(tails, np.int32), np.ascontiguousarray(heads, np.int32)
    one_way = directed and direction is not None
    at_loops = np.flatnonzero(tails == heads)
    if weighted:
        given = map(weights.__getitem__, at_loops.tolist())
        at_loops = at_loops[[not (amounts.is_number(w) and w == 0) for w in given]]
    loops = np.union1d(tails[at_loops], np.asarray(looped, np.int32))
    if not (weighted or one_way):
        indptr, indices, _ = assemble(n, tails, heads)
        check_size(n, len(indices) // 2)
        return PreparedGraph(labels, indptr, indices, index, direction=direction, loops=loops)
    if not (proper := tails != heads).all():
        tails, heads = tails[proper], heads[proper]
        if weighted:
            listed = not isinstance(weights, np.ndarray)
            weights = list(compress(weights, proper)) if listed else weights[proper]
    values = np.ones(len(tails), np.int64)
    if weighted:
        values = amounts.checked(
            weights, lambda i: f"the weight of edge {(labels[tails[i]], labels[heads[i]])!r}"
        )
    if not (real := values != 0).all():
        tails, heads, values = tails[real], heads[real], values[real]
    if repeats == "max":
        tails, heads, values = heaviest(tails, heads, values, one_way)
    if direction == "out":
        tails, heads = heads, tails
    indptr, indices, support = weighted_rows(
        n, tails, heads, values, one_way, lambda v: f"node {labels[v]!r}"
    )
    check_size(n, len(indices) // 2)
    take = support.take if weighted else support.take.clip(max=1)
    support = replace(support, take=take, source=source)
    return PreparedGraph(labels, indptr, indices, index, support, weighted, direction, loops=loops)


def check_size(vertices: int, edges: int = 0) -> None:
    """Refuse a graph past the limits, before anything is allocated for it."""
    if vertices > MAX_VERTICES:
        raise ValueError(f"{vertices:,} vertices are past the limit of {MAX_VERTICES:,}")
    if edges > MAX_EDGES:
        raise ValueError(f"{edges:,} edges are past the limit of {MAX_EDGES:,}")


def costs_of(G: GraphLike, graph: PreparedGraph, cost: Cost) -> Costs | None:
    """The costs that a call gives, or else those that the graph was prepared with."""
    if cost is None:
        return graph._costs
    if graph._costs is not None:
        raise ValueError("this prepared graph keeps the cost that it was made with; give no other")
    values = node_values(G, graph, "cost", cost)
    return amounts.make_costs(values, lambda v: f"the cost of node {graph._labels[v]!r}")


def _from_networkx(
    G: nx.Graph, weight: Weight, direction: str | None, repeats: str | None
) -> PreparedGraph:
    check_size(len(G))
    labels = canonical_order(G)
    n, index = len(labels), index_of(labels)

    def numbered(nodes: Any, count: int) -> Ints:
        return np.fromiter(
            nodes if index is None else map(index.__getitem__, nodes), np.int32, count
        )

    options: Any = {"directed": G.is_directed(), "direction": direction, "index": index}
    looped = [node for node, has_loop in G.nodes(data=SELF_LOOP) if has_loop is True]
    options["looped"] = numbered(looped, len(looped))
    filtered = is_filtered(G)
    if weight is not None or G.is_directed():
        refuse_one_sided(G, labels)
    if weight is not None:
        edges = weighted_edges(G, (lambda *_: 1) if repeats == "count" else weight)
        tails, heads, values = zip(*edges, strict=True) if edges else ((), (), ())
        ends = numbered(tails, len(edges)), numbered(heads, len(edges))
        options |= {"repeats": repeats, "source": _source(weight, repeats)}
        return from_arcs(labels, *ends, values, **options)
    rows: list[Any] = list(map(dict(G.adjacency()).__getitem__, labels))
    if filtered:  # a view filters on every pass, so make only one
        rows = [list(iter(row)) for row in rows]
    degree = np.fromiter(map(len, rows), np.int64, n)
    check_size(n, int(degree.sum()) // 2)
    starts = np.repeat(np.arange(n, dtype=np.int32), degree)
    ends_of = numbered(chain.from_iterable(rows), len(starts))
    once = slice(None) if filtered or G.is_directed() else starts <= ends_of
    graph = from_arcs(labels, starts[once], ends_of[once], **options)
    # Here a count shows, more cheaply, whether every edge was met from both ends.
    if filtered and not G.is_directed() and len(graph._indices) > np.sum(starts != ends_of):
        refuse_one_sided(G, labels)
    return graph


def _source(weight: Weight, repeats: str | None) -> Any:
    """The ``weight`` for a result to keep. Checks take no ``repeats``, and can only add them up."""
    return weight if repeats in (None, "sum") else NOT_KEPT


def _from_matrix(
    matrix: Any, weight: Weight, direction: str | None, repeats: str | None
) -> PreparedGraph:
    dense = isinstance(matrix, np.ndarray)
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"an adjacency matrix must be square, not of shape {matrix.shape}")
    if weight not in (None, "weight"):
        raise ValueError(f"a matrix's entries are taken by weight='weight', not by {weight!r}")
    n = int(matrix.shape[0])
    check_size(n, 0 if dense else matrix.nnz // 2)
    tails, heads, values = matrices.entries(matrix)
    if weight is None:
        return from_arcs(range(n), tails, heads, directed=True, direction=direction)
    if repeats == "count":
        values = np.ones(len(values), int)
    elif values.dtype.kind == "c":
        raise TypeError("complex entries cannot be weights")
    edges = matrices.folded(n, tails, heads, values)
    return from_arcs(
        range(n), *(edges or (tails, heads, values)), directed=edges is None, direction=direction,
        repeats=repeats, looped=tails[tails == heads], source=_source(weight, repeats),
    )  # fmt: skip
