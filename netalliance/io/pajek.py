"""Pajek. networkx's reader needs a line for every vertex, and stops at the first list of edges."""

import re
from collections.abc import Iterable
from itertools import groupby

from netalliance.io.builder import Builder, is_zero, whole_number
from netalliance.io.errors import GraphFileError, quoted
from netalliance.io.text import content

Rows = Iterable[tuple[int, str]]
_NAME = re.compile(r'"([^"]*)"|([^\s"]\S*)|$')
# A project file keeps these beside its network, each with a *Vertices line of its own.
_TABLES = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def read(text: str, out: Builder) -> None:
    names: dict[int, str] = {}
    counts: list[int] = []
    section, top, in_table, weighted = "", 1, False, False
    for is_heading, rows in groupby(content(text), lambda row: row[1].startswith("*")):
        if is_heading:
            for top, heading in rows:
                section, *fields = ("*" + heading[1:].lstrip().lower()).split()
                if section in _TABLES:
                    out.notes.append(f"ignored the section {quoted(heading)}")
                in_table = section in _TABLES or (in_table and section == "*vertices")
                if section == "*vertices" and not in_table:
                    if counts:
                        raise GraphFileError("the file holds a second network: keep one", top)
                    counts = [whole_number(n, "a count", top) for n in fields[:2] or [""]]
                    out.add_numbered(counts[0], 0, text, top)
        elif in_table:
            continue
        elif not counts:
            line, row = next(rows)
            raise GraphFileError(f"expected '*Vertices', found {quoted(row)}", line, format=...)
        elif section == "*vertices":
            _vertices(rows, out, names)
        elif section in ("*edges", "*arcs", "*edgeslist", "*arcslist"):
            weighted |= _edges(rows, out, listed=section.endswith("list"))
        elif section == "*matrix":
            _matrix(rows, out, counts, top)
        else:
            raise GraphFileError(f"{quoted(section)} is not a section of a Pajek network", top)
    if not counts:
        raise GraphFileError("a Pajek file needs a '*Vertices' line", top, format=...)
    if weighted:
        out.notes.append("ignored weights")
    out.rename(names)


def _vertices(rows: Rows, out: Builder, names: dict[int, str]) -> None:
    for line, row in rows:
        number, *rest = row.split(None, 1)
        v = out.vertex(number, line)
        match = _NAME.match("".join(rest))
        if match is None:
            raise GraphFileError(f"a quote is never closed in {quoted(row)}", line)
        if v in names:
            raise GraphFileError(f"vertex {v} is listed twice", line)
        names[v] = match[1] or match[2] or ""


def _edges(rows: Rows, out: Builder, listed: bool) -> bool:
    """Add a section's edges, and say whether any had a weight."""
    weighted = False
    for line, row in rows:
        first, *rest = row.split()
        if not listed:
            if not rest:
                raise GraphFileError(f"an edge needs two vertices, found {quoted(row)}", line)
            weighted |= len(rest) > 1
        v = out.vertex(first, line)
        for field in rest if listed else rest[:1]:
            out.add_edge(v, out.vertex(field, line))
    return weighted


def _matrix(rows: Rows, out: Builder, counts: list[int], top: int) -> None:
    # A two-mode network has a row for each vertex of the first mode and a column for each other.
    offset = counts[1] if len(counts) > 1 else 0
    height, width = offset or counts[0], max(counts[0] - offset, 0)
    entries = 0
    for line, row in rows:
        for field in row.split():
            if entries < height * width and not is_zero(field, line):
                out.add_edge(entries // width + 1, entries % width + offset + 1)
            entries += 1
    if entries != height * width:
        raise GraphFileError(f"a {height} by {width} matrix cannot have {entries:,} entries", top)
