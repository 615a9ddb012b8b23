"""What every reader returns: a network as arrays, and the two kinds of graph made from it."""

from bisect import bisect_left
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from netalliance._kernels import Ints
from netalliance.io.errors import GraphFileError, counted
from netalliance.io.fields import LARGEST, Label, bad_amount
from netalliance.io.reading import Reading
from netalliance.model.graph import from_arcs
from netalliance.model.prepared import PreparedGraph

# Edges become Python objects this many at a time.
BLOCK_EDGES = 2**16
# Of a longer list, only some pairs of vertices are searched for their reverses.
SEARCHED_EDGES = 200_000
# One bisection takes as long as putting about this many labels in a dict.
SEARCH_COST = 20


@dataclass
class Network:
    """The edges as the file lists them, with loops and repeats, between places in ``labels``."""

    labels: list[Label]
    tails: Ints
    heads: Ints
    weights: NDArray[Any] | None = None  # only if they were asked for
    # Whether all edges, or each, go one way. None if the file does not say, as in a table.
    arcs: bool | NDArray[np.bool_] | None = None
    # Each node attribute's values, by place in ``labels``.
    attributes: dict[str, dict[int, Any]] = field(default_factory=dict)
    names: dict[int, Any] = field(default_factory=dict)  # the format's own, in place of the ids
    costs: list[int | float] | None = None
    format: str = ""
    _words: tuple[Any, list[str]] = (None, [])  # and the labels that they were picked from

    def words(self) -> list[str]:
        """The labels that are not integers."""
        if self._words[0] is not self.labels:
            labels: list[Any] = self.labels
            kinds = set(map(type, labels))
            words = [v for v in labels if isinstance(v, str)] if len(kinds) > 1 else labels
            self._words = labels, words if str in kinds else []
        return self._words[1]

    def keep(self, rows: NDArray[np.bool_]) -> None:
        self.tails, self.heads = self.tails[rows], self.heads[rows]
        if self.weights is not None:
            self.weights = self.weights[rows]
        if isinstance(self.arcs, np.ndarray):
            self.arcs = self.arcs[rows]

    def check_weights(self, lines: NDArray[Any] | None = None) -> None:
        """Refuse a weight that no alliance can count. ``lines`` has each edge's."""
        if self.weights is not None:
            with np.errstate(invalid="ignore"):
                bad = np.flatnonzero(~((self.weights >= 0) & (self.weights <= LARGEST)))
            if len(bad):
                line = None if lines is None else int(lines[bad[0]])
                raise self.bad_weight(bad[0], self.weights[bad[0]], line)

    def bad_weight(self, row: Any, value: Any, line: int | None) -> GraphFileError:
        edge = self.labels[self.tails[row]], self.labels[self.heads[row]]
        return bad_amount(value, f"the weight of edge {edge!r}", line)

    def fold_matrix(self) -> None:
        """Take the edges for a matrix's entries: arcs, or each edge twice if it is symmetric."""
        n = len(self.labels)
        keys = (
            self.tails.astype(np.int64) * n + self.heads,
            self.heads.astype(np.int64) * n + self.tails,
        )
        forth, back = (np.argsort(key, kind="stable") for key in keys)
        self.arcs = not np.array_equal(keys[0][forth], keys[1][back]) or (
            self.weights is not None and not np.array_equal(self.weights[forth], self.weights[back])
        )
        if not self.arcs:
            self.keep(self.tails <= self.heads)

    def has_arcs(self) -> bool:
        """Whether the file says so, or lists some pairs in both orders and others in one."""
        if self.arcs is not None:
            return bool(np.any(self.arcs)) and len(self.tails) > 0
        bits = (1 << (len(self.tails) // SEARCHED_EDGES).bit_length()) - 1
        some = np.flatnonzero((self.tails ^ self.heads) & bits == 0)
        tails, heads = self.tails[some].astype(np.int64), self.heads[some]
        pairs = np.minimum(tails, heads) * len(self.labels) + np.maximum(tails, heads)
        arcs = np.sort(2 * pairs + (tails < heads))
        steps = np.diff(arcs >> 1)
        mutual = np.count_nonzero((steps == 0) & (np.diff(arcs) != 0))
        return bool(0 < mutual <= np.count_nonzero(steps))

    def to_networkx(self, directed: bool, reading: Reading) -> nx.Graph:
        G = nx.DiGraph() if directed else nx.Graph()
        if self.costs is None:
            G.add_nodes_from(self.labels)
        else:
            costs = ({"cost": cost} for cost in self.costs)
            G.add_nodes_from(zip(self.labels, costs, strict=True))
        tails, heads, weights = self._listed(directed)
        for block in _blocks(len(tails), reading):
            us, vs = (map(self.labels.__getitem__, ends[block].tolist()) for ends in (tails, heads))
            if weights is None:
                G.add_edges_from(zip(us, vs, strict=True))
            else:
                _add_up(G, zip(us, vs, weights[block].tolist(), strict=True))
        _note_repeats(len(tails) - len(distinct_pairs(tails, heads, directed)), directed, reading)
        return G

    def to_prepared(self, direction: str | None, reading: Reading) -> PreparedGraph:
        reading.report("building", 0)
        directed = direction is not None
        tails, heads, weights = self._listed(directed)
        labels, order = _sorted(self)
        if order is not None:
            place = np.empty(len(order), np.int32)
            place[order] = np.arange(len(order))
            tails, heads = place[tails], place[heads]
        index: Any = None if isinstance(labels, range) else _Index(labels)
        graph = from_arcs(
            labels, tails, heads, weights, directed=directed, direction=direction, index=index
        )
        _note_repeats(len(tails) - edge_count(graph), directed, reading)
        return graph

    def _listed(self, directed: bool) -> tuple[Ints, Ints, NDArray[Any] | None]:
        """The edges, or as arcs both directions of those that have none."""
        if not directed or self.arcs is None:
            return self.tails, self.heads, self.weights
        both = ~np.broadcast_to(self.arcs, len(self.tails))
        return (
            np.concatenate([self.tails, self.heads[both]]),
            np.concatenate([self.heads, self.tails[both]]),
            None if self.weights is None else np.concatenate([self.weights, self.weights[both]]),
        )


def edge_count(graph: PreparedGraph) -> int:
    """The edges, or with a direction the arcs."""
    if graph._direction is None or graph._weights is None:
        return len(graph._indices) // (2 if graph._direction is None else 1)
    return int(np.count_nonzero(graph._weights.take))


def distinct_pairs(tails: Any, heads: Any, directed: bool = False) -> NDArray[np.int64]:
    """A number for each distinct edge or arc, ascending."""
    if not directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    keys = np.sort(tails.astype(np.int64) * 2**32 + heads)
    return keys[np.diff(keys, prepend=keys[:1] - 1) != 0]


def weight_array(values: Sequence[int | float]) -> NDArray[Any]:
    """Weights in an array that keeps integers exact."""
    try:
        return np.array(values, np.float64 if float in map(type, values) else np.int64)
    except OverflowError:
        return np.array(values, object)


def _blocks(count: int, reading: Reading) -> Iterator[slice]:
    for start in range(0, count, BLOCK_EDGES):
        reading.report("building", start / count)
        yield slice(start, start + BLOCK_EDGES)


def _add_up(G: nx.Graph, edges: Iterator[tuple[Label, Label, Any]]) -> None:
    for u, v, weight in edges:
        if (data := G.get_edge_data(u, v)) is None:
            G.add_edge(u, v, weight=weight)
        else:
            data["weight"] += weight
            if data["weight"] > LARGEST:
                raise GraphFileError(f"the weights of edge {(u, v)!r} add up to more than a float")


def _note_repeats(repeats: int, directed: bool, reading: Reading) -> None:
    if repeats:
        verb = "merged" if reading.weight is None else "added up"
        noun = "repeated arc" if directed else "repeated or reversed edge"
        reading.note(f"{verb} {counted(repeats, noun)}")


def _sorted(network: Network) -> tuple[Sequence[Label], list[int] | None]:
    """The labels in the order that the gate gives a graph's, and their places if any has moved."""
    labels: list[Any] = network.labels
    n, words = len(labels), len(network.words())
    keys = labels if words in (0, n) else [(isinstance(v, str), v) for v in labels]
    order = None
    if sorted(keys) != keys:  # a table's are sorted already, and then this is one pass
        order = sorted(range(n), key=keys.__getitem__)
        labels = list(map(labels.__getitem__, order))
    counting = not words and (not n or (labels[0], labels[-1]) == (0, n - 1))
    return range(n) if counting else tuple(labels), order


class _Index(Mapping[Hashable, int]):
    """The places of sorted labels. It bisects, until so many are asked for that a dict pays."""

    def __init__(self, labels: Sequence[Any]) -> None:
        self.labels = labels
        self.numbers = bisect_left(labels, True, key=lambda v: isinstance(v, str))
        self.searches = 0
        self.places: dict[Hashable, int] | None = None

    def __getitem__(self, node: Any) -> int:
        if self.places is None and self.searches * SEARCH_COST > len(self):
            self.places = dict(zip(self.labels, range(len(self)), strict=True))
        if self.places is not None:
            return self.places[node]
        self.searches += 1
        hash(node)  # a list of nodes is turned away, as by a dict, before one is built for it
        if isinstance(node, str):
            at = bisect_left(self.labels, node, self.numbers)
        elif isinstance(node, Integral):
            at = bisect_left(self.labels, node, 0, self.numbers)
        else:  # such as 7.0, which only a dict knows to be 7
            self.searches = len(self)
            return self[node]
        if at < len(self) and self.labels[at] == node:
            return at
        raise KeyError(node)

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self.labels)

    def __len__(self) -> int:
        return len(self.labels)
