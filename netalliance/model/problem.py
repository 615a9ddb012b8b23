"""From a caller's arguments to an instance for the kernels, and the core of an instance."""

from dataclasses import dataclass
from typing import Any, NoReturn

import networkx as nx
import numpy as np

from netalliance._kernels import Floats, Ints
from netalliance._kernels.budget import Budget
from netalliance._kernels.instance import NOBODY, Instance
from netalliance._kernels.peel import largest
from netalliance._kernels.rows import cheapest_support, reversal, simplify, typical_weights
from netalliance.model.amounts import Costs
from netalliance.model.graph import Cost, GraphLike, Weight, convert, costs_of
from netalliance.model.prepared import PreparedGraph, to_labels, to_vertices
from netalliance.model.rule import Need, Rule, Share, make_rule, needs

# Each cached rule holds sixteen bytes a vertex and, with weights, thirty-two an edge.
CACHED_RULES = 4


@dataclass(frozen=True)
class Problem:
    """A graph with its rule and costs, all checked."""

    graph: PreparedGraph
    rule: Rule
    costs: Costs | None

    def instance(self, containing: Any = None, excluding: Any = None) -> Instance:
        return make_instance(self.graph, self.rule, containing, excluding, self.costs)


def pose(
    G: GraphLike,
    k: float | None = None,
    fraction: Share = None,
    need: Need = None,
    weight: Weight = None,
    direction: str | None = None,
    cost: Cost = None,
) -> Problem:
    """Check and convert the arguments that say what an alliance is, and what it costs."""
    weighted = weight is not None or (isinstance(G, PreparedGraph) and G._weighted)
    rule = make_rule(k, fraction, need, weighted)
    graph = convert(G, weight, direction)
    return Problem(graph, rule.resolved(G, graph), costs_of(G, graph, cost))


def make_instance(
    graph: PreparedGraph,
    rule: Rule,
    containing: Any = None,
    excluding: Any = None,
    costs: Costs | None = None,
) -> Instance:
    """The whole instance. Once the rule's is cached this costs only the constraints."""
    if not len(graph):
        raise nx.NetworkXPointlessConcept("the graph has no vertices, so it has no alliance")
    seeds = to_vertices(graph, containing, "containing")
    excluded = to_vertices(graph, excluding, "excluding")
    if len(excluded) and len(both := np.intersect1d(seeds, excluded)):
        node = to_labels(graph, both)[0]
        raise nx.NetworkXUnfeasible(f"node {node!r} is in both containing and excluding")
    costs = costs or graph._costs
    cached = not rule.by_node and costs is graph._costs
    instance = graph._instances.get(rule) if cached else None
    if instance is None:
        instance = unconstrained(graph, rule, costs)
        if cached:
            if len(graph._instances) >= CACHED_RULES:
                graph._instances.clear()
            graph._instances[rule] = instance
    return instance.with_seeds(seeds, excluded)


def unconstrained(graph: PreparedGraph, rule: Rule, costs: Costs | None) -> Instance:
    """The instance without seeds or excluded vertices, made anew."""
    indptr, indices, need = graph._indptr, graph._indices, needs(graph, rule)
    take = give = typical = None
    floor: Floats
    if graph._weights is None:
        floor = (need + 1).astype(float)
    else:
        take = graph._weights.take.copy()
        floor = simplify(indptr, take, need) + 1
        if np.all((take == 1) | np.repeat(need == 0, np.diff(indptr))):
            take = None
        else:
            give, typical = take[reversal(indptr, indices)], typical_weights(indptr, take)
    cost, grain, unit = (costs.scaled, costs.whole, costs.unit) if costs else (None, True, 1)
    if cost is not None:
        floor = cheapest_support(indptr, indices, take, need, cost)
        floor = np.ceil(floor) if grain else floor
    need.flags.writeable = floor.flags.writeable = False
    return Instance(
        indptr, indices, need, floor, take, give, cost, grain, unit, typical, pool=graph._scratch
    )


def core(
    instance: Instance, without: Ints | None = None, budget: Budget | None = None
) -> Instance | None:
    """The part where minimal alliances live, itself an alliance. None proves that there is none.

    It is the largest alliance that avoids ``without`` (by default the excluded vertices), cut down
    to those whose support can reach the seeds. If the budget ends first, it raises ``Spent``.
    """
    budget = budget or Budget()
    budget.check()
    members = largest(instance, instance.excluded if without is None else without, budget)
    return instance.induced(members, budget) if len(members) else None


def feasible_core(instance: Instance, graph: PreparedGraph | None = None) -> Instance:
    """The core, or the error that says no alliance fits and, given the graph, who is at fault."""
    return core(instance) or explain(instance, graph)


def as_whole(part: Instance) -> Instance:
    """A part as an instance of its own, whose answers ``part.lift`` names in the first."""
    return Instance(*part.parts).with_seeds(part.seeds)


def explain(instance: Instance, graph: PreparedGraph | None = None) -> NoReturn:
    """Raise the error for an instance without an alliance. With labels it names a seed at fault."""
    holding = " that holds the containing vertices" if len(instance.seeds) else ""
    avoiding = " once the excluding vertices are left out" if len(instance.excluded) else ""
    message = f"no alliance{holding} exists under this rule{avoiding}"
    if len(instance.seeds) and graph is not None:
        possible = largest(instance.with_seeds(NOBODY), instance.excluded, Budget())
        v = np.setdiff1d(instance.seeds, possible)[0]
        supporters, weights = instance.supporters(v)
        if weights.sum() < instance.need[v]:
            why = "it needs more support than all its neighbours give"
        else:
            lost = np.setdiff1d(supporters, possible)
            excluded = np.intersect1d(lost, instance.excluded)
            example = to_labels(graph, excluded if len(excluded) else lost)[0]
            fate = "is excluded" if len(excluded) else "can be in no alliance either"
            others = f", and without {len(lost) - 1} more" * (len(lost) > 1)
            why = f"it has too little support without {example!r}, which {fate}{others}"
        message += f". Node {graph._labels[v]!r} cannot be kept: {why}"
    raise nx.NetworkXUnfeasible(message) from None


def check_alliance(graph: PreparedGraph, part: Instance, name: str) -> None:
    """Refuse an argument whose vertices, cut out as ``part``, are not an alliance."""
    short = part.lift(where(part.totals() < part.need))
    if len(short):
        node = to_labels(graph, short[:1])[0]
        raise ValueError(f"{name} is not an alliance: node {node!r} lacks neighbours inside")


def where(mask: Any) -> Ints:
    """The vertices that a mask selects, in the kernels' width."""
    return np.flatnonzero(mask).astype(np.int32)
