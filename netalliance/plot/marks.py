"""The vertices of a scene, and their names."""

from typing import TYPE_CHECKING, Any

import numpy as np

from netalliance._kernels import Floats
from netalliance.plot import choices
from netalliance.plot.canvas import (
    DIM,
    GREY,
    INK,
    PAPER,
    key,
    scatter,
    tone,
)
from netalliance.plot.names import Namer, Style
from netalliance.plot.roles import FAULTS, MARKS, Role
from netalliance.plot.scene import Scene

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# In points: the least and the greatest width of a member's dot, and the least of a fault's mark.
DOTS, LEAST_FAULT = (0.8, 13.0), 3.5
# Where room is short, up to FEW_NAMES names are still all written. If there are more, only
# LANDMARKS of them are, spread over the picture.
FEW_NAMES, LANDMARKS = 40, 12


def draw_vertices(
    ax: "Axes", scene: Scene, dot: float, paint: choices.Paint
) -> tuple[Floats, list[Any]]:
    """Draw them, and return the width of each one's mark and the legend's entries."""
    colours = paint.values if paint.values.ndim == 2 else _colour_bar(ax, paint)
    diameters = np.zeros(len(scene.nodes))
    entries: dict[str, Any] = {}
    ink, paper = tone(ax, INK), tone(ax, PAPER)
    for role, mark in MARKS.items():
        colour = tone(ax, mark.colour)
        width = max(dot * mark.size, LEAST_FAULT if role in FAULTS else 0)
        diameters[scene.roles == role] = width
        for painted in (False, True):
            chosen = (scene.roles == role) & (paint.given == painted)
            if not chosen.any():
                continue
            # In the caller's colours, slack does not show.
            name = "member" if painted and role in (Role.SPARE, Role.TIGHT) else mark.name
            rim = GREY if painted or role == Role.OUTSIDE else paper
            scatter(
                ax, scene.positions[chosen], width, marker=mark.marker, label=name,
                color=colours[chosen] if painted else colour, edgecolors=rim,
                linewidths=min(0.6, width / 10) if width > 3 else 0, zorder=mark.layer,
                rasterized=chosen.sum() > 20_000,
            )  # fmt: skip
            face = paper if painted else colour
            entries.setdefault(name, key(name, mark.marker, face, rim, 8 * mark.size**0.5))
    if scene.is_seed.any():
        width = 1.2 * dot + (5 if scene.is_seed.sum() <= FEW_NAMES else 1)
        diameters[scene.is_seed] = width
        scatter(
            ax, scene.positions[scene.is_seed], width, facecolors="none", edgecolors=ink,
            linewidths=min(1.6, width / 5), label="seed", zorder=4,
        )  # fmt: skip
        entries["seed"] = key("seed", "o", "none", ink, 9)
    return diameters, list(entries.values())


def _colour_bar(ax: "Axes", paint: choices.Paint) -> Any:
    """Explain the caller's numbers beside the picture, and return their colours."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.ticker import MaxNLocator

    scale, numbers = ScalarMappable(), paint.values[paint.given]
    if len(numbers):
        scale.set_clim(numbers.min(), numbers.max())
        ticks = MaxNLocator(6, integer=bool((numbers % 1 == 0).all()))
        bar = ax.figure.colorbar(scale, cax=ax.inset_axes((1.02, 0.3, 0.02, 0.4)), ticks=ticks)
        bar.set_label(paint.meaning, fontsize="small")
        bar.ax.tick_params(labelsize="small")
    return scale.to_rgba(np.where(paint.given, paint.values, 0))


def draw_names(ax: "Axes", scene: Scene, names: list[str], radii: Floats, asked: bool) -> None:
    """Seeds first, then members, then outsiders. Among each, faults and then hubs come first."""
    namer = Namer(ax, scene.positions, radii, names)
    is_fault = np.isin(scene.roles, FAULTS)
    ranked = [i for i in np.lexsort((-scene.totals, ~is_fault)).tolist() if names[i]]
    members = [i for i in ranked if i < scene.size]
    others = [] if scene.has_ring else [i for i in ranked if i >= scene.size]
    seeds = [i for i in members if scene.is_seed[i]]
    if len(seeds) <= FEW_NAMES:
        namer.write(seeds, Style(9, fontweight="bold"))
    if not namer.write_if_room(members, Style(9), Style(7.5), Style(6.5)):
        chosen = members if len(members) <= FEW_NAMES else namer.landmarks(members, LANDMARKS)
        namer.write(chosen, Style(7.5), pointed=True)
    if not namer.write_if_room(others, Style(6.5, DIM), Style(6, DIM)):
        chosen = others if asked else [i for i in others if is_fault[i]]
        if len(chosen) <= FEW_NAMES:
            namer.write(chosen, Style(7, DIM), pointed=True)
