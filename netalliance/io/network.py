"""What every reader returns: a network as arrays."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from netalliance._kernels import Ints
from netalliance.io.errors import Advice, GraphFileError, listed
from netalliance.io.fields import LARGEST, Label, bad_amount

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
    costs: list[int | float] | None = None
    loops: Ints = field(default_factory=lambda: np.empty(0, np.int32))  # once taken from the edges
    format: str = ""
    columns: Sequence[int] = ()  # of an edge list's ends
    has_objects: bool = False  # whether some labels are neither integers nor strings
    _words: tuple[Any, list[str]] = (None, [])  # and the labels that they were picked from

    def words(self) -> list[str]:
        """The labels that are strings."""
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

    def no_weight(self, asked: Any, attributes: Collection[str] = ()) -> GraphFileError:
        what = "a weight" if asked is True else f"the attribute {asked!r}"
        others = f"; they have {listed(attributes)}" if attributes else ""
        return GraphFileError(f"no edge has {what}{others}", None, *self.counting())

    def counting(self) -> list[Advice]:
        """The advice to weigh edges by how often they are listed, if any is listed again."""
        repeats = len(distinct_pairs(self.tails, self.heads)) < len(self.tails)
        return [{"repeats": "count"}] * repeats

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
