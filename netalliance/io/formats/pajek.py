"""Pajek. networkx's reader needs a line for every vertex, and stops at the first list of edges."""

import re
from collections.abc import Iterable
from itertools import groupby

import numpy as np

from netalliance.io import limits
from netalliance.io.builder import Builder
from netalliance.io.errors import GraphFileError, quoted
from netalliance.io.fields import entry, is_whole, vertex_number, whole_number
from netalliance.io.network import Network, weight_array
from netalliance.io.reading import Reading
from netalliance.io.text import content
from netalliance.model.matrices import folded, is_edge

Rows = Iterable[tuple[int, str]]
_NAME = re.compile(r'"([^"]*)"|([^\s"]\S*)|$')
_RELATION = re.compile(r"\d+:\s")
# The number of a relation, in a heading or before an edge.
_RELATIONS = re.compile(r"(?m)^[ \t]*(?:\*\w+[ \t]*:|(?=\d+:\s))(\d+)")
# A project file keeps these beside its network, each with a *Vertices line of its own.
_TABLES = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def read(text: str, reading: Reading) -> Network:
    out = Builder(reading, text)
    counts: list[int] | None = None  # empty if the list of vertices is to give their number
    section, top, in_table = "", 1, False
    for is_heading, rows in groupby(content(text), lambda row: row[1].startswith("*")):
        if is_heading:
            for top, heading in rows:
                section, *fields = ("*" + heading[1:].lstrip().lower()).split()
                if section in _TABLES:
                    reading.note(f"ignored the section {quoted(heading)}")
                in_table = section in _TABLES or (in_table and section == "*vertices")
                if section == "*vertices" and not in_table:
                    if counts is not None:
                        raise GraphFileError("the file holds a second network: keep one", top)
                    counts = [whole_number(n, "a count", top) for n in fields[:2]]
                    limits.check_claim(n := sum(counts[:1]), 0, reading.size, top)
                    out.places = dict(zip(range(1, n + 1), range(n), strict=True))
        elif in_table:
            continue
        elif counts is None:
            reading.note("skipped the lines above '*Vertices'")
        elif section == "*vertices":
            _vertices(rows, out, uncounted=not counts)
        elif section in ("*edges", "*arcs", "*edgeslist", "*arcslist"):
            _edges(rows, out, section)
        elif section == "*matrix":
            _matrix(rows, out, counts or [len(out.places)], top)
        else:
            raise GraphFileError(f"{quoted(section)} is not a section of a Pajek network", top)
    if counts is None:
        raise GraphFileError("a Pajek file needs a '*Vertices' line", top)
    if len(relations := {*_RELATIONS.findall(text)}) > 1:
        reading.note(f"merged {len(relations):,} relations")
    return out.finish(named_by="label")


def _vertices(rows: Rows, out: Builder, uncounted: bool) -> None:
    for line, row in rows:
        number, *rest = row.split(None, 1)
        if uncounted:
            out.add_vertex(len(out.places) + 1)
        v = vertex_number(number, len(out.places), line)
        match = _NAME.match("".join(rest))
        if match is None:
            raise GraphFileError(f"a quote is never closed in {quoted(row)}", line)
        out.declare(v, line)
        out.add_vertex(v, {"label": match[1] or match[2] or ""})


def _edges(rows: Rows, out: Builder, section: str) -> None:
    arc, n = section.startswith("*arcs"), len(out.places)
    for line, row in rows:
        first, *rest = row.split()[1 if _RELATION.match(row) else 0 :]
        u = vertex_number(first, n, line)
        if section.endswith("list"):
            for field in rest:
                negative = field.startswith("-") and is_whole(field[1:])  # a tie of weight -1
                v = vertex_number(field[negative:], n, line)
                out.add_edge(u, v, line, arc, **({"weight": -1} if negative else {}))
        elif not rest:
            raise GraphFileError(f"an edge needs two vertices, found {quoted(row)}", line)
        else:
            weighed = rest[1:] and (not rest[1].isalpha() or rest[1].lower() in ("nan", "inf"))
            weight = {"weight": rest[1]} if weighed else {}  # or else a word of style follows
            out.add_edge(u, vertex_number(rest[0], n, line), line, arc, **weight)


def _matrix(rows: Rows, out: Builder, counts: list[int], top: int) -> None:
    # A two-mode network has a row for each vertex of the first mode and a column for each other.
    offset = counts[1] if len(counts) > 1 else 0
    height, width = offset or counts[0], max(counts[0] - offset, 0)
    values = [(entry(field, line), line) for line, row in rows for field in row.split()]
    if len(values) != height * width:
        raise GraphFileError(f"{len(values):,} entries are no matrix of {height} by {width}", top)
    kept = np.flatnonzero([is_edge(value) for value, _ in values])
    us, vs = kept // max(width, 1), kept % max(width, 1) + offset
    weights = weight_array([values[at][0] for at in kept]) if out.reading.weight else None
    arcs = not offset and folded(height, us, vs, weights) is None
    for at, u, v in zip(kept.tolist(), us.tolist(), vs.tolist(), strict=True):
        if arcs or u <= v:
            out.add_edge(u + 1, v + 1, values[at][1], arcs, weight=values[at][0])
