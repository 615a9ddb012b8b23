"""What every reader returns: a network as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from netalliance._kernels import Ints
from netalliance.io.errors import GraphFileError
from netalliance.io.fields import LARGEST, Label, bad_amount
from netalliance.model.matrices import folded

# Of a longer list, only some pairs of vertices are searched for their reverses.
SEARCHED_EDGES = 200_000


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
    delimiter: str = ","  # of the table that the attributes came from, a sign of its decimal mark
    costs: dict[Label, int | float] = field(default_factory=dict)  # only if they were asked for
    loops: Ints = field(default_factory=lambda: np.empty(0, np.int32))  # once taken from the edges
    format: str = ""
    columns: Sequence[int] = ()  # those of an edge list that were used, the ends first
    has_objects: bool = False  # whether some labels are neither integers nor strings

    def keep(self, rows: NDArray[np.bool_]) -> None:
        self.tails, self.heads = self.tails[rows], self.heads[rows]
        if self.weights is not None:
            self.weights = self.weights[rows]
        if isinstance(self.arcs, np.ndarray):
            self.arcs = self.arcs[rows]

    def edge(self, row: Any) -> tuple[Label, Label]:
        return self.labels[self.tails[row]], self.labels[self.heads[row]]

    def check_weights(self, lines: Any = None) -> None:
        """Refuse a weight that no alliance can count. ``lines`` has each edge's, or 0."""
        if self.weights is not None:
            with np.errstate(invalid="ignore"):
                bad = np.flatnonzero(~((self.weights >= 0) & (self.weights <= LARGEST)))
            for row in bad[:1]:
                raise self.bad_weight(row, self.weights[row], 0 if lines is None else lines[row])

    def bad_weight(self, row: Any, value: Any, line: int) -> GraphFileError:
        return bad_amount(value, f"the weight of edge {self.edge(row)!r}", line)

    def miscount(self, promised: int) -> str | None:
        """What is wrong with a header's count of the edges. Some count each from both ends."""
        rows, proper = len(self.tails), self.tails != self.heads
        if promised == rows or (promised == 2 * rows and not np.any(self.arcs)):
            return None
        fits = promised == len(distinct_pairs(self.tails[proper], self.heads[proper]))
        return None if fits else f"the header promises {promised:,} edges and the file has {rows:,}"

    def fold(self) -> bool:
        """Keep each edge once if, like a symmetric matrix, the list has it from both ends."""
        tails, heads, weights = self.tails, self.heads, self.weights
        once = len(distinct_pairs(tails, heads, directed=True)) == len(tails)
        if not once or not (half := folded(len(self.labels), tails, heads, weights)):
            return False
        loops = tails[tails == heads]
        self.tails, self.heads = (np.concatenate([ends, loops]) for ends in half[:2])
        if half[2] is not None and weights is not None:
            self.weights = np.concatenate([half[2], weights[tails == heads]])
        return True

    def mutual(self) -> tuple[NDArray[Any], NDArray[Any], int]:
        """The two rows of each pair that is listed in both orders, and how many pairs there are."""
        bits = (1 << (len(self.tails) // SEARCHED_EDGES).bit_length()) - 1
        some = np.flatnonzero((self.tails + self.heads) * np.int32(40503) >> 8 & bits == 0)
        tails, heads = self.tails[some].astype(np.int64), self.heads[some]
        pairs = np.minimum(tails, heads) * len(self.labels) + np.maximum(tails, heads)
        order = np.argsort(2 * pairs + (tails < heads))
        again = np.diff(pairs[order]) == 0
        turns = np.flatnonzero(again & np.diff((tails < heads)[order]))
        return some[order[turns]], some[order[turns + 1]], len(pairs) - int(again.sum())

    def has_arcs(self) -> bool:
        """Whether the file says so, or lists some pairs in both orders and others in one."""
        if self.arcs is not None:
            return bool(np.any(self.arcs)) and len(self.tails) > 0
        forth, _, pairs = self.mutual()
        return 0 < len(forth) < pairs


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
