"""Reading a network from a file: bytes, then text, then a format, then its reader."""

import os

import networkx as nx

from netalliance.io import dimacs, edgelist, gml, markup, matrix_market, metis, pajek
from netalliance.io.builder import Builder
from netalliance.io.detect import detect
from netalliance.io.errors import GraphFileError
from netalliance.io.text import decode
from netalliance.io.unpack import load
from netalliance.model import arguments

__all__ = ["GraphFileError", "read_graph"]

_READERS = {
    "gml": gml.read,
    "graphml": markup.read_graphml,
    "gexf": markup.read_gexf,
    "pajek": pajek.read,
    "mtx": matrix_market.read,
    "metis": metis.read,
    "dimacs": dimacs.read,
}
FORMATS = ("edgelist", *_READERS)


def read_graph(
    path: "str | os.PathLike[str]",
    *,
    format: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> nx.Graph:
    """Read a network from a file, as a simple undirected graph.

    Compression (gzip, bzip2, xz or zip), encoding, format, delimiter and header are all detected.
    An option is needed only where the file is ambiguous, and then the error names it.

    Parameters
    ----------
    path : str or path-like
    format : {"edgelist", "gml", "graphml", "gexf", "pajek", "mtx", "metis", "dimacs"}, optional
    header : bool, optional
        For an edge list: whether the first row of two or more fields is a header or a count line,
        and not an edge.
    delimiter : str, optional
        For an edge list: the character between fields. ``" "`` is any run of spaces and tabs.
    encoding : str, optional
        Such as ``"cp1251"``. A byte-order mark overrides it.

    Returns
    -------
    networkx.Graph
        A name written as a plain integer is an int and any other is a string, so ``007`` and ``7``
        are two vertices. Directions, weights, attributes, self-loops and repeated edges are left
        out. ``G.graph["notes"]`` says what was skipped, and ``G.graph["format"]`` is the format.

    Raises
    ------
    GraphFileError
        If the file is broken, ambiguous or past the limits on size. It is a ``ValueError``.
    OSError
        If the file cannot be opened.
    TypeError, ValueError
        For a bad argument.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "agents.csv")
    ...     _ = path.write_text("From;To\\n007;7\\n7;Miss Moneypenny\\n")
    ...     G = na.read_graph(path)
    >>> list(G.edges)
    [('007', 7), (7, 'Miss Moneypenny')]
    >>> G.graph["notes"]
    "skipped the header 'From;To' on line 1"
    """
    if not isinstance(path, str | bytes | os.PathLike):
        raise TypeError(f"path must be a string or a path, not {type(path).__name__}")
    _check_options(format, header, delimiter, encoding)
    name = os.fsdecode(path)
    out = Builder()
    try:
        data, suffix = load(name)
        text = decode(data, encoding, out.notes)
        del data
        found = format or detect(text, suffix, tabular=(header, delimiter) != (None, None))
        if found == "edgelist":
            edgelist.read(text, out, header, delimiter, sure=format is not None)
        else:
            _READERS[found](text, out)
        return out.finish(found)
    except GraphFileError as error:
        error._path = name
        raise


def _check_options(format: object, header: object, delimiter: object, encoding: object) -> None:
    if format is not None:
        arguments.choice("format", format, FORMATS)
        if format != "edgelist" and (header is not None or delimiter is not None):
            raise ValueError(f"header and delimiter are for edge lists, not for format {format!r}")
    if header is not None and not isinstance(header, bool):
        raise TypeError(f"header must be True, False or None, not {header!r}")
    if delimiter is not None and (
        not isinstance(delimiter, str) or len(delimiter) != 1 or delimiter in '"\r\n\0'
    ):
        raise ValueError(
            f"delimiter must be one character, and not a quote or a line end, not {delimiter!r}"
        )
    if encoding is not None:
        try:
            "".encode(encoding)  # type: ignore[arg-type]
        except (LookupError, TypeError, ValueError):
            raise ValueError(
                f"encoding must name a text encoding, such as 'cp1252', not {encoding!r}"
            ) from None
