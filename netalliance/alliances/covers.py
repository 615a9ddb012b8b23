"""Dominating sets and vertex covers, by name."""

import time
from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

from netalliance.alliances.call import Call
from netalliance.alliances.named import members_of
from netalliance.covering.reach import make_reach
from netalliance.covering.rows import COVERING, Covering, Domination, VertexCover, demands, lacks
from netalliance.methods import find_method
from netalliance.model import arguments
from netalliance.model.arguments import Seed
from netalliance.model.graph import Cost, GraphLike, Weight, convert, costs_of
from netalliance.model.kinds import flag
from netalliance.model.prepared import given_set, to_labels, to_vertices
from netalliance.model.recall import recalls
from netalliance.model.result import Improvement, Result
from netalliance.model.rule import Need

Function = TypeVar("Function", bound=Callable[..., Any])


def _refuses_weight(function: Function) -> Function:
    """networkx calls a vertex's cost its weight, so that keyword gets advice."""

    @wraps(function)
    def refusing(*given: Any, **named: Any) -> Any:
        if "weight" in named:
            raise TypeError(
                f"{function.__name__}() takes no weight; give what each vertex costs as cost="
            )
        return function(*given, **named)

    return cast(Function, refusing)


@_refuses_weight
def dominating_set(
    G: GraphLike,
    method: str = "auto",
    *,
    need: Need = 1,
    total: bool = False,
    radius: float = 1,
    distance: Weight = None,
    targets: Any = None,
    connected: bool = False,
    direction: str | None = None,
    cost: Cost = None,
    containing: Any = None,
    excluding: Any = None,
    within: Any = None,
    initial: Any = None,
    time_limit: float | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
    full_output: bool = False,
) -> Any:
    """A small set that covers every other vertex.

    A member *covers* every other vertex within ``radius`` of it, by default its neighbours.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        It is not modified. Self-loops do not count.
    method : {"auto", "exact"}
        A search that proves what it soon can, or one that ends only with a proof.
    need : int, mapping or str
        How many members must cover each target. Each can have its own, from a mapping or a node
        attribute. 0 asks nothing.
    total : bool
        Whether members must be covered too, by other members.
    radius : number
        How far a member covers: in hops, or in ``distance``.
    distance : str or function, optional
        The edge attribute that holds lengths, which is 1 where it is missing and may be 0, or a
        function ``(u, v, data)``. For a matrix, ``"weight"`` takes the entries.
    targets : node or iterable of nodes, optional
        The vertices to cover. By default, all.
    connected : bool
        Whether the members must induce a connected graph, with direction ignored.
    direction : {None, "in", "out"}
        Whether a vertex is covered from its predecessors or its successors. None is ``"in"`` for a
        directed networkx graph, as in ``nx.is_dominating_set``, and ignores a matrix's direction.
    cost : str or mapping, optional
        A node attribute, or a mapping that covers every node. The least total cost is sought in
        place of the least size.
    containing, excluding : node or iterable of nodes, optional
        Vertices that must, or must not, be members.
    within : iterable of nodes, optional
        The only vertices that may be members.
    initial : iterable of nodes or Result, optional
        An answer to start from. The result costs no more.
    time_limit : float, optional
        Seconds to use, unless a proof comes first. Without it the work is counted, and graph and
        seed fix the answer.
    seed : int, random.Random or NumPy generator, optional
        The random state.
    n_jobs : int, optional
        Cores to use: None is one and -1 is all.
    progress : bool
        Whether to show a progress bar on standard error.
    full_output : bool
        Whether to return a ``Result``, which has a lower bound and knows its question.

    Returns
    -------
    set or Result
        The members, who are inclusion-minimal. There are none if nothing needs covering.

    Raises
    ------
    NetworkXUnfeasible
        If there is no such set. The message names a vertex that cannot be served.
    ValueError
        For a bad argument, or a radius whose balls would not fit in memory.
    KeyboardInterrupt
        On Ctrl-C. If an answer was found by then, the exception's ``result`` holds it.

    Examples
    --------
    >>> G = nx.path_graph(9)
    >>> sorted(na.dominating_set(G))
    [1, 4, 7]
    >>> na.dominating_set(G, radius=4)
    {4}
    >>> result = na.dominating_set(nx.les_miserables_graph(), need=2, full_output=True)
    >>> len(result), result.optimal
    (33, True)
    """
    call = _call(method, seed, time_limit, n_jobs, progress)
    total, full_output = flag("total", total), flag("full_output", full_output)
    reach = make_reach(G, radius, distance, direction)
    graph = reach.graph
    if targets is not None:  # it may be an iterator, and the result keeps it
        targets = to_labels(graph, to_vertices(graph, targets, "targets"))
    vertices, needs, need = demands(G, graph, need, targets)
    asked = {
        "need": need,
        "total": total,
        "radius": radius,
        "distance": distance,
        "targets": targets,
    }
    costs = costs_of(G, graph, cost)
    problem = Domination(graph, COVERING, costs, asked, reach, vertices, needs, total)
    result = _answer(call, problem, initial, containing, excluding, within, connected)
    return result if full_output else members_of(result, method, "set", stacklevel=4)


@_refuses_weight
@recalls("dominating set")
def undominated(
    G: GraphLike,
    nodes: Any,
    *,
    need: Need = 1,
    total: bool = False,
    radius: float = 1,
    distance: Weight = None,
    targets: Any = None,
    direction: str | None = None,
) -> dict[Hashable, int]:
    """The targets that too few members cover, each with how many more it needs.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        The graph.
    nodes : iterable of nodes or Result
        The members. A result of :func:`dominating_set` brings the arguments that are left out.
    need, total, radius, distance, targets, direction
        As for :func:`dominating_set`.

    Returns
    -------
    dict
        It is empty just when the set dominates.

    Examples
    --------
    >>> G = nx.path_graph(5)
    >>> na.undominated(G, [1])
    {3: 1, 4: 1}
    >>> na.undominated(G, [1, 3], need=2)
    {0: 1, 4: 1}
    """
    total, reach = flag("total", total), make_reach(G, radius, distance, direction)
    members = to_vertices(reach.graph, given_set(nodes), "nodes")
    vertices, needs, _ = demands(G, reach.graph, need, targets)
    lacking = lacks(reach, members, vertices, needs, total)
    short = np.flatnonzero(lacking)
    return dict(zip(to_labels(reach.graph, vertices[short]), lacking[short].tolist(), strict=True))


@_refuses_weight
def vertex_cover(
    G: GraphLike,
    method: str = "auto",
    *,
    cost: Cost = None,
    containing: Any = None,
    excluding: Any = None,
    within: Any = None,
    initial: Any = None,
    time_limit: float | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
    full_output: bool = False,
) -> Any:
    """A small set that holds an end of every edge. The other vertices are a large independent set.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        It is not modified. Direction is ignored, and a self-loop forces its vertex.
    method : {"auto", "exact"}
        A search that proves what it soon can, or one that ends only with a proof.
    cost, containing, excluding, within, initial, time_limit, seed, n_jobs, progress, full_output
        As for :func:`dominating_set`.

    Returns
    -------
    set or Result
        The members, who are inclusion-minimal. There are none if there is no edge.

    Raises
    ------
    NetworkXUnfeasible
        If both ends of an edge are left out. The message names them.
    KeyboardInterrupt
        On Ctrl-C. If an answer was found by then, the exception's ``result`` holds it.

    Examples
    --------
    >>> sorted(na.vertex_cover(nx.path_graph(5)))
    [1, 3]
    >>> result = na.vertex_cover(nx.karate_club_graph(), full_output=True)
    >>> len(result), result.optimal
    (14, True)
    """
    call = _call(method, seed, time_limit, n_jobs, progress)
    full_output, graph = flag("full_output", full_output), convert(G)
    problem = VertexCover(graph, COVERING, costs_of(G, graph, cost), {})
    result = _answer(call, problem, initial, containing, excluding, within)
    return result if full_output else members_of(result, method, "cover", stacklevel=4)


def _call(method: str, seed: Seed, time_limit: Any, n_jobs: Any, progress: bool) -> Call:
    started = time.perf_counter()
    run = find_method(arguments.choice("method", method, ("auto", "exact")), {})
    seconds, workers = arguments.seconds(time_limit), arguments.workers(n_jobs)
    return Call(run, method, arguments.draw_seed(seed), seconds, workers, started, progress)


def _answer(call: Call, problem: Covering, initial: Any, *constraints: Any) -> Result:
    """Unlike an alliance, a cover may be empty, so without rows there may be nothing to search."""
    graph, instance = problem.graph, None
    if len(graph):
        instance = problem.instance(*constraints)
        if len(instance.seeds):
            return call.answer(problem, instance, initial)
    for name, nodes in (("containing", constraints[0]), ("initial", initial)):
        to_vertices(graph, nodes, name)  # which refuses a node that is not in the graph
    seconds = time.perf_counter() - call.started
    history = (Improvement(seconds, 0, "exact"),)
    return Result(set(), 0, "exact", seconds, history, 0, problem.question(instance))
