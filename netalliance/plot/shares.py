"""Each vertex's share of support inside a set, against its degree."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from netalliance._kernels import Floats
from netalliance.model.graph import GraphLike, Weight
from netalliance.model.kinds import Kind
from netalliance.model.prepared import PreparedGraph, to_labels
from netalliance.model.problem import pose
from netalliance.model.recall import recalls
from netalliance.model.rule import Need, Rule, Share
from netalliance.plot.canvas import (
    DIM,
    FAINT,
    GREEN,
    GREY,
    INK,
    PAPER,
    SUPPORT_INCHES,
    axes,
    held,
    key,
    legend_below,
    own_limits,
    require_matplotlib,
    scatter,
    tone,
)
from netalliance.plot.choices import short_name
from netalliance.plot.names import Namer, Style
from netalliance.plot.roles import FAULTS, MARKS, Cast, Mark, Role, headline, make_cast, rules
from netalliance.plot.verdict import verdict

if TYPE_CHECKING:
    from matplotlib.axes import Axes

JOINING = Mark("outside, would join", GREEN, "o", 0.5, 2.5)
# A hollow mark needs a stronger grey, and members of whom nothing is asked stand back.
COLOURS = {Role.OUTSIDE: GREY, Role.MEMBER: "#B9D3E6"}
# The axis of degrees is logarithmic if the greatest is more than this many times the least.
WIDE_RANGE = 12
# In points: the greatest width of a mark, however many vertices it stands for.
WIDEST = 18.0
# In points: the least width of the mark of a vertex that is short.
LEAST_FAULT = 6.0
# From this many marks on they are translucent, and outsiders lie under members.
CROWD = 300
# Of a group of more than MOST_NAMED vertices, or one with no room, only LANDMARKS are named.
MOST_NAMED, LANDMARKS = 80, 8
# With a rule by node, up to this many vertices are each joined to their own need by a line.
MOST_STEMS = 150


class Heaps(NamedTuple):
    """The vertices that share a mark, with those at one point taken together."""

    mark: Mark
    is_member: bool
    is_fault: bool
    points: Floats
    first: NDArray[np.intp]  # one vertex at each point, as a place in the cast
    counts: NDArray[np.intp]


@recalls("alliance")
def support(
    G: GraphLike,
    nodes: Any,
    *,
    kind: str = "defensive",
    dominating: bool = False,
    k: float | None = None,
    fraction: Share = None,
    need: Need = None,
    weight: Weight = None,
    direction: str | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw each member's and each outside neighbour's share inside a set, against its degree.

    The rule is a line, and those on or above it have their need inside. If it differs by node,
    each vertex gets a dash at its own need. Members are filled and outsiders hollow. Vertices at
    one point share a larger mark. One with no supporters at all has no share, and the title
    counts those.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
        It is not modified.
    nodes : iterable of nodes or Result
        The members. They need not be an alliance. A :class:`netalliance.Result` is judged by its
        own question, unless a rule is given, and the title then says whether it is proved best.
    kind : {"defensive", "offensive", "powerful"}
        Who must have their need inside: the members, the outsiders whom they support, or both.
    dominating : bool
        Whether every outsider must have a supporter inside. Then all outsiders are drawn.
    k, fraction, need : optional
        The rule, as in :func:`netalliance.solve`: at most one of them.
    weight : str or function, optional
        The edge attribute, or a function ``(u, v, data)``, by which support is counted. A vertex's
        total weight then stands for its degree.
    direction : {None, "in", "out"}
        Whether a vertex is supported by all its neighbours, its predecessors or its successors.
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
        If ``nodes`` is empty.

    See Also
    --------
    netalliance.support : The members' figures, as a table.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = na.plot.support(nx.karate_club_graph(), {5, 6, 16}, ax=Figure().subplots())
    >>> ax.get_title()
    'Alliance of 3; 3 outside neighbours'
    """
    require_matplotlib()
    problem = pose(
        G, kind=kind, dominating=dominating, k=k, fraction=fraction, need=need, weight=weight,
        direction=direction,
    )  # fmt: skip
    cast = make_cast(problem, nodes)
    heaps = _heaps(cast)
    ax = axes(ax, SUPPORT_INCHES)
    with own_limits(ax):
        _frame(ax, problem.graph, cast.total[cast.total > 0])
        radii, marks, sizes = _draw_heaps(ax, heaps)
        rule_lines = _draw_rules(ax, problem.kind, cast)
        if heaps:
            _draw_names(ax, problem.graph, cast, heaps, radii)
    lines = [_title(problem.kind, cast), *verdict(problem, cast, nodes)]
    ax.set_title("\n".join(lines), fontsize="medium")
    legend_below(ax, marks + rule_lines + sizes)
    return ax


def _heaps(cast: Cast) -> list[Heaps]:
    joins = (cast.roles == Role.OUTSIDE) & cast.has_need & (cast.inside > 0)
    groups = [
        (mark._replace(colour=COLOURS.get(role, mark.colour)), (cast.roles == role) & ~joins)
        for role, mark in MARKS.items()
    ]
    found = []
    for mark, chosen in [*groups, (JOINING, joins)]:
        if len(places := np.flatnonzero(chosen & (cast.total > 0))):
            totals = cast.total[places]
            points = np.column_stack([totals, cast.inside[places] / totals])
            points, first, counts = np.unique(points, return_index=True, return_counts=True, axis=0)
            is_member, is_fault = places[0] < cast.size, cast.roles[places[0]] in FAULTS
            found.append(Heaps(mark, is_member, is_fault, points, places[first], counts))
    return found


def _frame(ax: "Axes", graph: PreparedGraph, totals: Floats) -> None:
    from matplotlib import ticker

    drawn = held(ax)[:, 0]
    totals = np.append(totals, drawn[drawn > 0])
    low, high = (totals.min(), totals.max()) if len(totals) else (1, 1)
    if high > WIDE_RANGE * low or ax.get_xscale() == "log":
        margin = max(np.exp(0.05 * (np.log(high) - np.log(low))), 1.1)
        ax.set(xscale="log", xlim=(low / margin, high * margin))
        if low >= 0.01 and high <= min(1000 * low, 100_000):  # few decades, of short numbers
            ax.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
            ax.xaxis.set_major_formatter("{x:,g}")
            ax.xaxis.set_minor_formatter(ticker.NullFormatter())
    else:
        ax.set_xlim(0, 1.1 * high)
        ax.xaxis.set_major_locator(ticker.MaxNLocator(integer=not graph._weighted))
    side = "" if graph._direction is None else f"{graph._direction}-"
    ax.set(
        xlabel=f"{'weighted ' * graph._weighted}{side}degree",
        ylabel=f"share of {'weight' if graph._weighted else 'supporters'} inside",
        ylim=(-0.05, 1.07),
    )
    ax.yaxis.set_major_formatter(ticker.PercentFormatter(1))
    ax.spines[["top", "right"]].set_visible(False)


def _draw_heaps(ax: "Axes", heaps: list[Heaps]) -> tuple[list[Floats], list[Any], list[Any]]:
    """Draw them, and return each sort's radii and the legend's entries for sorts and for sizes."""
    most = max((int(heap.counts.max()) for heap in heaps), default=1)
    points = sum(len(heap.points) for heap in heaps)
    single = float(np.clip(30 / max(points, 1) ** 0.33, 2.2, 7))
    # A mark's area goes with its count, or with a lower power if it would be wider than WIDEST.
    power = min(0.5, np.log(WIDEST / single) / np.log(max(most, 2)))
    radii, marks = [], []
    for mark, is_member, is_fault, places, _, counts in heaps:
        widths = np.maximum(single * counts**power, LEAST_FAULT * is_fault)
        colour = tone(ax, mark.colour)
        face, rim = (colour, tone(ax, PAPER)) if is_member else ("none", colour)
        stands_out = is_fault or points < CROWD
        scatter(
            ax, places, widths, marker=mark.marker, facecolors=face, edgecolors=rim,
            linewidths=0.3 if is_member else 1 if stands_out else 0.5, label=mark.name,
            alpha=1 if stands_out else 0.7, zorder=mark.layer + 2 * (stands_out and not is_member),
        )  # fmt: skip
        radii.append(widths / 2)
        marks.append(key(mark.name, mark.marker, face, rim, 8 if is_member else 6))
    size = key(f" {most:,} at one point", "o", tone(ax, FAINT), "none", single * most**power)
    return radii, marks, [size] * (most > 1)


def _draw_rules(ax: "Axes", kind: Kind, cast: Cast) -> list[Any]:
    """Draw what the vertices need, and return the legend's entries."""
    from matplotlib.lines import Line2D

    if kind.by_node:
        return [_draw_own_needs(ax, cast)]
    inner, outer = rules(kind)
    lines = [(inner, "need" if kind.members else "boundary's need", "-")]
    if inner != outer:
        lines = [(inner, "members' need", "-"), (outer, "boundary's need", "--")]
    low, high = ax.get_xlim()
    totals = np.geomspace(low or high / 1000, high, 300)
    pen: dict[str, Any] = {"color": tone(ax, INK), "lw": 1, "zorder": 2.9}
    # As mere artists, the lines do not count among the data that limits must keep in sight.
    return [
        ax.add_artist(Line2D(totals, _share(rule, totals), ls=style, label=name, **pen))
        for rule, name, style in lines
    ]


def _share(rule: Rule, totals: Floats) -> Floats:
    """The share of each total that a rule asks for, before rounding up to whole supporters."""
    # Beyond the axes all shares are alike, and there one may be too large for a float.
    shares = (rule.demand(total) / total for total in map(Fraction, totals))
    return np.array([min(max(share, -1), 2) for share in shares], float)


def _draw_own_needs(ax: "Axes", cast: Cast) -> Any:
    chosen = (cast.total > 0) & (cast.roles != Role.MEMBER)
    totals = cast.total[chosen]
    # A need that nothing could meet is drawn just above the whole.
    needs = np.minimum(cast.need[chosen] / totals, 1.05)
    if few := len(totals) <= MOST_STEMS:
        ax.vlines(totals, needs, cast.inside[chosen] / totals, color=GREY, lw=0.5, zorder=1)
    ink = tone(ax, INK)
    dashes = np.unique(np.column_stack([totals, needs]), axis=0)
    scatter(
        ax, dashes, 8.5 if few else 3.5, marker="_", color=ink, linewidths=1 if few else 0.4,
        alpha=1 if few else 0.5, label="own need", zorder=3.9 if few else 1,
    )  # fmt: skip
    return key("own need", "_", ink, ink, 9)


def _draw_names(
    ax: "Axes", graph: PreparedGraph, cast: Cast, heaps: list[Heaps], radii: list[Floats]
) -> None:
    """Name the short, the members, and the outsiders who would join, as far as there is room."""
    first = np.concatenate([heap.first for heap in heaps])
    counts = np.concatenate([heap.counts for heap in heaps])
    names = [
        short_name(node) + f" +{count - 1:,}" * (count > 1)
        for node, count in zip(to_labels(graph, cast.vertices[first]), counts.tolist(), strict=True)
    ]
    namer = Namer(ax, np.vstack([heap.points for heap in heaps]), np.concatenate(radii), names)
    joins = np.concatenate([[heap.mark is JOINING] * len(heap.first) for heap in heaps])
    is_fault, ranked = np.isin(cast.roles[first], FAULTS), np.argsort(-cast.total[first])
    for chosen, colour in ((is_fault, INK), (first < cast.size, INK), (joins, DIM)):
        group, styles = ranked[chosen[ranked]], (Style(8, colour), Style(6.5, colour))
        named = counts[group].sum() <= MOST_NAMED and namer.write_if_room(group.tolist(), *styles)
        if not named and chosen is not joins:
            hubs = namer.landmarks(group[counts[group] == 1].tolist(), LANDMARKS)
            namer.write(hubs, Style(7.5), pointed=True)


def _title(kind: Kind, cast: Cast) -> str:
    others = len(cast.vertices) - cast.size
    whom = "outsider" if kind.dominating else "outside neighbour"
    title = f"{headline(kind, cast)}; {others:,} {whom}{'s' * (others != 1)}"
    if hidden := int((cast.total == 0).sum()):
        title += f"\nnot showing {hidden:,} with no supporters"
    return title
