"""From the words on a command line, and the lists that they name, to vertices."""

import difflib
import unicodedata
from argparse import Namespace
from collections.abc import Hashable, Iterable, Iterator
from typing import Any

import networkx as nx

import netalliance as na
from netalliance.cli import output, quoting
from netalliance.cli.inputs import is_file
from netalliance.io import text, unpack
from netalliance.io.errors import GraphFileError, quoted
from netalliance.io.fields import label
from netalliance.io.reading import Reading

LIST_MARK = "@"
SUGGESTIONS = 3


def named(G: na.PreparedGraph, typed: Iterable[str]) -> list[Hashable]:
    """The distinct vertices that these words name. ``@PATH`` names those listed in that file."""
    found: list[Hashable] = []
    for word in typed:
        if (v := _vertex(G, word)) is not None:
            found.append(v)
        elif not word.startswith(LIST_MARK):
            raise nx.NodeNotFound(_unknown(G, word))
        elif is_file(path := word.removeprefix(LIST_MARK)):
            found += _listed(G, path)
        else:
            raise nx.NodeNotFound(f"there is no file {path!r}, and {_unknown(G, word)}")
    return list(dict.fromkeys(found))


def allowed(G: na.PreparedGraph, args: Namespace) -> dict[str, Any]:
    """``--excluding`` and ``--within``, as the library's keywords."""
    within = named(G, args.within) if args.within else None
    return {"excluding": named(G, args.excluding), "within": within}


def _listed(G: na.PreparedGraph, path: str) -> list[Hashable]:
    reading = Reading()
    try:
        content = text.decode(unpack.load(path, path, reading).data, reading)
        rows = text.content(content, comment=())  # a vertex's name may begin with any sign
        found = [v for number, line in rows for v in _on_line(G, line, number)]
    except GraphFileError as error:  # the options that it may advise are the network's
        place = f"{path}, line {error.line}" if error.line else path
        raise ValueError(f"{place}: {error.args[0]}") from None
    if not found:
        raise ValueError(f"{path}: the list holds no vertices")
    return found


def _on_line(G: na.PreparedGraph, line: str, number: int) -> Iterator[Hashable]:
    """A line is one vertex's name, or else several as the command prints them."""
    try:
        words = [line] if _vertex(G, line) is not None else quoting.split(line)
    except ValueError:  # an apostrophe that closes nothing
        words = [line]
    if all(_vertex(G, word) is None for word in words):
        words = [line]
    for word in words:
        if (v := _vertex(G, word)) is None:
            raise GraphFileError(_unknown(G, word), number)
        yield v


def _vertex(G: na.PreparedGraph, word: str) -> Hashable | None:
    """The vertex that a word names, by the rule that named it in the network's file."""
    spellings = (label(word), word, unicodedata.normalize("NFC", word))
    return next((v for v in spellings if v in G), None)


def _unknown(G: na.PreparedGraph, word: str) -> str:
    nearest = ", ".join(map(output.word, _nearest(G, word)))
    some = ", ".join(output.word(v) for v, _ in zip(G, range(SUGGESTIONS), strict=False))
    hint = f"; did you mean {nearest}?" if nearest else f"; it has, for example, {some}"
    return f"the graph has no vertex {quoted(word)}{hint if len(G) else ''}"


def _nearest(G: na.PreparedGraph, word: str) -> list[Hashable]:
    by_spelling: dict[str, list[Hashable]] = {}
    for v in G:
        by_spelling.setdefault(_plain(str(v)), []).append(v)
    wanted = _plain(word)
    if wanted in by_spelling:
        return sorted(by_spelling[wanted], key=str)[:SUGGESTIONS]
    close = difflib.get_close_matches(wanted, by_spelling, SUGGESTIONS)
    close += [name for name in by_spelling if wanted in name.split() and name not in close]
    return [v for name in close for v in by_spelling[name]][:SUGGESTIONS]


def _plain(name: str) -> str:
    """A name without its case, accents and leading zeros."""
    letters = unicodedata.normalize("NFKD", name.strip().casefold())
    return "".join(c for c in letters if not unicodedata.combining(c)).lstrip("0")
