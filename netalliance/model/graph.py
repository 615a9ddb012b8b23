"""The one gate from any input to CSR arrays. Behind it nothing sees a label."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import chain
from numbers import Integral
from typing import Any, NoReturn, TypeAlias

import networkx as nx
import numpy as np
from scipy import sparse

from netalliance._kernels import Ints

# Kernels index vertices and both directions of each edge with 32 bits. The limits leave room for
# the padding that belief propagation adds.
MAX_VERTICES = 100_000_000
MAX_EDGES = 500_000_000

GraphLike: TypeAlias = "nx.Graph | sparse.sparray | sparse.spmatrix | PreparedGraph"


class PreparedGraph:
    """A graph converted once by :func:`prepare`. It is immutable and picklable.

    ``len``, ``in`` and iteration see its vertices, as they do on a networkx graph.

    Examples
    --------
    >>> prepared = na.prepare(nx.path_graph("abc"))
    >>> prepared, list(prepared), "b" in prepared
    (PreparedGraph(3 vertices, 2 edges), ['a', 'b', 'c'], True)
    """

    __slots__ = ("_index", "_indices", "_indptr", "_labels", "_needs", "_scratch")
    _labels: Sequence[Hashable]
    _index: dict[Hashable, int] | None  # None when the labels are range(n)
    _indptr: Ints
    _indices: Ints
    _needs: dict[Hashable, Ints]  # by rule, so that a query does not pay O(N) for its needs
    _scratch: list[Ints]  # zeroed rows that kernels borrow, for the same reason

    def __init__(
        self,
        labels: Sequence[Hashable],
        indptr: Ints,
        indices: Ints,
        index: dict[Hashable, int] | None = None,
    ) -> None:
        if index is None and not isinstance(labels, range):
            index = dict(zip(labels, range(len(labels)), strict=True))
        indptr.flags.writeable = indices.flags.writeable = False
        values: tuple[Any, ...] = (index, indices, indptr, labels, {}, [])
        for name, value in zip(self.__slots__, values, strict=True):
            object.__setattr__(self, name, value)

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError("a prepared graph is immutable; prepare the changed graph again")

    __delattr__ = __setattr__

    def __reduce__(self) -> tuple[Any, ...]:
        return PreparedGraph, (self._labels, self._indptr, self._indices)

    def __len__(self) -> int:
        return len(self._labels)

    def __iter__(self) -> Any:
        return iter(self._labels)

    def __contains__(self, node: Any) -> bool:
        return _position(self, node) is not None

    def __repr__(self) -> str:
        return f"PreparedGraph({len(self)} vertices, {len(self._indices) // 2} edges)"


def prepare(G: GraphLike) -> PreparedGraph:
    """Convert a graph once, for many calls.

    Two distinct vertices are neighbours if any edge joins them: direction, parallel edges,
    self-loops and weights are ignored.

    Parameters
    ----------
    G : networkx graph, SciPy sparse matrix or PreparedGraph
        The rows of a matrix are the vertices ``0..n-1``, and each non-zero entry is an edge.

    Returns
    -------
    PreparedGraph
        A snapshot, accepted wherever ``G`` is. Later changes to ``G`` do not reach it.

    Raises
    ------
    TypeError
        If ``G`` is none of the above.
    ValueError
        If a matrix is not square or is corrupt, or the graph is past the limits on size.

    Examples
    --------
    >>> prepared = na.prepare(nx.karate_club_graph())
    >>> [len(na.strong_defensive_alliance(prepared, containing=v)) for v in (4, 16)]
    [4, 3]
    """
    if isinstance(G, PreparedGraph):
        return G
    if isinstance(G, nx.Graph):
        return _from_networkx(G)
    if sparse.issparse(G):
        return _from_matrix(G)
    raise TypeError(
        "G must be a networkx graph, a SciPy sparse adjacency matrix or the result of prepare(), "
        f"not {type(G).__name__}"
    )


def check_size(vertices: int, edges: int = 0) -> None:
    """Refuse a graph past the limits, before anything is allocated for it."""
    if vertices > MAX_VERTICES:
        raise ValueError(f"{vertices:,} vertices are past the limit of {MAX_VERTICES:,}")
    if edges > MAX_EDGES:
        raise ValueError(f"{edges:,} edges are past the limit of {MAX_EDGES:,}")


def node_list(G: "nx.Graph | PreparedGraph", nodes: Any, name: str) -> list[Hashable]:
    """The distinct vertices that an argument names: one node of G, or an iterable of them."""
    if nodes is None:
        return []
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


def to_vertices(graph: PreparedGraph, nodes: Any, name: str) -> Ints:
    """The ascending vertex numbers of the nodes that an argument names."""
    positions = [_position(graph, node) for node in node_list(graph, nodes, name)]
    return np.sort(np.array(positions, np.int32))


def to_labels(graph: PreparedGraph, vertices: Ints) -> list[Hashable]:
    return list(map(graph._labels.__getitem__, vertices.tolist()))


def _position(graph: PreparedGraph, node: Any) -> int | None:
    try:
        if graph._index is not None:
            return graph._index.get(node)
        v = hash(node)  # whatever equals a small integer has it for a hash
        return v if 0 <= v < len(graph) and node == v else None
    except TypeError:  # unhashable, so not a node
        return None


def _from_networkx(G: nx.Graph) -> PreparedGraph:
    check_size(len(G))
    labels = _canonical_order(G)
    n = len(labels)
    index = None if isinstance(labels, range) else dict(zip(labels, range(n), strict=True))
    rows: list[Any] = list(map(G._adj.__getitem__, labels))
    if rows and not isinstance(rows[0], dict):  # a view filters on every pass, so make only one
        rows = [list(iter(row)) for row in rows]
    indptr = np.zeros(n + 1, np.int64)
    np.cumsum(np.fromiter(map(len, rows), np.int64, n), out=indptr[1:])
    arcs = int(indptr[-1])
    check_size(n, arcs if G.is_directed() else arcs // 2)
    ends = chain.from_iterable(rows)
    indices = np.fromiter(ends if index is None else map(index.__getitem__, ends), np.int32, arcs)
    pattern = sparse.csr_array((np.ones(arcs, bool), indices, indptr.astype(np.int32)), (n, n))
    # A filter may hide just one direction of an undirected edge, so views count as directed.
    symmetric = not G.is_directed() and isinstance(G._adj, dict)
    return PreparedGraph(labels, *_simple(pattern, symmetric), index)


def _from_matrix(matrix: Any) -> PreparedGraph:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"an adjacency matrix must be square, not of shape {matrix.shape}")
    n = int(matrix.shape[0])
    check_size(n, matrix.nnz // 2)
    if matrix.format in ("csr", "csc", "bsr"):
        # SciPy's conversions trust the index arrays. Its check may rewrite them, hence the copy.
        matrix = matrix.copy()
        try:
            matrix.check_format(full_check=True)
        except ValueError as error:
            raise ValueError(f"the sparse matrix is corrupt: {error}") from None
    entries = matrix.tocsr().tocoo()  # which sums repeated entries
    edges = entries.data != 0
    ends = entries.row[edges].astype(np.int32), entries.col[edges].astype(np.int32)
    pattern = sparse.csr_array((np.ones(len(ends[0]), bool), ends), (n, n))
    return PreparedGraph(range(n), *_simple(pattern, symmetric=False))


def _simple(pattern: Any, symmetric: bool) -> tuple[Ints, Ints]:
    """The CSR arrays of the simple undirected graph, with each row ascending."""
    pattern.sort_indices()
    if not symmetric:
        pattern = pattern + pattern.T
    if pattern.diagonal().any():
        rows = np.repeat(np.arange(pattern.shape[0], dtype=np.int32), np.diff(pattern.indptr))
        pattern.data[pattern.indices == rows] = False
        pattern.eliminate_zeros()
    check_size(0, pattern.nnz // 2)
    return pattern.indptr.astype(np.int32), pattern.indices.astype(np.int32)


def _canonical_order(G: nx.Graph) -> Sequence[Hashable]:
    """The nodes in an order that owes nothing to hashing, so that a seed repeats anywhere."""
    nodes: Iterable[Any] = list(G)
    kinds = set(map(type, nodes))
    if kinds == {int} and min(nodes) == 0 and max(nodes) == len(G) - 1:
        return range(len(G))
    if kinds in ({int}, {str}):
        return tuple(sorted(nodes))
    # Labels with no order of their own keep that of the graph under any views.
    base = G
    while hasattr(base, "_graph"):
        base = base._graph
    if base is not G:
        nodes = filter(set(nodes).__contains__, base)
    return tuple(sorted(nodes, key=_sort_key))


def _sort_key(label: Any) -> tuple[int, Any]:
    if isinstance(label, str):
        return 1, label
    if isinstance(label, tuple):
        return 3, tuple(map(_sort_key, label))
    if isinstance(label, int | float | Integral) and label == label:
        return 0, label
    if isinstance(label, bytes):
        return 2, label
    if isinstance(label, frozenset):
        return 4, sorted(map(_sort_key, label))
    return 5, 0
