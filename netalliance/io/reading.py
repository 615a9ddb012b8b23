"""One reading of one file: the caller's options, and the notes that it gathers."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from numbers import Integral
from typing import Any

from netalliance.io import limits
from netalliance.io.errors import Advice, Spell, counted
from netalliance.model import arguments
from netalliance.model.repeats import REPEATS

# The layouts of a table, whether it is text or a sheet.
LAYOUTS = ("edgelist", "adjlist", "multiline_adjlist", "matrix", "edge_index", "sif")
FORMATS = (
    *LAYOUTS, "gml", "graphml", "gexf", "pajek", "mtx", "metis", "dimacs", "json", "graph6", "dl",
    "lgl", "tgf", "npz",
)  # fmt: skip
# The options that mean something only in a table.
TABLE_OPTIONS = ("header", "delimiter", "comment", "source", "target", "missing", "sheet")

_TYPES: list[tuple[tuple[str, ...], Any, str]] = [
    (("header", "two_mode", "normalize"), bool, "True, False or None"),
    (("delimiter", "encoding", "comment", "cost", "names", "missing", "member"), str, "a string"),
    (("blank_weight",), int | float, "a number"),
]

Column = str | int


@dataclass
class Reading:
    """The options are those of :func:`netalliance.read_graph`."""

    format: str | None = None
    header: bool | None = None
    delimiter: str | None = None
    encoding: str | None = None
    comment: str | None = None
    source: Column | None = None
    target: Column | list[Column] | None = None
    weight: Column | bool | None = None
    repeats: str | None = None
    decimal: str | None = None
    blank_weight: float | None = None
    cost: str | None = None
    two_mode: bool | None = None
    names: str | None = None
    missing: str | None = None
    normalize: bool | None = None
    member: str | None = None
    sheet: Column | None = None
    notes: list[tuple[str, Advice]] = field(default_factory=list, init=False)
    # The bytes that the file is stored in, whether they expand, and the items read so far.
    size: int = field(default=limits.MAX_BYTES, init=False)
    is_packed: bool = field(default=False, init=False)
    items: float = field(default=0, init=False)
    # Whether the vertices will be sorted, so that their order in the file does not matter.
    will_sort: bool = field(default=False, init=False)
    # Whether the weights are lengths: 0 is then an edge, and a prepared graph leaves them out.
    are_lengths: bool = field(default=False, init=False)
    # Is told a stage's name, and the share of that stage that is done.
    report: Callable[[str, float], None] = field(default=lambda *_: None, init=False)

    def __post_init__(self) -> None:
        if self.weight is False:
            self.weight = None
        if self.format is not None:
            arguments.choice("format", self.format, FORMATS)
            if self.format not in LAYOUTS and (given := self.table_option()):
                raise ValueError(f"{given} is for tables, not for format {self.format!r}")
        self._check_types()
        self._check_text_options()
        if self.decimal is not None:
            arguments.choice("decimal", self.decimal, (".", ","))
        if self.blank_weight is not None and not 0 <= self.blank_weight < math.inf:
            raise ValueError(f"blank_weight must be finite and from 0 up, not {self.blank_weight}")
        if self.repeats is not None:
            arguments.choice("repeats", self.repeats, REPEATS)
            asked = True if self.weight is None else self.weight
            self.weight = None if self.repeats == "count" else asked
        if (self.source is None) != (self.target is None):
            raise ValueError("source and target must be given together")
        if self.source is not None and self.format not in (None, "edgelist", "adjlist"):
            raise ValueError(f"source and target name no columns in format {self.format!r}")

    def table_option(self) -> str | None:
        """One of the options given that only a table has."""
        return next((name for name in TABLE_OPTIONS if getattr(self, name) is not None), None)

    def note(self, text: str, **advice: Any) -> None:
        """Say what was left out without changing the graph, and any options that would use it."""
        if self.repeats == "count" and "weight" in advice:
            advice["repeats"] = "sum"
        self.notes.append((text, advice))

    def ignore(self, number: int, noun: str, plural: str | None = None) -> None:
        if number:
            self.note(f"ignored {counted(number, noun, plural)}")

    def spend(self, items: float) -> None:
        """Count work that is about to be done against the limit for the file's size."""
        self.items += items
        limits.check_items(self.items, self.size)

    def summary(self, spell: Spell) -> str:
        return "; ".join(
            f"{text} (to change that, pass {spelled})" if (spelled := spell(advice)) else text
            for text, advice in self.notes
        )

    def _check_types(self) -> None:
        for names, kind, what in _TYPES:
            for name in names:
                if not isinstance(value := getattr(self, name), kind | None):
                    raise TypeError(f"{name} must be {what}, not {value!r}")
        self.source, self.sheet = _column("source", self.source), _column("sheet", self.sheet)
        if self.weight is not True:
            self.weight = _column("weight", self.weight)
        if isinstance(self.target, list | tuple) and self.target and None not in self.target:
            self.target = [_column("target", column) for column in self.target]
        else:
            self.target = _column("target", self.target)

    def _check_text_options(self) -> None:
        delimiter, comment = self.delimiter, self.comment
        if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n\0'):
            raise ValueError(f"delimiter must be one character that can part fields: {delimiter!r}")
        if comment and (comment[0].isspace() or not comment.isprintable()):
            raise ValueError(f"comment must be a visible mark, or '' for none, not {comment!r}")
        try:
            "".encode("utf-8" if self.encoding is None else self.encoding)
        except (LookupError, ValueError):
            raise ValueError(f"encoding must be like 'cp1252', not {self.encoding!r}") from None


OPTIONS = {option.name for option in fields(Reading) if option.init}


def _column(name: str, value: Any) -> Any:
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be a name, or a position from 0, not {value!r}")
    return arguments.integer(name, value, 0)
