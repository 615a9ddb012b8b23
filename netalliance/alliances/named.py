"""The searches that return a bare set, one for each alliance that the literature names."""

import warnings
from collections.abc import Hashable
from typing import Any

from netalliance.alliances.find import solve
from netalliance.model.arguments import Seed
from netalliance.model.graph import Cost, GraphLike, Weight
from netalliance.model.result import Result


def strong_defensive_alliance(
    G: GraphLike,
    method: str = "auto",
    *,
    dominating: bool = False,
    weight: Weight = None,
    direction: str | None = None,
    cost: Cost = None,
    containing: Any = None,
    excluding: Any = None,
    within: Any = None,
    connected: bool = False,
    time_limit: float | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
    **options: Any,
) -> set[Hashable]:
    """A small set in which every member has at least half of its neighbours inside.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        It is not modified.
    method : {"auto", "clamp", "anneal", "local", "exact"}
        How to search. The default is a portfolio that stops at a proof.
    dominating : bool
        Whether every outsider must have a supporter inside: a *global* alliance.
    weight : str or function, optional
        The edge attribute, or a function ``(u, v, data)``, by which support is counted.
    direction : {None, "in", "out"}
        Whether a vertex is supported by all its neighbours, its predecessors or its successors.
    cost : str or mapping, optional
        A node attribute, or a value for each node. The least total is sought in place of the size.
    containing, excluding : node or iterable of nodes, optional
        Vertices that must, or must not, be members.
    within : iterable of nodes, optional
        The only vertices that may be members.
    connected : bool
        Whether the members must induce a connected graph.
    time_limit : float, optional
        Seconds to use, unless a proof comes first. Without it, graph and seed fix the answer.
    seed : int, random.Random or NumPy generator, optional
        The random state.
    n_jobs : int, optional
        Cores to use: None is one and -1 is all.
    progress : bool
        Whether to show a progress bar on standard error.
    **options
        Those of the method, as in :func:`solve`.

    Returns
    -------
    set
        A valid, inclusion-minimal alliance that fits the constraints.

    Raises
    ------
    NetworkXUnfeasible
        If no alliance fits the constraints. The other errors are those of :func:`solve`.

    Warns
    -----
    RuntimeWarning
        If ``method="exact"`` runs out of time before it has a proof.

    See Also
    --------
    solve : The same search under any rule, which also says whether the set is the smallest.

    Examples
    --------
    >>> G = nx.barbell_graph(3, 0)
    >>> sorted(na.strong_defensive_alliance(G, containing=2, excluding=[3]))
    [0, 1, 2]
    """
    return _bare_set(
        "strong_defensive_alliance", G, method, options, kind="defensive", k=0,
        dominating=dominating, weight=weight, direction=direction, cost=cost, containing=containing,
        excluding=excluding, within=within, connected=connected, time_limit=time_limit, seed=seed,
        n_jobs=n_jobs, progress=progress,
    )  # fmt: skip


def defensive_alliance(
    G: GraphLike,
    method: str = "auto",
    *,
    k: float = -1,
    dominating: bool = False,
    weight: Weight = None,
    direction: str | None = None,
    cost: Cost = None,
    containing: Any = None,
    excluding: Any = None,
    within: Any = None,
    connected: bool = False,
    time_limit: float | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
    **options: Any,
) -> set[Hashable]:
    """A small set in which every member has at least ``k`` more neighbours inside than outside.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        It is not modified.
    method : {"auto", "clamp", "anneal", "local", "exact"}
        How to search. The default is a portfolio that stops at a proof.
    k : number, default -1
        -1 is the plain defensive alliance, where a member counts itself, and 0 the strong one.
    dominating : bool
        Whether every outsider must have a supporter inside: a *global* alliance.
    weight : str or function, optional
        The edge attribute, or a function ``(u, v, data)``, by which support is counted.
    direction : {None, "in", "out"}
        Whether a vertex is supported by all its neighbours, its predecessors or its successors.
    cost : str or mapping, optional
        A node attribute, or a value for each node. The least total is sought in place of the size.
    containing, excluding : node or iterable of nodes, optional
        Vertices that must, or must not, be members.
    within : iterable of nodes, optional
        The only vertices that may be members.
    connected : bool
        Whether the members must induce a connected graph.
    time_limit : float, optional
        Seconds to use, unless a proof comes first. Without it, graph and seed fix the answer.
    seed : int, random.Random or NumPy generator, optional
        The random state.
    n_jobs : int, optional
        Cores to use: None is one and -1 is all.
    progress : bool
        Whether to show a progress bar on standard error.
    **options
        Those of the method, as in :func:`solve`.

    Returns
    -------
    set
        A valid, inclusion-minimal alliance that fits the constraints.

    Raises
    ------
    NetworkXUnfeasible
        If no alliance fits the constraints. The other errors are those of :func:`solve`.

    Warns
    -----
    RuntimeWarning
        If ``method="exact"`` runs out of time before it has a proof.

    See Also
    --------
    solve : The same search under any rule, which also says whether the set is the smallest.

    Examples
    --------
    >>> [len(na.defensive_alliance(nx.petersen_graph(), k=k)) for k in range(-3, 4)]
    [1, 2, 2, 5, 5, 10, 10]
    """
    return _bare_set(
        "defensive_alliance", G, method, options, kind="defensive", k=k,
        dominating=dominating, weight=weight, direction=direction, cost=cost, containing=containing,
        excluding=excluding, within=within, connected=connected, time_limit=time_limit, seed=seed,
        n_jobs=n_jobs, progress=progress,
    )  # fmt: skip


def offensive_alliance(
    G: GraphLike,
    method: str = "auto",
    *,
    k: float = 1,
    dominating: bool = False,
    weight: Weight = None,
    direction: str | None = None,
    cost: Cost = None,
    containing: Any = None,
    excluding: Any = None,
    within: Any = None,
    connected: bool = False,
    time_limit: float | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
    **options: Any,
) -> set[Hashable]:
    """A small set whose outside neighbours have at least ``k`` more neighbours in it than out.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        It is not modified.
    method : {"auto", "clamp", "anneal", "local", "exact"}
        How to search. The default is a portfolio that stops at a proof.
    k : number, default 1
        1 is the plain offensive alliance, and 2 the strong one.
    dominating : bool
        Whether every outsider must have a supporter inside: a *global* alliance.
    weight : str or function, optional
        The edge attribute, or a function ``(u, v, data)``, by which support is counted.
    direction : {None, "in", "out"}
        Whether a vertex is supported by all its neighbours, its predecessors or its successors.
    cost : str or mapping, optional
        A node attribute, or a value for each node. The least total is sought in place of the size.
    containing, excluding : node or iterable of nodes, optional
        Vertices that must, or must not, be members.
    within : iterable of nodes, optional
        The only vertices that may be members.
    connected : bool
        Whether the members must induce a connected graph.
    time_limit : float, optional
        Seconds to use, unless a proof comes first. Without it, graph and seed fix the answer.
    seed : int, random.Random or NumPy generator, optional
        The random state.
    n_jobs : int, optional
        Cores to use: None is one and -1 is all.
    progress : bool
        Whether to show a progress bar on standard error.
    **options
        Those of the method, as in :func:`solve`.

    Returns
    -------
    set
        A valid, inclusion-minimal alliance that fits the constraints.

    Raises
    ------
    NetworkXUnfeasible
        If no alliance fits the constraints. The other errors are those of :func:`solve`.

    Warns
    -----
    RuntimeWarning
        If ``method="exact"`` runs out of time before it has a proof.

    See Also
    --------
    solve : The same search under any rule, which also says whether the set is the smallest.

    Examples
    --------
    >>> na.offensive_alliance(nx.star_graph(6))
    {0}
    >>> len(na.offensive_alliance(nx.cycle_graph(9), dominating=True))
    5
    """
    return _bare_set(
        "offensive_alliance", G, method, options, kind="offensive", k=k,
        dominating=dominating, weight=weight, direction=direction, cost=cost, containing=containing,
        excluding=excluding, within=within, connected=connected, time_limit=time_limit, seed=seed,
        n_jobs=n_jobs, progress=progress,
    )  # fmt: skip


def powerful_alliance(
    G: GraphLike,
    method: str = "auto",
    *,
    k: float = -1,
    dominating: bool = False,
    weight: Weight = None,
    direction: str | None = None,
    cost: Cost = None,
    containing: Any = None,
    excluding: Any = None,
    within: Any = None,
    connected: bool = False,
    time_limit: float | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
    **options: Any,
) -> set[Hashable]:
    """A small set that is a defensive ``k``-alliance and an offensive ``(k + 2)``-alliance.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        It is not modified.
    method : {"auto", "clamp", "anneal", "local", "exact"}
        How to search. The default is a portfolio that stops at a proof.
    k : number, default -1
        -1 is the plain powerful alliance, and 0 the strong one.
    dominating : bool
        Whether every outsider must have a supporter inside: a *global* alliance.
    weight : str or function, optional
        The edge attribute, or a function ``(u, v, data)``, by which support is counted.
    direction : {None, "in", "out"}
        Whether a vertex is supported by all its neighbours, its predecessors or its successors.
    cost : str or mapping, optional
        A node attribute, or a value for each node. The least total is sought in place of the size.
    containing, excluding : node or iterable of nodes, optional
        Vertices that must, or must not, be members.
    within : iterable of nodes, optional
        The only vertices that may be members.
    connected : bool
        Whether the members must induce a connected graph.
    time_limit : float, optional
        Seconds to use, unless a proof comes first. Without it, graph and seed fix the answer.
    seed : int, random.Random or NumPy generator, optional
        The random state.
    n_jobs : int, optional
        Cores to use: None is one and -1 is all.
    progress : bool
        Whether to show a progress bar on standard error.
    **options
        Those of the method, as in :func:`solve`.

    Returns
    -------
    set
        A valid, inclusion-minimal alliance that fits the constraints.

    Raises
    ------
    NetworkXUnfeasible
        If no alliance fits the constraints. The other errors are those of :func:`solve`.

    Warns
    -----
    RuntimeWarning
        If ``method="exact"`` runs out of time before it has a proof.

    See Also
    --------
    solve : The same search under any rule, which also says whether the set is the smallest.

    Examples
    --------
    >>> len(na.powerful_alliance(nx.cycle_graph(9)))
    6
    """
    return _bare_set(
        "powerful_alliance", G, method, options, kind="powerful", k=k,
        dominating=dominating, weight=weight, direction=direction, cost=cost, containing=containing,
        excluding=excluding, within=within, connected=connected, time_limit=time_limit, seed=seed,
        n_jobs=n_jobs, progress=progress,
    )  # fmt: skip


def _bare_set(
    function: str, G: GraphLike, method: str, options: dict[str, Any], **arguments: Any
) -> set[Hashable]:
    for name in ("kind", "k", "fraction", "need", "initial"):
        if name in options:
            raise TypeError(f"{function}() has no option {name!r}; solve() takes it")
    if arguments["k"] is None:
        raise TypeError("k must be an integer, not None")
    result = solve(G, method, **arguments, **options)
    return members_of(result, method, "alliance", stacklevel=4)


def members_of(result: Result, method: str, what: str, stacklevel: int) -> set[Hashable]:
    """The bare set, with a warning if that hides a missing proof."""
    if method == "exact" and not result.optimal:
        costing = f", costs {result.cost}," * (result.cost != len(result.nodes))
        warnings.warn(
            f"time_limit ended the exact search without a proof: this {what} has "
            f"{len(result.nodes)} members{costing} and the lower bound is {result.lower_bound}",
            RuntimeWarning,
            stacklevel=stacklevel,
        )
    return result.nodes
