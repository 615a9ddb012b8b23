"""An alliance for every vertex, on many cores or a cluster."""

import math
import warnings
from collections.abc import Hashable
from typing import Any

import joblib
import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.budget import Budget
from netalliance._kernels.instance import Instance
from netalliance._kernels.peel import refine
from netalliance.methods import find_method
from netalliance.model import arguments
from netalliance.model.arguments import Seed
from netalliance.model.graph import Cost, GraphLike, Weight
from netalliance.model.prepared import PreparedGraph, to_labels, to_vertices
from netalliance.model.problem import feasible_core, pose
from netalliance.model.progress import bar
from netalliance.model.rule import Need, Share
from netalliance.search.state import Search

# The vertices are cut into about this many tasks, of bounded size. The cut does not depend on the
# workers, so neither do the answers.
TASKS, SMALLEST_TASK, LARGEST_TASK = 128, 2, 500
# Without a time limit, the vertices share the work of this many single queries, since each answer
# serves its other members too. But each gets at least this share of one.
FULL_QUERIES, LEAST_EFFORT = 30, 0.15


def alliances_by_vertex(
    G: GraphLike,
    nodes: Any = None,
    *,
    method: str = "auto",
    k: int | None = None,
    fraction: Share = None,
    need: Need = None,
    weight: Weight = None,
    direction: str | None = None,
    cost: Cost = None,
    excluding: Any = None,
    time_limit: float | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
    **options: Any,
) -> dict[Hashable, set[Hashable]]:
    """A small alliance around each vertex.

    The graph is converted once, and an alliance found for one vertex is a start for its other
    members and their neighbours. Each vertex therefore gets less work than a single query.

    Parameters
    ----------
    G : networkx graph, SciPy sparse matrix or PreparedGraph
    nodes : node or iterable of nodes, optional
        The vertices to ask about. By default, all.
    time_limit : float, optional
        Seconds for each vertex. Without it, graph, ``nodes`` and seed fix the answers, whatever
        the number of workers.
    n_jobs : int, optional
        Passed to joblib, whose active backend does the work. Within
        ``joblib.parallel_config(backend="dask")`` that is a cluster.
    method, k, fraction, need, excluding, seed, progress, **options
        As in :func:`solve`.

    Returns
    -------
    dict
        ``{node: set}``, each set valid and minimal among the alliances that hold its node. A vertex
        that is in no alliance, under a strict rule or through ``excluding``, is left out.

    Raises
    ------
    NetworkXUnfeasible
        If the graph has no alliance at all. The other errors are those of :func:`solve`.
    KeyboardInterrupt
        On Ctrl-C. The exception's ``result`` holds the answers so far.

    Examples
    --------
    >>> found = na.alliances_by_vertex(nx.barbell_graph(4, 2), seed=0)
    >>> {node: len(members) for node, members in found.items()}
    {0: 3, 1: 3, 2: 3, 3: 3, 4: 2, 5: 2, 6: 3, 7: 3, 8: 3, 9: 3}
    """
    if "containing" in options:
        raise TypeError("alliances_by_vertex() has no option 'containing'; pass them as nodes")
    find_method(method, options)
    seconds, state = arguments.seconds(time_limit), arguments.draw_seed(seed)
    arguments.workers(n_jobs)
    problem = pose(G, k, fraction, need, weight, direction, cost)
    graph, whole = problem.graph, problem.instance(excluding=excluding)
    asked = None if nodes is None else to_vertices(graph, nodes, "nodes")
    core = feasible_core(whole)
    wanted = np.arange(core.n, dtype=np.int32) if asked is None else core.locate(asked)
    effort = min(1.0, max(LEAST_EFFORT, FULL_QUERIES / max(1, len(wanted))))
    # Plain arrays are what joblib maps into memory, and what its Dask backend sends only once.
    arrays = core.parts
    parts = _neighbourly_parts(core, wanted)
    tasks = (
        joblib.delayed(_solve_part)(arrays, part, method, options, state, seconds, effort)
        for part in parts
    )
    known = _Known(Instance(*arrays))
    answers: dict[int, Ints] = {}
    unproved = []
    try:
        with bar(progress, "vertices", len(wanted)) as shown:
            for solved in joblib.Parallel(n_jobs, return_as="generator", batch_size=1)(tasks):
                for v, members, proved in solved:
                    answers[v] = members
                    known.add(members)
                    if not proved:
                        unproved.append(v)
                shown.update(len(solved))
        for v in unproved:
            other = known.around(v)
            if other is not None and len(other) < len(answers[v]):
                answers[v] = other
    except KeyboardInterrupt as interrupt:
        interrupt.result = _labelled(graph, core, answers)  # type: ignore[attr-defined]
        raise
    if method == "exact" and unproved:
        message = f"time_limit ended the exact search without a proof for {len(unproved)} vertices"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return _labelled(graph, core, answers)


class _Known:
    """The smallest alliance seen so far that holds each vertex."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._size = np.full(instance.n, instance.n + 1)
        self._which = np.full(instance.n, -1)
        self._alliances: list[Ints] = []

    def add(self, members: Ints) -> None:
        helped = members[self._size[members] > len(members)]
        if len(helped):
            self._size[helped], self._which[helped] = len(members), len(self._alliances)
            self._alliances.append(members)

    def around(self, v: int) -> Ints | None:
        """A minimal alliance around v: from its own, or by joining those of enough neighbours."""
        instance = self._instance
        neighbours = instance.indices[instance.indptr[v] : instance.indptr[v + 1]]
        allies = neighbours[np.argsort(self._size[neighbours], kind="stable")[: instance.need[v]]]
        seeded, found = instance.with_seeds([v]), []
        for sources in (self._which[[v]], np.unique(self._which[allies])):
            if np.all(sources >= 0):
                joined = np.concatenate([seeded.seeds, *(self._alliances[i] for i in sources)])
                alliance = seeded.induced(np.unique(joined))
                found.append(alliance.lift(refine(alliance, v, Budget())))
        return min(found, key=len, default=None)


def _neighbourly_parts(core: Instance, wanted: Ints) -> list[Ints]:
    """Cut the vertices into tasks, keeping neighbours together so that they share answers."""
    from scipy.sparse import csgraph, csr_array  # csgraph is slow to import

    if not len(wanted):
        return []
    adjacency = csr_array(
        (np.ones(len(core.indices), bool), core.indices, core.indptr), (core.n,) * 2
    )
    order = csgraph.reverse_cuthill_mckee(adjacency.copy(), symmetric_mode=True)
    order = order[np.isin(order, wanted)].astype(np.int32)
    size = min(LARGEST_TASK, max(SMALLEST_TASK, len(order) // TASKS))
    return np.array_split(order, math.ceil(len(order) / size))


def _solve_part(
    arrays: tuple[Any, ...],
    part: Ints,
    method: str,
    options: dict[str, Any],
    seed: int,
    seconds: float,
    effort: float,
) -> list[tuple[int, Ints, bool]]:
    """For each vertex of a part: itself, its alliance, and whether that is proved smallest."""
    instance = Instance(*arrays)
    run, known, solved = find_method(method, options), _Known(instance), []
    for v in part.tolist():
        search = Search(instance.with_seeds([v]), seed + v, seconds, effort=effort)
        search.keep(known.around(v), "initial")
        run(search, **options)
        assert search.best is not None
        known.add(search.best)
        solved.append((v, search.best, search.proved))
    return solved


def _labelled(
    graph: PreparedGraph, core: Instance, answers: dict[int, Ints]
) -> dict[Hashable, set[Hashable]]:
    vertices = np.array(sorted(answers), np.int32)
    sets = (set(to_labels(graph, core.lift(answers[v]))) for v in vertices.tolist())
    return dict(zip(to_labels(graph, core.lift(vertices)), sets, strict=True))
