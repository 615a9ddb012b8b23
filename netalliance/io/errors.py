"""The one error that reading a file raises, and the wording that its messages share."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any, ClassVar

# Enough of a line or a name to recognise it, while the message stays one line.
QUOTED_CHARACTERS = 50
LISTED_NAMES = 8
# The most choices that an error's advice spells out, where each takes many words.
ADVISED = 4

# Options to pass together. A value of ... is for the user to supply.
Advice = dict[str, Any]
# Writes advice as keywords, or as a command's flags.
Spell = Callable[[Advice], str]


class GraphFileError(ValueError):
    """A file is broken, ambiguous or too large to read.

    The message names the file, the line, the cause and, if any can settle it, the options of
    :func:`read_graph` to pass.

    Attributes
    ----------
    line : int or None
        The line at fault, counted from 1. None if the fault is the whole file's.

    Examples
    --------
    >>> import io
    >>> try:
    ...     na.read_graph(io.StringIO("1,2\\n2,3\\n3,\\n"))
    ... except na.GraphFileError as error:
    ...     print(error.line)
    3
    """

    # An error that was pickled by the first release has ``_settled_by`` in place of ``_advice``.
    _advice: tuple[Advice, ...] = ()
    _settled_by: ClassVar[dict[str, Any]] = {}

    def __init__(self, cause: str, line: int | None = None, /, *advice: Advice) -> None:
        super().__init__(cause)
        self.line, self._advice, self._path = int(line) if line else None, advice, ""

    def __str__(self) -> str:
        return self._message(as_keywords)

    def _message(self, spell: Spell) -> str:
        place = ", ".join(filter(None, [self._path, f"line {self.line}" if self.line else ""]))
        single = [
            {name: value}
            for name, values in self._settled_by.items()
            for value in (values if isinstance(values, tuple) else (values,))
        ]
        choices = " or ".join(map(spell, [*self._advice, *single]))
        advice = f" (to settle it, pass {choices})" if choices else ""
        return f"{place}: {self.args[0]}{advice}" if place else f"{self.args[0]}{advice}"


def as_keywords(advice: Advice) -> str:
    return ", ".join(f"{name}={'...' if v is ... else repr(v)}" for name, v in advice.items())


def quoted(text: str) -> str:
    """A piece of the file, short and escaped, to put in a message."""
    return repr(text if len(text) <= QUOTED_CHARACTERS else text[:QUOTED_CHARACTERS] + "...")


def second_graph(line: int) -> GraphFileError:
    return GraphFileError("the file holds a second graph: keep one", line)


@contextmanager
def refusing(cause: str, kind: type[Exception] = Exception) -> Iterator[None]:
    """Turn another library's error about a file into ours."""
    try:
        yield
    except kind as error:
        for ours in (e for e in (error, error.__cause__) if isinstance(e, GraphFileError)):
            raise ours from None  # which openpyxl wraps
        theirs = " ".join(str(error).split()).encode(errors="replace").decode()
        raise GraphFileError(f"{cause}: {theirs or type(error).__name__}") from None


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(names: Iterable[str], most: int = LISTED_NAMES) -> str:
    shown = list(islice(names, most + 1))
    return ", ".join(map(quoted, shown[:most])) + (", ..." if len(shown) > most else "")
