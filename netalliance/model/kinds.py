"""The kinds of alliance, and the *witnesses* by which they all become defensive ones.

The *boundary* of a set is the outsiders who have a supporter inside. Each vertex v gets a witness:
a vertex of no cost that can be a member just when v's condition holds.

* In a dominating defensive alliance it needs one supporter of v, or v itself if that needs none.
  v keeps its own need.
* In the other kinds it needs what v needs as an outsider. The supporters of v give it their
  weights, and v itself gives the difference between that and its need as a member.

If the alliance dominates, every witness is a seed. If not, a vertex needs all the witnesses of
those whom it supports, and its own.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from netalliance._kernels import Ints, Longs
from netalliance._kernels.core.witness import with_witnesses
from netalliance.model import arguments
from netalliance.model.needs import needs
from netalliance.model.prepared import PreparedGraph, gives
from netalliance.model.rule import Rule, make_rule

KINDS = ("defensive", "offensive", "powerful")
# The kernels count the ends of edges in 32 bits, and witnesses double or treble them.
MAX_ARCS = 1_000_000_000


@dataclass(frozen=True)
class Kind:
    """Who must have how much support inside. None stands for no such condition."""

    members: Rule | None
    boundary: Rule | None = None
    dominating: bool = False

    @property
    def has_witnesses(self) -> bool:
        return self.boundary is not None or self.dominating

    @property
    def by_node(self) -> bool:
        return any(rule.by_node for rule in (self.members, self.boundary) if rule)

    def resolved(self, G: object, graph: Any) -> "Kind":
        """This kind, with a mapping in place of the name of an attribute of G."""
        if not self.by_node:
            return self
        members = self.members and self.members.resolved(G, graph)
        alike = self.boundary is self.members
        boundary = members if alike else self.boundary and self.boundary.resolved(G, graph)
        return replace(self, members=members, boundary=boundary)

    def rows(self, graph: PreparedGraph) -> tuple[Ints, Ints, Longs | None, Longs]:
        """``indptr``, ``indices``, and new arrays ``take`` and ``need``, with any witnesses."""
        indptr, indices = graph._indptr, graph._indices
        if not self.has_witnesses:
            assert self.members
            return indptr, indices, *needs(graph, self.members)
        if 3 * len(indices) + 2 * len(graph) > MAX_ARCS:
            raise ValueError(f"{len(indices) // 2:,} edges are too many for this kind of alliance")
        inner, outer = np.zeros(len(graph), np.int64), None
        # Two rules differ only in k, which has no say in the units, so either's weights will do.
        if self.members:
            take, inner = needs(graph, self.members)
        if self.boundary:
            take, outer = needs(graph, self.boundary)
        give = gives(graph, take)
        return with_witnesses(indptr, indices, take, give, inner, outer, self.dominating)


STRONG = Kind(make_rule())


def make_kind(
    kind: Any, dominating: Any, k: Any, fraction: Any, need: Any, weighted: bool = False
) -> Kind:
    """Check a kind and its rule. With no rule given it is the strong one of that kind."""
    arguments.choice("kind", kind, KINDS)
    if kind == "defensive" and dominating is False and k is fraction is need is None:
        return STRONG
    dominating = flag("dominating", dominating)
    rule = make_rule(k, fraction, need, weighted)
    if kind == "defensive":
        return Kind(rule, None, dominating)
    if k is None and fraction is None and need is None:
        if weighted:
            raise ValueError(
                f"with weights, kind={kind!r} has no default rule, since its margin of 2 counts "
                "neighbours; give k, fraction or need"
            )
        rule = Rule(k=2 if kind == "offensive" else 0)
    if kind == "offensive":
        return Kind(None, rule, dominating)
    return Kind(rule, rule if rule.k is None else Rule(k=rule.k + 2), dominating)


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_) and not (
        arguments.is_integer(value) and value in (0, 1)
    ):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)
