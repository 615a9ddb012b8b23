"""The public search for target sets."""

import time
import warnings
from functools import partial
from typing import Any

from netalliance.alliances.call import Call
from netalliance.alliances.ledger import Ledger
from netalliance.alliances.named import members_of
from netalliance.model import arguments
from netalliance.model.arguments import Seed
from netalliance.model.graph import Cost, GraphLike, Weight
from netalliance.model.kinds import flag
from netalliance.model.prepared import to_vertices
from netalliance.model.problem import pose
from netalliance.model.result import Improvement, Result
from netalliance.model.rule import Need, Share, exact_share
from netalliance.search.state import Search
from netalliance.spreading import rounds
from netalliance.spreading.opening import Unpruned
from netalliance.spreading.problem import NAME, Spreading

METHODS = ("auto", "exact")


def target_set(
    G: GraphLike,
    method: str = "auto",
    *,
    reach: float = 1.0,
    k: float | None = None,
    fraction: Share = None,
    need: Need = None,
    weight: Weight = None,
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
    """A small set whose :func:`cascade` reaches everyone, or a share of everyone.

    In a cascade, each vertex joins once it has its need, and at least one supporter, among those
    who have joined. This is *target set selection*, and the answer is also called a minimal
    contagious set.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        It is not modified. Self-loops are ignored, and so are direction, weights and parallel
        edges unless asked for.
    method : {"auto", "exact"}
        A search that proves what it soon can, or one that ends only with a proof. That is in reach
        for graphs of some dozens of vertices, and for larger ones that fall apart into such.
    reach : number, default 1
        The share of the vertices that must join, members included.
    k, fraction, need : optional
        The rule, as in :func:`solve`: at most one of them. By default a vertex needs half.
    weight : str or function, optional
        The edge attribute, or a function ``(u, v, data)``, by which support is counted.
    direction : {None, "in", "out"}
        Whether a vertex is supported by all its neighbours, its predecessors or its successors.
    cost : str or mapping, optional
        A node attribute, or a mapping that covers every node. The least total cost is sought in
        place of the least size.
    containing, excluding : node or iterable of nodes, optional
        Vertices that must, or must not, be members. The excluded can still join the cascade.
    within : iterable of nodes, optional
        The only vertices that may be members.
    initial : iterable of nodes or Result, optional
        A target set that fits the constraints, to start from. The answer costs no more.
    time_limit : float, optional
        Seconds to use, unless a proof comes first. Without it the work is counted, and graph and
        seed fix the answer.
    seed : int, random.Random or NumPy generator, optional
        The random state. Vertices to start with go in ``containing``.
    n_jobs : int, optional
        Cores to use: None is one and -1 is all.
    progress : bool
        Whether to show a progress bar on standard error.
    full_output : bool
        Whether to return a :class:`Result`, with a lower bound, in place of the bare set.

    Returns
    -------
    set or Result
        The members. They are inclusion-minimal: only those of ``containing`` can be spared.
        On a huge graph the search may end before that is so, with a ``RuntimeWarning``.

    Raises
    ------
    NodeNotFound
        If a constraint names a node that is not in ``G``.
    NetworkXUnfeasible
        If the constraints leave no target set. The message names a vertex that cannot be reached.
    KeyboardInterrupt
        On Ctrl-C. If an answer was found by then, the exception's ``result`` holds it.

    Examples
    --------
    >>> G = nx.karate_club_graph()
    >>> result = na.target_set(G, full_output=True)
    >>> len(result), result.optimal, len(na.cascade(G, result))
    (3, True, 34)

    One leader is enough for a third of the club:

    >>> len(na.target_set(G, reach=1 / 3))
    1
    """
    started = time.perf_counter()
    exact = arguments.choice("method", method, METHODS) == "exact"
    seconds, workers = arguments.seconds(time_limit), arguments.workers(n_jobs)
    state, share = arguments.draw_seed(seed), exact_share("reach", reach)
    full_output = flag("full_output", full_output)
    posed = pose(
        G, k=k, fraction=fraction, need=need, weight=weight, direction=direction, cost=cost
    )
    problem = Spreading(posed.graph, posed.kind, posed.costs, posed.asked, share)
    if len(problem.graph):
        ledger = Ledger(problem, problem.instance(containing, excluding, within))
        whole = problem.task(ledger.instance)
        start = None if initial is None else problem.start(whole, initial)
        run = partial(_run, whole=whole, initial=start, exact=exact)
        result = Call(run, method, state, seconds, workers, started, progress).of_whole(ledger)
    else:
        given = {"containing": containing, "excluding": excluding, "within": within}
        for name, nodes in (given | {"initial": initial}).items():
            to_vertices(problem.graph, nodes, name)  # which refuses any node
        step = Improvement(time.perf_counter() - started, 0, "exact")
        result = Result(set(), 0, step.method, step.seconds, (step,), 0, problem.question())
    return result if full_output else members_of(result, method, NAME, stacklevel=3)


def _run(search: Search, **arguments: Any) -> None:
    try:
        rounds.run(search, **arguments)
    except Unpruned:
        message = "this target set may have spare members: a long time_limit would drop them"
        warnings.warn(message, RuntimeWarning, stacklevel=5)
