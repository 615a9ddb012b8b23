"""The theory's curves, and an annealing run over them."""

from typing import TYPE_CHECKING, Any

import numpy as np

from netalliance.physics.dynamics import Trajectory
from netalliance.plot.canvas import (
    BLUE,
    CURVE_INCHES,
    FAINT,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PAPER,
    PLAIN,
    RED,
    SKY,
    axes,
    require_matplotlib,
    tone,
)
from netalliance.plot.choices import drawable
from netalliance.theory.ensembles import Ensemble
from netalliance.theory.regular_graphs import Regular
from netalliance.theory.state import Curve

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def entropy(theory: Regular | Ensemble, *, ax: "Axes | None" = None) -> "Axes":
    """Draw the entropy of alliances against their density, with its branches and landmarks.

    Parameters
    ----------
    theory : Regular or Ensemble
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
    ax = axes(ax, CURVE_INCHES)
    _draw_branches(ax, theory, curve, curve.density, curve.entropy)
    below = curve.density <= theory.rho_o
    if below.sum() > 1:
        unreal = curve.density[below], curve.entropy[below]
        ax.plot(*unreal, ":", color=GREY, linewidth=2, label="no alliances (entropy below 0)")
    ax.axhline(0, color=tone(ax, FAINT), linewidth=0.8, zorder=0)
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
    trajectory : Trajectory
        What :func:`netalliance.anneal` returns.
    theory : Regular or Ensemble, optional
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
    ax = axes(ax, CURVE_INCHES)
    if theory is not None and curve is not None:
        _draw_branches(ax, theory, curve, curve.beta, curve.density)
        ax.axhline(theory.rho_o, color=GREY, linewidth=0.8, label="ground state", zorder=0)
        if theory.beta_x is not None and theory.rho_x and theory.rho_x > theory.rho_o:
            _mark(ax, theory.beta_x, theory.rho_x, "D", f"inflection, β = {theory.beta_x:.3f}")
    runs = sum(line.get_gid() == "annealing" for line in ax.lines)
    ax.plot(
        trajectory.beta, trajectory.density, ".-", label=drawable(label), gid="annealing",
        markersize=3, linewidth=0.8, color=tone(ax, (GREEN, RED, INK, SKY)[runs % 4]),
    )  # fmt: skip
    ax.set(xlabel="inverse temperature β", ylabel="density ρ")
    _finish(ax, theory, "best")
    return ax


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
        (turn, len(x), "concave branch", BLUE, "-"),
        (dip, turn, "convex branch", ORANGE, "--"),
        (ground, dip, None, BLUE, "-"),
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
    ax.plot(x, y, marker, color=tone(ax, INK), mfc=tone(ax, PAPER), label=label, zorder=3)


def _finish(ax: "Axes", theory: Regular | Ensemble | None, corner: Any) -> None:
    if isinstance(theory, Regular):
        rule = "" if theory.need == (theory.K + 1) // 2 else f", need {theory.need}"
        ax.set_title(f"Random {theory.K}-regular graphs{rule}", fontsize="medium")
    ax.spines[["top", "right"]].set_visible(False)
    for text in ax.legend(loc=corner, frameon=False, fontsize="small").get_texts():
        text.set(**PLAIN)
