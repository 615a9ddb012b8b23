"""The part of an instance where alliances live, and the errors that say why one does not."""

from typing import Any, NoReturn

import networkx as nx
import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.connect import cut_vertices, refine_connected, steiner_tree
from netalliance._kernels.core.instance import NOBODY, Instance
from netalliance._kernels.core.peel import essential, largest, refine
from netalliance.model.prepared import PreparedGraph, to_labels, to_vertices

# Enough for the ties between trees to fall at random, and for some near ties too.
TREE_NOISE = 0.5
# The search for essential vertices ends after so many passes over the graph.
ESSENTIAL_PASSES = 30


def core(
    instance: Instance, without: Ints | None = None, budget: Budget | None = None
) -> Instance | None:
    """The part where minimal alliances live, itself an alliance. None proves that there is none.

    It is the largest alliance that avoids ``without`` (by default the excluded vertices), cut down
    to those whose support can reach the seeds or, if it must be connected, to the seeds' component.
    If the budget ends first, it raises ``Spent``.
    """
    budget = budget or Budget()
    budget.check()
    without = instance.excluded if without is None else without
    if 2 * len(without) > instance.n:  # then it is quicker to cut out the rest than to peel these
        allowed = np.ones(instance.n, bool)
        allowed[without] = False
        if not (allowed.any() and allowed[instance.seeds].all()):
            return None
        instance, without = instance.induced(where(allowed), budget), NOBODY
    members = largest(instance, without, budget)
    return instance.induced(members, budget) if len(members) else None


def feasible_core(
    instance: Instance, graph: PreparedGraph | None = None, unpruned: bool = False
) -> Instance:
    """The core, or the error that says no alliance fits and, given the graph, who is at fault.

    If ``unpruned``, it keeps those whom the seeds have no use for, unless it must be connected.
    """
    if not (unpruned and len(instance.seeds)) or instance.connected:
        return core(instance) or explain(instance, graph)
    possible = largest(instance.with_seeds(NOBODY), instance.excluded, Budget())
    if not np.isin(instance.seeds, possible).all():
        explain(instance, graph)
    return instance.induced(possible)


def with_tree(alliance: Instance, seed: int, budget: Budget) -> Instance:
    """Replace the demand to be connected: a cheap tree that joins the seeds becomes seeds too."""
    tree = steiner_tree(alliance, budget, seed, noise=TREE_NOISE)
    assert tree is not None
    return alliance.with_seeds(tree, connected=False)


def with_essential(alliance: Instance, budget: Budget) -> Instance:
    """An instance that is an alliance, with vertices that every answer holds as further seeds."""
    if alliance.connected:
        alliance = alliance.with_seeds(cut_vertices(alliance))
    means = budget.part(ESSENTIAL_PASSES * (alliance.arcs + alliance.n))
    seeds = essential(alliance, means)
    budget.charge(means.used)
    return alliance.with_seeds(seeds)


def make_minimal(alliance: Instance, seed: int, budget: Budget, order: Ints | None = None) -> Ints:
    """A minimal alliance within an instance that is one, dropping its vertices in this order."""
    if not alliance.connected:
        return refine(alliance, seed, budget, order)
    kept = refine(with_tree(alliance, seed, budget), seed, budget, order)
    budget.check()
    return kept[refine_connected(alliance.induced(kept), seed, budget)]


def as_whole(part: Instance) -> Instance:
    """A part as a whole instance of its own. ``part.lift`` maps its answers to the original."""
    return Instance(*part.parts).with_seeds(part.seeds, connected=part.connected)


def explain(instance: Instance, graph: PreparedGraph | None = None) -> NoReturn:
    """Raise the error for an instance without an alliance. With labels it names who is at fault."""
    seeds = instance.without_witnesses(instance.seeds)
    holding = " that holds the containing vertices" if len(seeds) else ""
    what = "connected alliance" if instance.connected else "alliance"
    message = f"no {what}{holding} exists under this rule"
    if len(instance.excluded):
        message += " once the excluded vertices are left out (by excluding or within)"
    if len(instance.seeds) and graph is not None:
        message += f". {_fault(instance, graph)}"
    raise nx.NetworkXUnfeasible(message) from None


def _fault(instance: Instance, graph: PreparedGraph) -> str:
    def name(v: int) -> str:  # a witness stands for its vertex
        return repr(graph._labels[v % len(graph)])

    possible = largest(instance.with_seeds(NOBODY), instance.excluded, Budget())
    if not len(lost := np.setdiff1d(instance.seeds, possible)):
        first, other = apart(instance.induced(possible))
        return f"Nodes {name(first)} and {name(other)} cannot be joined by possible members"
    v = lost[0]
    if v >= instance.real:
        return f"Node {name(v)} can have enough support neither as a member nor as an outsider"
    supporters, weights = instance.supporters(v)
    lost = np.setdiff1d(supporters, possible)
    if weights.sum() < instance.need[v]:
        why = "it needs more support than all its neighbours give"
    elif v + instance.real in lost:
        why = "it cannot get enough support"
    elif lost[0] >= instance.real:
        why = f"it supports {name(lost[0])}, which can have enough neither inside nor outside"
    else:
        excluded = np.intersect1d(lost, instance.excluded)
        fate = "is excluded" if len(excluded) else "can be in no alliance either"
        others = f", and without {len(lost) - 1} more" * (len(lost) > 1)
        example = name((excluded if len(excluded) else lost)[0])
        why = f"it has too little support without {example}, which {fate}{others}"
    return f"Node {name(v)} cannot be kept: {why}"


def apart(part: Instance, vertices: Ints | None = None) -> Ints:
    """Two of these vertices, by default the seeds, that lie in different components, or nobody."""
    vertices = part.seeds if vertices is None else vertices
    labels = part.components(linked=True)[vertices]
    others = vertices[labels != labels[0]]
    return part.lift(np.array([vertices[0], others[0]])) if len(others) else NOBODY


def checked_alliance(graph: PreparedGraph, instance: Instance, nodes: Any, name: str) -> Ints:
    """The members, with their witnesses, of an argument that must be an alliance that fits."""
    members = to_vertices(graph, nodes, name)
    if not len(members):
        raise ValueError(f"{name} must be an alliance, and the empty set is not one")
    refuse_unfit(graph, instance, members, name)
    witnesses = np.arange(instance.real, instance.n, dtype=np.int32)
    part = instance.induced(np.append(members, witnesses))
    short = part.totals() < part.need
    wanted = np.zeros(part.n, bool)
    wanted[: part.real] = wanted[part.seeds] = True
    if len(witnesses):  # those whom a member takes from are wanted too
        end = part.indptr[part.real]
        taken = np.repeat(part.need[: part.real] > 0, np.diff(part.indptr[: part.real + 1]))
        taken &= part.take is None or part.take[:end] > 0
        wanted[part.indices[:end][taken]] = True
    if len(culprits := part.lift(where(short & wanted))):
        node = graph._labels[culprits[0] % len(graph)]
        raise ValueError(f"{name} is not an alliance: node {node!r} lacks neighbours inside")
    refuse_apart(graph, part, name)
    return part.lift(where(wanted))


def refuse_unfit(graph: PreparedGraph, instance: Instance, members: Ints, name: str) -> None:
    """Refuse an argument whose members do not fit the constraints."""
    containing = instance.without_witnesses(instance.seeds)
    for fault, culprits in (
        ("lacks the containing node", np.setdiff1d(containing, members)),
        ("holds the excluded node", np.intersect1d(instance.excluded, members)),
    ):
        if len(culprits):
            raise ValueError(f"{name} {fault} {to_labels(graph, culprits)[0]!r}")


def refuse_apart(graph: PreparedGraph, part: Instance, name: str) -> None:
    """Refuse an argument, given as the instance on its members, that should be connected."""
    if part.connected and len(pair := apart(part, np.arange(part.real, dtype=np.int32))):
        first, other = to_labels(graph, pair)
        raise ValueError(
            f"{name} is not connected: no path within it joins {first!r} and {other!r}"
        )


def where(mask: Any) -> Ints:
    """The vertices that a mask selects, in the kernels' width."""
    return np.flatnonzero(mask).astype(np.int32)


def union(*parts: Ints) -> Ints:
    """Like ``np.union1d``, whose hashing takes most of a second on a million vertices."""
    joined = np.sort(np.concatenate(parts))
    return joined[np.append(True, joined[1:] != joined[:-1])[: len(joined)]]
