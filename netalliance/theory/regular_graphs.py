"""Random regular graphs: the landmarks and states that follow from the closed form on a tree."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from netalliance.model import arguments
from netalliance.model.arguments import Seed
from netalliance.model.rule import Share, make_rule
from netalliance.theory import branches
from netalliance.theory.clustering import RAREST, Clustering, reconstruct
from netalliance.theory.profiles import regular_need
from netalliance.theory.state import (
    Curve,
    State,
    check_choice_of_state,
    checked_densities,
    checked_density,
    make_curve,
    make_state,
)
from netalliance.theory.tree import SHALLOW, TOLERANCE, Tree

# Rounding in the binomial sums grows with K, and stays below the sixth digit up to here.
LARGEST_DEGREE = 10_000
# Balances the bias of a central difference against its rounding.
SLOPE_STEP = 1e-4
CURVE_POINTS = 400
RIGID = "a member needs all of its neighbours, so only whole components are alliances"


@dataclass(frozen=True)
class Regular:
    """The replica-symmetric theory of random K-regular graphs. :func:`regular` makes one.

    A landmark is None where there is none.

    Attributes
    ----------
    K : int
        The degree.
    need : int
        How many neighbours a member must have inside.
    rho_o, beta_o : float
        The ground state, where the entropy falls to zero. For ``need <= 2`` it never does, and
        ``rho_o`` is 0. Otherwise, for ``need == K``, only the whole graph is an alliance and
        ``rho_o`` is 1.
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
    need: int

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Format 1 knew only the strong rule, and has no need.
        vars(self).update({"need": regular_need(state["K"], make_rule()), **state})

    @property
    def _tree(self) -> Tree:
        return Tree(self.K, self.need)

    def at(
        self, *, density: float | None = None, beta: float | None = None, branch: str | None = None
    ) -> State:
        """The state with a given density, or a given β.

        Parameters
        ----------
        density : float, optional
            The share of the vertices that are members. Give exactly one of this and ``beta``.
        beta : float, optional
            The inverse temperature.
        branch : {"concave", "convex"}, optional
            With ``beta``: the dense, lower-free-energy branch (the default), or the sparse,
            higher-free-energy one.

        Returns
        -------
        State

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
        tree = self._tree
        if beta is None:
            density = checked_density(density)
            return replace(tree.state(tree.position(density)), density=density)
        beta = arguments.number("beta", beta)
        if tree.rigid:
            raise branches.NoSolution(f"no state has beta={beta:g}: {RIGID}. Ask for a density")
        found = tree.state(
            branches.solve_beta(tree.beta, beta, branch, tree.ladder(), SLOPE_STEP, TOLERANCE)
        )
        return make_state(beta, found.density, found.entropy - beta * found.density)

    def curve(self, densities: Iterable[float] | None = None) -> Curve:
        """Both branches, at the given densities or else finely from near zero up to β near zero.

        Parameters
        ----------
        densities : iterable of float, optional
            Shares of the vertices that are members, each in (0, 1).

        Returns
        -------
        Curve

        Examples
        --------
        >>> curve = na.theory.regular(5).curve()
        >>> round(float(curve.beta.max()), 3)
        0.987
        """
        if densities is None:
            densest = 1 if self._tree.rigid else self.at(beta=0).density
            densities = np.linspace(0, densest, CURVE_POINTS + 2)[1:-1]
        return make_curve([self.at(density=value) for value in checked_densities(densities)])

    def eigenvalues(self, density: float) -> tuple[complex, complex]:
        """The eigenvalues of a message's Jacobian in one incoming message, larger first.

        Parameters
        ----------
        density : float
            The share of the vertices that are members, in (0, 1).

        Returns
        -------
        tuple of complex

        Examples
        --------
        >>> theory = na.theory.regular(5)
        >>> round(4 * abs(theory.eigenvalues(theory.rho_x)[0]), 6)
        1.0
        """
        return self._tree.eigenvalues(self._tree.position(checked_density(density)))

    def modulation(self, density: float) -> float:
        """The factor (K − 1)|λ|: above one, a uniform change of the messages grows at fixed β.

        Parameters
        ----------
        density : float
            The share of the vertices that are members, in (0, 1).

        Returns
        -------
        float

        Examples
        --------
        >>> na.theory.regular(5).modulation(0.2) > 1
        True
        """
        return (self.K - 1) * abs(self.eigenvalues(density)[0])

    def spin_glass(self, density: float) -> float:
        """The factor (K − 1)|λ|²: above one, random changes grow and replica symmetry breaks.

        Parameters
        ----------
        density : float
            The share of the vertices that are members, in (0, 1).

        Returns
        -------
        float

        Examples
        --------
        >>> [na.theory.regular(12).spin_glass(density) > 1 for density in (0.26, 0.27)]
        [True, False]
        """
        return self._tree.spin_glass(self._tree.position(checked_density(density)))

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
            The share of the vertices that are members, from 0.001 to 0.999.
        size : int
            About how many messages the population holds. They come from at least 1,000 vertices.
        sweeps : int
            How often it is renewed. The second half is measured.
        seed : int, random.Random or NumPy generator, optional
            The random state.
        progress : bool
            Whether to show a progress bar on standard error.

        Returns
        -------
        Clustering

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
        tree = self._tree
        if tree.rigid:
            raise ValueError(f"there are no clusters to count: {RIGID}")
        position = tree.position(density)
        log_a, log_c, _ = tree.message(position)
        return reconstruct(
            self.K, self.need, tree.state(position), log_a, log_c, size, sweeps, seed, progress
        )


def regular(
    K: int, *, k: int | None = None, fraction: Share = None, need: int | None = None
) -> Regular:
    """The cavity theory of alliances in large random K-regular graphs.

    Parameters
    ----------
    K : int
        The degree, from 1 to 10,000.
    k, fraction, need : optional
        The rule, as in :func:`netalliance.solve`, and the same for every vertex. By default it is
        the strong one. With ``need=k``, ``rho_o`` is the smallest k-core's share of the vertices.

    Returns
    -------
    Regular

    Raises
    ------
    NetworkXUnfeasible
        If the rule asks for more than K neighbours.

    Examples
    --------
    >>> theory = na.theory.regular(5)
    >>> round(theory.rho_o, 4), round(theory.beta_x, 4), round(theory.beta_c, 4)
    (0.1067, 0.9866, 0.8815)
    >>> na.theory.regular(5, need=3) == theory
    True
    >>> round(na.theory.regular(10, need=3).rho_o, 4)
    0.0062
    """
    K = arguments.integer("K", K, 1, LARGEST_DEGREE)
    tree = Tree(K, regular_need(K, make_rule(k, fraction, need)))
    # With a need of one at most, an edge is an alliance and the entropy is concave throughout.
    if tree.need <= 1 or tree.rigid:
        return Regular(K, float(tree.need > 2), None, None, None, None, None, None, tree.need)

    state, beta, ladder = tree.state, tree.beta, tree.ladder()
    zero = branches.first_zero(lambda position: state(position).entropy, ladder, TOLERANCE)
    rho_o, beta_o = (0.0, None) if zero is None else (state(zero).density, beta(zero))

    bracket = branches.bracket_peak(beta, ladder)
    assert bracket is not None
    top = branches.peak(beta, *bracket, SLOPE_STEP)
    rho_x, rho_c, beta_c = state(top).density, None, None

    def advantage(position: float) -> float:
        """β times the ground state's free energy less this state's."""
        dense = state(position)
        return dense.entropy - dense.beta * (dense.density - rho_o)

    if rho_x > rho_o:
        meeting = branches.root(advantage, top, ladder[0], TOLERANCE)
        rho_c, beta_c = state(meeting).density, beta(meeting)

    glass = branches.first_zero(
        lambda position: 1 - tree.spin_glass(position), tree.ladder(SHALLOW), TOLERANCE
    )
    rho_sg = None if glass is None else state(glass).density
    return Regular(K, rho_o, beta_o, rho_x, beta(top), rho_c, beta_c, rho_sg, tree.need)
