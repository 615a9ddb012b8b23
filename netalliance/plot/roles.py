"""The part that each vertex plays for a set, by the definition of its kind, and its mark."""

import sys
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
import scipy  # which loads scipy.sparse, a slow import, only when it is used
from numpy.typing import NDArray

from netalliance._kernels import Floats, Ints
from netalliance.model.fixed_point import TOLERANCE
from netalliance.model.kinds import Kind
from netalliance.model.prepared import PreparedGraph, given_set, to_vertices
from netalliance.model.problem import Problem
from netalliance.model.rule import Rule
from netalliance.model.standing import outsiders, standing
from netalliance.plot.canvas import FAINT, FOREST, INK, ORANGE, PURPLE, RED, SKY


class Role(IntEnum):
    SPARE = 0  # a member who can lose any one supporter
    TIGHT = 1
    MEMBER = 2  # of an offensive alliance, which asks nothing of its members
    SHORT = 3
    OUTSIDE = 4  # a neighbour of whom the kind asks nothing
    BOUNDARY = 5
    BOUNDARY_SHORT = 6
    UNDOMINATED = 7
    JOINED = 8  # one who has joined a cascade
    HOLDING_OUT = 9


FAULTS = (Role.SHORT, Role.BOUNDARY_SHORT, Role.UNDOMINATED)


class Mark(NamedTuple):
    name: str
    colour: str
    marker: str
    size: float  # its width, as a share of a member's
    layer: float  # the rarer and more telling marks lie on top


MARKS = {
    Role.SPARE: Mark("member with slack", SKY, "o", 1, 3.1),
    Role.TIGHT: Mark("member with no slack", ORANGE, "o", 1, 3),
    Role.MEMBER: Mark("member", SKY, "o", 1, 3),
    Role.SHORT: Mark("short", RED, "X", 1.2, 3.5),
    Role.OUTSIDE: Mark("outside", FAINT, "o", 0.5, 2),
    Role.BOUNDARY: Mark("boundary", FOREST, "s", 0.6, 2),
    Role.BOUNDARY_SHORT: Mark("boundary, short", PURPLE, "D", 0.8, 3.3),
    Role.UNDOMINATED: Mark("not dominated", INK, "v", 0.8, 3.2),
    Role.JOINED: Mark("joins", SKY, "o", 1, 3),
    Role.HOLDING_OUT: Mark("holds out", RED, "s", 0.75, 3.1),
}


@dataclass(frozen=True)
class Cast:
    """A set's members, then their outside neighbours or, if it must dominate, all outsiders."""

    vertices: Ints
    size: int  # how many are members
    roles: NDArray[np.int64]
    # In the caller's units. A vertex of whom nothing is asked is measured by the kind's other rule.
    inside: Floats
    need: Floats
    total: Floats
    has_need: NDArray[np.bool_]

    @property
    def members(self) -> Ints:
        return self.vertices[: self.size]


def make_cast(problem: Problem, nodes: Any) -> Cast:
    graph, kind = problem.graph, problem.kind
    members = to_vertices(graph, given_set(nodes), "nodes")
    if not len(members):
        raise ValueError("nodes must hold at least one vertex")
    rows = slot_matrix(graph)[members]
    if kind.dominating:
        others = np.concatenate(outsiders(graph, members, everyone=True))
    else:  # with direction, these are more than the boundary
        others = np.setdiff1d(rows.indices, members).astype(np.int32)
    parts = zip(rules(kind), (members, others), strict=True)
    exact = [np.array(standing(graph, rule, members, part), object) for rule, part in parts]
    largest = sys.float_info.max  # a whole need can be larger
    inside, need, total, slack = np.hstack(exact).clip(-largest, largest).astype(float)
    size, roles = len(members), np.full(len(total), Role.OUTSIDE)
    inner, outer = roles[:size], roles[size:]
    if kind.members is None:
        inner[:] = Role.MEMBER
    else:
        among = rows[:, members].tocoo()
        weights = slot_weights(graph, members[among.row], among.data - 1)
        spare = _without_heaviest(among.row, weights, size) >= need[:size] * (1 - TOLERANCE)
        inner[:] = np.where((slack[:size] > 0) & spare, Role.SPARE, Role.TIGHT)
        inner[slack[:size] < 0] = Role.SHORT
    supported = inside[size:] > 0
    if kind.has_witnesses:
        outer[supported] = Role.BOUNDARY
    if kind.boundary:
        outer[supported & (slack[size:] < 0)] = Role.BOUNDARY_SHORT
    if kind.dominating:
        outer[~supported] = Role.UNDOMINATED
    return Cast(np.concatenate([members, others]), size, roles, inside, need, total, slack >= 0)


def _without_heaviest(owners: Any, weights: Floats, count: int) -> Any:
    """The sum of each owner's weights but one. A difference could round the light ones away."""
    order = np.lexsort((weights, owners))
    lighter = order[:-1][np.diff(owners[order]) == 0]
    return np.bincount(owners[lighter], weights[lighter], count)


def rules(kind: Kind) -> tuple[Rule, Rule]:
    """The rules that measure members and outsiders. Where a kind has only one, it serves both."""
    inner, outer = kind.members or kind.boundary, kind.boundary or kind.members
    assert inner and outer
    return inner, outer


def headline(kind: Kind, cast: Cast) -> str:
    """What the set is and, if it is no alliance, how many vertices stand in the way."""
    counts = np.bincount(cast.roles, minlength=len(Role))
    faults = zip(FAULTS, ("short", "short in the boundary", "not dominated"), strict=True)
    if found := [f"{counts[role]:,} {words}" for role, words in faults if counts[role]]:
        return ", ".join([f"Set of {cast.size:,}", *found])
    name = "powerful " if kind.members else "offensive "
    name = "dominating " * kind.dominating + name * bool(kind.boundary) + "alliance"
    return f"{name.capitalize()} of {cast.size:,}"


def slot_matrix(graph: PreparedGraph) -> Any:
    """The adjacency matrix with each entry its own slot, from 1, so that any part finds weights."""
    slots = np.arange(1, len(graph._indices) + 1, dtype=np.int32)
    return scipy.sparse.csr_array((slots, graph._indices, graph._indptr), (len(graph),) * 2)


def slot_weights(graph: PreparedGraph, owners: Any, slots: Any) -> Floats:
    """The weight that each slot brings its owner, as the caller counts it."""
    if graph._weights is None:
        return np.ones(len(slots))
    return graph._weights.as_given(owners, slots).clip(max=sys.float_info.max).astype(float)
