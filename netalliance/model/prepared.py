"""The prepared graph: CSR arrays, and the way between labels and vertex numbers."""

from bisect import bisect_left
from collections.abc import Collection, Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any, NoReturn

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from netalliance._kernels import Ints, Longs
from netalliance._kernels.core.instance import Instance
from netalliance._kernels.core.rows import reversal
from netalliance.model.amounts import Costs
from netalliance.model.result import Result
from netalliance.model.weights import Weights, restored

# From this many nodes on, a pass over the graph costs less than looking at them one by one.
MANY = 1000
# Bisecting for one label in this many takes about as long as building a dict of all.
BISECTED_SHARE = 16
# The node attribute that stands for a self-loop in a graph from read_graph, which has none.
SELF_LOOP = "self_loop"


class PreparedGraph:
    """A graph converted once by :func:`prepare`. It is immutable and picklable.

    ``len``, ``in`` and iteration see its vertices, as they do on a networkx graph.

    Attributes
    ----------
    notes : str
        What was left out in reading a file or a DataFrame, as :func:`read_graph` notes it.
        Otherwise empty.

    Examples
    --------
    >>> prepared = na.prepare(nx.path_graph("abc"))
    >>> prepared, list(prepared), "b" in prepared
    (PreparedGraph(3 vertices, 2 edges), ['a', 'b', 'c'], True)
    """

    __slots__ = (
        "_attributes", "_costs", "_direction", "_index", "_indices", "_indptr", "_instances",
        "_labels", "_loops", "_notes", "_scratch", "_weighted", "_weights",
    )  # fmt: skip
    _labels: Sequence[Hashable]
    _index: "Index | None"  # None when the labels are range(n)
    _indptr: Ints
    _indices: Ints
    _weights: Weights | None  # None when every neighbour counts as one supporter
    _weighted: bool  # whether the caller asked for weights
    _direction: str | None  # as the caller asked
    _costs: Costs | None
    _attributes: Mapping[str, Sequence[Any]]  # the nodes' numbers, for a later rule or cost
    _loops: Ints  # the vertices with a self-loop, ascending
    _notes: str
    _instances: dict[Hashable, Instance]  # by rule, so that a query does not pay O(N) for needs
    _scratch: list[Ints]  # zeroed rows that kernels borrow, for the same reason

    def __init__(
        self,
        labels: Sequence[Hashable],
        indptr: Ints,
        indices: Ints,
        index: "Index | None" = None,
        weights: Weights | None = None,
        weighted: bool = False,
        direction: str | None = None,
        costs: Costs | None = None,
        attributes: Mapping[str, Sequence[Any]] | None = None,
        loops: Ints | None = None,
        notes: str = "",
    ) -> None:
        indptr.flags.writeable = indices.flags.writeable = False
        values: tuple[Any, ...] = (
            attributes or {}, costs, direction, index or index_of(labels), indices, indptr, {},
            labels, np.empty(0, np.int32) if loops is None else loops, notes, [], weighted, weights,
        )  # fmt: skip
        for name, value in zip(self.__slots__, values, strict=True):
            object.__setattr__(self, name, value)

    @property
    def notes(self) -> str:
        return self._notes

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError("a prepared graph is immutable; prepare the changed graph again")

    __delattr__ = __setattr__

    def __reduce__(self) -> tuple[Any, ...]:
        # Plain tuples, so that a pickle names no private class.
        weights, costs = self._weights, self._costs
        state = {
            "weights": weights and weights.stored(),
            "weighted": self._weighted,
            "direction": self._direction,
            "costs": costs and (costs.given, costs.scaled, costs.unit, costs.whole),
            "attributes": self._attributes,
            "loops": self._loops,
            "notes": self._notes,
        }
        return PreparedGraph, (self._labels, self._indptr, self._indices), state

    def __setstate__(self, state: dict[str, Any]) -> None:
        weights, costs = state["weights"], state["costs"]
        made = {
            "weights": weights and restored(self._indptr, weights),
            "costs": costs and Costs(*costs),
        }
        for name, value in (state | made).items():
            object.__setattr__(self, f"_{name}", value)

    def __len__(self) -> int:
        return len(self._labels)

    def __iter__(self) -> Any:
        return iter(self._labels)

    def __contains__(self, node: Any) -> bool:
        return _position(self, node) is not None

    def __repr__(self) -> str:
        facts = [f"{len(self)} vertices", f"{len(self._indices) // 2} edges"]
        facts += ["weighted"] * self._weighted
        facts += [f"direction={self._direction!r}"] * (self._direction is not None)
        facts += ["with costs"] * (self._costs is not None)
        return f"PreparedGraph({', '.join(facts)})"


class SortedIndex:
    """The positions of ascending integers, or strings. A few look-ups bisect, and build no dict."""

    def __init__(self, labels: Sequence[Any]) -> None:
        self.labels, self.bisections_left = labels, len(labels) // BISECTED_SHARE

    @cached_property
    def places(self) -> dict[Hashable, int]:
        return dict(zip(self.labels, range(len(self.labels)), strict=True))

    def get(self, node: Any) -> int | None:
        if self.bisections_left <= 0 or type(node) not in (int, str):
            return self.places.get(node)
        if type(node) is not type(self.labels[0]):
            return None
        self.bisections_left -= 1
        at = bisect_left(self.labels, node)
        return at if at < len(self.labels) and self.labels[at] == node else None

    def __getitem__(self, node: Any) -> int:
        return self.places[node]


Index = dict[Hashable, int] | SortedIndex


def index_of(labels: Sequence[Hashable]) -> dict[Hashable, int] | None:
    if labels == range(len(labels)):
        return None
    return dict(zip(labels, range(len(labels)), strict=True))


def with_node_data(
    graph: PreparedGraph, costs: Costs | None, attributes: Mapping[str, Sequence[Any]]
) -> PreparedGraph:
    return PreparedGraph(
        graph._labels, graph._indptr, graph._indices, graph._index, graph._weights,
        graph._weighted, graph._direction, costs, attributes, graph._loops, graph._notes,
    )  # fmt: skip


def with_notes(graph: PreparedGraph, notes: str) -> PreparedGraph:
    noted = with_node_data(graph, graph._costs, graph._attributes)
    object.__setattr__(noted, "_notes", notes)
    return noted


def node_list(G: "nx.Graph | PreparedGraph", nodes: Any, name: str) -> list[Hashable]:
    """The distinct vertices that an argument names: one node of G, or an iterable of them."""
    if nodes is None:
        return []
    if isinstance(nodes, Result):
        nodes = nodes.nodes
    if nodes in G:
        return [nodes]
    listed = [nodes] if isinstance(nodes, str | bytes) or not np.iterable(nodes) else list(nodes)
    if len(listed) > 2 and all(isinstance(node, bool | np.bool_) for node in listed):
        raise TypeError(f"{name} takes nodes, not a mask; pass np.flatnonzero(mask)")
    for node in listed:
        if node not in G:
            whole = f", and neither is {nodes!r}" if isinstance(nodes, tuple) else ""
            raise nx.NodeNotFound(f"{name}: node {node!r} is not in the graph{whole}")
    return list(dict.fromkeys(listed))


def given_set(nodes: Any) -> Any:
    """An argument ``nodes`` that is not optional."""
    if nodes is None:
        raise TypeError("nodes must be a node or an iterable of nodes, not None")
    return nodes


def to_vertices(graph: PreparedGraph, nodes: Any, name: str) -> Ints:
    """The ascending vertex numbers of the nodes that an argument names."""
    if nodes is None:
        return np.empty(0, np.int32)
    if graph._index is None and (numbers := _plain_numbers(nodes, len(graph))) is not None:
        return numbers
    positions = [_position(graph, node) for node in node_list(graph, nodes, name)]
    vertices = np.array(positions, np.int32)
    vertices.sort()
    return vertices


def _plain_numbers(nodes: Any, n: int) -> Ints | None:
    """``to_vertices`` without a loop in Python, for many integers that are all in ``range(n)``."""
    if not isinstance(nodes, Collection) or not np.iterable(nodes) or len(nodes) < MANY:
        return None
    if isinstance(nodes, np.ndarray):
        numbers = nodes if nodes.ndim == 1 and nodes.dtype.kind in "iu" else None
    elif isinstance(nodes, bytes) or set(map(type, nodes)) != {int}:
        numbers = None
    else:
        numbers = np.array(list(nodes))
    if numbers is None or numbers.min() < 0 or numbers.max() >= n:
        return None
    chosen = np.zeros(n, bool)
    chosen[numbers] = True
    return np.flatnonzero(chosen).astype(np.int32)


def to_labels(graph: PreparedGraph, vertices: Ints) -> list[Hashable]:
    numbers = vertices.tolist()
    return numbers if graph._index is None else list(map(graph._labels.__getitem__, numbers))


def gives(graph: PreparedGraph, take: Longs | None) -> Longs | None:
    """From what each slot takes, what its vertex gives to that neighbour. None if all are 1."""
    return None if take is None else take[reversal(graph._indptr, graph._indices)]


def slots_of(graph: PreparedGraph, vertices: Ints) -> tuple[NDArray[Any], Ints]:
    """The slots of these vertices, row after row, and how many each has."""
    ends = graph._indptr[vertices + 1]
    degrees = ends - graph._indptr[vertices]
    return np.arange(degrees.sum()) + np.repeat(ends - np.cumsum(degrees), degrees), degrees


def row_sums(take: Longs, degrees: Ints) -> Longs:
    """The sum of each row, for rows of these lengths."""
    # The running sum may wrap around, which its differences survive.
    running = np.append(np.uint64(0), np.cumsum(take.view(np.uint64)))
    return np.diff(running[np.append(0, np.cumsum(degrees))]).view(np.int64)


def _position(graph: PreparedGraph, node: Any) -> int | None:
    try:
        if graph._index is not None:
            return graph._index.get(node)
        v = hash(node)  # whatever equals a small integer has it for a hash
        return v if 0 <= v < len(graph) and node == v else None
    except TypeError:  # unhashable, so not a node
        return None
