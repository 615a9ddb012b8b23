"""Cells that stand where a vertex should, but may be something else."""

import re
from itertools import islice

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.text import contents, tokens
from netalliance.io.errors import GraphFileError, quoted
from netalliance.io.fields import NO_VALUE, SIGN, label
from netalliance.io.network import Network
from netalliance.io.tables import dialect
from netalliance.io.tables.table import GAP, Table

# Of the comments, and of the names, this many are looked at.
EXAMINED = 2000
# What surveys and padded lists have where nobody is named, besides NO_VALUE.
_NOBODY = re.compile(r"0|-[19]+|99+|(?i:nobody)")
_NO_NAME = re.compile(
    rf"(?P<sign>{SIGN.pattern})|(?P<error>#(?:N/A|(?:REF|VALUE|NUM|NULL|DIV/0)!|NAME\?))"
    r"|(?P<formula>#\w+ holds a formula.*)"
    r"|(?P<rounded>\d\.\d{1,5}E\+1[1-9]|\d(?:\.\d+)?[eE]\+1[6-9])|(?P<broken>.*\n(?s:.*))"
)
_CAUSES = {
    "sign": "stands where a vertex should: remove it, or quote it",
    "error": "is a spreadsheet's error, where a vertex should be",
    "formula": "stands where a vertex should: open and save the workbook in a spreadsheet",
    "rounded": "is a long id that has been rounded: save its column as text",
    "broken": "is a quoted name that runs over a line end",
}


def check(table: Table, tails: Ints, heads: Ints, are_lists: bool) -> None:
    """Ask about a mark that may stand for a gap, and refuse what cannot be a name."""
    codes = np.flatnonzero(table.present(tails, heads))
    cells = table.examples(codes)
    odd = contents.unusual(table.chars, table.offsets, cells)
    table.reading.spend(len(odd))
    gaps = {}
    for name, at in zip(table.strings(cells[odd]), odd.tolist(), strict=True):
        if name in NO_VALUE:
            gaps[name] = codes[at]
        elif not table.typed and (found := _NO_NAME.fullmatch(name)):
            line, kind = table.line_of(cells[at]), str(found.lastgroup)
            is_quoted = table.flags[np.searchsorted(table.lines, line)] & tokens.QUOTED
            if not (kind == "sign" and is_quoted):
                advice = [{"missing": name, "comment": "# "}] * (kind == "error")
                raise GraphFileError(f"{quoted(name)} {_CAUSES[kind]}", line, *advice)
    if table.reading.missing is not None:
        return
    signed = codes[table.chars[table.offsets[cells]] == ord("-")]
    for name in table.strings(table.examples(signed)) if len(signed) == 1 else ():
        if _NOBODY.fullmatch(name) and signed[0] not in tails:  # as the parent of a tree's root
            gaps[name] = signed[0]
    if are_lists and len(codes):  # a name that has a row of its own is a vertex
        uses = np.bincount(heads[heads != GAP], minlength=table.names) * ~table.present(tails)
        gaps = {name: code for name, code in gaps.items() if uses[code]}
        (commonest,) = table.strings(table.examples([uses.argmax()]))
        if 2 * uses.max() > max(uses.sum(), 2) and _NOBODY.fullmatch(commonest):
            gaps[commonest] = uses.argmax()
    others = [name for name in table.strings(cells[:EXAMINED]) if name not in gaps]
    for name, code in gaps.items():
        # R quotes the name "NA", and leaves a gap bare. Among two-letter codes it is a name too.
        bare = re.search(rf"(?<![^\s,;|]){re.escape(name)}(?![^\s,;|])", table.text)
        is_quoted = table.text and not bare and not all(map(str.isdigit, others))
        is_code = name == "NA" and all(re.fullmatch("[A-Z]{2}", other) for other in others)
        if not (is_quoted or (is_code and '"' not in table.text)):
            line, advice = table.line_of(table.examples(code)), [{"missing": name}, {"missing": ""}]
            raise GraphFileError(f"{name!r} may stand for a gap, or be a vertex", line, *advice)


def check_comments(network: Network, table: Table, start: int) -> None:
    """Refuse a comment that is as likely an edge: from a name like #metoo, or from an error."""
    comments = list(islice(table.comments(), EXAMINED * (table.reading.comment is None)))
    widths, vertices, tags = set(table.widths[start:][:EXAMINED].tolist()), None, 0
    for line, comment in comments:
        first, *rest = dialect.split(dialect.without_dict(comment), table.delimiter)
        if (found := _NO_NAME.fullmatch(first)) and found.lastgroup == "error":
            advice = {"missing": first, "comment": "# "}
            raise GraphFileError(f"{first!r} {_CAUSES['error']}", line, advice)
        if len(rest) + 1 not in widths or not rest or comment[1] in " \t#%" or len(first) < 2:
            continue
        vertices = vertices or set(network.labels)
        tags += (tagged := first[1].isalpha() and label(first[1:]) not in vertices)
        is_joined = first in vertices or (tagged and label(rest[0]) in vertices)
        if is_joined or tags > max(2, len(table)):
            beside = "# " if any(other.startswith("# ") for _, other in comments) else ""
            cause = f"{quoted(comment)} could be a comment or an edge"
            raise GraphFileError(cause, line, {"comment": beside}, {"comment": first[0]})
