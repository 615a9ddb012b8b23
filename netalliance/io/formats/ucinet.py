"""UCINET DL: a header of keywords, then a matrix, a list of edges or lists of neighbours."""

import re
from dataclasses import replace
from itertools import count, islice
from typing import Any

import numpy as np

from netalliance.io import limits, matrices
from netalliance.io.builder import Builder
from netalliance.io.errors import GraphFileError, quoted
from netalliance.io.fields import Label, entry, label, vertex_number, whole_number
from netalliance.io.naming import two_sides
from netalliance.io.network import Network, weight_array
from netalliance.io.reading import Reading
from netalliance.io.text import content, line_at
from netalliance.model.matrices import is_edge

Rows = list[tuple[int, list[str]]]
_WORD = re.compile(r'"([^"]*)"|([^\s,]+)')
_SECTION = re.compile(
    r"(?i)\b(?:(row|col(?:umn)?|matrix|level)\s+)?labels\s*(?::?\s*(embedded)\b\s*:?|:)"
)
_SETTING = re.compile(r"(?i)\b(n|nr|nc|nm|format|diagonal)\b\s*=?\s*(\w+)")
_FORMATS = {
    "fm": "fullmatrix", "lh": "lowerhalf", "uh": "upperhalf",
    "el1": "edgelist1", "el2": "edgelist2", "nl1": "nodelist1", "nl2": "nodelist2",
}  # fmt: skip


class _Side:
    """The vertices of the rows, or of the columns: by number, or by the labels that are met."""

    def __init__(self, count: int) -> None:
        self.count = count
        self.embedded: set[str] = set()  # "row" or "col", where the data holds its labels
        self.places: dict[Label, int] = {}  # of each spelling

    def place(self, field: str, line: int) -> int:
        return self.add(field) if self.embedded else vertex_number(field, self.count, line) - 1

    def add(self, name: str) -> int:
        return self.places.setdefault(label(name), len(self.places))

    def labels(self) -> tuple[list[Label], Any]:
        """The vertices, and the one that each place stands for.

        UCINET ignores letter case. Other writers keep it, and then their count is of spellings.
        """
        fold = str.upper if self.embedded and len(self.places) != self.count else str
        firsts: dict[str, tuple[int, Label]] = {}
        vertices = [firsts.setdefault(fold(str(v)), (len(firsts), v))[0] for v in self.places]
        if len(firsts) > self.count or (0 < len(firsts) < self.count and not self.embedded):
            raise GraphFileError(f"there are {len(firsts):,} labels for {self.count:,} vertices", 1)
        # Those that the header counts and nothing names go by the numbers that are free.
        free = (v for v in count(len(firsts) + 1) if v not in self.places)
        labels = [*(v for _, v in firsts.values()), *islice(free, self.count - len(firsts))]
        return labels, np.array(vertices or range(self.count), int)


def read(text: str, reading: Reading) -> Network:
    if not (data := re.search(r"(?i)\bdata\s*:", text)):
        raise GraphFileError("a UCINET DL file needs 'data:'", 1)
    top = line_at(text, data.start())
    header = "\n".join(" ".join(row.split()) for _, row in content(text[: data.start()], ()))
    header = re.split(r"(?im)^dl\b", header, maxsplit=1)[-1]  # below any title
    kind, diagonal, left, right = _header(header, reading.size)
    rows = [(top + at - 1, _words(row)) for at, row in content(text[data.end() :], comment=())]
    if "list" in kind:
        return _lists(rows, kind, left, right if kind.endswith("2") else left, Builder(reading))
    return _matrix(rows, kind, diagonal, left, right, reading)


def _header(text: str, size: int) -> tuple[str, bool, _Side, _Side]:
    first, *sections = _SECTION.split(text)
    settings = {key.lower(): value.lower() for key, value in _SETTING.findall(first)}
    lists = []
    for whose, embedded, body in zip(*[iter(sections)] * 3, strict=True):
        # Settings may follow a list of labels, each on a line of its own.
        names, *rest = re.split(r"(?im)^\s*(?=(?:format|diagonal)\b\s*=)", body, maxsplit=1)
        for key, value in _SETTING.findall(body if embedded else "".join(rest)):
            settings[key.lower()] = value.lower()
        lists.append(((whose or "").lower()[:3], embedded, [] if embedded else _words(names)))
    if settings.get("nm", "1") != "1":
        raise GraphFileError(f"the file holds {settings['nm']} matrices: keep one", 1)
    kind = settings.get("format", "fullmatrix")
    if (kind := _FORMATS.get(kind, kind)) not in _FORMATS.values():
        raise GraphFileError(f"UCINET's format {quoted(kind)} is not read", 1)
    counts = [settings.get(key, settings.get("n", "")) for key in ("nr", "nc")]
    height, width = (whole_number(n, "a count of vertices", 1) for n in counts)
    limits.check_claim(max(height, width), 0, size, 1)
    if kind.endswith("half") and height != width:
        raise GraphFileError(f"only a square matrix has halves, and this is {height} by {width}", 1)
    left = _Side(height)
    right = _Side(width) if "nc" in settings else left
    for whose, embedded, names in lists:
        for side in {"row": [left], "col": [right], "": [left, right]}.get(whose, []):
            if embedded:
                side.embedded |= {whose} if whose else {"row", "col"}
            for name in names:
                side.add(name)
    return kind, settings.get("diagonal") != "absent", left, right


def _lists(rows: Rows, kind: str, left: _Side, right: _Side, out: Builder) -> Network:
    edges = []
    for line, (first, *rest) in (row for row in rows if row[1]):
        u, value = left.place(first, line), "1"
        if kind.startswith("edge") and len(rest) > 1:
            rest, value = rest[:1], rest[1]
        edges += [(u, right.place(field, line), line, entry(value, line)) for field in rest]
    (labels, us), (others, vs) = left.labels(), right.labels()
    if right is not left:
        labels, vs = two_sides(labels, others, ("row", "column"), out.reading), vs + len(labels)
    out.places = {v: place for place, v in enumerate(labels)}
    for u, v, line, weight in edges:
        if is_edge(weight):
            out.add_edge(labels[us[u]], labels[vs[v]], line, weight=weight)
    return replace(out.finish(), arcs=None if right is left else False)


def _matrix(
    data: Rows, kind: str, diagonal: bool, left: _Side, right: _Side, reading: Reading
) -> Network:
    fields = [(field, line) for line, row in data for field in row]
    height, width = left.count, right.count
    above, beside = width * ("col" in right.embedded), height * ("row" in left.embedded)
    size = height * width if kind == "fullmatrix" else height * (height + 1) // 2
    if len(fields) != (size := size + above + beside - min(height, width) * (not diagonal)):
        raise GraphFileError(f"the matrix needs {size:,} fields, and has {len(fields):,}", 1)
    stored = np.tri(height, width, width * (kind == "fullmatrix"), bool)
    np.fill_diagonal(stored, diagonal)
    us, vs = np.nonzero(stored.T if kind == "upperhalf" else stored)
    starts = (above + np.searchsorted(us, range(beside)) + np.arange(beside)).tolist()
    columns = [right.add(name) for name, _ in fields[:above]] or list(range(width))
    rows = [left.add(fields[at][0]) for at in starts] or list(range(height))
    kept = np.delete(np.arange(size), [*range(above), *starts])
    values = weight_array([entry(*fields[at]) for at in kept])
    (these, tails), (those, heads) = left.labels(), right.labels()
    if len({*tails[rows]}) < height or len({*heads[columns]}) < width:
        raise GraphFileError("the labels of the matrix repeat", 1)
    if right is not left and reading.two_mode is None:
        reading.two_mode = not left.places or set(these) != set(those)
    ends, lines = (tails[rows][us], heads[columns][vs]), np.array([fields[at][1] for at in kept])
    network = matrices.from_entries((these, those), *ends, values, reading, lines)
    return replace(network, arcs=network.arcs and kind == "fullmatrix")


def _words(text: str) -> list[str]:
    return [quoted_word or word for quoted_word, word in _WORD.findall(text)]
