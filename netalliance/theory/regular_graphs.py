"""Random regular graphs, where every edge carries one message and the theory has a closed form."""

import cmath
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from netalliance._kernels.binomial import log_tail
from netalliance.model import arguments
from netalliance.model.arguments import Seed
from netalliance.theory import branches
from netalliance.theory.clustering import RAREST, Clustering, reconstruct
from netalliance.theory.state import (
    Curve,
    State,
    check_choice_of_state,
    checked_densities,
    checked_density,
    logistic,
    logit,
    make_curve,
    make_state,
    softplus,
)

# Rounding in the binomial sums grows with K, and stays below the sixth digit up to here.
LARGEST_DEGREE = 10_000
TOLERANCE = 1e-13
# Balances the bias of a central difference against its rounding.
SLOPE_STEP = 1e-4
CURVE_POINTS = 400


@dataclass(frozen=True)
class Regular:
    """The replica-symmetric theory of random K-regular graphs. :func:`regular` makes one.

    A landmark is None where there is none.

    Attributes
    ----------
    K : int
        The degree.
    rho_o, beta_o : float
        The ground state, where the entropy falls to zero. For ``K <= 4`` it never does, and
        ``rho_o`` is 0.
    rho_x, beta_x : float
        The inflection point, where β is largest. It is physical only if ``rho_x > rho_o``.
    rho_c, beta_c : float
        The first-order transition: the dense state whose free energy is the ground state's.
    rho_sg : float
        The density below which :meth:`spin_glass` exceeds one, even if that is below ``rho_o``.

    Examples
    --------
    >>> [K for K in range(20, 26) if na.theory.regular(K).beta_c is not None]
    [20, 21, 22]
    """

    K: int
    rho_o: float
    beta_o: float | None
    rho_x: float | None
    beta_x: float | None
    rho_c: float | None
    beta_c: float | None
    rho_sg: float | None

    def at(
        self, *, density: float | None = None, beta: float | None = None, branch: str | None = None
    ) -> State:
        """The state with a given density, or a given β.

        Parameters
        ----------
        density, beta : float
            Give exactly one.
        branch : {"concave", "convex"}, optional
            With ``beta``: the dense, lower-free-energy branch (the default), or the sparse,
            higher-free-energy one.

        Raises
        ------
        ValueError
            If the density is outside (0, 1), or the branch has no such β.

        Examples
        --------
        >>> theory = na.theory.regular(5)
        >>> [round(theory.at(beta=0.9, branch=b).density, 3) for b in ("concave", "convex")]
        [0.499, 0.25]
        """
        check_choice_of_state(density, beta, branch)
        if beta is None:
            density = checked_density(density)
            return replace(_state(self.K, _position(self.K, density)), density=density)
        beta = arguments.number("beta", beta)
        position = branches.solve_beta(
            lambda position: _state(self.K, position).beta,
            beta, branch, _ladder(self.K), SLOPE_STEP, TOLERANCE,
        )  # fmt: skip
        found = _state(self.K, position)
        return make_state(beta, found.density, found.entropy - beta * found.density)

    def curve(self, densities: Iterable[float] | None = None) -> Curve:
        """Both branches, at the given densities or else finely from near zero up to β near zero.

        Examples
        --------
        >>> curve = na.theory.regular(5).curve()
        >>> round(float(curve.beta.max()), 3)
        0.987
        """
        if densities is None:
            densities = np.linspace(0, self.at(beta=0).density, CURVE_POINTS + 2)[1:-1]
        return make_curve([self.at(density=value) for value in checked_densities(densities)])

    def eigenvalues(self, density: float) -> tuple[complex, complex]:
        """The eigenvalues of a message's Jacobian in one incoming message, larger first.

        Examples
        --------
        >>> theory = na.theory.regular(5)
        >>> round(4 * abs(theory.eigenvalues(theory.rho_x)[0]), 6)
        1.0
        """
        return _eigenvalues(self.K, _position(self.K, checked_density(density)))

    def modulation(self, density: float) -> float:
        """(K − 1)|λ|. Above one, a uniform change of the messages grows at fixed β.

        Examples
        --------
        >>> na.theory.regular(5).modulation(0.2) > 1
        True
        """
        return (self.K - 1) * abs(self.eigenvalues(density)[0])

    def spin_glass(self, density: float) -> float:
        """(K − 1)|λ|². Above one, random changes grow and replica symmetry breaks.

        Examples
        --------
        >>> [na.theory.regular(12).spin_glass(density) > 1 for density in (0.26, 0.27)]
        [True, False]
        """
        return (self.K - 1) * abs(self.eigenvalues(density)[0]) ** 2

    def clustering(
        self,
        density: float,
        *,
        size: int = 30_000,
        sweeps: int = 200,
        seed: Seed = None,
        progress: bool = False,
    ) -> Clustering:
        """Solve the one-step replica-symmetry-breaking equations at y = β.

        Parameters
        ----------
        density : float
            From 0.001 to 0.999.
        size : int
            About how many messages the population holds. They come from at least 1,000 vertices.
        sweeps : int
            How often it is renewed. The second half is measured.
        seed : int, random.Random or NumPy generator, optional
        progress : bool
            Whether to show a progress bar on standard error.

        Warns
        -----
        RuntimeWarning
            If the population has not reached a fixed point.

        Examples
        --------
        >>> na.theory.regular(5).clustering(0.5, size=5000, seed=0).trivial
        True
        """
        density = arguments.number("density", density, RAREST, 1 - RAREST, "[]")
        position = _position(self.K, density)
        log_a, log_c, _ = _message(self.K, position)
        state = _state(self.K, position)
        return reconstruct(self.K, state, log_a, log_c, size, sweeps, seed, progress)


def regular(K: int) -> Regular:
    """The cavity theory of strong defensive alliances in large random K-regular graphs.

    Parameters
    ----------
    K : int
        The degree, from 1 to 10,000.

    Returns
    -------
    Regular

    Examples
    --------
    >>> theory = na.theory.regular(5)
    >>> round(theory.rho_o, 4), round(theory.beta_x, 4), round(theory.beta_c, 4)
    (0.1067, 0.9866, 0.8815)
    """
    K = arguments.integer("K", K, 1, LARGEST_DEGREE)
    if K <= 2:  # an edge is an alliance, and the entropy is concave throughout
        return Regular(K, 0.0, None, None, None, None, None, None)

    def state(position: float) -> State:
        return _state(K, position)

    def beta(position: float) -> float:
        return _message(K, position)[2]

    ladder = branches.LADDER
    zero = branches.first_zero(lambda position: state(position).entropy, ladder, TOLERANCE)
    rho_o, beta_o = (0.0, None) if zero is None else (state(zero).density, beta(zero))

    bracket = branches.bracket_peak(beta, ladder)
    assert bracket is not None
    top = branches.peak(beta, *bracket, SLOPE_STEP)
    rho_x, rho_c, beta_c = state(top).density, None, None
    if rho_x > rho_o:
        meeting = branches.root(lambda p: state(p).free_energy - rho_o, top, ladder[0], TOLERANCE)
        rho_c, beta_c = state(meeting).density, beta(meeting)

    glass = branches.first_zero(
        lambda position: 1 - (K - 1) * abs(_eigenvalues(K, position)[0]) ** 2, ladder, TOLERANCE
    )
    rho_sg = None if glass is None else state(glass).density
    return Regular(K, rho_o, beta_o, rho_x, beta(top), rho_c, beta_c, rho_sg)


def _ladder(K: int) -> tuple[float, ...]:
    # With a need of two, β settles on log(K − 1) at low density, and soon moves by rounding alone.
    return (*branches.LADDER, -15.0, -30.0) if K in (3, 4) else branches.DEEP_LADDER


def _message(K: int, position: float) -> tuple[float, float, float]:
    """log a, log c and β at the fixed point whose a² is exp(position): a alone fixes the rest."""
    log_a, need = position / 2, (K + 1) // 2
    helped = log_tail(K - 1, need - 1, log_a)
    log_c = log_a + log_tail(K - 1, need, log_a) - helped
    return log_a, log_c, helped - log_a - (K - 1) * softplus(log_c)


def _field(log_a: float, log_c: float) -> float:
    """A vertex's log-odds, read from one of its edges: (a² + c) / (1 + c)."""
    return 2 * log_a + softplus(log_c - 2 * log_a) - softplus(log_c)


def _state(K: int, position: float) -> State:
    log_a, log_c, beta = _message(K, position)
    field = _field(log_a, log_c)
    log_z = (1 - K / 2) * softplus(field) + K / 2 * softplus(log_c)
    return make_state(beta, logistic(field), log_z)


def _position(K: int, density: float) -> float:
    wanted = logit(density)
    # The odds lie between a² and 2a² where they are small, and between a and a² where large.
    low, high = min(wanted, 0) - 3, max(wanted, 2 * wanted) + 3
    return branches.root(lambda p: _field(*_message(K, p)[:2]) - wanted, low, high, TOLERANCE)


def _eigenvalues(K: int, position: float) -> tuple[complex, complex]:
    """In the coordinates (log a, log c), each entry of the Jacobian is a probability."""
    if K == 1:  # a message has no inputs
        return 0j, 0j
    log_a, log_c, _ = _message(K, position)
    need = (K + 1) // 2
    helped, alone = (
        math.exp(log_a + log_tail(K - 2, least - 1, log_a) - log_tail(K - 1, least, log_a))
        for least in (need - 1, need)
    )
    absent = logistic(log_c)
    # The Jacobian is [[helped, −absent], [alone, −absent]].
    half_trace = (helped - absent) / 2
    spread = cmath.sqrt(half_trace**2 - absent * (alone - helped))
    larger, smaller = sorted((half_trace + spread, half_trace - spread), key=abs, reverse=True)
    return larger, smaller
