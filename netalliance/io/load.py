"""From a file to a network as arrays, by way of the reader that its content calls for."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from netalliance.io import frames, limits, naming, spellings, unpack
from netalliance.io.detect import detect
from netalliance.io.errors import GraphFileError
from netalliance.io.formats import (
    arrays,
    dimacs,
    excel,
    gml,
    graph6,
    lists,
    markup,
    matrix_market,
    metis,
    node_link,
    pajek,
    ucinet,
)
from netalliance.io.network import Network
from netalliance.io.reading import LAYOUTS, Reading
from netalliance.io.tables import layout, vertices
from netalliance.io.tables.table import Table
from netalliance.io.text import decode
from netalliance.model.conversions import is_frame
from netalliance.model.progress import bar

# A read that takes fewer seconds than this shows no bar.
PROGRESS_DELAY = 0.5
_READERS: dict[str, Callable[[str, Reading], Network]] = {
    "gml": gml.read,
    "graphml": markup.read_graphml,
    "gexf": markup.read_gexf,
    "pajek": pajek.read,
    "mtx": matrix_market.read,
    "metis": metis.read,
    "dimacs": dimacs.read,
    "json": node_link.read,
    "graph6": graph6.read,
    "dl": ucinet.read,
    "lgl": lists.read_lgl,
    "tgf": lists.read_tgf,
}
# The formats that take a step of Python for each tag, or for each word, bracket and escape.
_ITEMS = dict.fromkeys(["graphml", "gexf"], re.compile("<")) | dict.fromkeys(
    ["gml", "pajek", "json", "dl", "lgl", "tgf"], re.compile(r'"\w*"|[^\s,"\[&\\]+|["\[&\\]')
)


def is_readable(thing: Any) -> bool:
    """Whether this is a path, an open file or a DataFrame."""
    is_path = isinstance(thing, str | bytes | os.PathLike)
    return is_path or is_frame(thing) or callable(getattr(thing, "read", None))


@contextmanager
def opened(file: Any, reading: Reading, progress: bool = False) -> Iterator[Network]:
    """The file's network. Within the block the bar stays up, and errors name the file."""
    if not is_readable(file):
        kinds = "a string, a path, an open file or a DataFrame"
        raise TypeError(f"path must be {kinds}, not {type(file).__name__}")
    name = getattr(file, "name", "") if hasattr(file, "read") else file
    name = os.fsdecode(name) if isinstance(name, str | bytes | os.PathLike) else ""
    style = {"bar_format": "{desc} {percentage:3.0f}%|{bar}| {elapsed}", "miniters": 0}
    with bar(progress, "reading", 1, delay=PROGRESS_DELAY, **style) as shown:

        def report(stage: str, share: float) -> None:
            shown.set_description_str(stage, refresh=False)
            shown.update(min(share, 1) - shown.n)

        if progress:
            reading.report = report
        try:
            yield _load(file, name, reading)
        except GraphFileError as error:
            error._path = name or error._path
            raise


def _load(file: Any, name: str, reading: Reading) -> Network:
    if is_frame(file):
        network = frames.read(file, reading)
    else:
        network = _parse(unpack.load(file, name, reading), reading)
    limits.check_counts(len(network.labels), len(network.tails))
    reading.spend(len(network.tails) + len(network.labels) / 2)
    naming.name_vertices(network, reading)
    if reading.normalize:
        spellings.normalize(network)
    elif network.format in set(LAYOUTS) - {"matrix"} and reading.normalize is None:
        spellings.check(network, reading)  # other formats list their vertices, each once
    if reading.cost is not None:
        naming.take_costs(network, reading.cost, reading)
    if reading.repeats == "count":
        network.weights = np.ones(len(network.tails), np.int64)
    network.check_weights()
    if network.weights is not None and not reading.are_lengths:
        _drop(network, network.weights == 0, reading, "edge of weight 0", "edges of weight 0")
    is_loop = network.tails == network.heads
    network.loops = np.unique(network.tails[is_loop])
    _drop(network, is_loop, reading, "self-loop")
    return network


def _parse(content: unpack.Content, reading: Reading) -> Network:
    data, name, suffix, kind, beside = content
    del content  # so that the bytes go once they are text
    if kind == "xlsx":
        return _read_workbook(excel.Workbook(data, reading), reading)
    if reading.sheet is not None:
        raise GraphFileError(f"the file is no workbook, so it has no sheet {reading.sheet!r}")
    found: str | None
    if kind == "npz" or reading.format == "npz":
        network, found = arrays.read(data, reading), "npz"
    else:
        text = decode(data, reading)
        del data
        found = reading.format or detect(text, suffix, reading)
        if found is None or found in LAYOUTS:
            network = layout.read(Table(text, reading, (found or suffix[1:]) == "sif"), suffix)
            if beside is not None:
                table = partial(vertices.from_text, beside, network.labels, reading)
                vertices.add_table(network, table, reading, {"member": name})
            return network
        if reading.is_packed and found in _ITEMS:
            items = islice(_ITEMS[found].finditer(text), limits.item_limit(reading.size) + 1)
            reading.spend(sum(1 for _ in items))
        network = _READERS[found](text, reading)
    if reading.two_mode and found not in ("mtx", "npz", "dl", "pajek"):
        raise GraphFileError(f"two_mode is for tables and matrices, and the file is {found}")
    network.format = found
    return network


def _read_workbook(book: excel.Workbook, reading: Reading) -> Network:
    if reading.format not in (None, *LAYOUTS):
        raise GraphFileError(f"the file is a workbook, and not {reading.format}")
    title, table = book.choose(excel.EDGE_SHEET)
    network = layout.read(table)
    for other in book.shown:
        if other != title and excel.NODE_SHEET.search(other):
            vertices.add_table(network, partial(book.table, other), reading, {"sheet": title})
    return network


def _drop(network: Network, rows: Any, reading: Reading, *nouns: str) -> None:
    if count := int(np.count_nonzero(rows)):
        network.keep(~rows)
        reading.ignore(count, *nouns)
