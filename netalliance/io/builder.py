"""Gathers a network one vertex and one edge at a time, for the readers that parse in Python."""

from array import array
from collections.abc import Mapping
from typing import Any

import numpy as np

from netalliance.io import limits
from netalliance.io.errors import GraphFileError, quoted
from netalliance.io.fields import Label
from netalliance.io.network import Network
from netalliance.io.reading import Reading
from netalliance.io.tables import weights

# Edges between reports of progress.
REPORTED_EDGES = 2**15


class Builder:
    def __init__(self, reading: Reading, text: str = "") -> None:
        self.reading, self.lines = reading, text.count("\n") + 1
        self.places: dict[Label, int] = {}
        self.attributes: dict[str, dict[int, Any]] = {}  # each one's values, by vertex
        self._values: dict[str, dict[int, Any]] = {}  # and those of the edges, by row
        self._rows = array("i")  # for each edge its tail, its head, its line and if it is an arc
        self.declared: set[Label] = set()  # in a format that must declare each vertex
        self._tail: Label | None = None
        self._tail_place = 0

    def add_vertex(self, v: Label, attributes: Mapping[str, Any] | None = None) -> int:
        place = self.places.setdefault(v, len(self.places))
        if place >= limits.MAX_VERTICES:
            limits.check_counts(place + 1, 0)
        for name, value in attributes.items() if attributes else ():
            self.attributes.setdefault(name, {}).setdefault(place, value)
        return place

    def declare(self, v: Label, line: int | None = None) -> None:
        if v in self.declared:
            raise GraphFileError(f"node {quoted(str(v))} is declared twice", line)
        self.declared.add(v)

    def add_edge(
        self, u: Label, v: Label, line: int = 0, arc: bool = False, /, **values: Any
    ) -> None:
        """``values`` are its attributes. A format's own weight is called ``weight``."""
        row = len(self._rows) // 4
        if u is not self._tail:  # a long name above a long list is compared only once
            self._tail, self._tail_place = u, self.add_vertex(u)
        head = self.places[v] if v in self.places else self.add_vertex(v)
        self._rows.extend((self._tail_place, head, line, arc))
        if row < weights.SAMPLE_ROWS or self.reading.weight is not None:
            for name, value in values.items():
                self._values.setdefault(name, {})[row] = value
        if not row % REPORTED_EDGES:
            limits.check_counts(0, row)
            self.reading.report("parsing", line / self.lines)

    def finish(self, named_by: str = "", must_declare: bool = False) -> Network:
        tails, heads, lines, arcs = np.array(self._rows, np.int32).reshape(-1, 4).T.copy()
        network = Network(list(self.places), tails, heads, arcs=arcs > 0)
        for stray in (v for v in self.places if must_declare and v not in self.declared):
            line = lines[np.argmax((tails == self.places[stray]) | (heads == self.places[stray]))]
            raise GraphFileError(f"this edge ends at {quoted(str(stray))}, which is no node", line)
        network.attributes, network.names = self.attributes, self.attributes.get(named_by, {})
        weights.from_attributes(network, self._values, lines, self.reading)
        return network
