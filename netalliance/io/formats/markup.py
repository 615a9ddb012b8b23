"""GraphML and GEXF, through expat.

networkx's readers expand entities, name no lines, refuse mixed directions, skip nested graphs and
every graph after the first, and make a vertex called "None" from an edge that lacks an end.
"""

import re
from typing import Any
from xml.parsers import expat

from netalliance.io import limits
from netalliance.io.builder import Builder
from netalliance.io.errors import GraphFileError, quoted, second_graph
from netalliance.io.fields import Label, is_one_way, label, number
from netalliance.io.network import Network
from netalliance.io.reading import Reading
from netalliance.io.text import composed

# igraph and yEd number their nodes like this, and keep the user's names as data.
_GENERATED_ID = re.compile(r"n\d+(::n\d+)*")
_NAMING_KEYS = ("name", "label")


def read_graphml(text: str, reading: Reading) -> Network:
    network = _Walk("graphml", text, reading).run()
    names: dict[int, str] = {}
    for key, values in network.attributes.items():
        names = values | names if key.lower() in _NAMING_KEYS else names
    if all(_GENERATED_ID.fullmatch(str(v)) for v in network.labels):
        network.names = names if len(names) == len(network.labels) else {}
    return network


def read_gexf(text: str, reading: Reading) -> Network:
    network = _Walk("gexf", text, reading).run()
    network.names = network.attributes.get("label", {})
    return network


class _Walk:
    """One pass over the elements. Both formats have graph, node (id) and edge (source, target)."""

    def __init__(self, root: str, text: str, reading: Reading) -> None:
        self.root, self.reading, self.out = root, reading, Builder(reading, text)
        self.text = text.lstrip()  # expat allows nothing before the declaration
        self.lines_above = text.count("\n", 0, len(text) - len(self.text))
        self.parser = expat.ParserCreate()
        self.path: list[str] = []
        # The open nodes and edges: the element's attributes, its line, and its data so far.
        self.owners: list[tuple[dict[str, str], int, dict[str, list[str]]]] = []
        self.directed = [False]  # the default of each open graph
        self.keys: dict[tuple[str, str], str] = {}  # the name of each attribute, by owner and id
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.scope = "node"  # whose attributes are being declared
        self.key = ""  # the attribute being declared or read
        self.pieces: list[str] = []
        self.graphs = 0

    @property
    def line(self) -> int:
        return int(self.parser.CurrentLineNumber) + self.lines_above

    def run(self) -> Network:
        self.parser.EntityDeclHandler = self.parser.AttlistDeclHandler = self.refuse
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.pieces.append
        try:
            self.parser.Parse(self.text, True)
        except expat.ExpatError as error:
            cause = f"not valid XML: {expat.ErrorString(error.code)}"
            raise GraphFileError(cause, error.lineno + self.lines_above) from None
        if not self.graphs:
            raise GraphFileError("the file has no <graph> element", self.line)
        boxes = self.out.declared - self.out.places.keys()
        self.reading.ignore(len(boxes), "group box", "group boxes")
        return self.out.finish(must_declare=True)

    def refuse(self, *_: object) -> None:
        cause = "XML entity and attribute declarations are refused: they can expand without limit"
        raise GraphFileError(cause, self.line)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if not self.path and tag != self.root:
            raise GraphFileError(f"expected <{self.root}>, found {quoted(tag)}", self.line)
        in_data = "data" in self.path  # which may hold any XML at all
        if in_data and self.path[-1] == "NodeLabel":
            self.keep("label")  # its text comes before its children
        self.path.append(tag)
        limits.check_depth(len(self.path), self.line)
        self.pieces.clear()
        if in_data:
            return
        if tag in ("node", "edge"):
            self.owners.append((attributes, self.line, {}))
            if tag == "node":
                self.node(attributes)
        elif tag == "hyperedge":
            raise GraphFileError("a hyperedge has no place in a graph", self.line)
        elif tag == "graph":
            self.graph(attributes)
        elif tag == "attributes":
            self.scope = attributes.get("class", "node")
        elif tag in ("key", "attribute"):
            self.declare(tag, attributes)
        elif tag in ("data", "attvalue"):
            key = attributes.get("key") or attributes.get("for") or attributes.get("id", "")
            self.key = self.keys.get(("edge" if "edge" in self.path else "node", key), key)
            if tag == "attvalue":
                self.pieces.append(attributes.get("value", ""))

    def end(self, _: str) -> None:
        tag = self.path.pop()
        if "data" in self.path:
            if tag == "NodeLabel":
                self.keep("label")
        elif tag == "attvalue" or (tag == "data" and self.path[-1] in ("node", "edge")):
            self.keep(self.key)
        elif tag == "default" and (value := "".join(self.pieces).strip()):
            for scope in self.defaults.keys() if self.scope == "all" else {self.scope}:
                self.defaults.setdefault(scope, {})[self.key] = value
        elif tag == "graph":
            self.directed.pop()
        elif tag == "edge":
            self.edge(*self.owners.pop())
        elif tag == "node":
            attributes, line, data = self.owners.pop()
            if (v := self.required(attributes, "id", tag, line)) in self.out.places:
                if len(set(data.get(self.reading.cost or "", ()))) > 1:
                    raise GraphFileError(f"the cost of node {v!r} changes over time", line)
                firsts = {key: values[0] for key, values in data.items()}
                self.out.add_vertex(v, self.with_defaults("node", firsts))
        self.pieces.clear()

    def keep(self, key: str) -> None:
        if self.owners and (value := "".join(self.pieces).strip()):
            values = self.owners[-1][2].setdefault(key, [])
            if self.root == "gexf" or not values:  # only GEXF has values over time
                values.append(value)

    def graph(self, attributes: dict[str, str]) -> None:
        default = attributes.get("edgedefault") or attributes.get("defaultedgetype")
        self.directed.append(bool(is_one_way({"type": default}, self.directed[-1])))
        self.graphs += len(self.path) == 2
        if self.graphs > 1:
            raise second_graph(self.line)

    def declare(self, tag: str, attributes: dict[str, str]) -> None:
        key = attributes.get("id", "")
        self.key = attributes.get("attr.name") or attributes.get("title") or key
        if tag == "key":
            self.scope = attributes.get("for", "all")
        for scope in ("node", "edge") if self.scope == "all" else (self.scope,):
            self.keys[scope, key] = self.key

    def node(self, attributes: dict[str, str]) -> None:
        self.out.declare(v := self.required(attributes, "id", "node", self.line), self.line)
        if "yfiles.foldertype" not in attributes:  # yEd's group is a vertex only at an edge's end
            self.out.add_vertex(v, {"label": attributes["label"]} if "label" in attributes else {})

    def edge(self, attributes: dict[str, str], line: int, data: dict[str, list[str]]) -> None:
        u, v = (self.required(attributes, end, "edge", line) for end in ("source", "target"))
        values = {key: self.over_time(values) for key, values in data.items()}
        if "weight" in attributes and not any(data[k][1:] for k in data if k.lower() == "weight"):
            values["weight"] = attributes["weight"]
        arc = bool(is_one_way(attributes, self.directed[-1]))
        self.out.add_edge(u, v, line, arc, **self.with_defaults("edge", values))

    def over_time(self, values: list[str]) -> Any:
        """One value for all that an attribute takes, or the first that could be no weight."""
        amounts: list[Any] = list(map(number, values)) if values[1:] else [None]
        odd = [value for value, n in zip(values, amounts, strict=True) if n is None or n < 0]
        return odd[0] if odd else (max if self.reading.repeats == "max" else sum)(amounts)

    def with_defaults(self, scope: str, data: dict[str, Any]) -> dict[str, Any]:
        if defaults := self.defaults[scope]:
            self.reading.spend(sum(1 + len(value) / 50 for value in defaults.values()))
            own = {key.lower() for key in data} & {"weight"}  # which is known in any case
            return {key: value for key, value in defaults.items() if key.lower() not in own} | data
        return data

    def required(self, attributes: dict[str, str], name: str, tag: str, line: int) -> Label:
        if name not in attributes:
            raise GraphFileError(f"this <{tag}> has no {name}", line)
        return label(composed(attributes[name]))  # its accents may have been escaped
