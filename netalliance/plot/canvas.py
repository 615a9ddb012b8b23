"""Where a picture is drawn, and in what colours. matplotlib is imported only when one is."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

ALLIANCE_INCHES = (7.0, 7.0)
CURVE_INCHES = (6.4, 4.4)
# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
BLUE, SKY, ORANGE, RED, GREEN = "#0072B2", "#56B4E9", "#E69F00", "#D55E00", "#009E73"
INK, GREY, FAINT = "#222222", "#8A8A8A", "#CCCCCC"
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
