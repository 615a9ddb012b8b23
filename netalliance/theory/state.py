"""What the theory returns, and the arguments that name a state."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from netalliance._kernels import Floats
from netalliance.model import arguments

BRANCHES = ("concave", "convex")
QUANTITIES = ("beta", "density", "free_energy", "entropy")
# No graph is large enough to tell a smaller density from zero, and products of two stay in range.
LEAST_DENSITY = 1e-100


@dataclass(frozen=True)
class State:
    """One fixed point of the cavity equations.

    Attributes
    ----------
    beta : float
        The inverse temperature, which is the slope of the entropy curve.
    density : float
        The share of the vertices that are members.
    free_energy, entropy : float
        Both per vertex: ``entropy = beta * (density - free_energy)``. At ``beta = 0`` the free
        energy is ``-inf``.
    error : State or None
        The standard errors of those four, when they come from population dynamics.

    Examples
    --------
    >>> state = na.theory.regular(5).at(density=0.5)
    >>> round(state.beta, 4), round(state.entropy, 4)
    (0.8991, 0.3466)
    """

    beta: float
    density: float
    free_energy: float
    entropy: float
    error: "State | None" = field(default=None, repr=False)


@dataclass(frozen=True, eq=False)
class Curve:
    """States along both branches, as arrays in the order of their densities.

    Attributes
    ----------
    beta, density, free_energy, entropy : ndarray
        As in :class:`State`.
    error : Curve or None
        Their standard errors, when they come from population dynamics.

    Examples
    --------
    >>> curve = na.theory.regular(5).curve([0.05, 0.2, 0.5])
    >>> (curve.entropy > 0).tolist()
    [False, True, True]
    """

    beta: Floats
    density: Floats
    free_energy: Floats
    entropy: Floats
    error: "Curve | None" = field(default=None, repr=False)


def make_state(beta: float, density: float, log_z: float) -> State:
    """The state whose log Z per vertex is ``log_z``."""
    beta, density, log_z = float(beta), float(density), float(log_z)
    return State(beta, density, -log_z / beta if beta else -math.inf, log_z + beta * density)


def make_curve(states: Sequence[State]) -> Curve:
    beta, density, free, entropy = (np.array([getattr(s, q) for s in states]) for q in QUANTITIES)
    errors = [state.error for state in states if state.error is not None]
    return Curve(beta, density, free, entropy, make_curve(errors) if errors else None)


def checked_density(density: Any) -> float:
    value = arguments.number("density", density, 0, 1)
    if value < LEAST_DENSITY:
        raise ValueError(f"density must lie in [{LEAST_DENSITY:g}, 1), not {density!r}")
    return value


def checked_densities(densities: Any) -> list[float]:
    if isinstance(densities, str) or not np.iterable(densities):
        raise TypeError(f"densities must be a sequence of numbers in (0, 1), not {densities!r}")
    values = sorted(map(checked_density, densities))
    if not values:
        raise ValueError("densities must hold at least one number in (0, 1)")
    return values


def check_choice_of_state(density: Any, beta: Any, branch: Any) -> None:
    """A state is named by its density, or by its β and branch."""
    if (density is None) == (beta is None):
        raise TypeError("give exactly one of density and beta")
    if branch is not None:
        arguments.choice("branch", branch, BRANCHES)
        if beta is None:
            raise TypeError("branch goes with beta: a density has only one state")


def logit(density: float) -> float:
    return math.log(density) - math.log1p(-density)


def softplus(x: float) -> float:
    """log(1 + eˣ)."""
    return max(x, 0) + math.log1p(math.exp(-abs(x)))


def logistic(x: float) -> float:
    return math.exp(-softplus(-x))


def chances(log_odds: Floats) -> Floats:
    """The logistic function of an array."""
    with np.errstate(over="ignore"):
        return 1 / (1 + np.exp(-log_odds))
