"""What vertices are called: by an attribute, or by their side. And what they cost."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from netalliance.io.errors import GraphFileError, listed, quoted
from netalliance.io.fields import Label, cost, decimal_mark, label
from netalliance.io.network import Network
from netalliance.io.reading import Reading
from netalliance.io.text import composed

# Attributes that hold names, the likeliest first.
NAMING = ("name", "label", "shared name", "vertex_name", "title")


def name_vertices(network: Network, reading: Reading) -> None:
    """Call vertices by the attribute asked for, or else by the format's own if it has one."""
    asked = reading.names
    if asked is not None and asked not in network.attributes:
        if asked != "id":
            raise _no_attribute(network, asked)
        return
    labels = _named(network, network.names if asked is None else network.attributes[asked])
    if labels is network.labels or len(set(labels)) == len(labels):
        unchanged, network.labels = labels is network.labels or labels == network.labels, labels
        if asked is None and unchanged:
            _suggest_names(network, reading)
    elif asked:
        twice = Counter(labels).most_common(1)[0][0]
        raise GraphFileError(f"two vertices have {quoted(str(twice))} for their {quoted(asked)}")
    else:
        reading.note("labels repeat, so vertices go by their ids")
        _suggest_names(network, reading)


def take_costs(network: Network, attribute: str, reading: Reading) -> None:
    if attribute not in network.attributes:
        raise _no_attribute(network, attribute)
    values = network.attributes[attribute]
    decimal = decimal_mark(values.values(), reading, network.delimiter)
    for place, v in enumerate(network.labels):
        if place not in values:
            raise GraphFileError(f"vertex {v!r} has no {quoted(attribute)}, and each needs a cost")
        network.costs[v] = cost(values[place], v, None, decimal)


def two_sides(
    left: Sequence[Label], right: Sequence[Label], sides: tuple[str, str], reading: Reading
) -> list[Label]:
    """The labels of both sides of two-mode data, marked with their side if any would clash."""
    if set(left).isdisjoint(right):
        return [*left, *right]
    labels = [f"{side}:{v}" for side, vs in zip(sides, (left, right), strict=True) for v in vs]
    reading.note(f"kept two sides apart, as in {labels[0]!r} and {labels[len(left)]!r}")
    return list(labels)


def merge(network: Network, labels: Sequence[Label]) -> None:
    """Give the vertices these labels, and make one of those that get the same."""
    places: dict[Label, int] = {}
    new = np.array([places.setdefault(v, len(places)) for v in labels], np.int32)
    network.labels, network.tails, network.heads = [*places], new[network.tails], new[network.heads]
    for name, values in network.attributes.items():
        network.attributes[name] = {int(new[place]): value for place, value in values.items()}


def _named(network: Network, names: Mapping[int, Any]) -> list[Label]:
    if not names:
        return network.labels
    own = {at: label(composed(str(name))) for at, name in names.items() if name not in (None, "")}
    return [own.get(place, v) for place, v in enumerate(network.labels)]


def _suggest_names(network: Network, reading: Reading) -> None:
    by_spelling = {name.lower(): name for name in network.attributes}
    for attribute in (by_spelling[word] for word in NAMING if word in by_spelling):
        labels = _named(network, network.attributes[attribute])
        if labels != network.labels and len(set(labels)) == len(labels):
            text = f"vertices go by their ids and not by their {attribute!r}"
            reading.note(text, names=attribute)
            return


def _no_attribute(network: Network, name: str) -> GraphFileError:
    others = f"; they have {listed(network.attributes)}" if network.attributes else ""
    return GraphFileError(f"no vertex has the attribute {quoted(name)}{others}")
