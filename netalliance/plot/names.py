"""Names beside points, by greedy label placement: each takes the freest of eight spots."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from netalliance._kernels import Floats
from netalliance.plot.canvas import INK, PAPER, PLAIN, in_points, scatter, tone

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The sides of its point on which a name may stand, and the cost of each, where covering a dot is 1.
SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
SIDE_COSTS = np.array([0, 0, 0.1, 0.1, 0.2, 0.2, 0.2, 0.2])
# There is room for a group of names if this share of them can stand clear of every dot: in the
# smallest style, and in a larger one, which must also find a spot for every name.
LEAST_CLEAR, MOSTLY_CLEAR = 0.6, 0.9
# In square points of the axes. With less than this for each name, no placement is even tried.
LEAST_AREA = 1000
# In points: how far a landmark stands from every other name.
LANDMARK_GAP = 45


class Style(NamedTuple):
    fontsize: float
    color: str = INK
    fontweight: str = "normal"


class Spot(NamedTuple):
    point: int
    side: int
    box: Floats  # its centre and its half sizes, in points
    covered: int  # how many dots


class Namer:
    """Writes names on axes whose limits are set. No name covers another."""

    def __init__(self, ax: "Axes", positions: Floats, radii: Floats, names: Sequence[str]) -> None:
        self.ax, self.positions, self.radii, self.names = ax, positions, radii, names
        self.points = in_points(ax, positions)
        self.frame = ax.bbox.get_points() * 72 / ax.figure.dpi
        self.written: dict[int, Floats] = {}

    def write(self, points: Iterable[int], style: Style, pointed: bool = False) -> None:
        """Name these points in order, over dots if need be. ``pointed`` outlines their own dots."""
        spots = self._place(self._unnamed(points), style)
        self._draw(spots, style)
        if pointed and (named := [spot.point for spot in spots]):
            scatter(
                self.ax, self.positions[named], np.maximum(2 * self.radii[named], 3),
                facecolors="none", edgecolors=tone(self.ax, INK), linewidths=0.7, zorder=4,
            )  # fmt: skip

    def write_if_room(self, points: Iterable[int], *styles: Style) -> bool:
        """Name these points in the first style for which there is room, or else none of them."""
        wanted = self._unnamed(points)
        if (len(wanted) + len(self.written)) * LEAST_AREA <= np.prod(self.frame[1] - self.frame[0]):
            for style in styles:
                spots = self._place(wanted, style)
                clear = sum(not spot.covered for spot in spots)
                is_good = len(spots) == len(wanted) and clear >= MOSTLY_CLEAR * len(wanted)
                if is_good or (style is styles[-1] and clear >= LEAST_CLEAR * len(wanted)):
                    self._draw(spots, style)
                    return True
        return False

    def landmarks(self, points: Iterable[int], most: int) -> list[int]:
        """The first of these points that stand well apart, also from those already named."""
        left, chosen = np.array(self._unnamed(points), int), list(self.written)
        for step in range(len(chosen) + most):
            if step == len(chosen):
                if not len(left):
                    break
                chosen.append(int(left[0]))
            left = left[np.hypot(*(self.points[left] - self.points[chosen[step]]).T) > LANDMARK_GAP]
        return chosen[len(self.written) :]

    def _unnamed(self, points: Iterable[int]) -> list[int]:
        return [i for i in points if self.names[i].strip() and i not in self.written]

    def _place(self, points: list[int], style: Style) -> list[Spot]:
        taken, spots = list(self.written.values()), []
        for i in points:
            half = _extent(self.names[i], style) / 2
            centres = self.points[i] + self._offsets(i) + SIDES * half
            boxes = np.reshape(taken, (-1, 2, 2))
            blocked = (abs(centres[:, None] - boxes[:, 0]) < half + boxes[:, 1]).all(axis=2)
            near = (abs(self.points - self.points[i]) < 2 * (half + self.radii.max())).all(axis=1)
            near[i] = False
            gaps = abs(centres[:, None] - self.points[near]) - half
            covered = (gaps.max(axis=2) < 0.7 * self.radii[near]).sum(axis=1)
            beyond = (centres - half < self.frame[0]) | (centres + half > self.frame[1])
            inward = SIDES[:, 1] * (self.points[i, 1] - self.frame[:, 1].mean()) < 0
            cost = covered + 0.5 * beyond.any(axis=1) + SIDE_COSTS + 0.05 * inward
            cost[blocked.any(axis=1)] = np.inf
            if np.isfinite(cost[side := int(cost.argmin())]):
                taken.append(np.array([centres[side], half]))
                spots.append(Spot(i, side, taken[-1], int(covered[side])))
        return spots

    def _offsets(self, i: int) -> Any:
        """From a dot's centre to just past its rim, on each side."""
        return SIDES / np.hypot(*SIDES.T)[:, None] * (self.radii[i] + 1)

    def _draw(self, spots: list[Spot], style: Style) -> None:
        from matplotlib.patheffects import withStroke

        halo = [withStroke(linewidth=2.2, foreground=tone(self.ax, PAPER))]
        style = style._replace(color=tone(self.ax, style.color))
        for i, side, box, _ in spots:
            x, y = SIDES[side]
            self.ax.annotate(
                self.names[i], tuple(self.positions[i]), tuple(self._offsets(i)[side]),
                textcoords="offset points", ha=("center", "left", "right")[x],
                va=("center", "bottom", "top")[y], path_effects=halo, zorder=6,
                **style._asdict(), **PLAIN,
            )  # fmt: skip
            self.written[i] = box


def _extent(name: str, style: Style) -> Floats:
    """The width and the height of a text, in points."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    font, lines = FontProperties(size=style.fontsize, weight=style.fontweight), name.splitlines()
    width = max(text_to_path.get_text_width_height_descent(line, font, False)[0] for line in lines)
    return np.array([width + 1.5, style.fontsize * (1.2 * len(lines) - 0.15)])
