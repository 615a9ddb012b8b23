"""What the command prints and returns. Answers go to standard output, and the rest to error."""

import json
import re
import shlex
import sys
from collections.abc import Hashable, Iterable
from typing import Any

YES = 0
NO = 1  # not an alliance, or none exists
BAD_INPUT = 2
# What a shell reports for a command ended by SIGINT or SIGPIPE.
INTERRUPTED = 130
BROKEN_PIPE = 141


def note(message: str) -> None:
    print(_printable(message), file=sys.stderr)


def on_terminal() -> bool:
    return sys.stderr.isatty()


def as_json(**fields: Any) -> None:
    print(json.dumps(fields))


def in_order(nodes: Iterable[Any]) -> list[Hashable]:
    """Numbers by value, then names."""
    return sorted(nodes, key=lambda node: (isinstance(node, str), node))


def word(node: Hashable) -> str:
    """A vertex as it would be typed in a shell."""
    name = _printable(str(node))
    return name if re.fullmatch(r"[\w@%+=:,./-]+", name) else shlex.quote(name)


def words(nodes: Iterable[Hashable]) -> str:
    return " ".join(map(word, in_order(nodes)))


def _printable(text: str) -> str:
    """One line, with nothing in it that a terminal would take as a command."""
    return re.sub("[\0-\x1f\x7f-\x9f\u2028\u2029]", lambda char: repr(char[0])[1:-1], text)
