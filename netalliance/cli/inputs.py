"""From the words on a command line to a graph and its vertices."""

import difflib
import os
import unicodedata
from argparse import Namespace
from collections.abc import Hashable, Iterable

import networkx as nx

from netalliance.cli import output
from netalliance.io import read_graph
from netalliance.io.builder import label
from netalliance.io.errors import counted

NETWORKS = {
    "karate": nx.karate_club_graph,
    "les-miserables": nx.les_miserables_graph,
    "florentine": nx.florentine_families_graph,
    "davis": nx.davis_southern_women_graph,
}
SUGGESTIONS = 3


def is_file(name: str) -> bool:
    return os.path.exists(name) and not os.path.isdir(name)  # a pipe counts


def file_options(args: Namespace) -> dict[str, object]:
    options = {name: getattr(args, name) for name in ("format", "header", "delimiter", "encoding")}
    return {name: value for name, value in options.items() if value is not None}


def load(args: Namespace) -> nx.Graph:
    """The graph that FILE names: the file if there is one, or else a network of networkx's."""
    name, options = args.file, file_options(args)
    if name in NETWORKS and not is_file(name):
        if options:
            raise ValueError(f"--{next(iter(options))} is for files, and {name} is built in")
        return NETWORKS[name]()
    if not os.path.exists(name):
        raise ValueError(f"{name}: no such file, nor a built-in network ({', '.join(NETWORKS)})")
    return read_graph(name, **options)  # type: ignore[arg-type]


def describe(G: nx.Graph, name: str) -> None:
    """Say what was read."""
    size = f"{counted(len(G), 'vertex', 'vertices')}, {counted(G.number_of_edges(), 'edge')}"
    notes = f"; {G.graph['notes']}" if G.graph.get("notes") else ""
    output.note(f"Read {name} ({G.graph.get('format', 'from networkx')}): {size}{notes}.")


def vertices(G: nx.Graph, typed: Iterable[str]) -> list[Hashable]:
    """The distinct vertices that these words name, by the rule that named them in the file."""
    return list(dict.fromkeys(_vertex(G, word) for word in typed))


def _vertex(G: nx.Graph, word: str) -> Hashable:
    for candidate in (label(word), word, unicodedata.normalize("NFC", word)):
        if candidate in G:
            return candidate
    nearest = ", ".join(map(output.word, _nearest(G, word)))
    some = ", ".join(output.word(v) for v, _ in zip(G, range(SUGGESTIONS), strict=False))
    hint = f"; did you mean {nearest}?" if nearest else f"; it has, for example, {some}"
    raise nx.NodeNotFound(f"the graph has no vertex {word!r}{hint if len(G) else ''}")


def _nearest(G: nx.Graph, word: str) -> list[Hashable]:
    by_spelling: dict[str, list[Hashable]] = {}
    for v in G:
        by_spelling.setdefault(_plain(str(v)), []).append(v)
    wanted = _plain(word)
    if wanted in by_spelling:
        return by_spelling[wanted][:SUGGESTIONS]
    close = difflib.get_close_matches(wanted, by_spelling, SUGGESTIONS)
    close += [name for name in by_spelling if wanted in name.split() and name not in close]
    return [v for name in close for v in by_spelling[name]][:SUGGESTIONS]


def _plain(name: str) -> str:
    """A name without its case, accents and leading zeros."""
    letters = unicodedata.normalize("NFKD", name.strip().casefold())
    return "".join(c for c in letters if not unicodedata.combining(c)).lstrip("0")
