"""The public search: check the arguments, dispatch, and map back to labels."""

import time
from functools import partial
from typing import Any

from netalliance.alliances.call import Call
from netalliance.methods import find_method
from netalliance.model import arguments
from netalliance.model.arguments import Seed
from netalliance.model.graph import Cost, GraphLike, Weight
from netalliance.model.problem import pose
from netalliance.model.result import Result
from netalliance.model.rule import Need, Share


def solve(
    G: GraphLike,
    method: str = "auto",
    *,
    kind: str = "defensive",
    dominating: bool = False,
    k: float | None = None,
    fraction: Share = None,
    need: Need = None,
    weight: Weight = None,
    direction: str | None = None,
    cost: Cost = None,
    containing: Any = None,
    excluding: Any = None,
    within: Any = None,
    connected: bool = False,
    initial: Any = None,
    time_limit: float | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
    **options: Any,
) -> Result:
    """Find a small alliance under any rule, with a lower bound on the smallest.

    An alliance is a non-empty set in which every member has at least its *need* of support
    inside. By default a vertex of degree ``d`` needs ``ceil(d / 2)``.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        It is not modified. Self-loops are ignored, and so are direction, weights and parallel
        edges unless asked for.
    method : {"auto", "clamp", "anneal", "local", "exact"}
        A portfolio; Clamp-Alliance [1]_; simulated annealing; search outward from seed vertices;
        or a search that ends only with a proof.
    kind : {"defensive", "offensive", "powerful"}
        Who must have their need inside: the members; the *boundary*, which is the outsiders with a
        supporter inside; or both. With no rule given it is the strong one of that kind: ``k=0``,
        or ``k=2`` if offensive. In a powerful alliance the boundary's ``k`` is 2 more than the
        members'. With weights, the last two kinds need a rule.
    dominating : bool
        Whether every outsider must be in the boundary. The literature calls this *global*.
    k : number, optional
        A member needs ``inside >= outside + k``. Give at most one of ``k``, ``fraction`` and
        ``need``. Without weights, ``k`` and ``need`` are integers.
    fraction : number, mapping or str, optional
        A member needs ``inside >= fraction * total``. Each node can have its own, from a mapping
        or a node attribute.
    need : number, mapping or str, optional
        A member needs ``inside >= need``, likewise.
    weight : str or function, optional
        An edge attribute, which counts as 1 where it is missing, or a function ``(u, v, data)``.
        The function gets the data of each parallel edge in turn, and on an undirected graph must
        give the same from both ends. For a matrix, ``"weight"`` takes the entries. Parallel edges
        add up, as do opposite arcs if there is no ``direction``. Whole weights are compared
        exactly; with others a member may lack what rounding explains, about 1e-14 of its need.
    direction : {None, "in", "out"}
        Whether a vertex is supported by all its neighbours, its predecessors or its successors.
    cost : str or mapping, optional
        A node attribute, or a mapping that covers every node. The least total cost is sought in
        place of the least size.
    containing, excluding : node or iterable of nodes, optional
        Vertices that must, or must not, be members.
    within : iterable of nodes, optional
        The only vertices that may be members. Their needs still come from the whole graph.
    connected : bool
        Whether the members must induce a connected graph, with direction ignored. The answer is
        then minimal, and the bound holds, among such alliances. A defensive alliance that does not
        dominate is connected anyway, unless it is around several vertices.
    initial : iterable of nodes or Result, optional
        An alliance that fits the constraints, to start from. The answer costs no more.
    time_limit : float, optional
        Seconds to use, unless a proof comes first. Without it the work is counted, and graph and
        seed fix the answer.
    seed : int, random.Random or NumPy generator, optional
        The random state. Seed *vertices* go in ``containing``.
    n_jobs : int, optional
        Cores to use: None is one and -1 is all.
    progress : bool
        Whether to show a progress bar on standard error.
    **options
        For ``"clamp"``: ``density``, ``eta``, ``sweeps``, ``damping`` and ``backtrack``.
        For ``"anneal"``: ``betas``, ``sweeps`` and ``moves``.

    Returns
    -------
    Result

    Raises
    ------
    NodeNotFound
        If a constraint names a node that is not in ``G``.
    NetworkXPointlessConcept
        If ``G`` has no vertices.
    NetworkXUnfeasible
        If no alliance fits the rule and the constraints. The message names a vertex that cannot
        be kept, or two that cannot be joined.
    TypeError, ValueError
        For a bad argument, or an option that the method does not know.
    KeyboardInterrupt
        On Ctrl-C. If an alliance was found by then, the exception's ``result`` holds it.

    Examples
    --------
    >>> result = na.solve(nx.les_miserables_graph(), containing="Javert", seed=0)
    >>> len(result.nodes), result.optimal
    (14, True)

    The smallest 3-core:

    >>> len(na.solve(nx.karate_club_graph(), need=3).nodes)
    4

    Counted by the scenes that they share, Javert needs other allies:

    >>> G = nx.les_miserables_graph()
    >>> len(na.solve(G, containing="Javert", weight="weight").nodes)
    7

    References
    ----------
    .. [1] Y.-Z. Xu, C. H. Yeung, H.-J. Zhou and D. Saad, "Entropy Inflection and Invisible
       Low-Energy States: Defensive Alliance Example", Physical Review Letters, 2018.
    """
    started = time.perf_counter()
    run = find_method(method, options)
    seconds, workers = arguments.seconds(time_limit), arguments.workers(n_jobs)
    state = arguments.draw_seed(seed)
    problem = pose(
        G, kind=kind, dominating=dominating, k=k, fraction=fraction, need=need, weight=weight,
        direction=direction, cost=cost,
    )  # fmt: skip
    instance = problem.instance(containing, excluding, within, connected)
    call = Call(partial(run, **options), method, state, seconds, workers, started, progress)
    return call.answer(problem, instance, initial)
