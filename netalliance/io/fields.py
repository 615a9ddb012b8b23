"""What one field of a file says: a vertex, a count, an amount or a direction."""

import math
import re
import sys
from collections.abc import Iterable, Mapping
from typing import Any

from netalliance.io.errors import Advice, GraphFileError, quoted
from netalliance.io.reading import Reading

Label = int | str
# An integer that prints back as it was written. Python refuses to convert very long ones.
_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
_NUMBER = re.compile(r"[-+]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][-+]?[0-9]+)?")
# A number with its thousands marked: 1,250.5 or 1.250.000 or 1 250.
_GROUPED = re.compile(
    r"[-+]?[1-9][0-9]{0,2}([,.'’ \xa0\u202f])[0-9]{3}(?:\1[0-9]{3}){0,20}(?:(?!\1)[.,][0-9]+)?"
)
# Lines that are both kinds of number: 1,250 or 1.250.
_TWO_READINGS = re.compile(r"(?m)^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$")
TIME = re.compile(
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d"
    r"|\d\d?[ -]\w{3}[ -]\d{2,4})([ T,]+\d\d?:\d\d.*)?|\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AaPp][Mm])?"
)
SIGN = re.compile(r"[-<>=|:→↔–—]{1,3}")
# What an edge or a graph says of itself, and whether that makes it one-way.
_ONE_WAY = {
    ("directed", "true"): True, ("directed", "1"): True, ("type", "directed"): True,
    ("directed", "false"): False, ("directed", "0"): False, ("type", "undirected"): False,
    ("undirected", "true"): False, ("undirected", "false"): True, ("type", "mutual"): False,
}  # fmt: skip
# Past any limit, and short enough to print in the message that says so.
MAX_DIGITS = 30
# A weight or a cost must fit in a float, even if it is an integer.
LARGEST = sys.float_info.max
# How statistical programs and databases write that there is no value.
NO_VALUE = (
    "NA", "NaN", "nan", "NAN", "N/A", "n/a", "N.A.", "n.a.", "<NA>", "NULL", "Null", "null", "None",
    "NONE", "none", "\\N", "-", ".", "?",
)  # fmt: skip
# How NumPy 2 prints a number, which networkx's writers pass on.
WRAPPED = r"np\.\w+\(([^()]*)\)"
_WRAPPED = re.compile(WRAPPED, re.IGNORECASE)


def label(name: str) -> Label:
    """The vertex that a name stands for. Distinct names give distinct vertices."""
    return int(name) if _PLAIN_INTEGER.fullmatch(name) else name


def is_whole(field: str) -> bool:
    return field.isascii() and field.isdigit() and len(field) <= MAX_DIGITS


def is_number(field: str) -> bool:
    """Whether a field is in digits, with a decimal point or comma. "nan" and "inf" are names."""
    return _NUMBER.fullmatch(field) is not None


def is_amount(field: str) -> bool:
    """Whether a field is a number, perhaps with its thousands marked. 10.100.200.250 is not."""
    return is_number(field) or (field.count(".") < 3 and _GROUPED.fullmatch(field) is not None)


def is_measure(field: str) -> bool:
    return is_amount(field) or TIME.fullmatch(field) is not None


def is_blank(field: str) -> bool:
    return not field or field in NO_VALUE


def is_near_count(stated: int, count: int) -> bool:
    """Whether a number may be meant for this count of edges, but is off by one or doubled."""
    return abs(stated - count) <= 1 or stated == 2 * count


def whole_number(field: str, what: str, line: int, *advice: Advice) -> int:
    if not is_whole(field):
        raise GraphFileError(f"expected {what}, found {quoted(field)}", line, *advice)
    return int(field)


def vertex_number(field: str, count: int, line: int, *advice: Advice) -> int:
    """One of the vertices that a header numbers from 1."""
    if not 1 <= (v := whole_number(field, "a vertex number", line, *advice)) <= count:
        cause = f"vertex {v} is outside the header's range of 1 to {count}"
        raise GraphFileError(cause, line, *advice)
    return v


def number(value: Any, decimal: str | None = None) -> int | float | None:
    """The number in a field or an attribute, exactly if it is an integer, or else None.

    The mark in 1,250 or 1.250 is one of thousands only if ``decimal`` is the other mark.
    """
    if isinstance(value, str):
        value = wrapped[1] if (wrapped := _WRAPPED.fullmatch(value)) else value.strip()
        grouped = _GROUPED.fullmatch(value)
        if grouped and (decimal not in (None, grouped[1]) or not is_number(value)):
            value = value.replace(grouped[1], "")
        if not is_number(value):
            return None
        exact = label(value)
        return exact if isinstance(exact, int) else float(value.replace(",", "."))
    return value + 0 if isinstance(value, int | float) else None  # adding makes True a 1


def decimal_mark(values: Iterable[Any], reading: Reading, delimiter: str = ",") -> str | None:
    """The decimal mark, if values such as 1,250 read both ways. The other values decide it."""
    texts = dict.fromkeys(value for value in values if isinstance(value, str))
    if reading.decimal or not (unclear := _TWO_READINGS.findall("\n".join(texts))):
        return reading.decimal
    marks = set()
    for text in filter(is_amount, texts.keys() - set(unclear)):
        if used := re.findall("[.,]", text):  # the last one is decimal, unless it comes twice
            marks.add(used[-1] if used.count(used[-1]) == 1 else ".,".replace(used[-1], ""))
    if len(marks) == 1:
        return marks.pop()
    # Spreadsheets that mark thousands with points part their fields by semicolons or tabs. And a
    # program that writes 1.250 for one and a quarter writes 7.000 for seven.
    odd = delimiter not in (",", " ") or any(text[-1] == "0" for text in unclear)
    doubted = bool(marks) or delimiter == ";" or (odd and any(map(is_whole, texts)))
    for text in (text for text in unclear if doubted or "," in text):
        mark, meant = ("comma", ".,") if "," in text else ("point", ",.")
        cause = f"the {mark} in {text!r} could mark decimals or thousands"
        raise GraphFileError(cause, None, *({"decimal": decimal} for decimal in meant))
    return "."


def is_one_way(values: Mapping[str, Any], default: bool | None = None) -> bool | None:
    """Whether the attributes of an edge or a graph say that it is directed."""
    for key in ("directed", "undirected", "type", "Type"):
        if key in values and (marker := (key.lower(), str(values[key]).lower())) in _ONE_WAY:
            return _ONE_WAY[marker]
    return default


def entry(field: str, line: int) -> int | float:
    """An entry of a matrix, which is NaN if it has no value."""
    if field in NO_VALUE:
        return math.nan
    try:
        return int(field) if is_whole(field) else float(field)
    except ValueError:
        raise GraphFileError(f"expected a number, found {quoted(field)}", line) from None


def cost(value: Any, vertex: Any, line: int | None, decimal: str | None) -> int | float:
    found = number(value, decimal)
    if found is None or not 0 <= found <= LARGEST:
        raise bad_amount(value, f"the cost of vertex {vertex!r}", line)
    return found


def bad_amount(value: Any, what: str, line: int | None) -> GraphFileError:
    cause = f"{what} is {quoted(str(value))}, and must be a finite number from 0 up"
    return GraphFileError(cause, line)
