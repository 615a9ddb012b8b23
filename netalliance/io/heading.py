"""What stands above the first edge of an edge list: titles, counts and a header.

A row is taken for one of these only on evidence. Where the evidence points both ways the reader
stops, since a header read as an edge would be the smallest alliance in the graph.
"""

import re
from collections import Counter
from collections.abc import Hashable, Iterable
from itertools import chain, islice

from netalliance.io.builder import is_number, is_whole
from netalliance.io.errors import GraphFileError, quoted
from netalliance.io.table import Row, Table

# How far down a header is looked for.
TOP_ROWS = 20
# From this many rows on, a first edge that happens to equal the counts is too unlikely to assume.
MANY_ROWS = 20
# A first row that shares no vertex with the rest is suspect, unless this share of rows do likewise.
COMMONLY_ALONE = 0.25
_ENDS = (
    ("source", "target"), ("source", "destination"), ("source", "dest"), ("from", "to"),
    ("src", "dst"), ("src", "dest"), ("src", "tgt"), ("src", "trg"), ("origin", "destination"),
    ("start", "end"), ("head", "tail"), ("sender", "receiver"), ("sender", "recipient"),
    ("ego", "alter"), ("parent", "child"), ("follower", "followee"),
)  # fmt: skip
_LETTERS = (("u", "v"), ("i", "j"))
_NOUNS = {"node", "vertex", "id", "name", "label", "user", "person", "friend", "actor", "member"}
_COLUMN_WORDS = _NOUNS.union(*_ENDS, ["weight"])
# These are as likely to be vertices, in a network of words.
_EVERYDAY = {"start", "end", "head", "tail", "parent", "child"}
_COUNT_WORDS = {"nodes", "vertices", "edges", "arcs", "links"}


class Heading:
    """Where the edges start, and which two columns hold their ends."""

    def __init__(self, table: Table, header: bool | None) -> None:
        self.top = list(islice(table, TOP_ROWS))
        self.columns = (0, 1)
        self.header: Row | None = None
        self.notes: list[str] = []
        self.pairs = Counter((row.fields[0], row.fields[1]) for row in table if len(row.fields) > 1)
        self.uses = Counter(chain.from_iterable(self.pairs))
        wide = [row for row in self.top if len(row.fields) > 1]
        if wide and header is not False:
            self.header = self._find_header(wide, sure=bool(header))
        named = _end_columns(self.header.fields) if self.header else None
        if self.header:
            self.columns = named or self._unnamed_columns(self.header)
        self.columns_known = named is not None or self.columns != (0, 1)
        first = self.header or (wide[0] if wide else None)
        self.first_line = 0 if first is None else first.line + (first is self.header)
        above = [row for row in self.top if row.line < self.first_line]
        for row in above:
            self._forget(row)
        for row in above:
            self._explain(row, sure=bool(header))

    def _find_header(self, wide: list[Row], sure: bool) -> Row | None:
        """The last row above the edges that has two fields or more."""
        for row in wide:
            if self._names_columns(row, first=row is wide[0], sure=sure):
                return row
            if not (self._alone(row) or (row is wide[0] and _all_whole(row))):
                break
        last_text = self._above_numbers(wide, sure)
        if last_text:
            return last_text
        row = wide[0]
        if sure or self._is_count_line(row) or self._heads_numbers(row, wide[1:]):
            return row
        if len(wide) > 1 and self._is_suspect(row):
            raise _ambiguous(row, "shares no vertex with the other rows, so it may be a header")
        return None

    def _names_columns(self, row: Row, first: bool, sure: bool) -> bool:
        a, b = row.fields[:2]
        ends = _end_columns(row.fields)
        if {a.lower(), b.lower()} <= _EVERYDAY:
            return first and bool(ends) and self._alone(row)
        if ends and (max(ends) > 1 or self._alone(row) or sure):
            return True
        if ends and first:
            raise _ambiguous(row, "looks like a header, but its names are also vertices")
        if first and (a.lower(), b.lower()) in _LETTERS:
            return self._alone(row) and len(self.pairs) > 1
        if not a and first:  # pandas and R leave their column of row numbers unnamed
            return len(row.fields) > 2 and not any(map(is_number, row.fields))
        if not self._alone(row) or len(self.pairs) < 2 or self._resembles_vertices(row):
            return False
        return all(map(_is_column_name, (a, b))) or (first and _are_twins(a, b))

    def _above_numbers(self, wide: list[Row], sure: bool) -> Row | None:
        """The last row of text, if the text is all at the top and every vertex is a number."""
        firsts = {tuple(row.fields): row for row in reversed(wide)}  # a header may be repeated
        text = [row for row in wide if not all(map(is_number, row.fields[:2]))]
        text = [row for row in text if firsts[tuple(row.fields)] is row]
        if not text or text[-1] is wide[-1]:
            return None
        above = sum(row.line <= text[-1].line for row in wide)
        if above - len(text) > 1:  # more rows of numbers than a count line explains
            return None
        pairs = {tuple(row.fields[:2]) for row in text}
        if any(pair not in pairs and not all(map(is_number, pair)) for pair in self.pairs):
            return None
        plausible = [row for row in text if not _is_title(row, len(wide[-1].fields))]
        if any(map(is_number, chain.from_iterable(row.fields[:2] for row in plausible))):
            return None  # an edge between a name and a number
        if not all(map(self._alone, plausible)):
            return None
        set_apart = len(plausible) == 2 and plausible[1].line > plausible[0].line + 1
        if len(plausible) > 1 and not (sure or set_apart or len(self.pairs) >= MANY_ROWS):
            raise _ambiguous(plausible[0], "has names where the rows below have numbers")
        following = wide[above]
        for row in text:
            self._forget(row)
        return following if not sure and self._is_count_line(following) else text[-1]

    def _heads_numbers(self, row: Row, below: list[Row]) -> bool:
        """Whether the row has a word above an extra column of numbers."""
        return bool(below) and self._alone(row) and any(
            field[:1].isalpha()
            and field.lower() not in ("na", "nan", "n/a", "null", "none", "inf")
            and all(i < len(other.fields) and is_number(other.fields[i]) for other in below)
            for i, field in enumerate(row.fields[2:], 2)
        )  # fmt: skip

    def _is_count_line(self, row: Row) -> bool:
        """Whether the row is 'vertices edges', or 'vertices vertices edges' as above a matrix."""
        if not _all_whole(row) or len(row.fields) > 3:
            return False
        a, b = row.fields[:2]
        n, m = int(a), int(row.fields[-1] if a == b else b)
        if n < len(self.uses) - 2:  # the usual case, settled without copying the edges
            return False
        rest = self.pairs - Counter([(a, b)])
        names = set(chain.from_iterable(rest))
        rows = rest.total()
        if not rows or n < len(names):
            return False
        if m != rows and not (rows <= 2 * m <= 2 * rows and m == _distinct(rest)):
            if not {a, b} & names and m > rows and (n == len(names) or rows >= MANY_ROWS):
                largest = max((int(name) for name in names if is_whole(name)), default=0)
                if m > largest:
                    raise _ambiguous(row, f"may be counts, but {rows:,} rows follow and not {m:,}")
            return False
        if a == b or not any(map(is_whole, names)):  # as an edge, a loop or a stranger
            return True
        if (a, b) in rest or (b, a) in rest:
            return False  # the graph is the same either way
        if b not in names and (n == len(names) or {a, str(n - 1)} & names):
            return True
        if b in names and n != len(names) and rows < MANY_ROWS:
            return False
        raise _ambiguous(row, "could be an edge, or the counts of vertices and edges")

    def _is_suspect(self, row: Row) -> bool:
        if all(map(is_number, row.fields[:2])) or not self._alone(row):
            return False
        alone = sum(self.uses[a] == self.uses[b] == 1 for a, b in self.pairs) - 1
        return alone < COMMONLY_ALONE * (len(self.pairs) - 1) and not self._resembles_vertices(row)

    def _resembles_vertices(self, row: Row) -> bool:
        """Whether other vertices are named on the same pattern: node7, Team C, or one letter."""
        own = row.fields[:2]
        patterns = {_pattern(name) for name in own if not is_number(name)}
        return any(_pattern(name) in patterns for name in self.uses if name not in own)

    def _alone(self, row: Row) -> bool:
        a, b = row.fields[:2]
        return self.uses[a] == self.uses[b] == 1 + (a == b)

    def _unnamed_columns(self, header: Row) -> tuple[int, int]:
        if header.fields[0] or len(header.fields) < 3:
            return 0, 1
        index = [row.fields[0] for row in self.top if row.line > header.line]
        if all(map(is_whole, index)) and len(set(index)) == len(index):
            return 1, 2
        raise GraphFileError(
            "the first column has no name, as in an adjacency matrix; an edge list needs a row "
            "for each edge, with its ends in the first two columns or under 'source' and 'target'",
            header.line,
        )

    def _forget(self, row: Row) -> None:
        pair = tuple(row.fields[:2])
        if len(pair) == 2 and self.pairs.pop(pair, 0):
            self.uses -= Counter(pair)

    def _explain(self, row: Row, sure: bool) -> None:
        """Note what a row above the edges is, or refuse it if it may be an edge gone wrong."""
        words = re.split(r"[\s,;]+", row.text.strip().strip(",;"))
        kind = "header" if row is self.header else "title"
        if all(map(is_whole, words)):
            kind = "count line"
            counts = list(map(int, words))
            sizes = (self.pairs.total(), _distinct(self.pairs))
            fits = all(count in sizes or count >= len(self.uses) for count in counts)
            doubtful = row is not self.header and not fits
        else:
            doubtful = row is not self.header and len(words) <= 2 and any(
                not is_whole(word) and word in self.uses for word in words
            )  # fmt: skip
        if doubtful and not sure and self.columns == (0, 1):
            raise GraphFileError(
                f"{quoted(row.text)} is not an edge like those below, nor a title or their count: "
                "mend it, or start it with #",
                row.line,
                delimiter=...,
            )
        self.notes.append(f"skipped the {kind} {quoted(row.text.strip())} on line {row.line}")


def _end_columns(fields: list[str]) -> tuple[int, int] | None:
    """The columns that a header calls source and target, or the like."""
    names = ["".join(w for w in _words(field) if w not in _NOUNS) for field in fields]
    for source, target in _ENDS:
        if source in names and target in names:
            return names.index(source), names.index(target)
    return None


def _is_column_name(name: str) -> bool:
    """Whether a name is made of a header's words, and at most a letter or digit: 'Node A'."""
    words = {word for word in _words(name) if len(word) > 1}
    return bool(words) and words <= _COLUMN_WORDS


def _are_twins(a: str, b: str) -> bool:
    """Whether two names are like 'gene1' and 'gene2', or 'Team A' and 'Team B'."""
    first, second = _words(a), _words(b)
    return first[:-1] == second[:-1] != [] and first[-1] + second[-1] in ("12", "ab")


def _words(name: str) -> list[str]:
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\dA-Z_]*|\d+", name)]


def _pattern(name: str) -> str:
    return re.sub(r"\d+|(?<![^\W_])[^\W\d_]$", "?", name)


def _all_whole(row: Row) -> bool:
    return all(map(is_whole, row.fields))


def _is_title(row: Row, width: int) -> bool:
    """Whether a row above numbered edges is prose, or a statement such as 'Nodes: 34'."""
    first = row.fields[0].lower()
    wordy = len(row.fields) > width and not all(map(is_number, row.fields[1:]))
    return wordy or first.endswith(":") or "=" in first or first in _COUNT_WORDS


def _distinct(pairs: Iterable[tuple[Hashable, ...]]) -> int:
    return len(set(map(frozenset, pairs)))


def _ambiguous(row: Row, why: str) -> GraphFileError:
    return GraphFileError(f"{quoted(row.text.strip())} {why}", row.line, header=(True, False))
