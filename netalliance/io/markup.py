"""GraphML and GEXF, through expat.

networkx's readers expand entities, name no lines, refuse mixed directions, skip nested graphs and
every graph after the first, and make a vertex called "None" from an edge that lacks an end.
"""

import re
from xml.parsers import expat

from netalliance.io import limits
from netalliance.io.builder import Builder, label
from netalliance.io.errors import GraphFileError, quoted

# igraph and yEd number their nodes like this, and keep the user's names as data.
_GENERATED_ID = re.compile(r"n\d+(::n\d+)*")
_NAMING_KEYS = ("name", "label")


def read_graphml(text: str, out: Builder) -> None:
    names = _Walk("graphml", text, out).run()
    if all(v in names and _GENERATED_ID.fullmatch(str(v)) for v in out.graph):
        out.rename(names)


def read_gexf(text: str, out: Builder) -> None:
    out.rename(_Walk("gexf", text, out).run())


class _Walk:
    """One pass over the elements. Both formats have graph, node (id) and edge (source, target)."""

    def __init__(self, root: str, text: str, out: Builder) -> None:
        self.root, self.out = root, out
        self.text = text.lstrip()  # expat allows nothing before the declaration
        self.lines_above = text.count("\n", 0, len(text) - len(self.text))
        self.parser = expat.ParserCreate()
        self.path: list[str] = []
        self.nodes: list[int | str] = []  # the open ones
        self.declared: set[int | str] = set()
        self.undeclared: dict[int | str, int] = {}  # an edge may come before its nodes
        self.names: dict[int | str, str] = {}
        self.naming_keys: set[str | None] = set()
        self.name: list[str] | None = None  # the pieces of the name being read
        self.graphs = 0
        self.has_attributes = False

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.lines_above

    def run(self) -> dict[int | str, str]:
        """Fill the builder, and return the names that the file gives its nodes."""
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.characters
        self.parser.EntityDeclHandler = self.parser.AttlistDeclHandler = self.refuse_declaration
        try:
            self.parser.Parse(self.text.encode("utf-8", "replace").decode(), True)
        except expat.ExpatError as error:
            cause = f"not valid XML: {expat.ErrorString(error.code)}"
            raise GraphFileError(cause, error.lineno + self.lines_above) from None
        if not self.graphs:
            raise GraphFileError("the file has no <graph> element", self.line)
        for v, line in self.undeclared.items():
            if v not in self.declared:
                raise GraphFileError(f"this edge ends at {quoted(str(v))}, which is no node", line)
        if self.has_attributes:
            self.out.notes.append("ignored attributes")
        return self.names

    def refuse_declaration(self, *_: object) -> None:
        raise GraphFileError(
            "XML entity and attribute declarations are refused: they can expand without limit",
            self.line,
        )

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if not self.path and tag != self.root:
            raise GraphFileError(
                f"expected <{self.root}>, found {quoted(tag)}", self.line, format=...
            )
        in_data = "data" in self.path  # which may hold any XML at all
        self.path.append(tag)
        limits.check_depth(len(self.path), self.line)
        if in_data:
            if tag == "NodeLabel" and self.nodes:
                self.name = []
        elif tag == "node":
            self.node(attributes)
        elif tag == "edge":
            self.edge(attributes)
        elif tag == "hyperedge":
            raise GraphFileError("a hyperedge has no place in a graph", self.line)
        elif tag == "graph" and len(self.path) == 2:
            self.graphs += 1
            if self.graphs > 1:
                raise GraphFileError("the file holds a second graph: keep one", self.line)
        elif tag == "key" and attributes.get("attr.name", "").lower() in _NAMING_KEYS:
            self.naming_keys.add(attributes.get("id"))
        elif tag in ("data", "attvalue"):
            self.has_attributes = True
            if self.path[-2] == "node" and attributes.get("key") in self.naming_keys:
                self.name = []

    def characters(self, piece: str) -> None:
        if self.name is not None:
            self.name.append(piece)

    def end(self, _: str) -> None:
        if self.name is not None and (name := "".join(self.name).strip()):
            self.names.setdefault(self.nodes[-1], name)
        self.name = None
        if self.path.pop() == "node" and "data" not in self.path:
            self.nodes.pop()

    def node(self, attributes: dict[str, str]) -> None:
        v = self.required(attributes, "id")
        if v in self.declared:
            raise GraphFileError(f"node {quoted(str(v))} is declared twice", self.line)
        self.declared.add(v)
        self.nodes.append(v)
        self.out.graph.add_node(v)
        limits.check_counts(len(self.declared), 0)
        if "label" in attributes:
            self.names[v] = attributes["label"]

    def edge(self, attributes: dict[str, str]) -> None:
        ends = self.required(attributes, "source"), self.required(attributes, "target")
        for v in ends:
            if v not in self.declared:
                self.undeclared.setdefault(v, self.line)
        self.out.add_edge(*ends)
        self.has_attributes |= "weight" in attributes

    def required(self, attributes: dict[str, str], name: str) -> int | str:
        if name not in attributes:
            raise GraphFileError(f"this <{self.path[-1]}> has no {name}", self.line)
        return label(attributes[name])
