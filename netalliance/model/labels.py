"""The order in which a networkx graph's nodes are numbered, and their names as text."""

import re
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import networkx as nx
import numpy as np

from netalliance.model.amounts import is_number
from netalliance.model.views import layers

# What a terminal would take as a command or a new line, and what UTF-8 or XML cannot hold.
UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """One line, with Python's escapes for what cannot be shown."""
    return UNPRINTABLE.sub(lambda char: ascii(char[0])[1:-1], text)


def canonical_order(G: nx.Graph) -> Sequence[Hashable]:
    """The nodes in an order that owes nothing to hashing, so that a seed repeats anywhere."""
    nodes: Iterable[Any] = list(G)
    kinds = set(map(type, nodes))
    if kinds == {int} and min(nodes) == 0 and max(nodes) == len(G) - 1:
        return range(len(G))
    if kinds in ({int}, {str}):
        return tuple(sorted(nodes))
    # Labels with no order of their own keep that of the graph under any views.
    for base in reversed(layers(G)[1:]):
        if all(node in base for node in nodes):
            nodes = filter(set(nodes).__contains__, base)
            break
    return tuple(sorted(nodes, key=_sort_key))


def _sort_key(label: Any) -> tuple[int, Any]:
    if isinstance(label, str):
        return 1, label
    if isinstance(label, tuple):
        return 3, tuple(map(_sort_key, label))
    if is_number(label) and label == label:
        if isinstance(label, np.generic):  # which a Decimal could not be compared with
            return 0, float(label) if isinstance(label, np.floating) else int(label)
        return 0, label
    if isinstance(label, bytes):
        return 2, label
    if isinstance(label, frozenset):
        return 4, sorted(map(_sort_key, label))
    return 5, 0
