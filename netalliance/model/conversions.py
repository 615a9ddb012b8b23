"""Other libraries' objects, known without importing those, and advice for what is no graph."""

from typing import Any

# igraph's own to_networkx loses parallel edges that have a "key", and is quadratic with names.
_FROM_IGRAPH = (
    "nx.compose(nx.empty_graph({nodes}, nx.{kind}), nx.{kind}([({u}, {v}, "
    "{{k: x for k, x in e.attributes().items() if x is not None}}) for e in G.es]))"
)


def library(thing: Any, kind: str) -> str | None:
    """The package that defines the class of this name among a thing's bases, if there is one."""
    bases = (base for base in type(thing).__mro__ if base.__name__ == kind)
    packages = (base.__module__.partition(".")[0] for base in bases)
    return next((name for name in packages if name in ("pandas", "polars", "igraph")), None)


def is_frame(thing: Any) -> bool:
    return library(thing, "DataFrame") is not None


def advice(G: Any) -> str:
    """The end of an error about ``G``."""
    is_file = isinstance(G, str) or hasattr(G, "__fspath__") or callable(getattr(G, "read", None))
    if is_frame(G) or is_file:
        return ". Read it with na.prepare(G), which also takes the weight and the direction"
    if library(G, "Graph") == "igraph":
        return f". Convert it with {_from_igraph(G)}"
    return ""


def _from_igraph(G: Any) -> str:
    kind = "MultiDiGraph" if G.is_directed() else "MultiGraph"
    names = G.vs["name"] if "name" in G.vertex_attributes() else []
    if len({name for name in names if isinstance(name, str | int)}) < G.vcount():
        return _FROM_IGRAPH.format(kind=kind, nodes="G.vcount()", u="e.source", v="e.target")
    u, v = "e.source_vertex['name']", "e.target_vertex['name']"
    return _FROM_IGRAPH.format(kind=kind, nodes="G.vs['name']", u=u, v=v)
