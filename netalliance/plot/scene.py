"""Which part of an alliance and its neighbourhood a picture shows, and where each vertex goes."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from netalliance._kernels import Ints
from netalliance.model.graph import GraphLike, prepare
from netalliance.model.prepared import to_labels, to_vertices
from netalliance.model.problem import make_instance
from netalliance.model.rule import Rule

# More than these cannot be told apart at the size of a page.
MOST_MEMBERS = 150
MOST_OUTSIDERS = 90
# Outsiders stand on the unit circle, and members within this radius.
MEMBER_RADIUS = 0.78
# n points can keep about 1.9 / √n apart in the unit disc. A little less leaves clusters visible.
ROOM = 1.7
SPREADING_STEPS = 60
# In edge lengths.
START_NOISE = 0.1
# The least angle between outsiders, which leaves room for their names.
OUTSIDER_GAP = 0.13


@dataclass(frozen=True)
class Scene:
    """The vertices shown, members first, and the counts for the whole set."""

    labels: list[Hashable]
    positions: NDArray[np.float64]
    slack: NDArray[np.int64]  # of each member shown: neighbours inside, less its need
    is_seed: NDArray[np.bool_]
    inside: NDArray[np.int64]  # edges, as pairs of places in ``labels``
    leaving: NDArray[np.int64]
    size: int
    short: int
    outsiders: int
    edges_inside: int
    edges_leaving: int


def make_scene(G: GraphLike, nodes: Any, containing: Any, rule: Rule) -> Scene:
    graph = prepare(G)
    members = to_vertices(graph, nodes, "nodes")
    if not len(members):
        raise ValueError("nodes must hold at least one vertex")
    seeds = to_vertices(graph, containing, "containing")
    if len(strays := np.setdiff1d(seeds, members)):
        raise ValueError(f"containing: node {to_labels(graph, strays)[0]!r} is not one of nodes")
    arcs = np.ones(len(graph._indices), np.int8)
    rows = sparse.csr_array((arcs, graph._indices, graph._indptr), (len(graph),) * 2)[members]
    among = rows[:, members]
    slack = np.diff(among.indptr) - np.asarray(make_instance(graph, rule).need)[members]
    is_seed = np.isin(members, seeds)

    shown = _nearest(among, np.flatnonzero(is_seed if len(seeds) else slack < 0))
    near = rows[shown]
    others, ties = np.unique(near.indices[~np.isin(near.indices, members)], return_counts=True)
    # Those with the most ties come first. Ties are broken evenly, not in favour of low labels.
    shuffled = np.random.default_rng(0).permutation(len(others))
    others = others[np.lexsort((shuffled, -ties))[:MOST_OUTSIDERS]]
    inner, outer = among[shown][:, shown], near[:, others]
    centre = _place_members(inner)
    return Scene(
        labels=to_labels(graph, np.concatenate([members[shown], others])),
        positions=np.vstack([centre, _place_outsiders(outer.T @ centre)]),
        slack=slack[shown],
        is_seed=is_seed[shown],
        inside=np.column_stack(sparse.triu(inner).nonzero()),
        leaving=np.column_stack(outer.nonzero()) + np.array([0, len(shown)]),
        size=len(members),
        short=int((slack < 0).sum()),
        outsiders=len(np.setdiff1d(rows.indices, members)),
        edges_inside=among.nnz // 2,
        edges_leaving=rows.nnz - among.nnz,
    )


def _nearest(among: Any, starts: NDArray[np.intp]) -> Ints:
    """The members to show: breadth first from ``starts``, then from any that those do not reach."""
    chosen = dict.fromkeys(starts[:MOST_MEMBERS].tolist())
    queue, unreached = list(chosen), iter(range(among.shape[0]))
    while len(chosen) < min(MOST_MEMBERS, among.shape[0]):
        if queue:
            v = queue.pop(0)
            found = among.indices[among.indptr[v] : among.indptr[v + 1]][:MOST_MEMBERS].tolist()
        else:
            found = [next(unreached)]
        queue += [u for u in found if u not in chosen]
        chosen.update(dict.fromkeys(found))
    return np.array(list(chosen)[:MOST_MEMBERS], np.int32)


def _place_members(inner: Any) -> NDArray[np.float64]:
    from scipy.sparse.csgraph import shortest_path  # slow to import

    n = inner.shape[0]
    if n == 1:
        return np.zeros((1, 2))
    distance = shortest_path(inner.toarray(), unweighted=True)
    apart = np.isinf(distance)
    distance[apart] = distance[~apart].max() + 1  # separate parts sit side by side
    # Classical scaling starts the layout near its end. The noise parts vertices that it merges.
    centring = np.eye(n) - 1 / n
    spans, axes = np.linalg.eigh(-centring @ distance**2 @ centring / 2)
    start = axes[:, :-3:-1] * np.sqrt(np.maximum(spans[:-3:-1], 0))
    start += np.random.default_rng(0).normal(0, START_NOISE, (n, 2))
    lengths = {v: dict(enumerate(row)) for v, row in enumerate(distance)}
    layout = nx.kamada_kawai_layout(nx.empty_graph(n), lengths, dict(enumerate(start)))
    positions = np.array([layout[v] for v in range(n)])
    positions -= positions.mean(axis=0)
    positions = _spread(positions / np.hypot(*positions.T).max())
    radius = MEMBER_RADIUS * min(1, 0.3 + n / 12)  # a pair need not span the picture
    return positions * radius


def _spread(positions: NDArray[np.float64]) -> NDArray[np.float64]:
    """Push apart the points that crowd each other, within the unit disc, to make room for names."""
    room = ROOM / np.sqrt(len(positions))
    for _ in range(SPREADING_STEPS):
        offset = positions[:, None] - positions
        distance = np.maximum(np.linalg.norm(offset, axis=2, keepdims=True), 1e-9)
        positions = positions + (offset / distance * np.maximum(room - distance, 0)).sum(axis=1) / 4
        positions /= np.maximum(np.linalg.norm(positions, axis=1, keepdims=True), 1)
    return positions


def _place_outsiders(pull: NDArray[np.float64]) -> NDArray[np.float64]:
    """Points on the unit circle, each as near the direction of its pull as the others allow."""
    from scipy.optimize import linear_sum_assignment  # slow to import

    n = len(pull)
    wanted = np.arctan2(pull[:, 1], pull[:, 0])
    slots = np.linspace(0, 2 * np.pi, max(n, int(2 * np.pi / OUTSIDER_GAP)), endpoint=False)
    turn = np.angle(np.exp(1j * (wanted[:, None] - slots)))
    angles = slots[linear_sum_assignment(turn**2)[1]]
    return np.column_stack([np.cos(angles), np.sin(angles)])
