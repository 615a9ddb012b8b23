"""Tables with a row for each vertex: the one beside an archive's edges, or one of costs."""

from typing import Any

from netalliance.io import unpack
from netalliance.io.errors import GraphFileError
from netalliance.io.fields import Label, amount, is_number, label
from netalliance.io.network import Network
from netalliance.io.reading import Reading
from netalliance.io.tables.table import Table
from netalliance.io.text import decode


def add_table(network: Network, data: bytes, reading: Reading) -> None:
    """Add the attributes, and the vertices with no edge, if the first column has the ids."""
    own = Reading(encoding=reading.encoding, comment="")
    try:
        table = Table(decode(data, own), own)
    except GraphFileError:
        return reading.note("ignored the table of vertices, which cannot be read")
    ids = table.labels(table.column(0, slice(1, None)))
    places = {v: place for place, v in enumerate(network.labels)}
    if "" in ids or places.keys().isdisjoint(ids) or label(table.top[0].fields[0]) in places:
        return reading.note("ignored the table of vertices, which has no header or other ids")
    at = [places.setdefault(v, len(places)) for v in ids]
    network.labels = list(places)
    titles = table.top[0].fields
    attributes: list[dict[int, Any]] = [{} for _ in titles]
    rows, columns, cells = table.spread(1)
    for row, column, text in zip(
        rows.tolist(), columns.tolist(), table.strings(cells), strict=True
    ):
        if text and 0 < column < len(titles):
            attributes[column][at[row]] = text
    network.attributes.update(zip(titles[1:], attributes[1:], strict=True))


def read_costs(path: str) -> dict[Label, Any]:
    """A vertex and its cost on each row, perhaps below a header."""
    reading = Reading()
    try:
        table = Table(decode(unpack.load(path, path, reading).data, reading), reading)
        costs: dict[Label, Any] = {}
        for row in map(table.row, range(len(table))):
            if len(row.fields) != 2:
                cause = f"expected a vertex and its cost, found {table.quote(row)}"
                raise GraphFileError(cause, row.line)
            if (v := label(row.fields[0])) in costs:
                raise GraphFileError(f"vertex {v!r} is listed twice", row.line)
            if row.place or is_number(row.fields[1]):
                costs[v] = amount(row.fields[1], f"the cost of vertex {v!r}", row.line)
    except GraphFileError as error:
        error._path, error._advice = path, ()  # the options are the network's, not this file's
        raise
    return costs
