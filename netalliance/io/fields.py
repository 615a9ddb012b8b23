"""What one field of a file says: a vertex, a count or an amount."""

import re
import sys
from typing import Any

from netalliance.io.errors import Advice, GraphFileError, quoted

Label = int | str
# An integer that prints back as it was written. Python refuses to convert very long ones.
_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
_NUMBER = re.compile(r"[-+]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][-+]?[0-9]+)?")
# Past any limit, and short enough to print in the message that says so.
MAX_DIGITS = 30
# A weight or a cost must fit in a float, even if it is an integer.
LARGEST = sys.float_info.max
# How statistical programs and databases write that there is no value.
NO_VALUE = ("NA", "NaN", "nan", "N/A", "n/a", "<NA>", "NULL", "null", "None", "\\N", "-")


def label(name: str) -> Label:
    """The vertex that a name stands for. Distinct names give distinct vertices."""
    return int(name) if _PLAIN_INTEGER.fullmatch(name) else name


def is_whole(field: str) -> bool:
    return field.isascii() and field.isdigit() and len(field) <= MAX_DIGITS


def is_number(field: str) -> bool:
    """Whether a field is in digits, with a decimal point or comma. "nan" and "inf" are names."""
    return _NUMBER.fullmatch(field) is not None


def real(field: str) -> float:
    """The value of a field that ``is_number``."""
    return float(field.replace(",", "."))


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


def number(value: Any) -> int | float | None:
    """The number in a field or an attribute, exactly if it is an integer, or else None."""
    if isinstance(value, str):
        value = value.strip()
        if not is_number(value):
            return None
        exact = label(value)
        return exact if isinstance(exact, int) else real(value)
    return value + 0 if isinstance(value, int | float) else None  # adding makes True a 1


def entry(field: str, line: int) -> int | float:
    """An entry of a matrix."""
    try:
        return int(field) if is_whole(field) else float(field)
    except ValueError:
        raise GraphFileError(f"expected a number, found {quoted(field)}", line) from None


def amount(value: Any, what: str, line: int | None) -> int | float:
    """A weight or a cost."""
    found = number(value)
    if found is None or not 0 <= found <= LARGEST:
        raise bad_amount(value, what, line)
    return found


def bad_amount(value: Any, what: str, line: int | None) -> GraphFileError:
    cause = f"{what} is {quoted(str(value))}, and must be a finite number from 0 up"
    return GraphFileError(cause, line)
