"""A number for each vertex, from a mapping or from the nodes' attributes."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol, TypeAlias

import networkx as nx
import numpy as np
from networkx.classes.reportviews import DiDegreeView, NodeDataView

from netalliance.model.amounts import is_number
from netalliance.model.conversions import library
from netalliance.model.fixed_point import is_exact
from netalliance.model.prepared import PreparedGraph


class _Indexed(Protocol):
    """A pandas Series, or a view such as ``G.degree``."""

    def __getitem__(self, node: Any, /) -> Any: ...
    def __iter__(self) -> Iterable[Any]: ...


ByNode: TypeAlias = Mapping[Any, Any] | _Indexed
# Views that iterate over pairs of a node and its value.
VIEWS = DiDegreeView, NodeDataView


def as_mapping(name: str, given: Any) -> Any:
    """A Series or a view of the nodes as a dict, and anything else as it is."""
    if isinstance(given, VIEWS):
        return dict(iter(given))
    if (package := library(given, "Series")) is None:
        return given
    if package == "polars":
        raise TypeError(
            f"{name} is a Polars Series, which has no index: pass dict(zip(keys, {name}))"
        )
    if not given.index.is_unique:
        twice = given.index[given.index.duplicated()].tolist()[0]
        raise ValueError(f"{name} has {twice!r} more than once in its index")
    # The NumPy type under a nullable, categorical, sparse or Arrow one.
    present = given.dropna()
    dtype = getattr(given.dtype, "numpy_dtype", np.asarray(present).dtype)
    values = given.tolist()
    if dtype.kind == "f":
        # One gap makes floats of a Series' integers. Other floats keep their precision, since as a
        # double, a single-precision 0.3 would be more than three tenths.
        whole = is_exact(np.asarray(present, float)).all()
        kind = int if whole else dtype.type if dtype.itemsize < 8 else float
        values = [kind(v) if is_number(v) and v == v else v for v in values]
    return dict(zip(given.index.tolist(), values, strict=True))


def node_values(G: object, graph: PreparedGraph, name: str, given: Any) -> Sequence[Any]:
    """A value for each vertex in order, from a mapping or the name of a node attribute."""
    if isinstance(given := as_mapping(name, given), Mapping):
        for node in graph:
            if node not in given:
                raise ValueError(f"{name} has no entry for node {node!r}; it must cover every node")
        return [given[node] for node in graph]
    if not isinstance(given, str):
        raise TypeError(f"{name} must be a mapping or a node attribute's name, not {given!r}")
    if not isinstance(G, nx.Graph):
        if given not in graph._attributes:
            raise ValueError(f"{name}: no attribute {given!r} holds numbers on the nodes")
        column = graph._attributes[given]
        if None in column:
            node = graph._labels[column.index(None)]
            raise ValueError(f"{name}: the attribute {given!r} is not a number on node {node!r}")
        return column
    values = {node: data[given] for node, data in G.nodes(data=True) if given in data}
    if len(G) and not values:
        raise ValueError(f"{name}: no node has the attribute {given!r}")
    return node_values(G, graph, f"{name}: the attribute {given!r}", values)


def numeric_attributes(G: nx.Graph, graph: PreparedGraph) -> dict[str, Sequence[Any]]:
    """The attributes that are numbers on the first or last node, with None where they are not."""
    data = G.nodes
    ends = [data[graph._labels[v]] for v in (0, -1)] if len(graph) else []
    names = [key for end in ends for key in end if isinstance(key, str) and is_number(end[key])]
    columns: dict[str, Sequence[Any]] = {}
    for name in dict.fromkeys(names):
        column = [data[node].get(name) for node in graph]
        if not set(map(type, column)) <= {int, float}:
            column = [value if is_number(value) else None for value in column]
        columns[name] = column
    return columns
