"""The one error that reading a file raises, and the wording that its messages share."""

from collections.abc import Callable
from typing import Any

# Enough of a line or a name to recognise it, while the message stays one line.
QUOTED_CHARACTERS = 50


class GraphFileError(ValueError):
    """A file is broken, ambiguous or too large to read.

    The message names the file, the line, the cause and, if one can settle it, the option of
    :func:`read_graph` to pass.

    Attributes
    ----------
    line : int or None
        The line at fault, counted from 1. None if the fault is the whole file's.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "broken.csv")
    ...     _ = path.write_text("1,2\\n2,3\\n3,\\n")
    ...     try:
    ...         na.read_graph(path)
    ...     except na.GraphFileError as error:
    ...         print(error.line)
    3
    """

    def __init__(self, cause: str, line: int | None = None, /, **settled_by: Any) -> None:
        # An option's value is the one to pass, a tuple of alternatives, or ... for the user's own.
        super().__init__(cause)
        self.line = line
        self._settled_by = settled_by
        self._path = ""

    def __str__(self) -> str:
        return self._message(lambda name, value: f"{name}={'...' if value is ... else repr(value)}")

    def _message(self, spell: Callable[[str, Any], str]) -> str:
        """The message, with each option as ``spell`` writes it: a keyword, or a command's flag."""
        place = ", ".join(filter(None, [self._path, f"line {self.line}" if self.line else ""]))
        options = [
            spell(name, value)
            for name, values in self._settled_by.items()
            for value in (values if isinstance(values, tuple) else (values,))
        ]
        advice = f" (to settle it, pass {' or '.join(options)})" if options else ""
        return f"{place}: {self.args[0]}{advice}" if place else f"{self.args[0]}{advice}"


def quoted(text: str) -> str:
    """A piece of the file, short and escaped, to put in a message."""
    return repr(text if len(text) <= QUOTED_CHARACTERS else text[:QUOTED_CHARACTERS] + "...")


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
