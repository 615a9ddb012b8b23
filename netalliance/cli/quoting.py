"""Vertices as words of a shell, and back. No two names are printed alike."""

import re
import shlex
import sys
from collections.abc import Hashable

from netalliance.model.labels import UNPRINTABLE

# A spreadsheet would compute a cell that begins with one of these, but not once it is quoted.
FORMULA_SIGNS = ("=", "+", "-", "@")
_ESCAPES = {"\n": "n", "\t": "t", "\r": "r", "\\": "\\", "'": "'"}
_MEANINGS = {letter: char for char, letter in _ESCAPES.items()}
_ESCAPE = re.compile(r"\\(x[0-9a-f]{2}|u[0-9a-f]{4}|U00(?:0[0-9a-f]|10)[0-9a-f]{4}|[ntr\\'])")
# Every quoted stretch of a line, so that a $' inside another one is not taken for a start.
_QUOTED = re.compile(r"""\$'(?P<escaped>(?:\\.|[^'\\])*)'|'[^']*'|"(?:\\.|[^"\\])*"|\\.""")


def word(node: Hashable) -> str:
    """A vertex as it would be typed in a shell."""
    name = str(node)
    if not _is_printable(name):
        return escaped(name)
    if isinstance(node, str) and name.startswith(FORMULA_SIGNS):
        return quoted(name)
    return name if re.fullmatch(r"[\w@%+=:,./-]+", name) else shlex.quote(name)


def quoted(name: str) -> str:
    return "'" + name.replace("'", "'\"'\"'") + "'"


def escaped(name: str) -> str:
    r"""In the ANSI-C quotes of Bash and Zsh, such as ``$'Ann\nLee'``."""
    return f"$'{''.join(map(_escape, name))}'"


def split(line: str) -> list[str]:
    """The names on a line of words. A quote that is not closed raises ``ValueError``."""

    def plain(stretch: re.Match[str]) -> str:
        text = stretch["escaped"]
        return stretch[0] if text is None else quoted(_ESCAPE.sub(_meaning, text))

    return shlex.split(_QUOTED.sub(plain, line))


def _is_printable(text: str) -> bool:
    try:
        text.encode(getattr(sys.stdout, "encoding", None) or "utf-8")
    except UnicodeEncodeError:  # a console may lack a name's letters
        return False
    return not UNPRINTABLE.search(text)


def _escape(char: str) -> str:
    if char in _ESCAPES:
        return "\\" + _ESCAPES[char]
    if _is_printable(char):
        return char
    code = ord(char)  # to a shell, \x is a byte and not a character
    return (
        f"\\x{code:02x}" if code < 128 else f"\\u{code:04x}" if code < 2**16 else f"\\U{code:08x}"
    )


def _meaning(escape: re.Match[str]) -> str:
    return _MEANINGS.get(escape[1]) or chr(int(escape[1][1:], 16))
