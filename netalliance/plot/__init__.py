"""Pictures. Each draws on the caller's axes and returns them. They need matplotlib."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from netalliance.model.graph import GraphLike
from netalliance.model.rule import Need, Share, make_rule
from netalliance.physics.dynamics import Trajectory
from netalliance.plot.canvas import axes, require_matplotlib
from netalliance.plot.scene import Scene, make_scene
from netalliance.theory.ensembles import Ensemble
from netalliance.theory.regular_graphs import Regular
from netalliance.theory.state import Curve

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["alliance", "annealing", "entropy"]

_ALLIANCE_INCHES = (7.0, 7.0)
_CURVE_INCHES = (6.4, 4.4)
# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
_BLUE, _SKY, _ORANGE, _RED, _GREEN = "#0072B2", "#56B4E9", "#E69F00", "#D55E00", "#009E73"
_INK, _GREY, _FAINT = "#222222", "#8A8A8A", "#CCCCCC"
# Past these, names would cover each other and the edges.
_NAMED_MEMBERS = 40
_NAME_CHARACTERS = 18
# Users' words are never mathematics or TeX, whatever signs they hold.
_PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}


def alliance(
    G: GraphLike,
    nodes: Any,
    *,
    containing: Any = None,
    k: int | None = None,
    fraction: Share = None,
    need: Need = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw a set of vertices, with its outside neighbours in a ring around it.

    Colour tells the members with slack from those with none, who would fall if one neighbour left,
    and from any who are short. The rest of the graph is not drawn. Of a large set, the 150 members
    nearest ``containing`` and their 90 best-connected outsiders are, and the title says so.

    Parameters
    ----------
    G : networkx graph, SciPy sparse matrix or PreparedGraph
    nodes : iterable of nodes
        The members. They need not be an alliance.
    containing : node or iterable of nodes, optional
        Members to mark as the seed vertices.
    k, fraction, need : optional
        The rule, as in :func:`netalliance.solve`.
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
        If ``nodes`` is empty, or lacks one of ``containing``.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = na.plot.alliance(nx.karate_club_graph(), {5, 6, 16}, ax=Figure().subplots())
    >>> ax.get_title()
    'Alliance of 3: 3 edges inside, 4 leaving'
    """
    require_matplotlib()
    from matplotlib.collections import PathCollection

    scene = make_scene(G, nodes, containing, make_rule(k, fraction, need))
    ax = axes(ax, _ALLIANCE_INCHES)
    _draw_edges(ax, scene)
    _draw_vertices(ax, scene)
    reach = _draw_names(ax, scene)
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    ax.set_axis_off()
    ax.set_title(_title(scene), fontsize="medium")
    legend = ax.legend(
        loc="upper center", bbox_to_anchor=(0.5, 0), ncols=5, frameon=False, fontsize="small",
        handletextpad=0.1, columnspacing=1, borderaxespad=0,
    )  # fmt: skip
    for handle in legend.legend_handles:
        if isinstance(handle, PathCollection):
            handle.set_sizes([60])
    return ax


def entropy(theory: Regular | Ensemble, *, ax: "Axes | None" = None) -> "Axes":
    """Draw the entropy of alliances against their density, with its branches and landmarks.

    Parameters
    ----------
    theory
        What :func:`netalliance.theory.regular` or :func:`netalliance.theory.ensemble` returns.
    ax : matplotlib.axes.Axes, optional
        By default, those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = na.plot.entropy(na.theory.regular(5), ax=Figure().subplots())
    >>> ax.get_legend_handles_labels()[1][:2]
    ['concave branch', 'convex branch']
    """
    curve = _curve(theory)
    ax = axes(ax, _CURVE_INCHES)
    _draw_branches(ax, theory, curve, curve.density, curve.entropy)
    below = curve.density <= theory.rho_o
    if below.sum() > 1:
        unreal = curve.density[below], curve.entropy[below]
        ax.plot(*unreal, ":", color=_GREY, linewidth=2, label="no alliances (entropy below 0)")
    ax.axhline(0, color=_FAINT, linewidth=0.8, zorder=0)
    for name, marker, density in _landmarks(theory):
        height = curve.entropy[curve.density.searchsorted(density)]
        _mark(ax, density, height, marker, f"{name}, ρ = {density:.4f}")
    ax.set(xlabel="density ρ", ylabel="entropy per vertex")
    _finish(ax, theory, "upper left")
    return ax


def annealing(
    trajectory: Trajectory,
    theory: Regular | Ensemble | None = None,
    *,
    label: str = "annealing",
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the density of an annealing run against β, over the theory's branches if given.

    Parameters
    ----------
    trajectory
        What :func:`netalliance.anneal` returns.
    theory : optional
        What :func:`netalliance.theory.regular` or :func:`netalliance.theory.ensemble` returns.
    label : str
        The run's name in the legend. To compare runs, draw each on the same axes.
    ax : matplotlib.axes.Axes, optional
        By default, those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> run = na.anneal(nx.random_regular_graph(5, 100, seed=0), sweeps=2, seed=0)
    >>> na.plot.annealing(run, na.theory.regular(5), ax=Figure().subplots()).get_xlabel()
    'inverse temperature β'
    """
    require_matplotlib()
    if not isinstance(trajectory, Trajectory):
        raise TypeError(
            f"trajectory must be what anneal() returns, not {type(trajectory).__name__}"
        )
    curve = None if theory is None else _curve(theory)
    ax = axes(ax, _CURVE_INCHES)
    if theory is not None and curve is not None:
        _draw_branches(ax, theory, curve, curve.beta, curve.density)
        ax.axhline(theory.rho_o, color=_GREY, linewidth=0.8, label="ground state", zorder=0)
        if theory.beta_x is not None and theory.rho_x and theory.rho_x > theory.rho_o:
            _mark(ax, theory.beta_x, theory.rho_x, "D", f"inflection, β = {theory.beta_x:.3f}")
    runs = sum(line.get_gid() == "annealing" for line in ax.lines)
    ax.plot(
        trajectory.beta, trajectory.density, ".-", label=label, gid="annealing", markersize=3,
        linewidth=0.8, color=(_GREEN, _RED, _INK, _SKY)[runs % 4],
    )  # fmt: skip
    ax.set(xlabel="inverse temperature β", ylabel="density ρ")
    _finish(ax, theory, "best")
    return ax


def _draw_edges(ax: "Axes", scene: Scene) -> None:
    from matplotlib.collections import LineCollection

    for edges, colour, width, opacity in (
        (scene.leaving, _GREY, 0.7, 0.55),
        (scene.inside, _BLUE, 1.5, 0.7),
    ):
        crowding = min(1, math.sqrt(60 / max(len(edges), 1)))  # the more edges, the lighter each
        ax.add_collection(
            LineCollection(
                list(scene.positions[edges]), colors=colour, zorder=1,
                linewidths=width * max(crowding, 0.35), alpha=opacity * max(crowding, 0.2),
            )
        )  # fmt: skip


def _draw_vertices(ax: "Axes", scene: Scene) -> None:
    count = len(scene.slack)
    members, outsiders = scene.positions[:count], scene.positions[count:]
    area = float(np.clip(3500 / count, 30, 190))
    for chosen, colour, marker, name in (
        (scene.slack > 0, _SKY, "o", "member with slack"),
        (scene.slack == 0, _ORANGE, "o", "member with no slack"),
        (scene.slack < 0, _RED, "X", "short"),
    ):
        if chosen.any():
            ax.scatter(
                members[chosen, 0],
                members[chosen, 1],
                s=area,
                color=colour,
                marker=marker,
                edgecolors="white",
                linewidths=0.8,
                label=name,
                zorder=3,
            )
    if scene.is_seed.any():
        ax.scatter(
            members[scene.is_seed, 0],
            members[scene.is_seed, 1],
            s=area * 1.5 + 40,
            facecolors="none",
            edgecolors=_INK,
            linewidths=1.6,
            label="seed",
            zorder=4,
        )
    if len(outsiders):
        ax.scatter(
            outsiders[:, 0],
            outsiders[:, 1],
            s=28,
            color=_FAINT,
            edgecolors=_GREY,
            linewidths=0.6,
            label="outside",
            zorder=2,
        )


def _draw_names(ax: "Axes", scene: Scene) -> float:
    """Name the vertices, and return how far from the centre the picture reaches."""
    from matplotlib.patheffects import withStroke

    count = len(scene.slack)
    names = [" ".join(str(label).split()) for label in scene.labels]
    names = [s if len(s) <= _NAME_CHARACTERS else s[: _NAME_CHARACTERS - 1] + "…" for s in names]
    halo = [withStroke(linewidth=2.5, foreground="white")]
    seeds_fit = scene.is_seed.sum() <= _NAMED_MEMBERS
    for name, (x, y), seed in zip(names, scene.positions, scene.is_seed, strict=False):
        if count <= _NAMED_MEMBERS or (seed and seeds_fit):
            side = 1 if y >= 0 else -1  # away from the centre, where the edges are
            ax.annotate(
                name, (x, y), (0, side * (12 if seed else 8)), textcoords="offset points",
                ha="center", va="bottom" if side > 0 else "top", color=_INK, path_effects=halo,
                fontsize=9 if count <= _NAMED_MEMBERS / 2 or seed else 7.5, zorder=5,
                fontweight="bold" if seed else "normal", **_PLAIN,
            )  # fmt: skip
    if count > _NAMED_MEMBERS or len(names) == count:
        return 1.06
    for name, (x, y) in zip(names[count:], scene.positions[count:], strict=True):
        ax.text(
            1.04 * x, 1.04 * y, name, rotation=math.degrees(math.atan2(y, x)) + 180 * (x < 0),
            rotation_mode="anchor", ha="right" if x < 0 else "left", va="center", fontsize=7,
            color="#666666", **_PLAIN,
        )  # fmt: skip
    return 1.08 + 0.024 * max(map(len, names[count:]))


def _title(scene: Scene) -> str:
    edges = "edge" if scene.edges_inside == 1 else "edges"
    what = (
        f"Set of {scene.size:,}, {scene.short:,} short"
        if scene.short
        else f"Alliance of {scene.size:,}"
    )
    title = f"{what}: {scene.edges_inside:,} {edges} inside, {scene.edges_leaving:,} leaving"
    members = len(scene.slack)
    parts = [
        f"{shown:,} of {total:,} {noun}"
        for shown, total, noun in (
            (members, scene.size, "members"),
            (len(scene.labels) - members, scene.outsiders, "outside neighbours"),
        )
        if shown < total
    ]
    return f"{title}\nshowing {' and '.join(parts)}" if parts else title


def _curve(theory: Regular | Ensemble) -> Curve:
    """The theory's curve, with a point at each landmark."""
    require_matplotlib()
    if not isinstance(theory, Regular | Ensemble):
        raise TypeError(
            "theory must be what theory.regular() or theory.ensemble() returns, "
            f"not {type(theory).__name__}"
        )
    return theory.curve({*theory.curve().density, *(rho for *_, rho in _landmarks(theory))})


def _draw_branches(ax: "Axes", theory: Regular | Ensemble, curve: Curve, x: Any, y: Any) -> None:
    """Draw y against x from the ground state up, in pieces that meet where β turns."""
    ground, turn = curve.density.searchsorted([theory.rho_o, max(theory.rho_o, theory.rho_x or 0)])
    if ground == len(x):  # only the whole graph is an alliance
        return
    # Finite alliances make β rise again towards density zero: a second concave piece.
    dip = ground + np.argmin(curve.beta[ground : turn + 1])
    for start, end, name, colour, style in (
        (turn, len(x), "concave branch", _BLUE, "-"),
        (dip, turn, "convex branch", _ORANGE, "--"),
        (ground, dip, None, _BLUE, "-"),
    ):
        if end > start:
            piece = slice(start, end + 1)
            ax.plot(x[piece], y[piece], style, color=colour, linewidth=2, label=name)


def _landmarks(theory: Regular | Ensemble) -> list[tuple[str, str, float]]:
    """Those that lie where there are alliances: name, marker and density."""
    named = [("ground state", "o", theory.rho_o), ("inflection", "D", theory.rho_x)]
    if isinstance(theory, Regular):  # an ensemble lacks the first, and is slow to find the second
        named.append(("first-order transition", "s", theory.rho_c))
        named.append(("spin-glass instability", "^", theory.rho_sg))
    return [(name, mark, rho) for name, mark, rho in named if rho and theory.rho_o <= rho < 1]


def _mark(ax: "Axes", x: float, y: float, marker: str, label: str) -> None:
    ax.plot(x, y, marker, color=_INK, markerfacecolor="white", label=label, zorder=3)


def _finish(ax: "Axes", theory: Regular | Ensemble | None, corner: Any) -> None:
    if isinstance(theory, Regular):
        rule = "" if theory.need == (theory.K + 1) // 2 else f", need {theory.need}"
        ax.set_title(f"Random {theory.K}-regular graphs{rule}", fontsize="medium")
    ax.spines[["top", "right"]].set_visible(False)
    for text in ax.legend(loc=corner, frameon=False, fontsize="small").get_texts():
        text.set(**_PLAIN)
