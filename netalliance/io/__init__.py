"""Reading a network from a file: bytes, then text, then a format, then arrays, then a graph."""

from netalliance.io.errors import GraphFileError
from netalliance.io.public import prepare, read_graph
from netalliance.io.reading import FORMATS

__all__ = ["FORMATS", "GraphFileError", "prepare", "read_graph"]
