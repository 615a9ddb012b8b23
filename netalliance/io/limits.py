"""The readers' limits on size, each checked before the memory is spent."""

from netalliance.io.errors import GraphFileError

# networkx spends a few hundred bytes on a vertex or an edge, so these are far below the kernels'
# limits. A larger graph has to come as a sparse matrix. The cells of a table have 32-bit offsets.
MAX_VERTICES = 10_000_000
MAX_EDGES = 50_000_000
MAX_BYTES = 2**30
# A header can call vertices into being without listing them. Past this many, the file must be at
# least a character long for each.
FREE_VERTICES = 1_000_000
# Past FREE_BYTES, a compressed file may grow only by a factor that real networks stay well under.
FREE_BYTES = 2**25
MAX_EXPANSION = 200
# An item is what takes Python a few microseconds: an edge, a word or a tag. Past FREE_ITEMS, a file
# may hold only so many for each byte that it is stored in, so that a small one cannot take long.
FREE_ITEMS = 1_500_000
ITEMS_PER_BYTE = 10
# Real GML, XML and JSON nest a handful of levels, and their parsers may recurse on each.
MAX_DEPTH = 100
# Of a file in an archive, in characters. Some patterns take time with the square of this.
MAX_PATH = 1024
# How far below the top of a file its data may begin, in lines that are neither blank nor comments.
MAX_TITLES = 20


def check_counts(vertices: int, edges: int, line: int | None = None) -> None:
    for count, limit, noun in ((vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges")):
        if count > limit:
            raise GraphFileError(f"{count:,} {noun} are past the limit of {limit:,}", line)


def check_claim(vertices: int, edges: int, size: int, line: int | None) -> None:
    """Refuse the counts in a header, unless a file of this size could hold as much."""
    check_counts(vertices, edges, line)
    if vertices > (limit := max(FREE_VERTICES, size)):
        cause = f"the header claims {vertices:,} vertices, past the limit of {limit:,}"
        raise GraphFileError(f"{cause} for a file of {size:,} bytes", line)


def check_depth(depth: int, line: int | None) -> None:
    if depth > MAX_DEPTH:
        raise GraphFileError(f"the nesting is past the limit of {MAX_DEPTH} levels", line)


def item_limit(size: int) -> int:
    return max(FREE_ITEMS, ITEMS_PER_BYTE * size)


def check_items(items: float, size: int) -> None:
    if items > (limit := item_limit(size)):
        cause = f"the content expands past the limit of {limit:,} items, such as lines and edges"
        raise GraphFileError(f"{cause}, for {size:,} bytes: if it is compressed, unpack it first")
