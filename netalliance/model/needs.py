"""What a rule asks of the vertices of one graph, in the integers that the kernels compare."""

import sys
from collections.abc import Hashable
from fractions import Fraction
from typing import Any

import numpy as np

from netalliance._kernels import Floats, Ints, Longs
from netalliance.model.fixed_point import in_units, threshold
from netalliance.model.prepared import PreparedGraph, row_sums, slots_of, to_labels
from netalliance.model.rule import Rule

# A vertex gets a finer unit if its own would let it lack more than this share of its need.
MOST_LEEWAY = 1e-13


def needs(graph: PreparedGraph, rule: Rule) -> tuple[Longs | None, Longs]:
    """Each slot's weight, or None if all are 1, and each vertex's need. Both are new arrays.

    They are in the vertex's unit. Needs are held within 0..total + 1, past which all are alike.
    """
    weights = graph._weights
    if weights is None:
        return None, _counted_needs(graph, rule)
    if not weights.whole:
        return real_needs(graph, rule, np.arange(len(graph), dtype=np.int32))
    totals = row_sums(weights.take, np.diff(graph._indptr))
    if rule.by_node or np.any(weights.unit != 1):
        rows = zip(totals.tolist(), weights.unit.tolist(), graph, strict=True)
        return weights.take.copy(), np.array([_need(rule, *row) for row in rows], np.int64)
    values, which = np.unique(totals, return_inverse=True)
    distinct = np.array([_need(rule, total) for total in values.tolist()], np.int64)
    return weights.take.copy(), distinct[which]


def _counted_needs(graph: PreparedGraph, rule: Rule) -> Longs:
    degrees = np.diff(graph._indptr)
    if rule.by_node:
        rows = zip(degrees.tolist(), graph, strict=True)
        return np.array([_need(rule, degree, 1, node) for degree, node in rows], np.int64)
    table = np.bincount(degrees).astype(np.int64)  # counting is faster than sorting
    distinct = np.flatnonzero(table).tolist()
    table[distinct] = [_need(rule, degree) for degree in distinct]
    return table[degrees]


def _need(rule: Rule, total: int, unit: int = 1, node: Hashable = None) -> int:
    return min(max(-(-rule.demand(total * unit, node) // unit), 0), total + 1)


def real_needs(graph: PreparedGraph, rule: Rule, vertices: Ints) -> tuple[Longs, Longs]:
    """``needs`` for the slots of these vertices, where the weights are not all whole."""
    weights = graph._weights
    assert weights is not None and weights.given is not None and weights.doubt is not None
    slots, degrees = slots_of(graph, vertices)
    take, exponents = weights.take[slots], weights.unit[vertices]
    totals, (shares, amounts) = row_sums(take, degrees), terms(graph, rule, vertices)
    need, leeway = threshold(totals, (exponents, weights.doubt[vertices]), shares, amounts)
    demands = real_demands(shares, amounts, totals, exponents)
    # A need far below the total drowns in the doubt. A weight above the need says no more than
    # that it is enough, so such weights are cut down, and the row gets a unit that fits the rest.
    # Under k the need is itself a difference of weights, and no more certain than they are.
    dwarfed = (leeway > MOST_LEEWAY * need) & (demands > 0) & (rule.k is None)
    if count := int(dwarfed.sum()):
        chosen, degrees, demands = np.repeat(dwarfed, degrees), degrees[dwarfed], demands[dwarfed]
        owners = np.repeat(np.arange(count, dtype=np.int32), degrees)
        with np.errstate(over="ignore"):
            cut = np.minimum(weights.given[slots[chosen]], 2 * demands[owners])
        givers = cut > 0  # the other slots are arcs that lead away
        fine, finer = in_units(count, owners[givers], cut[givers]), np.zeros(len(cut), np.int64)
        finer[givers] = fine.weights
        take[chosen] = finer
        with np.errstate(over="ignore"):
            doubts = np.minimum(fine.doubts, MOST_LEEWAY * np.ldexp(demands, -fine.exponents))
        no_share = np.zeros(1, np.int64), np.ones(1, np.int64)
        units = fine.exponents, doubts
        need[dwarfed] = threshold(row_sums(finer, degrees), units, no_share, demands)[0]
    return take, need


def terms(graph: PreparedGraph, rule: Rule, vertices: Ints) -> tuple[tuple[Any, Any], Floats]:
    """The rule as ``share * total + amount``, for each vertex or once for all.

    The shares are given by their numerators and denominators.
    """
    values = list(map(rule.value, to_labels(graph, vertices))) if rule.by_node else [rule.value()]
    if rule.fraction is not None:
        shares, values = values, [0]
    else:
        shares = [Fraction(0) if rule.k is None else Fraction(1, 2)]
    largest = sys.float_info.max
    amounts = np.array([float(min(max(value, -largest), largest)) for value in values])
    denominators = [share.denominator for share in shares]
    kind = np.int64 if max(denominators, default=1) < 2**31 else object  # two of them multiply
    ratios = np.array([share.numerator for share in shares], kind), np.array(denominators, kind)
    return ratios, amounts if rule.k is None else amounts / 2


def real_demands(shares: tuple[Any, Any], amounts: Floats, totals: Longs, exponents: Any) -> Floats:
    """``share * total + amount`` as the caller counts weight, from totals in units."""
    with np.errstate(over="ignore"):
        demands = np.ldexp((shares[0] / shares[1]).astype(float) * totals, exponents) + amounts
    return demands.clip(max=sys.float_info.max)
