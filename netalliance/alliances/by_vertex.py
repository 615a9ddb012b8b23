"""The searches for one vertex after another: the best alliance with each, and without each."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from netalliance._kernels.core.budget import Budget
from netalliance.alliances.batch import Batch, Settings
from netalliance.alliances.ledger import Ledger
from netalliance.methods import find_method, reusable_options
from netalliance.model import arguments
from netalliance.model.arguments import Seed
from netalliance.model.cores import as_whole, checked_alliance, feasible_core, with_essential
from netalliance.model.graph import Cost, GraphLike, Weight
from netalliance.model.kinds import flag
from netalliance.model.prepared import given_set, to_labels, to_vertices
from netalliance.model.problem import pose
from netalliance.model.result import Result
from netalliance.model.rule import Need, Share
from netalliance.search.known import KnownAround, KnownWithout
from netalliance.search.state import Search


def alliances_by_vertex(
    G: GraphLike,
    nodes: Any = None,
    *,
    method: str = "auto",
    kind: str = "defensive",
    dominating: bool = False,
    k: float | None = None,
    fraction: Share = None,
    need: Need = None,
    weight: Weight = None,
    direction: str | None = None,
    cost: Cost = None,
    excluding: Any = None,
    within: Any = None,
    time_limit: float | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
    full_output: bool = False,
    **options: Any,
) -> dict[Hashable, Any]:
    """A small alliance around each vertex.

    The graph is converted once, and an alliance found for one vertex is a start for its other
    members and their neighbours. Except with ``"anneal"`` or a time limit, each vertex therefore
    gets less work than a single query.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        It is not modified.
    nodes : node or iterable of nodes, optional
        The vertices to ask about. By default, all.
    method : {"auto", "clamp", "anneal", "local", "exact"}
        How to search, as in :func:`solve`.
    kind : {"defensive", "offensive", "powerful"}
        Who must have their need inside: the members, the outsiders whom they support, or both.
    dominating : bool
        Whether every outsider must have a supporter inside.
    k, fraction, need : optional
        The rule, as in :func:`solve`: at most one of them. By default the kind's strong one.
    weight : str or function, optional
        The edge attribute, or a function ``(u, v, data)``, by which support is counted.
    direction : {None, "in", "out"}
        Whether a vertex is supported by all its neighbours, its predecessors or its successors.
    cost : str or mapping, optional
        A node attribute, or a value for each node. The least total is sought in place of the size.
    excluding : node or iterable of nodes, optional
        Vertices that must not be members.
    within : iterable of nodes, optional
        The only vertices that may be members.
    time_limit : float, optional
        Seconds for each vertex. Without it, graph, ``nodes`` and seed fix the answers, whatever
        the number of workers.
    seed : int, random.Random or NumPy generator, optional
        The random state.
    n_jobs : int, optional
        Passed to joblib, whose active backend does the work. Within
        ``joblib.parallel_config(backend="dask")`` that is a cluster.
    progress : bool
        Whether to show a progress bar on standard error.
    full_output : bool
        Whether each vertex gets a :class:`Result`, with its bound, in place of a bare set.
    **options
        Those of the method, as in :func:`solve`.

    Returns
    -------
    dict
        ``{node: set}`` or ``{node: Result}``, each valid and minimal among the alliances that hold
        its node. A vertex that is in no alliance, under a strict rule or through the constraints,
        is left out.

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
    options, full_output = reusable_options(method, options), flag("full_output", full_output)
    settings = Settings(method, options, arguments.draw_seed(seed), arguments.seconds(time_limit))
    arguments.workers(n_jobs)
    problem = pose(
        G, kind=kind, dominating=dominating, k=k, fraction=fraction, need=need, weight=weight,
        direction=direction, cost=cost,
    )  # fmt: skip
    graph, ledger = problem.graph, Ledger(problem, problem.instance(None, excluding, within))
    asked = None if nodes is None else to_vertices(graph, nodes, "nodes")
    # The seeds of a dominating alliance would leave out those who support nobody.
    core = feasible_core(ledger.instance, graph, unpruned=True)
    wanted = np.arange(core.real, dtype=np.int32) if asked is None else core.locate(asked)
    batch = Batch(KnownAround(as_whole(core)), wanted, settings)

    def labelled() -> dict[Hashable, Any]:
        found = sorted((v, answer) for v, answer in batch.answers.items() if answer)
        keys = to_labels(graph, core.lift(np.array([v for v, _ in found], np.int32)))
        answers = zip(keys, (answer for _, answer in found), strict=True)
        if full_output:
            return {v: ledger.result(core, x, ledger.question.around(v)) for v, x in answers}
        return {v: ledger.nodes(core, x.best) for v, x in answers}

    try:
        batch.run(n_jobs, progress)
    except KeyboardInterrupt as interrupt:
        interrupt.result = labelled()  # type: ignore[attr-defined]
        raise
    if not full_output:
        batch.warn_of_unproved()
    return labelled()


def alliances_without(
    G: GraphLike,
    nodes: Any,
    *,
    method: str = "auto",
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
) -> dict[Hashable, Result | None]:
    """For each member of an alliance, the best alliance without it.

    A member is *essential* if it gets None, or a bound above the cost of ``nodes``: then no
    alliance as good can do without it. Costs that are not whole must differ by more than one part
    in 10⁹. The others' results are the alternatives. An answer found for one member serves all whom
    it lacks, so by default the whole takes as long as a few single queries.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        It is not modified.
    nodes : iterable of nodes or Result
        An alliance that fits the constraints.
    method : {"auto", "clamp", "anneal", "local", "exact"}
        How to search, as in :func:`solve`.
    kind : {"defensive", "offensive", "powerful"}
        Who must have their need inside: the members, the outsiders whom they support, or both.
    dominating : bool
        Whether every outsider must have a supporter inside.
    k, fraction, need : optional
        The rule, as in :func:`solve`: at most one of them. By default the kind's strong one.
    weight : str or function, optional
        The edge attribute, or a function ``(u, v, data)``, by which support is counted.
    direction : {None, "in", "out"}
        Whether a vertex is supported by all its neighbours, its predecessors or its successors.
    cost : str or mapping, optional
        A node attribute, or a value for each node. The least total is sought in place of the size.
    containing, excluding : node or iterable of nodes, optional
        Vertices that must, or must not, be members. Give those that ``nodes`` was found with.
    within : iterable of nodes, optional
        The only vertices that may be members.
    connected : bool
        Whether the members must induce a connected graph.
    initial : iterable of nodes or Result, optional
        Another such alliance. Whoever it lacks gets an answer that costs no more.
    time_limit : float, optional
        Seconds for each vertex. Without it, graph, ``nodes`` and seed fix the answers, whatever
        the number of workers.
    seed : int, random.Random or NumPy generator, optional
        The random state.
    n_jobs : int, optional
        Passed to joblib, whose active backend does the work. Within
        ``joblib.parallel_config(backend="dask")`` that is a cluster.
    progress : bool
        Whether to show a progress bar on standard error.
    **options
        Those of the method, as in :func:`solve`.

    Returns
    -------
    dict
        ``{member: Result}`` for each member that is not in ``containing``, with None in place of
        the result if every alliance holds that member.

    Raises
    ------
    ValueError
        If ``nodes`` is not an alliance that fits. The other errors are those of :func:`solve`.
    KeyboardInterrupt
        On Ctrl-C. The exception's ``result`` holds the answers so far.

    Examples
    --------
    >>> G = nx.les_miserables_graph()
    >>> best = na.solve(G, containing="Javert", seed=0)
    >>> others = na.alliances_without(G, best, containing="Javert", seed=0)
    >>> essential = [v for v, x in others.items() if x is None or x.lower_bound > best.cost]
    >>> len(others), len(essential)
    (13, 10)
    """
    options = reusable_options(method, options)
    state, seconds = arguments.draw_seed(seed), arguments.seconds(time_limit)
    workers = arguments.workers(n_jobs)
    problem = pose(
        G, kind=kind, dominating=dominating, k=k, fraction=fraction, need=need, weight=weight,
        direction=direction, cost=cost,
    )  # fmt: skip
    problem.refuse_connection(connected, "alliances_without")
    ledger = Ledger(problem, problem.instance(containing, excluding, within, connected))
    graph, whole = problem.graph, ledger.instance
    given = [checked_alliance(graph, whole, given_set(nodes), "nodes")]
    given += [] if initial is None else [checked_alliance(graph, whole, initial, "initial")]
    members = np.setdiff1d(whole.without_witnesses(given[0]), whole.seeds)
    core = feasible_core(whole, graph, unpruned=True)
    instance, starts = as_whole(core), [core.locate(start) for start in given]

    def labelled() -> dict[Hashable, Result | None]:
        found = sorted(answers.items())
        keys = to_labels(graph, core.lift(np.array([v for v, _ in found], np.int32)))
        question = ledger.question._replace(is_restricted=True)  # each excludes a member
        results = (x and ledger.result(core, x, question) for _, x in found)
        return dict(zip(keys, results, strict=True))

    answers: dict[int, Any] = {}
    try:
        held = core.lift(with_essential(instance, Budget()).seeds)
        answers.update(dict.fromkeys(core.locate(np.intersect1d(members, held)).tolist()))
        members = np.setdiff1d(members, held)
        if len(members):  # the query that excludes nobody gives a bound for all the others
            search = Search(instance, state, seconds, workers=workers, peeled=True)
            search.offer(instance, starts[0], "initial")
            find_method(method, options)(search, **options)
            known = KnownWithout(instance, [*starts, search.findings().best])
            settings = Settings(method, options, state, seconds, search.lower_bound)
            batch = Batch(known, core.locate(members), settings)
            batch.answers = answers
            batch.run(n_jobs, progress)
    except KeyboardInterrupt as interrupt:
        interrupt.result = labelled()  # type: ignore[attr-defined]
        raise
    return labelled()
