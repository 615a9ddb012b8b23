"""How vertices stand towards a set, in the caller's units and by the definitions alone."""

import math
import sys
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.support import weights_inside
from netalliance.model.kinds import Kind
from netalliance.model.needs import real_demands, real_needs, terms
from netalliance.model.prepared import PreparedGraph, row_sums, slots_of, to_labels
from netalliance.model.rule import Rule

_NOTHING = Rule(need=0)


class Standing(NamedTuple):
    """A list for each. ``slack`` is ``inside - need``, and below 0 just for those who are short."""

    inside: list[Any]
    need: list[Any]
    total: list[Any]
    slack: list[Any]


def conditions(graph: PreparedGraph, kind: Kind, members: Ints) -> Iterator[tuple[Ints, Standing]]:
    """The members, and then the outsiders of whom the kind asks something, with their standing."""
    yield members, standing(graph, kind.members or _NOTHING, members, members)
    if kind.has_witnesses:
        others = np.concatenate(outsiders(graph, members, kind.dominating))
        found = standing(graph, kind.boundary or _NOTHING, members, others)
        if kind.dominating:  # those whom the rule lets off still need one supporter
            rows = enumerate(zip(found.inside, found.need, found.slack, strict=True))
            let_off = [i for i, (have, need, slack) in rows if need <= 0 or not (have or slack)]
            for i, lightest in zip(let_off, _lightest(graph, others[let_off]), strict=True):
                found.need[i], found.slack[i] = lightest, found.inside[i] - lightest
        yield others, found


def standing(graph: PreparedGraph, rule: Rule, members: Ints, vertices: Ints) -> Standing:
    """The support that these vertices have from the members, and what the rule asks of them."""
    weights = graph._weights
    if weights is not None and not weights.whole:
        return _real_standing(graph, rule, members, vertices)
    inside, total = _sums(graph, members, vertices)
    nodes = to_labels(graph, vertices) if rule.by_node else [None] * len(vertices)
    units = 1 if weights is None else weights.unit[vertices].astype(object)
    haves, totals = (inside * units).tolist(), (total * units).tolist()
    # Whole weights can only make up a whole need.
    wanted = list(map(cache(lambda *row: math.ceil(rule.demand(*row))), totals, nodes))
    return Standing(haves, wanted, totals, [a - b for a, b in zip(haves, wanted, strict=True)])


def _real_standing(graph: PreparedGraph, rule: Rule, members: Ints, vertices: Ints) -> Standing:
    weights, largest = graph._weights, sys.float_info.max
    assert weights is not None and weights.given is not None
    slots, degrees = slots_of(graph, vertices)
    is_member = np.zeros(len(graph), bool)
    is_member[members] = True
    counts = is_member[graph._indices[slots]]
    owners = np.repeat(np.arange(len(vertices)), degrees)
    units, exponents = row_sums(weights.take[slots], degrees), weights.unit[vertices]
    need = real_demands(*terms(graph, rule, vertices), units, exponents)
    with np.errstate(over="ignore"):
        inside, total = (
            np.bincount(owners, weights.given[slots] * share, len(vertices)).clip(0.0, largest)
            for share in (counts, 1)
        )
        slack = (inside - need).clip(-largest, largest)
    # Only the integers that a search compares can say on which side of its need a vertex falls.
    take, least = real_needs(graph, rule, vertices)
    passes = row_sums(take * counts, degrees) >= least
    slack = np.where(passes, slack.clip(min=0), slack.clip(max=-math.ulp(0)))
    return Standing(*(row.tolist() for row in (inside, need, total, slack)))


def outsiders(graph: PreparedGraph, members: Ints, everyone: bool = False) -> tuple[Ints, Ints]:
    """The boundary of a set and, with ``everyone``, all the other outsiders too."""
    near = np.full(len(graph), everyone)
    if not everyone:
        near[graph._indices[slots_of(graph, members)[0]]] = True
    near[members] = False
    others = np.flatnonzero(near).astype(np.int32)
    supported = _sums(graph, members, others)[0] > 0
    return others[supported], others[~supported & everyone]


def _lightest(graph: PreparedGraph, vertices: Ints) -> list[Any]:
    """The weight of each one's lightest supporter, or 1 if it has none."""
    weights = graph._weights
    if weights is None or not graph._weighted:
        return [1] * len(vertices)
    slots, degrees = slots_of(graph, vertices)
    row = iter(weights.as_given(np.repeat(vertices, degrees), slots).tolist())
    one = 1 if weights.whole else 1.0
    return [min(filter(None, islice(row, degree)), default=one) for degree in degrees.tolist()]


def _sums(graph: PreparedGraph, members: Ints, vertices: Ints) -> tuple[Any, Any]:
    take = None if graph._weights is None else graph._weights.take
    return weights_inside(graph._indptr, graph._indices, take, members, vertices)
