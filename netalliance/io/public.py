"""The public functions that take a file or a DataFrame."""

import os
from typing import IO, Any

import networkx as nx

from netalliance.io.errors import as_keywords, refusing
from netalliance.io.frames import Frame
from netalliance.io.graphs import to_networkx, to_prepared
from netalliance.io.load import is_readable, opened
from netalliance.io.network import Network
from netalliance.io.reading import OPTIONS, Column, Reading
from netalliance.model import arguments
from netalliance.model import graph as gate
from netalliance.model.graph import Cost, GraphLike
from netalliance.model.prepared import PreparedGraph, with_notes


def read_graph(
    path: "str | os.PathLike[str] | IO[Any] | Frame",
    *,
    format: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    comment: str | None = None,
    source: Column | None = None,
    target: Column | list[Column] | None = None,
    weight: Column | bool | None = None,
    repeats: str | None = None,
    decimal: str | None = None,
    blank_weight: float | None = None,
    directed: bool = False,
    cost: str | None = None,
    two_mode: bool | None = None,
    names: str | None = None,
    missing: str | None = None,
    normalize: bool | None = None,
    member: str | None = None,
    sheet: Column | None = None,
    progress: bool = False,
) -> nx.Graph:
    """Read a network from a file or a DataFrame, by default as a simple undirected graph.

    The packing and the format are detected, and so are a table's layout, header and columns.
    An option is needed only where the file is ambiguous, and then the error names it.

    Parameters
    ----------
    path : str, path-like, open file or DataFrame
        A pandas or Polars DataFrame is read like a table in a file, with its index as the first
        column unless that only numbers the rows. Its vertices keep their types and values.
    format : str, optional
        A table's layout: ``"edgelist"``, ``"adjlist"``, ``"multiline_adjlist"``, ``"matrix"``,
        ``"edge_index"`` or ``"sif"``. Or ``"gml"``, ``"graphml"``, ``"gexf"``, ``"pajek"``,
        ``"mtx"``, ``"metis"``, ``"dimacs"``, ``"json"``, ``"graph6"``, ``"dl"``, ``"lgl"``,
        ``"tgf"`` or ``"npz"``.
    header : bool, optional
        Whether a table's first row of two or more fields is a header or a count line, and not data.
    delimiter : str, optional
        The character between a table's fields. ``" "`` is any run of spaces and tabs.
    encoding : str, optional
        Such as ``"cp1252"``, for text that is not UTF-8. A byte-order mark overrides it.
    comment : str, optional
        What begins a table's comment lines, in place of ``#``, ``%`` and ``//``. ``""`` is none.
    source, target : str or int, optional
        The columns that hold the ends, by header or by position from 0. ``target`` may be a list
        of columns, as when each person names several friends.
    weight : str, int or True, optional
        The column or edge attribute that holds weights. True takes the format's own, or the one
        that can be meant. They land in the edge attribute ``"weight"``.
    repeats : {"sum", "max", "count"}, optional
        What an edge weighs that is listed more than once: the sum of its weights; the largest; or
        the number of times, whatever its weights. Giving it asks for weights. By default they add
        up, but a file that lists its pairs both ways with one weight is a question.
    decimal : {".", ","}, optional
        The decimal mark of weights and costs, where ``1,250`` could be read in two ways.
    blank_weight : int or float, optional
        What an edge weighs whose weight is blank, null or ``NA``. With 0 it is no edge.
    directed : bool
        Return a ``DiGraph``. An edge that the file calls undirected gives both arcs.
    cost : str, optional
        A node attribute of the file, to keep as the node attribute ``"cost"``.
    two_mode : bool, optional
        Whether the two columns of ends, or a matrix's rows and columns, are different kinds of
        vertex. If any name is on both sides, all get their side as a prefix: ``"user:1"``.
    names : str, optional
        The node attribute that holds the vertices' names, or ``"id"`` to keep the ids.
    missing : str, optional
        What a table has in place of a vertex where there is none, such as ``"NA"`` or ``""``.
    normalize : bool, optional
        Whether names that differ only in letter case, spaces or number format are one vertex, so
        that ``7.0`` is 7.
    member : str, optional
        The file to read from a zip or tar archive.
    sheet : str or int, optional
        The sheet to read from an Excel workbook, by name or by position from 0.
    progress : bool
        Show a bar on standard error if the read is long.

    Returns
    -------
    networkx.Graph or networkx.DiGraph
        In a file, a name written as a plain integer is an int and any other is a string, so ``007``
        and ``7`` are two vertices. A self-loop is no edge, and gives its vertex the attribute
        ``self_loop=True``. ``G.graph["notes"]`` says what was left out, and ``G.graph["format"]``
        is the format.

    Raises
    ------
    GraphFileError
        If the file is broken, ambiguous or past the limits on size. It is a ``ValueError``.
    OSError
        If the file cannot be opened.
    ImportError
        For an Excel workbook, if openpyxl is not installed.
    TypeError, ValueError
        For a bad argument.

    Examples
    --------
    >>> import io
    >>> table = "Day;From;To;Calls\\nMon;007;7;2\\nMon;7;Miss Moneypenny;1\\nTue;7;007;3\\n"
    >>> G = na.read_graph(io.StringIO(table), weight="Calls")
    >>> list(G.edges(data="weight"))
    [('007', 7, 5), (7, 'Miss Moneypenny', 1)]
    >>> na.read_graph(io.StringIO(table), directed=True).number_of_edges()
    3
    """
    if not isinstance(directed, bool):
        raise TypeError(f"directed must be True or False, not {directed!r}")
    reading = Reading(**{name: value for name, value in locals().items() if name in OPTIONS})
    with opened(path, reading, progress) as network:
        G = to_networkx(network, directed, reading)
    G.graph.update(format=network.format, notes=reading.summary(as_keywords))
    return G


def prepare(
    G: "GraphLike | str | os.PathLike[str] | IO[Any] | Frame",
    *,
    weight: Any = None,
    direction: str | None = None,
    cost: Cost = None,
    repeats: str | None = None,
    **options: Any,
) -> PreparedGraph:
    """Convert a graph once, for many calls, or read a file straight into that form.

    By default two distinct vertices are neighbours if any edge joins them: direction, parallel
    edges, self-loops and weights are ignored. The prepared graph keeps its ``weight``,
    ``direction`` and ``cost``, and giving one of them again in a later call is an error.

    Parameters
    ----------
    G : networkx graph, adjacency matrix, PreparedGraph, path, open file or DataFrame
        A matrix is sparse or a NumPy array. Its rows are the vertices ``0..n-1``, and a finite,
        non-zero entry ``(u, v)`` is an arc from u to v, or an edge if the matrix is symmetric. A
        file or a DataFrame gives the graph that :func:`read_graph` would, in much less time and
        memory.
    weight : str or function, optional
        The edge attribute, or a function ``(u, v, data)``, by which support is counted.
        For a file or a DataFrame, it is as in :func:`read_graph`.
    direction : {None, "in", "out"}
        Whether a vertex is supported by all its neighbours, its predecessors or its successors.
        With one, a file's edges are read as arcs.
    cost : str or mapping, optional
        A node attribute, or a value for each node.
    repeats : {"sum", "max", "count"}, optional
        As in :func:`read_graph`, also for a graph's parallel edges and, with no ``direction``, its
        opposite arcs. ``weight`` is then ``"weight"`` by default.
    **options
        For a file or a DataFrame, the other options of :func:`read_graph`.

    Returns
    -------
    PreparedGraph
        A snapshot, accepted wherever ``G`` is. Later changes to ``G`` do not reach it. It holds a
        networkx graph's node attributes that are numbers, so that a call can name one. Its
        ``notes`` are those of :func:`read_graph`.

    Raises
    ------
    GraphFileError
        If a file is broken, ambiguous or past the limits on size.
    TypeError
        If ``G`` is none of the above, or a weight or cost is not a number.
    ValueError
        If a matrix is not square or is corrupt, the graph is past the limits on size, or a weight
        or cost is negative, not finite or not there.

    Examples
    --------
    >>> prepared = na.prepare(nx.karate_club_graph())
    >>> [len(na.strong_defensive_alliance(prepared, containing=v)) for v in (4, 16)]
    [4, 3]
    >>> import io
    >>> na.prepare(io.StringIO("from,to\\nAnn,Bo\\nBo,Cy\\n"))
    PreparedGraph(3 vertices, 2 edges)
    """
    if not is_readable(G):
        if options:
            raise TypeError(f"{min(options)} is an option only for a file or a DataFrame")
        return gate.prepare(G, weight=weight, direction=direction, cost=cost, repeats=repeats)
    if direction is not None:
        arguments.choice("direction", direction, ("in", "out"))
    if options.pop("directed", True) is False and direction is not None:
        raise ValueError("direction needs the file's arcs, so it cannot go with directed=False")
    progress = options.pop("progress", False)
    if unknown := options.keys() - OPTIONS:
        raise TypeError(f"prepare() has no option {min(unknown)!r}")
    attribute = cost if isinstance(cost, str) else None
    reading = Reading(weight=weight, repeats=repeats, cost=attribute, **options)
    graph = read_prepared(G, reading, direction, cost, progress)[0]
    return with_notes(graph, reading.summary(as_keywords))


def read_prepared(
    file: Any, reading: Reading, direction: str | None, cost: Cost, progress: bool
) -> tuple[PreparedGraph, Network]:
    """A file's graph, and the arrays that it was made from."""
    reading.will_sort = True
    with opened(file, reading, progress) as network, refusing("it cannot be searched", ValueError):
        graph = to_prepared(network, direction, reading)
        if reading.cost is not None:
            return gate.prepare(graph, cost=network.costs), network
    return gate.prepare(graph, cost=cost), network
