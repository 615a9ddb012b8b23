"""A cascade: who joins in which round, and who holds out."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np

from netalliance._kernels import Ints
from netalliance.alliances.linear import joining
from netalliance.io.errors import counted
from netalliance.model.graph import GraphLike, Weight
from netalliance.model.prepared import given_set, slots_of, to_labels, to_vertices
from netalliance.model.problem import Problem, pose
from netalliance.model.recall import question_of, recalls
from netalliance.model.rule import Need, Share
from netalliance.plot import choices
from netalliance.plot.canvas import (
    ALLIANCE_INCHES,
    axes,
    dot_width,
    frame,
    legend_below,
    own_limits,
    require_matplotlib,
)
from netalliance.plot.marks import DOTS, draw_names, draw_vertices
from netalliance.plot.roles import Cast, Role
from netalliance.plot.scene import make_scene
from netalliance.plot.strokes import draw_edges
from netalliance.plot.verdict import alike, standing
from netalliance.spreading.problem import NAME

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Of a graph with more vertices, only those holdouts are laid out who border on the cascade.
MOST_WHOLE = 3000


@recalls("alliance", NAME)
def cascade(
    G: GraphLike,
    nodes: Any,
    *,
    rounds: int | None = None,
    k: float | None = None,
    fraction: Share = None,
    need: Need = None,
    weight: Weight = None,
    direction: str | None = None,
    pos: Any = None,
    labels: Any = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw who joins a :func:`netalliance.cascade` in which round, and who holds out.

    Those who start it are ringed. Of a graph with over 3,000 vertices, only the holdouts who border
    on the cascade are shown, unless ``pos`` is given.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        It is not modified.
    nodes : node, iterable of nodes or Result
        Those of round 0. A :class:`netalliance.Result` spreads by its own rule, unless one is
        given. For a target set, the title then says whether it is proved best.
    rounds : int, optional
        The last round. By default it goes on until nobody joins.
    k, fraction, need : optional
        The rule, as in :func:`netalliance.solve`: at most one of them.
    weight : str or function, optional
        The edge attribute, or a function ``(u, v, data)``, by which support is counted. A heavier
        edge is drawn wider.
    direction : {None, "in", "out"}
        Whether a vertex is supported by all its neighbours, its predecessors or its successors.
        With one, arcs get arrowheads.
    pos : mapping, optional
        ``{node: (x, y)}``, as networkx's layouts return. It must cover all who join. Holdouts are
        drawn just if it covers them.
    labels : mapping, optional
        ``{node: text}``. Only these nodes are named, and ``{}`` names none.
    ax : matplotlib.axes.Axes, optional
        By default, those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    ImportError
        If matplotlib is not installed.
    NodeNotFound
        If one of ``nodes`` is not in ``G``.
    ValueError
        If ``nodes`` is empty, or ``pos`` lacks a vertex that joins.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> na.plot.cascade(nx.lollipop_graph(4, 2), [5], ax=Figure().subplots()).get_title()
    'Cascade from 1 to 2 of 6 in 1 round; 4 hold out'
    """
    require_matplotlib()
    problem = pose(G, k=k, fraction=fraction, need=need, weight=weight, direction=direction)
    graph, order = problem.graph, G if isinstance(G, nx.Graph) else problem.graph
    first = to_vertices(graph, given_set(nodes), "nodes")
    if not len(first):
        raise ValueError("nodes must hold at least one vertex")
    joined, when = joining(problem, first, rounds)
    cast = _cast(problem, joined, everyone=pos is not None or len(graph) <= MOST_WHOLE)
    places = None if pos is None else choices.by_node("pos", pos, order)
    # A kind that dominates has its outsiders laid out among the members, and not in a ring.
    everywhere = replace(problem, kind=replace(problem.kind, dominating=True))
    scene = make_scene(everywhere, cast, to_labels(graph, first), places)
    names = choices.texts(labels, order, scene.nodes)
    values = np.append(when, np.full(len(scene.nodes) - len(when), np.nan))
    ax = axes(ax, ALLIANCE_INCHES)
    with own_limits(ax):
        frame(ax, scene.positions)
        dot = dot_width(ax, scene.positions, *DOTS)
        widths = draw_edges(ax, scene, dot)
        paint = choices.Paint(np.isfinite(values), values, "round")
        diameters, marks = draw_vertices(ax, scene, dot, paint)
        draw_names(ax, scene, names, diameters / 2, labels is not None)
    title = _title(len(graph), len(scene.nodes), len(first), when)
    ax.set_title("\n".join([title, *_verdict(problem, nodes, len(joined))]), fontsize="medium")
    legend_below(ax, marks + widths)
    return ax


def _cast(problem: Problem, joined: Ints, everyone: bool) -> Cast:
    """Those who join stand for members. Nothing is asked of anybody."""
    graph = problem.graph
    near = np.arange(len(graph)) if everyone else graph._indices[slots_of(graph, joined)[0]]
    vertices = np.append(joined, np.setdiff1d(near, joined)).astype(np.int32)
    roles = np.where(np.arange(len(vertices)) < len(joined), Role.JOINED, Role.HOLDING_OUT)
    nothing, degrees = np.zeros(len(vertices)), np.diff(graph._indptr)[vertices].astype(float)
    return Cast(vertices, len(joined), roles, nothing, nothing, degrees, nothing == 0)


def _title(n: int, shown: int, start: int, when: Ints) -> str:
    size = len(when)
    reached = f"all {n:,}" if size == n else f"{size:,} of {n:,}"
    title = f"Cascade from {start:,} to {reached} in {counted(int(when[-1]), 'round')}"
    if size < n:
        title += f"; {n - size:,} hold{'s' * (n - size == 1)} out"
    return title + f", of whom {shown - size:,} shown" * (shown < n)


def _verdict(problem: Problem, nodes: Any, size: int) -> list[str]:
    """One line, or none unless ``nodes`` is a target set that is drawn under its own question."""
    asked = question_of(nodes)
    if asked is None or not alike(asked, problem.question()._replace(name=NAME)):
        return []
    if size < (reach := asked.setting["reach"]) * len(problem.graph):
        return []
    aim = f"to reach {float(100 * reach):.4g}%: " * (reach < 1)
    return [aim + standing(asked, nodes, asked.has_costs)]
