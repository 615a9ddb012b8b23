"""The sheets of an Excel workbook as tables, through openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from netalliance.io.errors import LISTED_NAMES, GraphFileError, listed, refusing
from netalliance.io.fields import is_whole
from netalliance.io.reading import Reading
from netalliance.io.tables.values import Values
from netalliance.io.text import composed

EDGE_SHEET = re.compile(r"(?i)\b(edges?|edge ?list|links|ties|connections|adjacency)\b")
NODE_SHEET = re.compile(r"(?i)\b(nodes?|node ?list|vertices)\b")
COST_SHEET = re.compile(r"(?i)\b(nodes?|node ?list|vertices|costs?|fees?|prices?)\b")
# openpyxl's time for one XML tag, in items (see ``limits``): for a cell's tag, and for any other.
CELL_ITEMS, OTHER_ITEMS = 1.5, 30
_OTHER_TAG = re.compile(rb"<(?!/|(?:\w+:)?(?:c|v|t|f|r|is|si|row)[ />])")
_UNCOMPUTED = "#{0.coordinate} holds a formula that was never computed"
# Strict Open XML differs from what openpyxl reads by these namespaces.
_STRICT = re.compile(rb"purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument)/")


class _Parts(zipfile.ZipFile):
    """Holds each part that openpyxl opens to the limits."""

    reading: Reading

    def open(self, name: Any, *args: Any, **kwargs: Any) -> Any:
        with super().open(name, *args, **kwargs) as part:
            xml = _STRICT.sub(rb"schemas.openxmlformats.org/\1/2006/", part.read())
        self.reading.spend(CELL_ITEMS * (xml.count(b"<") - xml.count(b"</")) + len(xml) / 100)
        self.reading.spend(OTHER_ITEMS * _OTHER_TAG.subn(b"", xml)[1])
        if b"<!DOCTYPE" in xml.replace(b"\0", b""):
            raise GraphFileError("XML entity declarations are refused: they expand without limit")
        return io.BytesIO(xml)


class Workbook:
    def __init__(self, data: Any, reading: Reading) -> None:
        self.reading = reading
        with _refusing_damage():
            self.parts = _Parts(io.BytesIO(data))
            self.parts.reading = reading
            self.sheets = {sheet.title: sheet for sheet in self._open(data_only=False).worksheets}
        self.shown = [t for t, sheet in self.sheets.items() if sheet.sheet_state == "visible"]

    def choose(self, wanted: re.Pattern[str]) -> tuple[str, Values]:
        """The sheet that is asked for, or the only one, or one whose title has a wanted word."""
        titles, shown, asked = list(self.sheets), self.shown, self.reading.sheet
        if asked is not None:
            if isinstance(asked, str) and asked not in titles and is_whole(asked):
                asked = int(asked)
            if asked not in titles and asked not in range(len(titles)):
                raise GraphFileError(f"there is no sheet {asked!r}, only {listed(titles)}")
            title = titles[asked] if isinstance(asked, int) else asked
            return title, self.table(title)
        named = [title for title in titles if wanted.search(title)]
        # A hidden sheet never wins over one that is shown, but its title can raise a question.
        for group in ([t for t in shown if t in named], [*shown, *named], titles):
            tables = {t: table for t in dict.fromkeys(group) if len(table := self.table(t))}
            tables = {t: table for t, table in tables.items() if table.widths.max() > 1} or tables
            if len(tables) > 1:
                cause = f"any of the sheets {listed(tables)} could be the one"
                raise GraphFileError(cause, None, *({"sheet": t} for t in [*tables][:LISTED_NAMES]))
            for title, table in tables.items():
                if titles[1:]:
                    self.reading.note(f"read the {'hidden ' * (title not in shown)}sheet {title!r}")
                return title, table
        raise GraphFileError("the workbook is empty")

    def table(self, title: str) -> Values:
        """A sheet from its first filled column on. Its lines are the sheet's rows."""
        with _refusing_damage():
            cells = self._filled(self.sheets[title])
            values = {place: cell.value for place, cell in cells.items()}
            formulas = {at: _UNCOMPUTED.format(c) for at, c in cells.items() if c.data_type == "f"}
            stored = self._filled(self._open(data_only=True)[title]) if formulas else {}
            is_stale = formulas and b"fullCalcOnLoad" in self.parts.read("xl/workbook.xml")
        # Writers that compute nothing store no value, or else 0 and ask for it to be computed.
        if is_stale and not any(cell.value for place, cell in stored.items() if place in formulas):
            stored = {}
        for place, mark in formulas.items():  # which is refused wherever its value is needed
            values[place] = stored[place].value if place in stored else mark
        margin = min((column for _, column in values), default=0)
        rows: dict[int, list[Any]] = {}
        for (line, column), value in values.items():
            row = rows.setdefault(line, [])
            row += [None] * (column - margin - len(row))
            row.append(_cell(value))
        return Values.of_rows(list(rows.values()), list(rows), self.reading, typed=False)

    def _open(self, data_only: bool) -> Any:
        from openpyxl.reader.excel import ExcelReader

        book = ExcelReader(self.parts.fp, read_only=True, data_only=data_only, keep_links=False)
        book.archive = self.parts
        book.read()
        return book.wb

    def _filled(self, sheet: Any) -> dict[tuple[int, int], Any]:
        sheet.reset_dimensions()  # which some writers get wrong, and then rows would be lost
        cells = {}
        for line, row in enumerate(sheet.iter_rows(), 1):
            self.reading.spend(1 + len(row) / 20)
            for column, cell in enumerate(row):
                if cell.value is not None or cell.data_type == "str":  # a computed empty string
                    self.reading.spend(len(cell.value) / 30 if cell.data_type == "s" else 0)
                    cells[line, column] = cell
        return cells


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        import openpyxl  # noqa: F401
    except ImportError as error:
        advice = "install it with `python -m pip install openpyxl`"
        raise ImportError(f"Excel workbooks need openpyxl: {advice}") from error
    with refusing("the workbook cannot be read"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
        yield


def _cell(value: Any) -> Any:
    """A number as it is, and anything else as text on one line."""
    if value is None or type(value) in (int, float):
        return value
    return composed(" ".join(str(value).splitlines()).strip())
