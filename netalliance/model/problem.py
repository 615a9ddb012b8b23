"""The rule and the constraints: from a caller's arguments to an instance for the kernels."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from numbers import Rational
from typing import Any

import networkx as nx
import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.budget import Budget
from netalliance._kernels.instance import Instance
from netalliance._kernels.peel import largest
from netalliance.model import arguments
from netalliance.model.graph import PreparedGraph, to_labels, to_vertices

Need = int | Mapping[Any, int] | None
Share = float | Fraction | None

# Each cached rule holds four bytes a vertex.
CACHED_RULES = 8
# A float that is exactly p/q for a q up to this means p/q: 5/6 of 6 is 5.
LARGEST_DENOMINATOR = 10**6


@dataclass(frozen=True)
class Rule:
    """How many neighbours a member must have inside. Exactly one field is set."""

    k: int | None = None
    fraction: Fraction | None = None
    need: Need = None

    def for_degree(self, degree: int) -> int:
        """The need of a vertex of this degree, unless the rule is a mapping."""
        if self.k is not None:
            return -(-(degree + self.k) // 2)
        if self.fraction is not None:
            return -(-self.fraction * degree // 1)
        assert isinstance(self.need, int)
        return self.need

    def for_node(self, node: Hashable, degree: int) -> int:
        if not isinstance(self.need, Mapping):
            return self.for_degree(degree)
        if node not in self.need:
            raise ValueError(f"need has no entry for node {node!r}; it must cover every node")
        return arguments.integer(f"need[{node!r}]", self.need[node], least=0)


def make_rule(k: Any = None, fraction: Any = None, need: Any = None) -> Rule:
    """Check the three ways of giving a rule. With none of them it is the strong one."""
    if sum(value is not None for value in (k, fraction, need)) > 1:
        raise ValueError("give at most one of k, fraction and need")
    if fraction is not None:
        arguments.number("fraction", fraction, 0, 1, "[]")
        return Rule(fraction=_exact(fraction))
    if isinstance(need, Mapping):
        return Rule(need=need)
    if need is not None:
        try:
            return Rule(need=arguments.integer("need", need, least=0))
        except TypeError:
            raise TypeError(
                f"need must be an integer or a mapping from node to integer, not {need!r}"
            ) from None
    return Rule(k=0 if k is None else arguments.integer("k", k))


def make_instance(
    graph: PreparedGraph, rule: Rule, containing: Any = None, excluding: Any = None
) -> Instance:
    """The whole instance. Once the rule's needs are cached this costs only the constraints."""
    if not len(graph):
        raise nx.NetworkXPointlessConcept("the graph has no vertices, so it has no alliance")
    seeds = to_vertices(graph, containing, "containing")
    excluded = to_vertices(graph, excluding, "excluding")
    if len(excluded) and len(both := np.intersect1d(seeds, excluded)):
        node = to_labels(graph, both)[0]
        raise nx.NetworkXUnfeasible(f"node {node!r} is in both containing and excluding")
    need = _needs(graph, rule)
    return Instance(graph._indptr, graph._indices, need, seeds, excluded, pool=graph._scratch)


def core(
    instance: Instance, without: Ints | None = None, budget: Budget | None = None
) -> Instance | None:
    """The part where minimal alliances live, itself an alliance. None if there is none.

    It is the largest alliance that avoids ``without`` (by default the excluded vertices), cut down
    to the components of the seeds. Given a budget, it gives up with None between passes.
    """
    budget = budget or Budget()
    if budget.over:
        return None
    members = largest(instance, instance.excluded if without is None else without)
    if not len(members) or budget.over:
        return None
    if not (
        members.take(members.searchsorted(instance.seeds), mode="clip") == instance.seeds
    ).all():
        return None
    part = instance.induced(members)
    if not len(part.seeds):
        return part
    if budget.over:
        return None
    label = part.components()
    wanted = np.zeros(part.n, bool)
    wanted[label[part.seeds]] = True
    return part.induced(where(wanted[label]))


def feasible_core(instance: Instance) -> Instance:
    """The core, or the error that says no alliance fits."""
    part = core(instance)
    if part is None:
        holding = " that holds the containing vertices" if len(instance.seeds) else ""
        avoiding = " once the excluding vertices are left out" if len(instance.excluded) else ""
        raise nx.NetworkXUnfeasible(f"no alliance{holding} exists under this rule{avoiding}")
    return part


def check_alliance(graph: PreparedGraph, part: Instance, name: str) -> None:
    """Refuse an argument whose vertices, cut out as ``part``, are not an alliance."""
    short = part.lift(where(np.diff(part.indptr) < part.need))
    if len(short):
        node = to_labels(graph, short[:1])[0]
        raise ValueError(f"{name} is not an alliance: node {node!r} lacks neighbours inside")


def where(mask: Any) -> Ints:
    """The vertices that a mask selects, in the kernels' width."""
    return np.flatnonzero(mask).astype(np.int32)


def _exact(fraction: Any) -> Fraction:
    if isinstance(fraction, Rational):
        return Fraction(int(fraction.numerator), int(fraction.denominator))
    written = Fraction(str(fraction))
    simple = written.limit_denominator(LARGEST_DENOMINATOR)
    return simple if type(fraction)(simple) == fraction else written


def _needs(graph: PreparedGraph, rule: Rule) -> Ints:
    """Every vertex's need, held within 0..degree + 1, past which it makes no difference."""
    if isinstance(rule.need, Mapping):
        pairs = zip(graph, np.diff(graph._indptr).tolist(), strict=True)
        return np.array([min(rule.for_node(node, d), d + 1) for node, d in pairs], np.int32)
    need = graph._needs.get(rule)
    if need is None:
        degree = np.diff(graph._indptr)
        table = np.bincount(degree).astype(np.int32)
        for d in np.flatnonzero(table).tolist():
            table[d] = min(max(rule.for_degree(d), 0), d + 1)
        need = table[degree]
        need.flags.writeable = False
        if len(graph._needs) >= CACHED_RULES:
            graph._needs.clear()
        graph._needs[rule] = need
    return need
