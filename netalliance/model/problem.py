"""From a caller's arguments to an instance for the kernels."""

from dataclasses import dataclass
from typing import Any, NoReturn

import networkx as nx
import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.connect import articulations
from netalliance._kernels.core.instance import NOBODY, Instance
from netalliance.model.amounts import Costs
from netalliance.model.connected import unserved, with_links
from netalliance.model.cores import checked_alliance, explain
from netalliance.model.graph import Cost, GraphLike, Weight, convert, costs_of
from netalliance.model.instances import Rows, make_instance
from netalliance.model.kinds import STRONG, Kind, flag, make_kind
from netalliance.model.prepared import PreparedGraph, to_labels, to_vertices
from netalliance.model.question import Question
from netalliance.model.rule import Need, Share

# Each cached rule holds sixteen bytes a vertex and, with weights or witnesses, more for each edge.
CACHED_RULES = 4


@dataclass(frozen=True)
class Problem:
    """A graph with its kind of alliance and its costs, all checked."""

    graph: PreparedGraph
    kind: Kind
    costs: Costs | None
    asked: dict[str, Any]  # the kind and the rule, as the caller gave them

    def question(self, instance: Instance | None = None) -> Question:
        """What a result keeps of this problem, and of the constraints of its whole instance."""
        graph, rule = self.graph, self.asked
        if self.kind.by_node:
            name = "need" if rule["fraction"] is None else "fraction"
            if not isinstance(rule[name], str):  # the caller may go on to change a mapping
                values = getattr(self.kind.members or self.kind.boundary, name)
                rule = rule | {name: {node: values[node] for node in graph if node in values}}
        weight = graph._weights.source if graph._weights and graph._weighted else None
        setting = {"weight": weight, "direction": graph._direction}
        if instance is not None:
            setting["containing"] = to_labels(graph, instance.without_witnesses(instance.seeds))
            setting["connected"] = instance.connected
        size = len(graph._labels), len(graph._indices)
        restricted = instance is not None and len(instance.excluded) > 0
        return Question("alliance", rule, setting, size, self.costs is not None, restricted)

    def instance(
        self,
        containing: Any = None,
        excluding: Any = None,
        within: Any = None,
        connected: Any = False,
    ) -> Instance:
        """The whole instance. Once the rule is cached, only the constraints take any time."""
        graph, n = self.graph, len(self.graph)
        connected = flag("connected", connected)
        if not n:
            raise nx.NetworkXPointlessConcept("the graph has no vertices, so it has no alliance")
        seeds = to_vertices(graph, containing, "containing")
        excluded = to_vertices(graph, excluding, "excluding")
        self._refuse(seeds, excluded, "is in both containing and excluding")
        if within is not None:
            outside = np.ones(n, bool)
            outside[to_vertices(graph, within, "within")] = False
            self._refuse(seeds, seeds[outside[seeds]], "is in containing but not in within")
            outside[excluded] = True
            excluded = np.flatnonzero(outside).astype(np.int32)
        whole = self._cached(connected and self.kind.has_witnesses)
        if self.kind.dominating:
            seeds = np.append(seeds, np.arange(n, whole.n, dtype=np.int32))
        return whole.with_seeds(seeds, excluded, connected)

    def refuse_connection(self, connected: Any, function: str) -> None:
        """Refuse ``connected`` with witnesses, for a function that cannot handle both."""
        if flag("connected", connected) and self.kind.has_witnesses:
            raise ValueError(
                f"{function}() takes connected=True only for kind='defensive' with "
                "dominating=False; solve() takes it for every kind"
            )

    def checked(self, instance: Instance, nodes: Any, name: str) -> Ints:
        """The members, with their witnesses, of an argument that must be an answer."""
        return checked_alliance(self.graph, instance, nodes, name)

    def explain(self, instance: Instance) -> NoReturn:
        """Raise the error for a whole instance that has no answer."""
        self._explain_connection(instance, "alliance")
        explain(instance, self.graph)

    def forced(self, instance: Instance) -> Ints:
        """Vertices that every connected answer holds: the cut vertices, if it dominates."""
        return articulations(instance) if self.kind.dominating else NOBODY

    def _explain_connection(self, instance: Instance, what: str) -> None:
        """Raise the error if there are witnesses, and only connection is at fault."""
        if instance.connected and instance.real < instance.n and (pair := unserved(instance)):
            first, lost = self.graph._labels[pair[0]], pair[1] - instance.real
            other = self._describe(lost) if lost >= 0 else f"node {self.graph._labels[pair[1]]!r}"
            raise nx.NetworkXUnfeasible(
                f"no connected {what} exists, since {other} cannot be served by the possible "
                f"members that can be joined to node {first!r}"
            ) from None

    def _describe(self, row: int) -> str:
        """What the witness ``real + row`` stands for."""
        return f"node {self.graph._labels[row]!r}"

    def unconstrained(self, linked: bool = False) -> Instance:
        """The instance without seeds or excluded vertices, made anew.

        If ``linked``, it keeps every edge of the graph, so that it can be asked for connection.
        """
        costs, real = self.costs, len(self.graph)
        if costs is not None:
            costs.check_range(lambda v: f"the cost of node {self.graph._labels[v]!r}")
        cost, grain, unit = (costs.scaled, costs.whole, costs.unit) if costs else (None, True, 1)
        rows = self._rows()
        if witnesses := len(rows[-1]) - real:
            cost = np.append(np.ones(real) if cost is None else cost, np.zeros(witnesses))
        if linked and self.kind.has_witnesses:
            rows = with_links(rows, self.graph)
        sparing = witnesses > 0 and not linked
        return make_instance(
            rows, cost, grain, unit, real, sparing=sparing, scratch=self._scratch()
        )

    def _rows(self) -> Rows:
        return self.kind.rows(self.graph)

    def _scratch(self) -> list[Ints]:
        return self.graph._scratch

    def _cached(self, linked: bool) -> Instance:
        if linked or self.kind.by_node or self.costs is not self.graph._costs:
            return self.unconstrained(linked)
        cache = self.graph._instances
        if (instance := cache.get(self.kind)) is None:
            if len(cache) >= CACHED_RULES:
                cache.clear()
            instance = cache[self.kind] = self.unconstrained()
        return instance

    def _refuse(self, seeds: Ints, barred: Ints, fault: str) -> None:
        if len(barred) and len(both := np.intersect1d(seeds, barred)):
            raise nx.NetworkXUnfeasible(f"node {to_labels(self.graph, both)[0]!r} {fault}")


def pose(
    G: GraphLike,
    *,
    kind: str = "defensive",
    dominating: bool = False,
    k: float | None = None,
    fraction: Share = None,
    need: Need = None,
    weight: Weight = None,
    direction: str | None = None,
    cost: Cost = None,
) -> Problem:
    """Check and convert the arguments that say what an alliance is, and what it costs."""
    weighted = weight is not None or (isinstance(G, PreparedGraph) and G._weighted)
    checked = make_kind(kind, dominating, k, fraction, need, weighted)
    graph = convert(G, weight, direction)
    k = 0 if checked is STRONG else k  # so that the usual question has one spelling
    asked = {"kind": kind, "dominating": dominating, "k": k, "fraction": fraction, "need": need}
    return Problem(graph, checked.resolved(G, graph), costs_of(G, graph, cost), asked)
