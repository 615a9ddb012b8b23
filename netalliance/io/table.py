"""An edge list as a table: which character separates its fields, and its rows of fields."""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from netalliance.io.builder import is_number
from netalliance.io.errors import GraphFileError, quoted
from netalliance.io.text import content, lines

SPACE = " "  # as a delimiter, any run of spaces and tabs
# Enough lines for the edges to outvote a title, a header and a stray row.
SAMPLE_LINES = 200
COMMENTS = ("#", "%", "//")
# networkx ends each line with the edge's attributes as a Python dict.
_DICT = re.compile(r"[\s,;|]\{(?=\}|['\"])")
_QUOTED = re.compile(r'"[^"]*"')
_OTHER_QUOTES = re.compile(r"(?<![^\s,;])(?:'([^'\"]+)'|[“„]([^“„”\"]+)[”“])(?![^\s,;])")


class Row(NamedTuple):
    line: int
    fields: list[str]  # stripped, without the empty ones at the end
    text: str


class Table:
    """The rows of a text, split afresh on each pass so that they never all exist at once."""

    def __init__(self, text: str, delimiter: str | None) -> None:
        self.text = text
        self.delimiter = delimiter or _choose_delimiter(text)
        self.has_dicts = False

    def __iter__(self) -> Iterator[Row]:
        source = lines(self.text)
        delimiter = None if self.delimiter == SPACE else self.delimiter
        for number, line in source:
            if line.lstrip().startswith(COMMENTS):
                continue
            if "{" in line and (bare := _without_dict(line)) != line:
                line, self.has_dicts = bare, True
            if '"' in line or "'" in line or "“" in line:
                fields = self._split_quoted(number, _double_quoted(line), source)
            else:
                fields = line.split(delimiter)
            if delimiter:
                fields = [field.strip() for field in fields]
            elif "#" in line:
                fields = _before_comment(fields, line)
            while fields and not fields[-1]:
                fields.pop()
            if fields:
                yield Row(number, fields, line)

    def comments(self) -> Iterator[Row]:
        if any(mark in self.text for mark in COMMENTS):
            for number, line in lines(self.text):
                if line.lstrip().startswith(COMMENTS):
                    yield Row(number, _split(line.strip(), self.delimiter), line)

    def _split_quoted(self, number: int, line: str, source: Iterator[tuple[int, str]]) -> list[str]:
        def record() -> Iterator[str]:  # csv asks for another line only inside an open quote
            yield self._unpadded(line) + "\n"
            for _, more in source:
                yield self._unpadded(more) + "\n"

        try:
            reader = csv.reader(
                record(), delimiter=self.delimiter, skipinitialspace=True, strict=True
            )
            return next(reader)
        except csv.Error as error:
            raise GraphFileError(
                f"the quotes in {quoted(line)} do not enclose whole fields ({error})",
                number,
                delimiter=...,
            ) from None

    def _unpadded(self, line: str) -> str:
        """The line without the white space around its quoted fields, which csv would refuse."""
        pieces = line.split('"')
        for outside in range(0, len(pieces), 2):
            piece = pieces[outside]
            if self.delimiter == SPACE:
                pieces[outside] = re.sub(r"\s", " ", piece)
            else:
                pieces[outside] = self.delimiter.join(map(str.strip, piece.split(self.delimiter)))
        return '"'.join(pieces).strip(" ")


def _choose_delimiter(text: str) -> str:
    sample = list(islice(content(text, COMMENTS), SAMPLE_LINES))
    masked = [_QUOTED.sub("q", _double_quoted(_without_dict(line))) for _, line in sample]
    masked = [line for line in masked if line.strip(",;")]
    splits = {d: [_split(line, d) for line in masked] for d in ("\t", ";", ",", SPACE)}
    usable = {d: [row for row in rows if len(row) > 1] for d, rows in splits.items()}
    found = [d for d in ("\t", ";", ",") if usable[d] and 2 * len(usable[d]) >= len(masked)]
    # A split that gives numbered vertices wins, whatever the extra columns hold.
    numbered = {
        d: sum(_is_integer(row[0]) and _is_integer(row[1]) for row in usable[d]) for d in usable
    }
    best = max(numbered, key=numbered.__getitem__)
    if 2 * numbered["\t"] > len(masked) and best == SPACE:
        # Tabs that keep their columns mark an empty cell. Others are only there to line things up.
        edges = [line for line in masked if _is_integer(line.split()[0])]
        return "\t" if len({line.count("\t") for line in edges}) == 1 else SPACE
    if 2 * numbered[best] > len(masked):
        return best
    if "\t" in found and all(row[0].endswith((",", ";")) for row in usable["\t"]):
        found.remove("\t")  # only padding
    if not found:
        # Titles and count lines can outnumber the edges of a very short file.
        last = [d for d in ("\t", ";", ",") if masked and len(splits[d][-1]) > 1]
        return last[0] if last and len(splits[SPACE][-1]) == 1 else SPACE
    chosen = found[0]
    # Decimal commas and "Smith, John" are what semicolons are for. Other commas compete with them.
    competing = [line for line in masked if re.search(r"(?<!\d),[^\s]|,[^\s\d]", line)]
    if found[:2] == [";", ","] and len(competing) == len(masked):
        if ";" not in masked[0]:  # a header, above an extra column that holds lists
            return ","
        rival = ","
    elif chosen == "," and all(
        _has_decimal_comma(row) for row in splits[SPACE][-len(usable[","]) :]
    ):
        rival = SPACE
    else:
        return chosen
    raise GraphFileError(
        f"either {chosen!r} or {rival!r} could separate the fields of {quoted(sample[-1][1])}",
        sample[-1][0],
        delimiter=(chosen, rival),
    )


def _has_decimal_comma(words: list[str]) -> bool:
    """Whether a line could be two names and a number such as 0,5."""
    return len(words) > 2 and "," not in "".join(words[:-1]) and is_number(words[-1])


def _is_integer(field: str) -> bool:
    return field.removeprefix("-").isdigit()


def _split(line: str, delimiter: str) -> list[str]:
    return line.split() if delimiter == SPACE else [f.strip() for f in line.split(delimiter)]


def _without_dict(line: str) -> str:
    match = _DICT.search(line) if line.rstrip().endswith("}") else None
    return line[: match.start()] if match and not line.count('"', 0, match.start()) % 2 else line


def _double_quoted(line: str) -> str:
    """The line with its 'single' and “typographic” quotes around whole fields made double."""
    return line if '"' in line else _OTHER_QUOTES.sub(lambda m: f'"{m[1] or m[2]}"', line)


def _before_comment(fields: list[str], line: str) -> list[str]:
    """A # starts a comment after the two vertices, or when it stands alone."""
    for i, field in enumerate(fields):
        if field.startswith("#") and (i > 1 or (field == "#" and '"#"' not in line)):
            return fields[:i]
    return fields
