"""Which layout a table has. Each must show its own marks, and an edge list is what shows none."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from netalliance.io.errors import GraphFileError
from netalliance.io.network import Network
from netalliance.io.tables import adjacency, compound, edge_index, edgelist, matrix, shapes, words
from netalliance.io.tables.columns import Columns
from netalliance.io.tables.ends import nominations
from netalliance.io.tables.table import Table

_READERS: dict[str, Callable[[Table], Network]] = {
    "adjlist": adjacency.read_lists,
    "multiline_adjlist": adjacency.read_multiline,
    "edge_index": edge_index.read,
    "sif": partial(adjacency.read_lists, is_sif=True),
    "matrix": matrix.read,
}


def read(table: Table, suffix: str = "") -> Network:
    if not len(table):
        raise table.no_edges()
    table.reading.ignore(len(table.comment_lines), "comment line")
    layout = table.reading.format
    if layout == "edgelist" or table.reading.source is not None:
        return edgelist.read(Columns(table))
    if layout is None and suffix == ".sif" and 2 not in table.widths:
        layout = "sif"
    if layout is None and not table.are_lists and edge_index.fits(table):
        layout = "edge_index"
    shapes.check_blocks(table)
    if layout == "adjlist":
        table = compound.restated(table)
    if layout is None:
        columns = Columns(table)
        is_titled = words.named_ends(columns.titles) and not table.are_lists
        if not is_titled and matrix.fits(table):
            return replace(matrix.read(table), format="matrix")
        if not is_titled and (plainer := compound.restated(table)) is not table:
            table, columns = plainer, Columns(plainer)
        if not (is_titled or nominations(columns)):
            layout = adjacency.recognise(table) or ("adjlist" if suffix == ".adjlist" else None)
        if layout is None:
            return edgelist.read(columns)
    if table.reading.two_mode and layout != "matrix":
        raise GraphFileError(f"two_mode is for edge lists and matrices, and the table is {layout}")
    return replace(_READERS[layout](table), format=layout)
