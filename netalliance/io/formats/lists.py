"""LGL and TGF: two small formats in which ``#`` is structure and not a comment."""

import re
from collections.abc import Iterator
from itertools import islice

from netalliance.io.builder import Builder
from netalliance.io.errors import GraphFileError, quoted
from netalliance.io.fields import is_number, label
from netalliance.io.network import Network
from netalliance.io.reading import Reading
from netalliance.io.text import content

# Enough of an LGL file to see neighbours return as headings.
SAMPLE_LINES = 2000
_NUMBERED = re.compile(r"[0-9]+(\s.*)?")
_LGL_HEADING = re.compile(r"#\s+(\S+)")


def read_lgl(text: str, reading: Reading) -> Network:
    """``# vertex``, then a line for each neighbour with an optional weight."""
    out, u = Builder(reading, text), None
    for line, row in _below_titles(text, _LGL_HEADING):
        name, *rest = row.split()
        if heading := _LGL_HEADING.fullmatch(row):
            out.add_vertex(u := label(heading[1]))
        elif u is None or len(rest) > 1:
            cause = f"expected LGL's '# vertex' or 'neighbour [weight]', found {quoted(row)}"
            raise GraphFileError(cause, line)
        else:
            out.add_edge(u, label(name), line, **({"weight": rest[0]} if rest else {}))
    if u is None:
        raise GraphFileError("the file holds no edges")
    return out.finish()


def fits_lgl(text: str) -> bool:
    headings, neighbours, widths = [], set(), set()
    for _, row in islice(_below_titles(text, _LGL_HEADING), SAMPLE_LINES):
        name, *rest = row.split()
        if heading := _LGL_HEADING.fullmatch(row):
            headings.append(heading[1])
        elif not headings or name[0] == "#" or rest[1:] or not all(map(is_number, rest)):
            return False
        else:
            neighbours.add(name)
            widths.add(len(rest))
    # One count in a comment, above an edge list, can be a vertex too.
    return len(headings) > 2 - (widths == {0}) and not neighbours.isdisjoint(headings[1:])


def read_tgf(text: str, reading: Reading) -> Network:
    """``id label`` for each vertex, a lone ``#``, then ``id id label`` for each arc."""
    out = Builder(reading, text)
    rows = _below_titles(text, _NUMBERED)
    for line, row in rows:
        if row == "#":
            break
        v, *name = row.split(None, 1)
        out.declare(label(v), line)
        out.add_vertex(label(v), {"label": name[0]} if name else None)
    else:
        raise GraphFileError("a TGF file needs a lone '#' below its vertices", 1)
    for line, row in rows:
        fields = row.split(None, 2)
        if len(ends := [label(field) for field in fields[:2]]) < 2:
            raise GraphFileError(f"expected two of the vertices above, found {quoted(row)}", line)
        out.add_edge(ends[0], ends[1], line, True, **({"label": fields[2]} if fields[2:] else {}))
    return out.finish(named_by="label", must_declare=True)


def fits_tgf(text: str, reading: Reading) -> bool:
    if text.startswith("#") or "#" not in text or "\n#\n" not in text:
        return False
    reading.spend(text.count("\n"))
    try:
        network = read_tgf(text, Reading())
    except GraphFileError:
        return False
    names = {label(name) for name in network.attributes.get("label", {}).values()}
    return len(network.tails) > 0 and not (names and names <= set(network.labels))


def _below_titles(text: str, begins: re.Pattern[str]) -> Iterator[tuple[int, str]]:
    """The lines of the text, without a first one of words if the next begins the format."""
    top = [row for _, row in islice(content(text, comment=()), 2)]
    titled = len(top) == 2 and top[0][0].isalpha() and begins.fullmatch(top[1])
    return islice(content(text, comment=()), bool(titled), None)
