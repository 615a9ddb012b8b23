"""The plain integer program, as a user would write it, on two general solvers.

Run each in a process of its own: OR-Tools carries a HiGHS that clashes with highspy's. Their times
leave out building the model, and the greedy answer that CP-SAT starts from.
"""

import math
import time
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import chain, compress
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from scipy import sparse

from benchmarks import simple

# CP-SAT's presolve is safe with coefficients below this.
LARGEST = 2**22


class Run(NamedTuple):
    size: float  # the cost, if there are costs; that of the whole graph if there was no answer
    bound: float  # infinite if there is no alliance
    seconds: float
    history: list[tuple[float, Any]]
    conversion: float = 0  # the seconds that preparing the graph took before

    @property
    def proved(self) -> bool:
        return self.bound >= self.size


class Program:
    """Rows ``sum(coefficient * x) >= least`` over variables that are 0 or 1. Vertices come first.

    Weights are read as the decimals that they print as, and scaled to whole numbers. Where those
    would be too large, weights are rounded up and costs down. A bound is then still true, but an
    answer may lack a hair's breadth of support.
    """

    def __init__(
        self,
        G: nx.Graph,
        containing: Iterable[Any],
        *,
        kind: str = "defensive",
        dominating: bool = False,
        k: float = 0,
        fraction: float | None = None,
        need: float | None = None,
        weight: str | None = None,
        direction: str | None = None,
        cost: Mapping[Any, float] | None = None,
    ) -> None:
        self.index = index = {v: i for i, v in enumerate(G)}
        self.variables = len(G)
        self.costs = [1 if cost is None else _decimal(cost[v]) for v in G]
        self.rows: list[tuple[dict[int, int], int]] = [({index[v]: 1}, 1) for v in containing]
        if not (self.rows or dominating):
            self.rows.append((dict.fromkeys(range(len(G)), 1), 1))
        if kind == "cover":
            self.rows += [({index[u]: 1, index[v]: 1}, 1) for u, v in G.edges]
            return
        for v, row in _supporters(G, weight, direction).items():
            total, own = sum(row.values()), index[v]
            alike = need if fraction is None else total * _decimal(fraction)
            inner = (total + _decimal(k)) / 2 if alike is None else _decimal(alike)
            outer = inner + (kind == "powerful" and alike is None)
            scale = _scale(row.values(), outer) if outer > 0 else 1
            support = {index[u]: math.ceil(w * scale) for u, w in row.items() if w}
            inner, outer = (max(0, math.ceil(x * scale)) for x in (inner, outer))
            if kind == "defensive":
                self._at_least(support, {own: -inner}, inner, 0)
                self._at_least(support, {own: 1}, dominating, 1)
                continue
            outer = max(outer, dominating)
            relief = {own: outer - inner * (kind == "powerful")}  # what membership spares v
            if dominating:
                self._at_least(support, relief, outer, outer)
                continue
            asked, self.variables = self.variables, self.variables + 1  # whether v is in or touched
            self._at_least(support, relief | {asked: -outer}, outer, 0)
            self.rows += [({asked: 1, u: -1}, 0) for u in (*support, own)]

    def _supporters(G: nx.Graph, weight: str | None, direction: str | None) -> dict[Any, Any]:
    rows: dict[Any, Any] = {v: {} for v in G}
    for u, v, data in G.edges(data=True):
        one_way = {"in": [(u, v)], "out": [(v, u)]}.get(direction if G.is_directed() else None)
        for giver, taker in (one_way or [(u, v), (v, u)]) * (u != v):
            before = rows[taker].get(giver, 0)
            rows[taker][giver] = before + _decimal(data.get(weight, 1)) if weight else 1
    return rows


def _scale(amounts: Iterable[Any], largest: Any) -> Fraction | int:
    """The least factor that makes the amounts whole, or the most that keeps the largest small."""
    whole = math.lcm(*(amount.denominator for amount in amounts))
    return min(whole, Fraction(LARGEST - 1) / largest) if largest else whole


def _decimal(number: Any) -> Fraction:
    return Fraction(str(number))


def _plain(number: Any) -> float:
    return int(number) if number == int(number) else float(number)
