"""What can still be wrong with an edge list once its columns are known."""

import re
from itertools import islice

import numpy as np

from netalliance._kernels import tokens
from netalliance.io import naming
from netalliance.io.errors import Advice, GraphFileError, quoted
from netalliance.io.fields import NO_VALUE, is_number, is_whole, label
from netalliance.io.network import Network
from netalliance.io.tables import dialect, words
from netalliance.io.tables.cells import SPACE, Row
from netalliance.io.tables.columns import SIGN
from netalliance.io.tables.heading import Heading

# Of the comments, and of the rows with more fields than others, these many are looked at.
EXAMINED = 2000
# Two columns that each count from the same start are two sides if one goes this much further.
UNEQUAL_SIDES = 1.25
WIDEST_LONE_ROW = 7
_TOTAL = re.compile(r"(?i)(grand |sub)?(totals?|sum|count):?")
_FAILED_FORMULA = re.compile(r"#(N/A|(REF|VALUE|NUM|NULL|DIV/0)!|NAME\?)")
_AS_IT_IS: Advice = {"format": "edgelist"}


def check_rows(heading: Heading) -> None:
    """Refuse rows that are not edges like the others."""
    table = heading.table
    last = table.row(len(table) - 1)
    if last.place > heading.start and heading.uses(heading.a[last.place]) == 1:
        name = last.get(heading.ends[0])
        if _TOTAL.fullmatch(name) and is_number(last.fields[-1]):
            cause = f"{table.quote(last)} looks like a total and not an edge"
            alone = not table.comment_count and heading.ends[0] == 0
            raise GraphFileError(cause, last.line, *[{"comment": name}] * alone)
    titles = [title.lower() for title in heading.columns.titles[:2]]
    named = titles in (["id", "label"], ["id", "name"]) and heading.ends == (0, 1)
    if named and heading.columns[0].is_distinct:
        raise table.question("this looks like a table of vertices, and not of edges", _AS_IT_IS)
    if last.place == heading.start and len(last.fields) > WIDEST_LONE_ROW and not heading.header:
        raise table.question("one long row is hardly a list of edges", _AS_IT_IS)
    seconds = [row.get(heading.ends[1]) for row in table.top[heading.start :]]
    zeros = sum(is_number(field) and not float(field.replace(",", ".")) for field in seconds)
    extra = [field for row in table.top[heading.start :] for field in row.fields[2:]]
    if (
        len(extra) > 3 * len(seconds) > 6
        and 3 * zeros > len(seconds)
        and 3 * extra.count(min(seconds)) > len(extra)
    ):
        cause = "the rows are mostly zeros, as in a matrix, but no matrix has their shape"
        raise table.question(cause, _AS_IT_IS)
    _check_widths(heading)


def is_two_mode(heading: Heading) -> bool:
    """Whether the two ends are different kinds of vertex, although their numbers coincide."""
    table = heading.table
    if re.match(r"% ?bip\s", table.text):  # KONECT
        return True
    a, b = heading.a[heading.start :], heading.b[heading.start :]
    titles = [(heading.columns.titles[at : at + 1] or [""])[0] for at in heading.ends]
    titled = words.are_two_kinds(*titles)
    if not titled and (words.named_ends(titles) or words.paired(titles) or not np.any(a == b)):
        return False
    sides = [table.integers(table.examples(np.flatnonzero(table.present(ends)))) for ends in (a, b)]
    if any(side.min(initial=0) < 0 for side in sides) or not np.isin(sides[0], sides[1]).any():
        return False
    fewer, more = sorted(map(len, sides))
    counted = all(side.max() - side.min() == len(side) - 1 for side in sides)
    counted &= sides[0].min() == sides[1].min() <= 1 and more >= UNEQUAL_SIDES * fewer >= 3
    values = [table.integers(table.examples(ends[:EXAMINED])) for ends in (a, b)]
    # Sides that are numbered alike give loops by chance, at about this rate.
    loops, unordered = np.count_nonzero(a == b), len(set(np.sign(values[0] - values[1]))) == 3
    if titled or (counted and unordered and loops >= max(2, len(a) / more / 3)):
        raise table.question(
            "the two ends may be different kinds of vertex, each numbered on its own",
            {"two_mode": True},
            {"two_mode": False},
        )
    return False


def check_names(network: Network, heading: Heading, strictly: bool) -> None:
    """Refuse what cannot be a name. ``strictly``: also one number written in two ways."""
    table = heading.table
    names = network.words()
    joined = "\0" + "\0".join(names) + "\0"
    if "\n" in joined:
        name = next(name for name in names if "\n" in name)
        cause = f"the quoted name {quoted(name)} runs over a line end"
        raise GraphFileError(cause, _first_use(heading, name).line)
    for found in re.finditer(f"\0({_FAILED_FORMULA.pattern}|{SIGN.pattern})(?=\0)", joined):
        row = _first_use(heading, found[1])
        if table.flags[row.place] & tokens.QUOTED:
            continue
        if found[1].startswith("#"):
            raise _failed_formula(table.quote(row), row.line, found[1])
        if found[1] == row.get(heading.ends[1]) and (row.fields[2:] or row.fields[0] == found[1]):
            cause = f"{found[1]!r} stands where the second vertex should: remove it, or quote it"
            raise GraphFileError(cause, row.line, {"missing": found[1]})
    if strictly and names and not table.reading.normalize:
        _check_number_formats(network, names, heading)
    _check_comments(network, heading)


def _check_widths(heading: Heading) -> None:
    """Rows of unequal length may list neighbours, or have names with the delimiter in them."""
    table, start = heading.table, heading.start
    widths = table.widths[start:]
    least, most = int(widths.min()), int(widths.max())
    spaced = table.delimiter == SPACE
    if least == most or (not spaced and most <= len(heading.columns.titles)):
        return
    if table.flags[start + widths.argmin()] & tokens.PADDED:  # its writer kept the columns in line
        return
    longer = [table.row(start + at) for at in np.flatnonzero(widths > least)[:EXAMINED]]
    known = table.present(heading.a[start:], heading.b[start:])
    varied = np.count_nonzero(np.bincount(widths)) > 2
    for row in longer:
        extra, numbered = row.fields[2:], all(map(is_whole, row.fields[:2]))
        if numbered:
            suspect = varied and len(extra) > 2 and all(map(is_whole, extra))
        else:
            suspect = not all(is_number(field) for field in extra[: least - 1] if field)
        if suspect or (varied and heading.columns[0].is_distinct):
            codes = [table.code(field) for field in extra[:3]]
            named = any(0 <= code < len(known) and known[code] for code in codes)
            lists = [{"format": "adjlist"}] if numbered or not spaced else []
            raise GraphFileError(
                f"{table.quote(row)} has {len(row.fields)} fields and line "
                f"{table.lines[start + widths.argmin()]} has {least}: this may be an adjacency "
                "list, or a name that needs quotes",
                row.line,
                *(lists if named else [_AS_IT_IS]),
            )


def _check_number_formats(network: Network, names: list[str], heading: Heading) -> None:
    """One column may be formatted unlike the other, which would split each vertex in two."""
    if not all(naming.is_dressed(name) or name in NO_VALUE for name in names):
        return
    plain = np.array([isinstance(v, int) for v in network.labels])
    # Thousands are marked only from 1,000 up.
    small = np.array([isinstance(v, int) and abs(v) < 1000 for v in network.labels])
    for dressed, other in ((network.tails, network.heads), (network.heads, network.tails)):
        if np.all(plain[other]) and np.all(small[dressed] | ~plain[dressed]):
            twins = {network.labels[at] for at in np.setdiff1d(other, dressed)}
            for name, value in zip(names, naming.normalized(names), strict=True):
                if value in twins:
                    raise GraphFileError(
                        f"{name!r} and '{value}' would be two vertices, since the columns do not "
                        "have the same number format",
                        _first_use(heading, name).line,
                        {"normalize": True},
                    )


def _check_comments(network: Network, heading: Heading) -> None:
    """Refuse a comment that is as likely an edge from a name like #metoo."""
    table = heading.table
    if not table.comment_count or table.reading.comment is not None:
        return
    widths = set(table.widths[heading.start :][:EXAMINED].tolist())
    comments = (c for c in table.comments() if c[1][1:2].strip() and c[1][1] not in "#%")
    vertices = None
    for line, comment in islice(comments, EXAMINED):
        first, *rest = dialect.split(dialect.without_dict(comment), table.delimiter)
        if _FAILED_FORMULA.fullmatch(first):
            raise _failed_formula(quoted(comment), line, first)
        if len(rest) + 1 not in widths or not rest or len(first) < 2:
            continue
        vertices = vertices or set(network.labels)
        tagged = first[1].isalpha() and label(first[1:]) not in vertices
        if first in vertices or (tagged and rest[0] in vertices):
            beside = any(c.startswith("# ") for _, c in islice(table.comments(), EXAMINED))
            raise GraphFileError(
                f"{quoted(comment)} could be a comment or an edge",
                line,
                {"comment": "# " if beside else ""},
                {"comment": first[0]},
            )


def _first_use(heading: Heading, name: str) -> Row:
    code = heading.table.code(name)
    uses = (heading.a[heading.start :] == code) | (heading.b[heading.start :] == code)
    return heading.table.row(heading.start + int(uses.argmax()))


def _failed_formula(row: str, line: int, mark: str) -> GraphFileError:
    advice = {"missing": mark, "comment": "# "}
    return GraphFileError(f"{row} has a spreadsheet's error for a vertex", line, advice)
