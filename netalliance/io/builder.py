"""What every reader fills: a simple undirected graph, and notes on what was left out of it."""

import re
from collections.abc import Hashable, Mapping
from typing import Any

import networkx as nx

from netalliance.io import limits
from netalliance.io.errors import GraphFileError, counted, quoted

# An integer that prints back as it was written. Python refuses to convert very long ones.
_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
# Past any limit, and short enough to print in the message that says so.
MAX_DIGITS = 30


class Builder:
    def __init__(self) -> None:
        self.graph = nx.Graph()
        self.notes: list[str] = []
        self.rows = 0  # edges as the file lists them, with loops and repeats
        self._loops = 0

    def add_numbered(self, vertices: int, edges: int, text: str, line: int) -> None:
        """Add the vertices 1..n that a header claims."""
        limits.check_claim(vertices, edges, text, line)
        self.graph.add_nodes_from(range(1, vertices + 1))

    def add_edge(self, u: Hashable, v: Hashable) -> None:
        self.rows += 1
        if u == v:
            self._loops += 1
            self.graph.add_node(u)
        else:
            self.graph.add_edge(u, v)
        if self.rows > limits.MAX_EDGES or len(self.graph) > limits.MAX_VERTICES:
            limits.check_counts(len(self.graph), self.rows)

    def vertex(self, field: str, line: int, **settled_by: Any) -> int:
        """The numbered vertex that a field names."""
        number = whole_number(field, "a vertex number", line, **settled_by)
        if not 1 <= number <= len(self.graph):
            raise GraphFileError(
                f"vertex {number} is outside the header's range of 1 to {len(self.graph)}",
                line,
                **settled_by,
            )
        return number

    def rename(self, names: Mapping[Any, str]) -> None:
        """Call vertices by their names in place of their ids, unless that would merge any."""
        labels = {v: label(names[v]) if names.get(v) else v for v in self.graph}
        if len(set(labels.values())) < len(labels):
            self.notes.append("labels repeat, so vertices go by their ids")
        elif any(v != name for v, name in labels.items()):
            self.graph = nx.relabel_nodes(self.graph, labels)

    def ignore(self, number: int, noun: str, plural: str | None = None) -> None:
        if number:
            self.notes.append(f"ignored {counted(number, noun, plural)}")

    def finish(self, format: str) -> nx.Graph:
        limits.check_counts(len(self.graph), self.rows)
        self.ignore(self._loops, "self-loop")
        if repeats := self.rows - self._loops - self.graph.number_of_edges():
            self.notes.append(f"merged {counted(repeats, 'repeated or reversed edge')}")
        self.graph.graph.update(format=format, notes="; ".join(self.notes))
        return self.graph


def label(name: str) -> int | str:
    """The vertex that a name stands for. Distinct names give distinct vertices."""
    return int(name) if _PLAIN_INTEGER.fullmatch(name) else name


def is_whole(field: str) -> bool:
    return field.isascii() and field.isdigit() and len(field) <= MAX_DIGITS


def is_number(field: str) -> bool:
    """Whether a field is written in digits, with a decimal point or a decimal comma."""
    try:
        float(field.replace(",", "."))
    except ValueError:
        return False
    return field[-1].isdigit() or field[-1] == "."  # "nan" and "Infinity" are names


def whole_number(field: str, what: str, line: int, **settled_by: Any) -> int:
    if not is_whole(field):
        raise GraphFileError(f"expected {what}, found {quoted(field)}", line, **settled_by)
    return int(field)


def is_zero(field: str, line: int) -> bool:
    """Whether an entry of a matrix is zero, and so no edge."""
    try:
        return float(field) == 0
    except ValueError:
        raise GraphFileError(f"expected a number, found {quoted(field)}", line) from None
