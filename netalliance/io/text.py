"""From bytes to text with one kind of line end, and from text to numbered lines."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from typing import Literal

from netalliance._kernels.text.tokens import first_control
from netalliance.io.errors import Advice, GraphFileError, refusing
from netalliance.io.reading import Reading

_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",  # first, as one begins with UTF-16's
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
    (codecs.BOM_UTF8,): "utf-8",
}
# XML's own way to say what ``encoding`` says.
_DECLARED = re.compile(rb"(?i)\s*<\?xml[^>]{0,80}encoding=.((?:iso|windows|koi8)-[\w-]{1,9})")
# Sorting a letter's accents takes time with the square of their number, so text is composed in
# pieces. Each ends before an ASCII character, which joins nothing before it, if one is near.
_PIECE = re.compile(r"(?s).{1,100}[^\0-\x7f]{0,100}")


def decode(data: bytes | str, reading: Reading) -> str:
    """The text, with no byte-order marks and with every line end a line feed."""
    text = data if isinstance(data, str) else _decoded(data, reading)
    text = _line_feeds(text.replace("\ufeff", "").rstrip("\x1a"))  # DOS ends a file with Ctrl-Z
    with refusing("a character is not valid Unicode", UnicodeEncodeError):
        at = first_control(text)
    if at >= 0:
        before = text.encode()[: at + 1]
        cause = f"the control character {chr(before[-1])!r} is not text: remove it, unless the "
        cause += "file is binary or in another encoding"
        raise GraphFileError(cause, before.count(b"\n") + 1, {"encoding": ...})
    if reading.is_packed:
        reading.spend(text.count("\n") + (not text.isascii()) * len(text) / 8)
    return composed(text)


def composed(text: str, form: Literal["NFC", "NFKC"] = "NFC") -> str:
    """The text in a normal form, so that é is one name however it is written."""
    if unicodedata.is_normalized(form, text):
        return text
    return _PIECE.sub(lambda piece: unicodedata.normalize(form, piece[0]), text)


def lines(text: str) -> Iterator[tuple[int, str]]:
    """Every line with its number, blank ones too. They never all exist at once."""
    return enumerate((line[1] for line in re.finditer(r"(?=.|\n)(.*)\n?", text)), 1)


def content(text: str, comment: str | tuple[str, ...] = ("#", "%")) -> Iterator[tuple[int, str]]:
    """The lines that are neither blank nor comments, stripped, with their numbers."""
    for number, line in lines(text):
        line = line.strip()
        if line and not line.startswith(comment):
            yield number, line


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _decoded(data: bytes, reading: Reading) -> str:
    marked = next((name for marks, name in _MARKS.items() if data.startswith(marks)), None)
    declared = _DECLARED.match(data)
    encoding = marked or reading.encoding or (declared[1].decode() if declared else "utf-8")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        before = _line_feeds(data[: error.start].decode("latin-1"))
        advice: list[Advice] = [{"encoding": "cp1252"}] * (encoding == "utf-8" and not marked)
        cause = f"byte 0x{data[error.start]:02x} is not {encoding}: the file has another encoding"
        raise GraphFileError(cause, before.count("\n") + 1, *advice, {"encoding": ...}) from None
    except (LookupError, UnicodeError):
        cause = f"cannot decode the file as {encoding!r}"
        raise GraphFileError(cause, 1, {"encoding": ...}) from None


def _line_feeds(text: str) -> str:
    if "\r" in text:  # writing CR LF in text mode on Windows doubles the CR
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text
