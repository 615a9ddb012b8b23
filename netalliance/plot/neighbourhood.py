"""An alliance among its neighbours."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np

from netalliance.model.graph import Cost, GraphLike, Weight
from netalliance.model.problem import Problem, pose
from netalliance.model.recall import question_of, recalls
from netalliance.model.rule import Need, Share
from netalliance.plot import choices, covers
from netalliance.plot.canvas import (
    ALLIANCE_INCHES,
    DIM,
    PLAIN,
    axes,
    directions,
    dot_width,
    frame,
    legend_below,
    own_limits,
    require_matplotlib,
    tone,
)
from netalliance.plot.marks import DOTS, draw_names, draw_vertices
from netalliance.plot.roles import Cast, Role, headline, make_cast
from netalliance.plot.scene import Scene, make_scene
from netalliance.plot.spreading import cascade
from netalliance.plot.strokes import draw_edges
from netalliance.plot.verdict import verdict

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The ring is named only if the members' names have at most this many characters in all.
FEW_CHARACTERS = 220
_OWN_PICTURES: dict[str, Callable[..., "Axes"]] = {
    "target set": cascade,
    "dominating set": covers.dominating_set,
    "vertex cover": covers.vertex_cover,
}


@recalls("alliance")
def alliance(
    G: GraphLike,
    nodes: Any,
    *,
    containing: Any = None,
    kind: str = "defensive",
    dominating: bool = False,
    k: float | None = None,
    fraction: Share = None,
    need: Need = None,
    weight: Weight = None,
    direction: str | None = None,
    cost: Cost = None,
    pos: Any = None,
    labels: Any = None,
    node_color: Any = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw every member of a set, and the outsiders who matter to it.

    Colour tells the members with slack from those with none, who would fall if one neighbour left,
    and from any who are short. A defensive alliance of up to 60 is ringed by its outside
    neighbours. The other kinds are drawn with their whole boundary, and with who is short in it.
    Names are written where there is room, so larger axes show more of them.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        It is not modified.
    nodes : iterable of nodes or Result
        The members. They need not be an alliance. A :class:`netalliance.Result` is judged by its
        own question, unless a rule is given, and the title then says whether it is proved best.
        The result of a cover or a target set is drawn by :func:`dominating_set`,
        :func:`vertex_cover` or :func:`cascade`.
    containing : node or iterable of nodes, optional
        Members to mark as the seed vertices. By default, those that a result was found around.
    kind : {"defensive", "offensive", "powerful"}
        Who must have their need inside: the members, the outsiders whom they support, or both.
    dominating : bool
        Whether every outsider must have a supporter inside. Then the whole graph is drawn.
    k, fraction, need : optional
        The rule, as in :func:`netalliance.solve`: at most one of them.
    weight : str or function, optional
        The edge attribute, or a function ``(u, v, data)``, by which support is counted. A heavier
        edge is drawn wider.
    direction : {None, "in", "out"}
        Whether a vertex is supported by all its neighbours, its predecessors or its successors.
        With one, arcs get arrowheads.
    cost : str or mapping, optional
        A node attribute, or a value for each node. The title gives the members' total.
    pos : mapping, optional
        ``{node: (x, y)}``, as networkx's layouts return. It must cover the members. Outsiders are
        drawn just if it covers them.
    labels : mapping, optional
        ``{node: text}``. Only these nodes are named, and ``{}`` names none.
    node_color : colour, mapping or sequence, optional
        One colour for the members, ``{node: colour}``, or a colour for each node in ``G``'s order.
        Numbers in place of colours get a colour bar. Nodes that it leaves out keep their own.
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
        If ``nodes`` is empty or lacks one of ``containing``, if ``pos`` lacks a member, or if
        ``node_color`` holds something that is not a colour.

    Notes
    -----
    Up to 100 vertices get Kamada and Kawai's layout. More get t-SNE on the graph's edges, as in
    SG-t-SNE [1]_, which keeps clusters together; the distances between clusters mean little.

    References
    ----------
    .. [1] "SG-t-SNE-Π", the method's page at Duke University, http://t-sne-pi.cs.duke.edu.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> G = nx.karate_club_graph()
    >>> na.plot.alliance(G, {5, 6, 16}, ax=Figure().subplots()).get_title()
    'Alliance of 3: 3 edges inside, 4 leaving'
    >>> ax = na.plot.alliance(G, {0, 33}, kind="offensive", need=1, dominating=True,
    ...                       pos=nx.circular_layout(G), ax=Figure().subplots())
    >>> ax.get_title().splitlines()[0]
    'Set of 2, 3 not dominated'
    """
    require_matplotlib()
    asked = question_of(nodes)
    has_rule = kind != "defensive" or dominating or any(x is not None for x in (k, fraction, need))
    if asked is not None and asked.name in _OWN_PICTURES and not has_rule:
        if node_color is not None:
            raise ValueError(f"a {asked.name} has colours of its own; give no node_color")
        return _OWN_PICTURES[asked.name](G, nodes, pos=pos, labels=labels, ax=ax)
    problem = pose(
        G, kind=kind, dominating=dominating, k=k, fraction=fraction, need=need, weight=weight,
        direction=direction, cost=cost,
    )  # fmt: skip
    order = G if isinstance(G, nx.Graph) else problem.graph
    cast = make_cast(problem, nodes)
    places = None if pos is None else choices.by_node("pos", pos, order)
    scene = make_scene(problem, cast, containing, places)
    names = choices.texts(labels, order, scene.nodes)
    paint = choices.paint(node_color, order, scene.nodes, scene.size)
    ax = axes(ax, ALLIANCE_INCHES)
    names_ring = scene.has_ring and sum(map(len, names[: scene.size])) <= FEW_CHARACTERS
    with own_limits(ax):
        _frame(ax, scene, max(map(len, names[scene.size :]), default=0) if names_ring else 0)
        dot = dot_width(ax, scene.positions[scene.roles != Role.OUTSIDE], *DOTS)
        widths = draw_edges(ax, scene, dot)
        diameters, marks = draw_vertices(ax, scene, dot, paint)
        draw_names(ax, scene, names, diameters / 2, labels is not None)
        if names_ring:
            _name_ring(ax, scene, names)
    lines = [_title(problem, cast, scene), *verdict(problem, cast, nodes)]
    ax.set_title("\n".join(lines), fontsize="medium")
    legend_below(ax, marks + widths)
    return ax


def _frame(ax: "Axes", scene: Scene, ring_characters: int) -> None:
    if scene.has_ring:
        reach = 1.06 + 0.024 * min(ring_characters, 30)
        frame(ax, np.array([(-reach, -reach), (reach, reach)]), margin=0)
    else:
        frame(ax, scene.positions)


def _name_ring(ax: "Axes", scene: Scene, names: list[str]) -> None:
    signs, colour = directions(ax), tone(ax, DIM)
    for name, point in zip(names[scene.size :], scene.positions[scene.size :], strict=True):
        x, y = point * signs  # on the page
        if name:
            ax.text(
                1.04 * point[0], 1.04 * point[1], name,
                rotation=math.degrees(math.atan2(y, x)) + 180 * (x < 0),
                rotation_mode="anchor", ha="right" if x < 0 else "left", va="center", fontsize=7,
                color=colour, **PLAIN,
            )  # fmt: skip


def _title(problem: Problem, cast: Cast, scene: Scene) -> str:
    what = headline(problem.kind, cast)
    if problem.costs:
        what += f", cost {problem.costs.total(cast.members):,.10g}"
    noun, across = ("arc", "crossing") if scene.directed else ("edge", "leaving")
    inside, leaving = scene.inside, scene.leaving
    edges = f"{inside.count:,} {noun}{'s' * (inside.count != 1)} inside, {leaving.count:,} {across}"
    if problem.kind.has_witnesses:
        boundary = np.isin(cast.roles, (Role.BOUNDARY, Role.BOUNDARY_SHORT)).sum()
        lines = [what, f"{boundary:,} in the boundary; {edges}"]
    else:
        lines = [f"{what}: {edges}" + f"; {scene.pieces:,} pieces" * (scene.pieces > 1)]
    if scene.heaviest:
        lines.append(f"weight {inside.total:,.6g} inside, {leaving.total:,.6g} {across}")
    shown, outsiders = len(scene.nodes) - cast.size, len(cast.vertices) - cast.size
    parts = []
    if shown < outsiders:
        whom = "outsiders" if problem.kind.dominating else "outside neighbours"
        parts.append(
            f"showing {shown:,} of {outsiders:,} {whom}"
            if shown
            else f"{outsiders:,} {whom} not shown"
        )
    if inside.is_sample or leaving.is_sample or scene.outside.is_sample:
        parts.append(f"{noun}s sampled")
    return "\n".join(lines + ["; ".join(parts)] * bool(parts))
