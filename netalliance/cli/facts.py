"""What the commands tell about a set: its pieces, and the table of support."""

from collections.abc import Collection, Hashable
from typing import Any

import netalliance as na
from netalliance.cli import output
from netalliance.model.prepared import to_vertices
from netalliance.model.problem import pose


def pieces(G: na.PreparedGraph, nodes: Collection[Hashable]) -> int:
    """How many connected components these vertices induce, with direction ignored."""
    if not nodes:
        return 0
    part = pose(G).instance().induced(to_vertices(G, nodes, "nodes"))
    return int(part.components().max()) + 1


def about(
    G: na.PreparedGraph, nodes: Collection[Hashable], definition: dict[str, Any], supported: bool
) -> dict[str, Any]:
    """The keys of JSON that describe a set. ``supported`` asks for the table of support too."""
    fields = {"nodes": output.in_order(nodes), "size": len(nodes), "pieces": pieces(G, nodes)}
    return fields | ({"support": _support(G, nodes, definition)} if supported else {})


def print_support(fields: dict[str, Any]) -> None:
    if fields.get("support"):
        print()
        output.table(fields["support"])


def note_pieces(fields: dict[str, Any], advice: str = "") -> None:
    if fields["pieces"] > 1:
        output.note(f"The members are in {fields['pieces']:,} separate pieces.{advice}")


def _support(
    G: na.PreparedGraph, nodes: Collection[Hashable], definition: dict[str, Any]
) -> list[dict[str, Any]]:
    """A row for each vertex that must have its need inside: the members, the boundary or both."""
    table, kind = na.support(G, nodes, **definition), definition.get("kind", "defensive")
    boundary = [v for v, row in table.items() if row["inside"] and v not in nodes]
    groups = [("member", nodes)] if kind != "offensive" else []
    groups += [("boundary", boundary)] if kind != "defensive" else []
    return [
        {"vertex": v, "role": role, **table[v]}
        for role, group in groups
        for v in output.in_order(group)
    ]
