"""Matrix Market, through SciPy.

Its reader needs a strict header, reads the entry '1 2.7' as 0.7 at (1, 2), and crashes on some
files. So it gets a header written here, and only lines that have been checked.
"""

import io
import re

import numpy as np
import scipy  # which loads scipy.io, a slow import, only when it is used

from netalliance.io import limits, matrices
from netalliance.io.errors import GraphFileError, quoted, refusing
from netalliance.io.network import Network
from netalliance.io.reading import Reading
from netalliance.io.text import line_at

_SIZE = r"[ \t]*(\d{1,18})[ \t]+(\d{1,18})(?:[ \t]+(\d{1,18}))?[ \t]*$"
_INDEX = r"[0-9]+"
_VALUE = r"(?i:-?(?:(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]+)?|nan|inf(?:inity)?))"
_SKIPPED = re.compile(r"\n[ \t]*(?:[%#].*)?(?=\n|\Z)")


def read(text: str, reading: Reading) -> Network:
    banner = re.match(r"(?i)\s*(%+ ?matrixmarket.*)?", text)[0].lower().split()  # type: ignore[index]
    dense = "array" in banner
    size = _size(text, dense)
    top, height, width = line_at(text, size.start()), int(size[1]), int(size[2])
    matrices.check_square(height, width, reading, top)
    limits.check_claim(max(height, width), int(size[3] or 0), reading.size, top)
    halves = [word for word in ("symmetric", "skew-symmetric", "hermitian") if word in banner]
    half = halves[0] if halves and height == width else ""
    promised = height * width if dense else int(size[3])
    if dense and half:
        promised = height * (height + (-1 if "skew" in half else 1)) // 2
    body = _SKIPPED.sub("", text[size.end() :])
    if not (found := body.count("\n")) == promised or not height * width:
        raise GraphFileError(f"the header promises {promised:,} entries, not {found:,}", top)
    values = min(len(body[1:].partition("\n")[0].split()) - (0 if dense else 2), 2)
    line = r"[ \t]+".join([_INDEX] * (0 if dense else 2) + [_VALUE] * values)
    unlike = re.compile(rf"(?m)\n(?![ \t]*(?:{line}[ \t]*|[%#].*|)$)(.*)")
    if odd := unlike.search(text, size.end()):
        cause = f"expected an entry like the first, of numbers alone, found {quoted(odd[1])}"
        raise GraphFileError(cause, line_at(text, odd.end()))
    field = "real" if re.search(r"[.a-zA-Z]|[0-9]{19}", body) else "integer"
    field = "pattern" if values < 1 else "complex" if "complex" in banner and values > 1 else field
    kind = f"array {field} {half or 'general'}" if dense else f"coordinate {field} general"
    header = f"%%MatrixMarket matrix {kind}\n{' '.join(filter(None, size.groups()))}"
    with refusing("not valid Matrix Market, counting only the header and the entries"):
        matrix = scipy.io.mmread(io.BytesIO(f"{header}{body}\n".encode()))
    if not dense and (values < 1 or ("pattern" in banner and reading.weight is None)):
        matrix.data = np.ones(matrix.nnz, bool)
    network = matrices.from_matrix(matrix, 1, reading)
    network.arcs = network.arcs and not half
    return network


def _size(text: str, dense: bool) -> re.Match[str]:
    """The line that gives the size. Network Repository has files in which it is a comment."""
    first = re.search(r"(?m)^[ \t]*[^%#\s].*|\Z", text)
    start = first.start() if first else 0
    rows = _SKIPPED.sub("", text[start:]).count("\n") + 1
    size = re.compile(_SIZE, re.M | re.A).match(text, start)
    if not dense and not (size and size[3] == str(rows - 1)):
        commented = re.compile(f"^%+{_SIZE}", re.M | re.A).finditer(text, 0, start)
        size = next((match for match in commented if match[3] == str(rows)), size)
    if not size or dense == bool(size[3]):
        expected = "rows columns" if dense else "rows columns entries"
        cause = f"expected '{expected}', found {quoted(first[0] if first else '')}"
        raise GraphFileError(cause, line_at(text, start))
    return size
