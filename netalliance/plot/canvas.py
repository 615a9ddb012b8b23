"""Where a picture is drawn, and in what colours. matplotlib is imported only when one is."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy  # which loads scipy.spatial, a slow import, only when it is used

if TYPE_CHECKING:
    from matplotlib.axes import Axes

ALLIANCE_INCHES = (7.0, 7.0)
SUPPORT_INCHES = (7.0, 5.4)
CURVE_INCHES = (6.4, 4.4)
# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
BLUE, SKY, ORANGE, RED, GREEN = "#0072B2", "#56B4E9", "#E69F00", "#D55E00", "#009E73"
PURPLE = "#CC79A7"
FOREST = "#1B6B4A"  # darker than all of those, so that it is told from them by lightness alone
INK, DIM, GREY, FAINT = "#222222", "#666666", "#8A8A8A", "#CCCCCC"
PAPER = "white"
# What stands in for each on a dark ground, where it would be lost or would glare.
_ON_DARK = {INK: "#EEEEEE", DIM: "#B0B0B0", FAINT: "#707070", FOREST: "#3FBF8A"}
# Users' words are never mathematics or TeX, whatever signs they hold.
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}


def require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError as error:
        raise ImportError(
            "pictures need matplotlib: install it with `python -m pip install matplotlib`"
        ) from error


def axes(ax: "Axes | None", inches: tuple[float, float]) -> "Axes":
    from matplotlib.axes import Axes

    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots(figsize=inches, layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be one matplotlib Axes, not {type(ax).__name__}")
    return ax


def tone(ax: "Axes", colour: str) -> Any:
    """One of our colours as it is drawn on these axes, whose ground may be dark."""
    from matplotlib import rcParams
    from matplotlib.colors import to_rgb, to_rgba

    # The axes' own face, then their figure's, which may lie in another. Any may be see-through.
    faces = [ax.get_facecolor()] if ax.axison and ax.get_frame_on() else []
    faces += [ax.figure.get_facecolor(), ax.figure.figure.get_facecolor()]
    opposite_of_text = 1 - np.array(to_rgb(rcParams["text.color"]))
    ground = next((face[:3] for face in map(to_rgba, faces) if face[3] > 0.5), opposite_of_text)
    if np.dot(ground, (0.3, 0.59, 0.11)) > 0.45:  # its luma
        return colour
    return tuple(ground) if colour == PAPER else _ON_DARK.get(colour, colour)


def held(ax: "Axes") -> Any:
    """The least and the greatest x and y of what these axes, or any that share one, have drawn.

    They are two rows, with NaN for an axis that has nothing yet.
    """
    bounds = np.full((2, 2), math.nan)
    for i, shared in enumerate((ax.get_shared_x_axes(), ax.get_shared_y_axes())):
        ends = np.ravel([other.dataLim.get_points()[:, i] for other in shared.get_siblings(ax)])
        if len(ends := ends[np.isfinite(ends)]):
            bounds[:, i] = ends.min(), ends.max()
    return bounds


@contextmanager
def own_limits(ax: "Axes") -> Iterator[None]:
    """Limits that are set in the block give way to whatever is drawn later, as they did before."""
    beside = ax.get_shared_x_axes().get_siblings(ax) + ax.get_shared_y_axes().get_siblings(ax)
    before = [(other, other.get_autoscalex_on(), other.get_autoscaley_on()) for other in beside]
    yield
    for other in beside:
        other.get_xlim()  # which settles the rescaling that drawing has asked for
    for other, x, y in before:
        other.set(autoscalex_on=x, autoscaley_on=y)


def frame(ax: "Axes", points: Any, margin: float = 0.08) -> None:
    """Set the limits, which keep their direction, and keep in sight whatever was drawn before."""
    ax.update_datalim(points)
    low, high = held(ax)
    span = (high - low).max() or max(abs(high).max(), 1)
    sides = high - low + margin * span
    sides = slot(ax) * (sides / slot(ax)).max()  # with an equal aspect, these fill the slot
    xlim, ylim = zip((low + high - sides) / 2, (low + high + sides) / 2, strict=True)
    across, up = directions(ax)
    ax.set(xlim=xlim[::across], ylim=ylim[::up], aspect="equal")
    ax.set_axis_off()


def directions(ax: "Axes") -> tuple[int, int]:
    """For x and for y, -1 if the axis is inverted, as an image's y is, and otherwise 1."""
    return -1 if ax.xaxis_inverted() else 1, -1 if ax.yaxis_inverted() else 1


def dot_width(ax: "Axes", positions: Any, least: float, most: float) -> float:
    """The width of a member's dot in points, from the usual distance to the nearest other."""
    points = np.unique(in_points(ax, positions), axis=0)
    gap = np.median(scipy.spatial.KDTree(points).query(points, 2)[0][:, 1])
    # Small dots may nearly touch, while large ones leave room for names and edges.
    return float(np.clip(min(0.95 * gap, 2 + 0.3 * gap), least, most))


def in_points(ax: "Axes", positions: Any) -> Any:
    """Where these data fall on the page, in points. A layout engine usually adds some room."""
    ax.apply_aspect()
    return ax.transData.transform(positions) * 72 / ax.figure.dpi


def slot(ax: "Axes") -> Any:
    """The width and the height in points that the axes may fill, whatever their aspect."""
    pixels = np.multiply(ax.get_position(original=True).size, ax.figure.bbox.size)
    return pixels * 72 / ax.figure.dpi


def scatter(ax: "Axes", points: Any, widths: Any, **style: Any) -> None:
    """Marks at these rows of x and y, with their widths in points."""
    ax.scatter(points[:, 0], points[:, 1], np.square(widths), **style)


def key(name: str, marker: str, face: Any, rim: Any, width: float) -> Any:
    """A mark for a legend, where its size does not depend on how crowded the picture is."""
    from matplotlib.lines import Line2D

    return Line2D([], [], ls="", marker=marker, ms=width, mfc=face, mec=rim, label=name)


def legend_below(ax: "Axes", handles: list[Any]) -> None:
    """A legend under the axes and their labels."""
    from matplotlib.transforms import ScaledTranslation

    # A row holds about one entry for every 95 points, and the rows are filled evenly.
    most = max(2, int(slot(ax)[0] / 95))
    columns = math.ceil(len(handles) / math.ceil(len(handles) / most))
    drop = ScaledTranslation(0, -0.5 if ax.axison else 0, ax.figure.dpi_scale_trans)  # in inches
    ax.legend(
        handles=handles, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=columns, frameon=False,
        bbox_transform=ax.transAxes + drop, fontsize="small", handletextpad=0.3, columnspacing=1.2,
        borderaxespad=0,
    )  # fmt: skip
