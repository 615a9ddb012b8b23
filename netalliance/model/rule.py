"""The rule: how much support a member needs, from ``k``, ``fraction`` or ``need``."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from numbers import Rational
from typing import Any

from netalliance.model import arguments
from netalliance.model.attributes import ByNode, as_mapping, node_values

Need = float | ByNode | str | None
Share = float | Fraction | ByNode | str | None

# A float that is exactly p/q for a q up to this means p/q: 5/6 of 6 is 5.
LARGEST_DENOMINATOR = 10**6


@dataclass(frozen=True)
class Rule:
    """How much support a member must have inside. Exactly one field is set."""

    k: Any = None
    fraction: Any = None
    need: Any = None
    weighted: bool = False  # whether ``k`` and ``need`` may be real

    @property
    def by_node(self) -> bool:
        """Whether each node has a value of its own, in a mapping or an attribute."""
        return self.k is None and isinstance(
            self.need if self.fraction is None else self.fraction, Mapping | str
        )

    def value(self, node: Hashable = None) -> Any:
        """The field that is set, or a node's own once ``resolved`` has made that a mapping."""
        if self.k is not None:
            return self.k
        name, given = ("need", self.need) if self.fraction is None else ("fraction", self.fraction)
        if not isinstance(given, Mapping):
            return given
        if node not in given:
            raise ValueError(f"{name} has no entry for node {node!r}; it must cover every node")
        label, own = f"{name}[{node!r}]", given[node]
        return _amount(label, own, self.weighted, 0) if name == "need" else exact_share(label, own)

    def demand(self, total: Any, node: Hashable = None) -> Any:
        """The exact weight that a node with this total needs."""
        if self.k is not None:
            return Fraction(total + self.k, 2)
        return self.value(node) * (1 if self.fraction is None else total)

    def for_degree(self, degree: int, node: Hashable = None) -> int:
        if self.k is not None:  # the usual rule, without the cost of a Fraction
            return -(-(degree + self.k) // 2)
        return math.ceil(self.demand(degree, node))

    def resolved(self, G: object, graph: Any) -> "Rule":
        """This rule, with a mapping in place of the name of an attribute of G."""
        for name, given in (("fraction", self.fraction), ("need", self.need)):
            if isinstance(given, str):
                values = dict(zip(graph, node_values(G, graph, name, given), strict=True))
                return Rule(weighted=self.weighted, **{name: values})
        return self


def make_rule(
    k: Any = None, fraction: Any = None, need: Any = None, weighted: bool = False
) -> Rule:
    """Check the three ways of giving a rule. With none of them it is the strong one."""
    if sum(value is not None for value in (k, fraction, need)) > 1:
        raise ValueError("give at most one of k, fraction and need")
    fraction, need = as_mapping("fraction", fraction), as_mapping("need", need)
    if isinstance(fraction, Mapping | str) or isinstance(need, Mapping | str):
        return Rule(fraction=fraction, need=need, weighted=weighted)
    if fraction is not None:
        return Rule(fraction=exact_share("fraction", fraction))
    if need is not None:
        try:
            return Rule(need=_amount("need", need, weighted, 0))
        except TypeError:
            raise TypeError(
                f"need must be {'a number' if weighted else 'an integer'}, a mapping from node to "
                f"one, or a node attribute's name, not {need!r}"
            ) from None
    return Rule(k=0 if k is None else _amount("k", k, weighted))


def exact_share(name: str, value: Any) -> Fraction:
    arguments.number(name, value, 0, 1, "[]")
    return _exact(value)


def _amount(name: str, value: Any, real: bool, least: int | None = None) -> Any:
    if not real or arguments.is_integer(value):
        return arguments.integer(name, value, least)
    low, ends = (-math.inf, "()") if least is None else (least, "[)")
    arguments.number(name, value, low, ends=ends)
    return int(value) if value == int(value) else _exact(value)


@lru_cache(typed=True)  # nodes that each have a fraction seldom have many different ones
def _exact(fraction: Any) -> Fraction:
    if isinstance(fraction, Rational):
        return Fraction(int(fraction.numerator), int(fraction.denominator))
    written = Fraction(str(fraction))
    simple = written.limit_denominator(LARGEST_DENOMINATOR)
    same = type(fraction)(simple.numerator / simple.denominator) == fraction
    return simple if same else written
