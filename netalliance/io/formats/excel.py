"""One sheet of an Excel workbook as the text of a table, through openpyxl."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any
from xml.parsers import expat

from netalliance.io import limits
from netalliance.io.errors import LISTED_NAMES, GraphFileError, listed
from netalliance.io.fields import is_whole
from netalliance.io.formats.markup import guarded_parser
from netalliance.io.reading import Reading

DELIMITER = ","
# Excel's own limit. A file can claim more with one cell.
MAX_ROWS = 2**20
# Twice as many as a sound workbook can need, to be inspected, measured, chosen from and read.
MAX_PASSES = 10
REPORTED_ROWS = 2**10
_EDGE_SHEET = re.compile(r"(?i)\b(edges?|edge ?list|links|ties|connections|adjacency)\b")


def as_text(data: Any, reading: Reading) -> str:
    try:
        import openpyxl.reader.excel
    except ImportError as error:
        raise ImportError(
            "Excel workbooks need openpyxl: install it with `python -m pip install openpyxl`"
        ) from error
    growth = limits.Growth(len(data), "the workbook's rows and cells")
    try:
        archive = _Metered(data)
        uncomputed = _inspect(archive)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            book = openpyxl.reader.excel.ExcelReader(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
            book.archive = archive
            book.read()
            sheet = _choose(book.wb.worksheets, growth, reading)
            if cell := uncomputed.get(getattr(sheet, "_worksheet_path", "")):
                raise GraphFileError(
                    f"cell {cell} holds a formula that was never computed: open and save the "
                    "workbook in a spreadsheet, or store the cell as text"
                )
            return _written(sheet, growth, reading)
    except (GraphFileError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets any error through from a damaged part
        if isinstance(error.__cause__, GraphFileError):  # and wraps those that are ValueErrors
            raise error.__cause__ from None
        raise GraphFileError(f"the workbook cannot be read: {error!r}") from None


class _Metered(zipfile.ZipFile):
    """A workbook that can be read only so often, however many sheets claim the same part."""

    def __init__(self, data: bytes) -> None:
        super().__init__(io.BytesIO(data))
        size = sum(part.file_size for part in self.infolist())
        self.left = MAX_PASSES * min(size, limits.expansion_limit(len(data)))

    def open(self, name: Any, *args: Any, **kwargs: Any) -> Any:
        self.left -= (self.getinfo(name) if isinstance(name, str) else name).file_size
        if self.left < 0:
            raise GraphFileError("the workbook refers to the same parts again and again")
        return super().open(name, *args, **kwargs)


def _inspect(archive: zipfile.ZipFile) -> dict[str, str]:
    """Hold every part to the limits on XML. Returns a cell of each whose formula has no value."""
    uncomputed = {}
    for name in archive.namelist():
        part = _Part()
        try:
            with archive.open(name) as stream:
                part.parser.ParseFile(stream)
        except GraphFileError:
            raise
        except (expat.ExpatError, LookupError, ValueError):
            continue  # a picture, or a damaged part that openpyxl will refuse if it needs it
        if part.uncomputed:
            uncomputed[name] = part.uncomputed
    return uncomputed


class _Part:
    def __init__(self) -> None:
        self.parser = guarded_parser(lambda: None)
        self.parser.StartElementHandler, self.parser.EndElementHandler = self.start, self.end
        self.depth = 0
        self.cell: dict[str, str] = {}
        self.waiting = False  # for the value of a formula
        self.uncomputed = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        limits.check_depth(self.depth, None)
        if tag == "c":
            self.cell = attributes
        elif tag == "f":
            self.waiting = self.cell.get("t") != "str"  # a computed string may be empty
        elif tag == "v" and self.waiting:
            self.parser.CharacterDataHandler = self.value

    def value(self, _: str) -> None:
        self.waiting = False

    def end(self, tag: str) -> None:
        self.depth -= 1
        if tag == "c" and self.waiting:
            name = self.cell.get("r", "")
            self.uncomputed = self.uncomputed or (name if name.isalnum() else "?")
            self.waiting = False
        elif tag == "v":
            self.parser.CharacterDataHandler = None


def _choose(sheets: list[Any], growth: limits.Growth, reading: Reading) -> Any:
    titles, asked = [sheet.title for sheet in sheets], reading.sheet
    if asked is not None:
        if isinstance(asked, str) and asked not in titles and is_whole(asked):
            asked = int(asked)
        if asked not in titles and asked not in range(len(sheets)):
            raise GraphFileError(f"the workbook has no sheet {asked!r}; it has {listed(titles)}")
        return sheets[titles.index(asked) if isinstance(asked, str) else asked]
    filled = [sheet for sheet in sheets if any(map(any, _rows(sheet, growth)))]
    filled = [s for s in filled if any(any(row[1:]) for row in _rows(s, growth))] or filled
    likely = [sheet for sheet in filled if _EDGE_SHEET.search(sheet.title)] or filled
    if not likely:
        raise GraphFileError("the workbook holds no edges")
    if len(likely) > 1:
        cause = f"any of the sheets {listed(sheet.title for sheet in likely)} could be the network"
        advice = ({"sheet": sheet.title} for sheet in likely[:LISTED_NAMES])
        raise GraphFileError(cause, None, *advice)
    if len(filled) > 1:
        reading.note(f"read the sheet {likely[0].title!r}")
    return likely[0]


def _rows(sheet: Any, growth: limits.Growth) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # which some writers get wrong, and then rows would be lost
    cells = 0
    for number, row in enumerate(sheet.iter_rows(values_only=True)):
        cells += len(row)
        if number == MAX_ROWS or cells > limits.MAX_EDGES:
            raise GraphFileError("the sheet is past the limit on rows and cells", number + 1)
        fields = []
        for value in row:  # one shared string may fill every cell
            fields.append(_field(value))
            if value is not None:
                growth.add(len(fields[-1]), number + 1)
        growth.add(growth.ITEM + len(row), number + 1)
        yield fields


def _field(value: Any) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    return "" if value is None else " ".join(str(value).splitlines())


def _written(sheet: Any, growth: limits.Growth, reading: Reading) -> str:
    """A line for each row, so that an error's line is the sheet's row, but no empty margin."""
    text, height = io.StringIO(), sheet.max_row or MAX_ROWS
    table = csv.writer(text, delimiter=DELIMITER, lineterminator="\n")
    margins: set[int] = set()
    for number, row in enumerate(_rows(sheet, growth)):
        margins.update(islice((at for at, field in enumerate(row) if field), 1))
        table.writerow([*row, ""])  # cells that a sheet leaves out are empty, and not missing
        if not number % REPORTED_ROWS:
            reading.report("parsing", number / height)
    margin = min(margins, default=0)
    return (
        re.sub(f"(?m)^{DELIMITER}{{{margin}}}", "", text.getvalue()) if margin else text.getvalue()
    )
