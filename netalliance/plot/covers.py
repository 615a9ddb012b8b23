"""Who covers whom: each member of a dominating set or a vertex cover, in a colour of its own."""

from typing import TYPE_CHECKING, Any, NamedTuple

import networkx as nx
import numpy as np
import scipy  # which loads its parts, slow imports, only when they are used
from numpy.typing import NDArray

from netalliance._kernels import Floats, Ints, Mask
from netalliance.covering.reach import make_reach
from netalliance.covering.rows import demands, edges_of, lacks
from netalliance.io.errors import counted
from netalliance.model.graph import GraphLike, Weight, convert
from netalliance.model.kinds import flag
from netalliance.model.prepared import PreparedGraph, given_set, to_labels, to_vertices
from netalliance.model.recall import question_of, recalls
from netalliance.model.rule import Need
from netalliance.plot import canvas, choices, layout
from netalliance.plot.canvas import DIM, FAINT, GREY, INK, PAPER, key, scatter, tone
from netalliance.plot.names import Namer, Style
from netalliance.plot.roles import slot_matrix
from netalliance.plot.scene import MOST_EDGES
from netalliance.plot.strokes import MOST_VECTORS
from netalliance.plot.verdict import standing

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Red is kept for faults.
COLOURS = (canvas.BLUE, canvas.ORANGE, canvas.GREEN, canvas.PURPLE, canvas.SKY, "#B5A800")
# In points: the least and the greatest width of a member's dot.
DOTS = (2.0, 13.0)


class _Cover(NamedTuple):
    """What a picture shows. The pairs are rows of two vertices."""

    graph: PreparedGraph
    members: Ints
    owners: NDArray[Any]  # for each vertex, the member whose colour it takes, or -1
    ways: NDArray[Any]  # pairs: the edges that take the colour of their first end
    is_target: Mask
    is_short: Mask
    bare: NDArray[Any]  # pairs: the edges that should be covered, and are not


@recalls("dominating set")
def dominating_set(
    G: GraphLike,
    nodes: Any,
    *,
    need: Need = 1,
    total: bool = False,
    radius: float = 1,
    distance: Weight = None,
    targets: Any = None,
    direction: str | None = None,
    pos: Any = None,
    labels: Any = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw who covers whom.

    Each member has a colour. The vertices nearest to it take that colour, and so do the ways to
    them. A target that too few members cover is a red cross.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        It is not modified.
    nodes : iterable of nodes or Result
        The members. They need not dominate. A result brings the arguments that are left out, and
        the title then says whether it is proved best.
    need, total, radius, distance, targets, direction
        As for :func:`netalliance.dominating_set`.
    pos, labels, ax
        As for :func:`alliance`.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> na.plot.dominating_set(nx.path_graph(9), [1, 4], ax=Figure().subplots()).get_title()
    'Set of 2, 3 not covered'
    """
    from scipy.sparse.csgraph import dijkstra  # slow to import

    canvas.require_matplotlib()
    total, reach = flag("total", total), make_reach(G, radius, distance, direction)
    graph, n = reach.graph, len(reach.graph)
    members = to_vertices(graph, given_set(nodes), "nodes")
    targets = (
        targets if targets is None else to_labels(graph, to_vertices(graph, targets, "targets"))
    )
    wanted, needs, need = demands(G, graph, need, targets)
    is_target, is_short, is_member = np.zeros((3, n), bool)
    is_target[wanted] = is_member[members] = True
    is_short[wanted] = lacks(reach, members, wanted, needs, total) > 0
    owners, ways = np.full(n, -1), np.empty((0, 2), int)
    if len(members):
        indptr, heads, lengths, limit = reach.arcs_from(forward=True)
        lengths = np.ones(len(heads)) if lengths is None else lengths
        arcs = scipy.sparse.csr_array((lengths, heads, indptr), (n, n))
        _, parents, owners = dijkstra(arcs, True, members, True, limit=limit, min_only=True)
        owners[members] = members
        tails, reached = np.repeat(np.arange(n), np.diff(indptr)), np.flatnonzero(parents >= 0)
        # Where one member is not enough, or members must be joined, all their arcs matter.
        more = np.zeros(n, bool)
        more[wanted[needs > 1]] = more[members] = True
        direct = is_member[tails] & more[heads] & (lengths <= limit)
        ways = np.c_[np.r_[parents[reached], tails[direct]], np.r_[reached, heads[direct]]]
    cover = _Cover(graph, members, owners, ways, is_target, is_short, ways[:0])
    drawn = {"need": need, "total": total, "radius": radius, "distance": distance}
    drawn |= {"targets": targets, "direction": graph._direction}
    title = f"Set of {len(members):,}, {is_short.sum():,} not covered"
    if not is_short.any():
        title = _title("total " * total + "dominating set", "dominating set", cover, nodes, drawn)
    return _draw(G, cover, title, pos, labels, ax)


def vertex_cover(
    G: GraphLike, nodes: Any, *, pos: Any = None, labels: Any = None, ax: "Axes | None" = None
) -> "Axes":
    """Draw each edge in the colour of the member that covers it, and in red if none does.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        It is not modified.
    nodes : iterable of nodes or Result
        The members. They need not be a cover. For a result, the title says whether it is proved
        best.
    pos, labels, ax
        As for :func:`alliance`.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> na.plot.vertex_cover(nx.path_graph(5), [1], ax=Figure().subplots()).get_title()
    'Set of 1, 2 edges not covered'
    """
    canvas.require_matplotlib()
    graph = convert(G)
    members, ends = to_vertices(graph, given_set(nodes), "nodes"), np.c_[edges_of(graph)]
    owners, (is_target, is_short) = np.full(len(graph), -1), np.zeros((2, len(graph)), bool)
    owners[members] = members
    ways, bare = np.r_[ends, ends[:, ::-1]], ends[(owners[ends] < 0).all(axis=1)]
    is_short[bare[bare[:, 0] == bare[:, 1], 0]] = True  # a self-loop is not drawn
    cover = _Cover(graph, members, owners, ways[owners[ways[:, 0]] >= 0], is_target, is_short, bare)
    title = f"Set of {len(members):,}, {counted(len(bare), 'edge')} not covered"
    if not len(bare):
        title = _title("vertex cover", "vertex cover", cover, nodes, {})
    return _draw(G, cover, title, pos, labels, ax)


def _title(what: str, name: str, cover: _Cover, nodes: Any, drawn: dict[str, Any]) -> str:
    """It has a verdict if ``nodes`` is a result that is drawn under its own question."""
    lines, asked = [f"{what.capitalize()} of {len(cover.members):,}"], question_of(nodes)
    size = len(cover.graph), len(cover.graph._indices)
    if asked is not None and (asked.name, asked.graph_size) == (name, size):
        own = {**asked.rule, **asked.setting}
        if all(own[keyword] == value for keyword, value in drawn.items()):
            lines.append(standing(asked, nodes, asked.has_costs))
    return "\n".join(lines)


def _draw(G: Any, cover: _Cover, title: str, pos: Any, labels: Any, ax: "Axes | None") -> "Axes":
    graph, n = cover.graph, len(cover.graph)
    if not n:
        raise nx.NetworkXPointlessConcept("the graph has no vertices, so there is nothing to draw")
    order, nodes = G if isinstance(G, nx.Graph) else graph, list(graph)
    is_member = cover.owners == np.arange(n)
    if pos is None:
        points = layout.in_disc(slot_matrix(graph).sign())
    else:
        places = choices.by_node("pos", pos, order)
        choices.positions(places, to_labels(graph, cover.members), len(cover.members))
        points = choices.positions(places, nodes, 0)
    shown, names = ~np.isnan(points[:, 0]), choices.texts(labels, order, nodes)
    if not shown.any():
        raise ValueError("pos has no entry for any node")
    ax = canvas.axes(ax, canvas.ALLIANCE_INCHES)
    colours = _colours(ax, cover)
    with canvas.own_limits(ax):
        canvas.frame(ax, points[shown])
        dot = canvas.dot_width(ax, points[shown], *DOTS)
        _draw_edges(ax, cover, points, colours, dot)
        outsider, widths = ~is_member & ~cover.is_short, np.zeros(n)
        keys: list[Any] = []
        for name, chosen, marker, size, face in (
            ("member", is_member, "o", 1.1, DIM),
            ("covered", outsider & cover.is_target, "o", 0.55, DIM),
            ("outside", outsider & ~cover.is_target, "s", 0.35, FAINT),
            ("not covered", cover.is_short, "X", 0.9, canvas.RED),
        ):
            if (chosen := chosen & shown).any():
                widths[chosen], rim = size * dot, tone(ax, INK if name == "member" else PAPER)
                scatter(
                    ax, points[chosen], size * dot, marker=marker, label=name, edgecolors=rim,
                    color=colours[chosen] if face == DIM else tone(ax, face),
                    linewidths=dot / 12, zorder=3 + len(keys) / 10, rasterized=n > 20_000,
                )  # fmt: skip
                keys.append(key(name, marker, tone(ax, face), rim, 9 * size**0.7))
        place = np.cumsum(shown) - 1
        named = np.array([bool(name) for name in names]) & shown
        namer = Namer(ax, points[shown], widths[shown] / 2, np.array(names, object)[shown].tolist())
        namer.write_if_room(place[named & is_member].tolist(), Style(9), Style(7.5), Style(6.5))
        namer.write_if_room(place[named & ~is_member].tolist(), Style(6.5, DIM), Style(6, DIM))
    ax.set_title(title, fontsize="medium")
    canvas.legend_below(ax, keys)
    return ax


def _colours(ax: "Axes", cover: _Cover) -> Floats:
    """Each vertex's RGBA. Members whose vertices touch differ, as far as the colours go round."""
    from matplotlib.colors import to_rgba_array

    pairs = cover.owners[np.c_[edges_of(cover.graph)]]
    touching = nx.Graph(np.unique(pairs[(pairs >= 0).all(axis=1)], axis=0).tolist())
    touching.add_nodes_from(members := cover.members.tolist())
    chosen = np.full(len(cover.graph), -1)
    for turn, member in enumerate(sorted(members, key=touching.degree, reverse=True)):
        taken = np.bincount(chosen[list(touching[member])] + 1, minlength=len(COLOURS) + 1)[1:]
        chosen[member] = (np.roll(taken, -turn).argmin() + turn) % len(COLOURS)
    palette = to_rgba_array([*COLOURS, tone(ax, FAINT)])
    return palette[np.where(cover.owners >= 0, chosen[cover.owners.clip(0)], -1)]


def _draw_edges(ax: "Axes", cover: _Cover, points: Floats, colours: Floats, dot: float) -> None:
    """An edge between two members has the colour of each for half of its way."""
    from matplotlib.collections import LineCollection

    rng = np.random.default_rng(0)
    for name, pairs, colour, width, opacity in (
        ("edges", np.c_[edges_of(cover.graph)], GREY, 0.06, 0.4),
        ("ways", cover.ways, None, 0.15, 0.85),
        ("not covered", cover.bare, canvas.RED, 0.2, 1),
    ):
        pairs = pairs[~np.isnan(points[pairs, 0]).any(axis=1)]
        pairs = rng.choice(pairs, MOST_EDGES, replace=False) if len(pairs) > MOST_EDGES else pairs
        segments = points[pairs]
        if colour is None:
            halved = np.isin(pairs[:, 1], cover.members)
            segments[halved, 1] = segments[halved].mean(axis=1)
        lines = LineCollection(list(segments), colors=colour or colours[pairs[:, 0]], label=name)
        lines.set(linewidth=max(0.3, width * dot), zorder=1, rasterized=len(pairs) > MOST_VECTORS)
        if len(pairs):
            lines.set_alpha(opacity)
            ax.add_collection(lines, autolim=False)
