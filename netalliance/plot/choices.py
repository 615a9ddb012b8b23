"""The caller's positions, labels and colours, checked."""

import math
from collections.abc import Hashable, ItemsView, Iterator, Sized
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from netalliance._kernels import Floats
from netalliance.model.amounts import is_number
from netalliance.model.attributes import VIEWS
from netalliance.model.labels import printable


class Paint(NamedTuple):
    """Which vertices have a colour of the caller's, and for each a row of RGBA or a number."""

    given: NDArray[np.bool_]
    values: Floats
    meaning: str = ""  # of the numbers


def by_node(name: str, given: Any, order: Any) -> dict[Hashable, Any]:
    """From a mapping, a Series, a view such as ``G.degree``, or one entry for each of ``order``."""
    if isinstance(given, str | bytes | set | frozenset) or not np.iterable(given):
        raise TypeError(f"{name} must be a mapping from nodes, not {type(given).__name__}")
    if hasattr(given, "keys"):
        found = dict(given)
    else:
        entries = list(iter(given))
        are_pairs = all(isinstance(entry, tuple | list) and len(entry) == 2 for entry in entries)
        if are_pairs and isinstance(given, (*VIEWS, ItemsView, Iterator)):
            found = dict(entries)
        elif len(entries) == len(order):
            return dict(zip(order, entries, strict=True))
        else:
            raise ValueError(
                f"{name} has {len(entries):,} entries for the {len(order):,} nodes of G; "
                "give one for each in G's order, or a mapping"
            )
    if found and not any(node in order for node in found):
        raise ValueError(
            f"{name} has keys such as {next(iter(found))!r}, and none is a node of G; "
            "for values in G's order, pass a list"
        )
    return found


def positions(pos: dict[Hashable, Any], nodes: list[Hashable], size: int) -> Floats:
    """A point for each of the first ``size`` nodes, and for each other a point or NaNs."""
    points = np.full((len(nodes), 2), math.nan)
    for i, node in enumerate(nodes):
        if node in pos:
            point = pos[node]
            if not (_is_pair(point) and all(is_number(x) and math.isfinite(x) for x in point)):
                raise ValueError(f"pos[{node!r}] must be two finite numbers, not {point!r}")
            points[i] = list(point)
        elif i < size:
            raise ValueError(f"pos has no entry for node {node!r}; it must cover every member")
    return points


def texts(labels: Any, order: Any, nodes: list[Hashable]) -> list[str]:
    """Each node's name, which is empty if ``labels`` leaves it out."""
    if labels is None:
        return [short_name(node) for node in nodes]
    given = by_node("labels", labels, order)
    return [drawable(given[node]) if node in given else "" for node in nodes]


def drawable(text: Any) -> str:
    """A text in its lines, without the characters that a font or a file's format cannot take."""
    return "\n".join(printable(line.expandtabs(4)) for line in str(text).splitlines())


def short_name(node: Hashable, most: int = 18) -> str:
    name = printable(" ".join(str(node).split()))
    return name if len(name) <= most else name[: most - 1] + "…"


def paint(node_color: Any, order: Any, nodes: list[Hashable], size: int) -> Paint:
    """One colour goes to the first ``size`` nodes, and those of a mapping to the nodes it names."""
    from matplotlib.colors import is_color_like, to_rgba

    if node_color is None:
        return Paint(np.zeros(len(nodes), bool), np.zeros((len(nodes), 4)))
    if isinstance(node_color, str | tuple) and is_color_like(node_color):
        given = dict.fromkeys(nodes[:size], node_color)
    elif isinstance(node_color, str):
        raise ValueError(f"node_color: {node_color!r} is not a colour")
    else:
        given = by_node("node_color", node_color, order)
    own = {node: given[node] for node in nodes if node in given}
    if own and all(map(is_number, own.values())):
        numbers = np.array([own.get(node, math.nan) for node in nodes], float)
        return Paint(np.isfinite(numbers), numbers)
    for node, colour in own.items():
        if not is_color_like(colour):
            raise ValueError(
                f"node_color gives node {node!r} the value {colour!r}; "
                "the values must be all colours or all numbers"
            )
    colours = [to_rgba(own.get(node, "none")) for node in nodes]
    return Paint(np.array([node in own for node in nodes]), np.array(colours))


def _is_pair(value: Any) -> bool:
    return np.iterable(value) and isinstance(value, Sized) and len(value) == 2
