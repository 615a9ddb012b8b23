"""Matrix Market. SciPy's reader cuts the index 2.7 to 2, and can crash on a last line's space."""

from collections.abc import Iterator

from netalliance.io.builder import Builder, is_zero, whole_number
from netalliance.io.errors import GraphFileError, quoted
from netalliance.io.text import content

Rows = Iterator[tuple[int, str]]


def read(text: str, out: Builder) -> None:
    first = next(content(text, comment=()), (1, ""))[1].lower()
    banner = first.split() if "matrixmarket" in first else []
    dense = "array" in banner
    rows = content(text)
    top, size = next(rows, (1, ""))
    if len(size.split()) != (2 if dense else 3):
        expected = "rows columns" if dense else "rows columns entries"
        raise GraphFileError(f"expected '{expected}', found {quoted(size)}", top, format=...)
    n, columns, *stated = (whole_number(field, "a count", top) for field in size.split())
    if n != columns:
        raise GraphFileError(f"an adjacency matrix must be square, not {n} by {columns}", top)
    out.add_numbered(n, sum(stated), text, top)
    if dense:
        # Down each column, from the top, the diagonal or just below it, as the symmetry has it.
        below = 1 if "skew-symmetric" in banner else 0
        half = below or "symmetric" in banner or "hermitian" in banner
        promised = n * (n + 1) // 2 - below * n if half else n * n
        cells = ((u, v) for v in range(1, n + 1) for u in range(v + below if half else 1, n + 1))
        found = _dense(rows, cells, out, 2 if "complex" in banner else 1)
    else:
        promised, found = stated[0], _sparse(rows, out, "pattern" in banner)
    if found != promised:
        raise GraphFileError(
            f"the header promises {promised:,} entries and the file has {found:,}", top
        )


def _sparse(rows: Rows, out: Builder, pattern: bool) -> int:
    zeros, weighted = 0, False
    for line, row in rows:
        fields = row.split()
        if not 2 <= len(fields) <= 4:
            raise GraphFileError(f"expected 'row column [value]', found {quoted(row)}", line)
        u, v, values = out.vertex(fields[0], line), out.vertex(fields[1], line), fields[2:]
        weighted |= bool(values)
        if values and not pattern and all(is_zero(value, line) for value in values):
            zeros += 1
        else:
            out.add_edge(u, v)
    out.ignore(zeros, "entry of zero", "entries of zero")
    if weighted:
        out.notes.append("ignored weights")
    return out.rows + zeros


def _dense(rows: Rows, cells: Iterator[tuple[int, int]], out: Builder, parts: int) -> int:
    found = 0
    for line, row in rows:
        values = row.split()
        if len(values) != parts:
            raise GraphFileError(f"expected one entry on a line, found {quoted(row)}", line)
        found += 1
        cell = next(cells, None)
        if cell and not all(is_zero(value, line) for value in values):
            out.add_edge(*cell)
    return found
