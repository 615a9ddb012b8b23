"""From neighbourhoods, balls and edges to the rows of a covering program.

The program is an instance. Its real vertices are the *columns*, which need nothing. Each row is a
witness, and a seed. Global offensive and powerful alliances have this shape too.
"""

from dataclasses import dataclass
from typing import Any, ClassVar, NoReturn

import networkx as nx
import numpy as np

from netalliance._kernels import Ints, Longs
from netalliance._kernels.core.instance import NOBODY, Instance
from netalliance._kernels.core.rows import assemble
from netalliance.covering.reach import Reach
from netalliance.model.cores import refuse_apart, refuse_unfit, where
from netalliance.model.graph import GraphLike
from netalliance.model.instances import Rows
from netalliance.model.kinds import MAX_ARCS, Kind
from netalliance.model.prepared import PreparedGraph, to_labels, to_vertices
from netalliance.model.problem import Problem
from netalliance.model.question import Question
from netalliance.model.rule import Need, make_rule

# A search takes about 40 bytes for each entry of its rows, and five times that with weights.
# Balls are refused beyond these many entries, which is about 4 GB.
MOST_ENTRIES, MOST_WEIGHTED_ENTRIES = 100_000_000, 20_000_000
# No vertex has as many coverers as this, so a higher need is no different.
HIGHEST_NEED = 2**31

COVERING = Kind(None, make_rule(need=1), dominating=True)


def from_entries(tails: Ints, heads: Ints, weights: Longs | None, need: Longs) -> Rows:
    """The rows in which each tail gives its head this weight. None is for a program of ones."""
    back = None if weights is None else np.zeros_like(weights)
    return *assemble(len(need), tails, heads, weights, back), need


@dataclass(frozen=True)
class Covering(Problem):
    """A problem whose witnesses are not one for each vertex, so it names the faults itself."""

    name: ClassVar[str]

    def question(self, instance: Instance | None = None) -> Question:
        """Only ``need`` is the rule, so that a check with another need keeps the radius."""
        graph, setting = self.graph, self.asked | {"direction": self.graph._direction}
        rule = {"need": setting.pop("need")} if "need" in setting else {}
        if instance is not None:
            setting["containing"] = to_labels(graph, instance.without_witnesses(instance.seeds))
            setting["connected"] = instance.connected
        size = len(graph), len(graph._indices)
        restricted = instance is not None and len(instance.excluded) > 0
        return Question(self.name, rule, setting, size, self.costs is not None, restricted)

    def checked(self, instance: Instance, nodes: Any, name: str) -> Ints:
        members = to_vertices(self.graph, nodes, name)
        refuse_unfit(self.graph, instance, members, name)
        part = _with_rows(instance, members)
        if len(short := where(part.totals() < part.need)):
            row = self._describe(int(short[0]) - part.real)
            raise ValueError(f"{name} is not a {self.name}: it does not cover {row}")
        refuse_apart(self.graph, part, name)
        return part.lift(np.arange(part.n, dtype=np.int32))

    def explain(self, instance: Instance) -> NoReturn:
        if instance.real == instance.n:  # with no rows, only joining the seeds can fail
            super().explain(instance)
        self._explain_connection(instance, self.name)
        allowed = np.setdiff1d(np.arange(instance.real, dtype=np.int32), instance.excluded)
        part = _with_rows(instance, allowed)
        row = int(where(part.totals() < part.need)[0]) - part.real
        barred = np.intersect1d(instance.supporters(instance.real + row)[0], instance.excluded)
        why = "it needs more members than lie within reach of it"
        if instance.totals()[instance.real + row] >= instance.need[instance.real + row]:
            others = f", and {len(barred) - 1} more" * (len(barred) > 1)
            example = self.graph._labels[barred[0]]
            why = f"excluding or within has left out {example!r}{others}"
        raise nx.NetworkXUnfeasible(
            f"no {self.name} exists, since {self._describe(row)} cannot be covered: {why}"
        ) from None

    def _cached(self, linked: bool) -> Instance:
        return self.unconstrained(linked)

    def _scratch(self) -> list[Ints]:
        return []


@dataclass(frozen=True)
class Domination(Covering):
    """A row for each target. Each coverer gives 1; unless ``total``, the target meets it alone."""

    name = "dominating set"
    reach: Reach
    targets: Ints  # those who need any cover
    needs: Longs  # of the targets
    total: bool

    def forced(self, instance: Instance) -> Ints:
        everywhere = self.reach.is_adjacency and len(self.targets) == len(self.graph)
        return super().forced(instance) if everywhere else NOBODY

    def _rows(self) -> Rows:
        n, targets = len(self.graph), self.targets
        plain = self.total or not np.any(self.needs > 1)
        most = MOST_ENTRIES if plain else MOST_WEIGHTED_ENTRIES
        sizes, tails = self.reach.coverers(
            targets, MAX_ARCS // 2 if self.reach.is_adjacency else most
        )
        rows, need = np.arange(n, n + len(targets), dtype=np.int32), self.needs.clip(max=sizes + 1)
        heads = np.repeat(rows, sizes)
        weights = None if plain else np.append(np.ones(len(tails), np.int64), need)
        if not self.total:
            tails, heads = np.append(tails, targets), np.append(heads, rows)
        return from_entries(tails, heads, weights, np.append(np.zeros(n, np.int64), need))

    def _describe(self, row: int) -> str:
        return f"node {self.graph._labels[self.targets[row]]!r}"


@dataclass(frozen=True)
class VertexCover(Covering):
    """A row for each edge, which needs either end."""

    name = "vertex cover"

    def _rows(self) -> Rows:
        n, ends = len(self.graph), edges_of(self.graph)
        rows = np.arange(n, n + len(ends[0]), dtype=np.int32)
        if 4 * len(rows) > MAX_ARCS:
            raise ValueError(f"{len(rows):,} edges are too many for a vertex cover")
        need = np.repeat(np.array([0, 1], np.int64), [n, len(rows)])
        return from_entries(np.concatenate(ends), np.tile(rows, 2), None, need)

    def _describe(self, row: int) -> str:
        return f"edge {tuple(self.graph._labels[ends[row]] for ends in edges_of(self.graph))!r}"


def edges_of(graph: PreparedGraph) -> tuple[Ints, Ints]:
    """The two ends of each edge and each self-loop."""
    owners = np.repeat(np.arange(len(graph), dtype=np.int32), np.diff(graph._indptr))
    once, loops = owners < graph._indices, graph._loops.astype(np.int32)
    return np.append(owners[once], loops), np.append(graph._indices[once], loops)


def demands(
    G: GraphLike, graph: PreparedGraph, need: Need, targets: Any
) -> tuple[Ints, Longs, Any]:
    """The targets who need any cover, their needs, and ``need`` as a result can keep it."""
    if need is None:
        raise TypeError("need must be an integer, a mapping or a node attribute's name, not None")
    rule = make_rule(need=need)
    vertices = np.arange(len(graph), dtype=np.int32)
    if targets is not None:
        vertices = to_vertices(graph, targets, "targets")
    if rule.by_node:
        resolved = rule.resolved(G, graph)
        values = {node: resolved.value(node) for node in to_labels(graph, vertices)}
        needs = np.array([min(value, HIGHEST_NEED) for value in values.values()], np.int64)
        need = need if isinstance(need, str) else values
    else:
        needs = np.full(len(vertices), min(rule.need, HIGHEST_NEED), np.int64)
    return vertices[needs > 0], needs[needs > 0], need


def lacks(reach: Reach, members: Ints, targets: Ints, needs: Longs, total: bool) -> Longs:
    """How many more members must cover each target, by the definition and without any rows."""
    lacking = (needs - reach.counts(members)[targets]).clip(0)
    return lacking if total else lacking * ~np.isin(targets, members)


def _with_rows(instance: Instance, columns: Ints) -> Instance:
    rows = np.arange(instance.real, instance.n, dtype=np.int32)
    return instance.induced(np.append(columns, rows))
