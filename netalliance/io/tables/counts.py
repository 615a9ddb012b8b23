"""The counts of vertices and edges that stand above an edge list, and the vertices they promise."""

import re

import numpy as np

from netalliance._kernels import Ints
from netalliance.io import limits
from netalliance.io.errors import GraphFileError
from netalliance.io.fields import is_near_count, is_whole
from netalliance.io.network import Network, distinct_pairs
from netalliance.io.tables.cells import Row
from netalliance.io.tables.table import Table

# From this many rows on, a first edge far outside the range of the others is suspect.
MANY_ROWS = 20
_COUNTS = re.compile(r"(p )?[1-9]\d{0,17}([ ,;]+\d{1,18}){0,2}")
# As in SNAP's 'Nodes: 7115 Edges: 103689', in '34 vertices, 78 edges', or in 'n=34 m=78'.
_STATED = (
    r"\b(nodes|vertices|n ?=)[ :=]*(?P<n>\d{1,18})\b.{0,20}?\b(edges|arcs|m)[ :=]+(?P<m>\d{1,18})",
    r"\b(?P<n>\d{1,18}) (?:nodes|vertices)\b.{0,9}?\b(?P<m>\d{1,18}) (?:edges|arcs)",
    r"^% ?a?sym\b.{0,40} % (?P<m>\d{1,18}) (?P<n>\d{1,18}) (?P=n)\b",  # KONECT
)


def is_count_line(table: Table, row: Row, a: Ints, b: Ints) -> bool:
    """Whether the row is 'vertices edges', or 'vertices vertices edges' as above a matrix."""
    fields, below = row.fields, row.place + 1
    if not (1 < len(fields) < 4 and all(map(is_whole, fields)) and below < len(table)):
        return False
    is_size = len(fields) == 3 and fields[0] == fields[1]
    n, m = int(fields[0]), int(fields[2] if is_size else fields[1])
    rows, vertices = len(table) - below, np.flatnonzero(table.present(a[below:], b[below:]))
    if rows == m + n and any(_lists_vertices(table, at, n) for at in (below, below + m)):
        cause = f"{n:,} rows about vertices stand beside the {m:,} edges: remove them"
        raise GraphFileError(cause, row.line, {"header": False})
    if n < len(vertices):
        return False
    values = table.integers(table.examples(vertices))
    top = int(values.max(initial=-1))
    tight = n in (len(vertices), top, top + 1)
    could_be_edge = top >= 0 and not is_size and len(fields) >= table.widths[below:].min()
    if m == rows or (rows <= 2 * m < 2 * rows and m == len(distinct_pairs(a[below:], b[below:]))):
        if not could_be_edge or (tight and m not in values):
            return True
        own = distinct_pairs(a[row.place : below], b[row.place : below])
        if own[0] in distinct_pairs(a[below:], b[below:]):
            return False  # the graph is the same either way
        raise table.header_question(row, "could be an edge, or the counts of vertices and edges")
    far = m > top + 1 and (tight or (m > rows >= MANY_ROWS and n not in values))
    near = is_near_count(m, rows) and (tight or (rows >= MANY_ROWS and m not in values))
    if (far and rows > 1) or (near and rows > 2):
        raise table.header_question(row, f"may be counts, but {rows:,} rows follow and not {m:,}")
    return False


def _lists_vertices(table: Table, start: int, count: int) -> bool:
    """Whether these rows have one field each, or count the vertices in their first."""
    firsts = table.integers(table.column(0, rows := slice(start, start + count)))
    counting = count > 2 and firsts[0] in (0, 1) and np.all(np.diff(firsts) == 1)
    return bool(count and (counting or table.widths[rows].max() == 1))


def add_promised(network: Network, table: Table, start: int) -> None:
    """Add the vertices that are counted above the rows and have no edge."""
    labels, reading = network.labels, table.reading
    above = [(row.line, " ".join(row.fields)) for row in table.top[:start]]
    counted = [(line, text) for line, text in above if _COUNTS.fullmatch(text)]
    numbers = [int(n) for _, text in counted for n in re.findall(r"\d+", text)]
    above = sorted([*above, *table.comments(above=int(table.lines[start]))])
    text = " ".join(text[:200] for _, text in above)
    stated = next(filter(None, (re.search(form, text, re.IGNORECASE) for form in _STATED)), None)
    if stated and not numbers:
        numbers = [int(stated["n"]), int(stated["m"])]
    if table.above is not None or not numbers or numbers[0] == len(labels):
        return
    edges = len(network.tails), len(distinct_pairs(network.tails, network.heads))
    others = [n for n in numbers if n not in edges and (n != 2 * edges[0] or not numbers[1:])]
    are_confirmed = len(others) < len(numbers) > 1
    if not counted and not are_confirmed:
        return  # a remark about the network that these edges were taken from
    n, line = (others or numbers)[0], (counted or above)[0][0]
    whole = [v for v in labels if isinstance(v, int)]
    first = int(0 not in whole)
    fits = len(whole) == len(labels) and min(whole) >= 0 and max(whole) < first + n
    if fits and (are_confirmed or max(whole) + 1 - first == n or n + 1 - first == len(labels)):
        limits.check_claim(n, 0, reading.size, line)
        network.labels = labels + sorted(set(range(first, first + n)).difference(labels))
        if n > len(labels):
            reading.note(f"added {n - len(labels):,} vertices with no edge, numbered from {first}")
    elif n != len(labels) and (others or are_confirmed) and reading.header is None:
        cause = f"{n:,} is not an edge, and may count vertices, but the edges name {len(labels):,}"
        advice = {"header": bool(np.any(table.widths[:start] > 1))}
        raise GraphFileError(f"{cause}: mend it, or read the edges alone", line, advice)
