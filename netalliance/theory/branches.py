"""Searches along the entropy curve, whichever way its states are computed.

A *position* rises with the density and is close to its log-odds. Every search walks down from
the dense side, where the equations are easy, and then closes in. The root finder is our own
because importing ``scipy.optimize`` takes far longer than a whole regular ensemble.
"""

import math
from collections.abc import Callable, Iterable
from itertools import chain, pairwise

Function = Callable[[float], float]

# Close together where landmarks lie, from density 0.6 down to 0.001.
LADDER = (0.4, 0.0, -0.2, -0.35, -0.5, -0.65, -0.85, -1.2, -1.6, -2.1, -2.6, -3.2, -4.0, -5.0, -7.0)
# Where only finite alliances are left, β changes steadily and long strides do.
DEEP_LADDER = (*LADDER, -10.0, -15.0, -25.0, -50.0, -100.0, -230.0)
# Strict rules put the landmarks at high density.
HIGH_RUNGS = (12.0, 7.0, 4.0, 2.5, 1.7, 1.2, 0.8)
# A density whose log-odds are higher rounds to one.
HIGHEST = 36.0
MOST_STEPS = 200


class NoSolution(ValueError):
    """No state on the branch has the β asked for."""


class Unsettled(ValueError):
    """The iteration found no fixed point at some density."""


def _exact(position: float) -> float:
    return 0.0


def root(function: Function, one: float, other: float, tolerance: float) -> float:
    """A zero between two points of opposite sign, by the Anderson–Björck rule."""
    at_one, at_other = function(one), function(other)
    if at_one == 0 or (at_one > 0) == (at_other > 0):  # only rounding can hide the change of sign
        return one if abs(at_one) < abs(at_other) else other
    for _ in range(MOST_STEPS):
        if at_other == 0 or abs(other - one) <= tolerance:
            break
        step = at_other * (one - other) / (at_other - at_one)
        # A step of at least half the tolerance closes the bracket once the zero is that near.
        new = other + math.copysign(max(abs(step), tolerance / 2), one - other)
        if not min(one, other) < new < max(one, other):
            new = (one + other) / 2
        at_new = function(new)
        if (at_new > 0) != (at_other > 0):
            one, at_one = other, at_other
        else:
            shrink = 1 - at_new / at_other
            at_one *= shrink if shrink > 0.1 else 0.5
        other, at_other = new, at_new
    return other


def first_zero(function: Function, ladder: Iterable[float], tolerance: float) -> float | None:
    """Where a function first turns from positive to negative on the way down, if it does."""
    upper = None
    for position in ladder:
        value = function(position)
        if value < 0 and upper is not None:
            return root(function, upper, position, tolerance)
        upper = position if value >= 0 else None
    return None


def bracket_peak(
    beta: Function, ladder: Iterable[float], margin: Function = _exact
) -> tuple[float, float, float] | None:
    """Three rungs, lowest first, around the densest maximum of β that a ``margin`` cannot hide."""
    rungs: list[float] = []
    for position in ladder:
        rungs.append(position)
        best = max(range(len(rungs)), key=lambda i: beta(rungs[i]))
        if best and beta(position) + margin(position) < beta(rungs[best]) - margin(rungs[best]):
            return rungs[best + 1], rungs[best], rungs[best - 1]
    return None


def peak(
    beta: Function, low: float, middle: float, high: float, step: float, noise: Function = _exact
) -> float:
    """The top of β, given that it is higher in the middle than at both ends.

    Slopes are differences over ``step`` each way, so the result is good to about its square.
    A difference within the ``noise`` counts as level.
    """

    def slope(position: float) -> float:
        rise = beta(position + step) - beta(position - step)
        return rise if abs(rise) > noise(position) else 0.0

    return root(slope, middle, high if slope(middle) > 0 else low, step**2)


def solve_beta(
    beta: Function,
    wanted: float,
    branch: str | None,
    ladder: Iterable[float],
    step: float,
    tolerance: float,
) -> float:
    """The position of the densest state on a branch that has this β.

    On the way down β rises along the concave branch, and falls along the convex one.
    """
    convex = branch == "convex"
    ladder = iter(ladder)
    rungs = [next(ladder)]
    while beta(rungs[0]) > wanted and rungs[0] < HIGHEST and not convex:
        rungs.insert(0, min(2 * rungs[0] + 1, HIGHEST))

    def crossing(upper: float, lower: float) -> float | None:
        least, most = (lower, upper) if convex else (upper, lower)
        if not beta(least) <= wanted <= beta(most):
            return None
        return root(lambda position: beta(position) - wanted, upper, lower, tolerance)

    top, above = None, None
    seen = [] if convex else [beta(rungs[0])]
    for upper, lower in pairwise(chain(rungs, ladder)):
        if top is None and above is not None and beta(lower) < beta(upper) >= beta(above):
            top = peak(beta, lower, upper, above, step)
            seen.append(beta(top))
            if convex:
                found = crossing(top, upper if upper < top else lower)
            else:
                found = crossing(upper if upper > top else above, top)
            if found is not None:
                return found
            if not convex or wanted > beta(top):
                break
        if (found := crossing(upper, lower)) is not None:
            return found
        if (beta(lower) < beta(upper)) == convex:
            seen += [beta(upper), beta(lower)]
        above = upper
    name = "convex" if convex else "concave"
    if not seen:
        raise NoSolution("there is no convex branch: the entropy curve has no inflection point")
    side, limit = ("at most", max(seen)) if wanted > max(seen) else ("at least", min(seen))
    raise NoSolution(
        f"found no state with beta={wanted:g} on the {name} branch, where beta is {side} "
        f"{limit:.6g} in the states within reach. Ask for another beta, or for a density"
    )
