"""Random graphs with any degree profile: states, landmarks and their errors."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import numpy as np

from netalliance._kernels import Floats
from netalliance.model import arguments
from netalliance.model.arguments import Seed
from netalliance.model.progress import bar
from netalliance.model.rule import Need, Share, make_rule
from netalliance.theory import branches
from netalliance.theory.batches import BATCHES, standard_error
from netalliance.theory.population import Population
from netalliance.theory.profiles import Profile, read_profile
from netalliance.theory.state import (
    Curve,
    State,
    check_choice_of_state,
    checked_densities,
    checked_density,
    logistic,
    make_curve,
    make_state,
)

SMALLEST_SIZE, LARGEST_SIZE = 1_000, 1_000_000
# In log-odds of the density: far finer than the noise of any population that fits in memory.
TOLERANCE = 1e-5
# The spin-glass growth is noisier, and dearer to measure.
GLASS_TOLERANCE = 5e-3
# Wide enough that a slope stands clear of the noise. The bias goes with its square.
SLOPE_STEP = 0.03
# In standard errors: an entropy or slope this close is zero, and a maximum of β must
# stand out by this much.
CLOSE, SIGNIFICANT = 0.3, 2.0
# How often to halve the gap to a density where the population does not settle.
EDGE_STEPS = 3
CURVE_POINTS = 30
# Far enough for the smallest 3-core at the largest mean degree.
DEEPEST = -50.0
LANDMARKS = ("rho_o", "beta_o", "rho_x", "beta_x", "rho_sg")

Tick = Callable[[], object]
Found = dict[str, tuple[float, float]]  # each landmark's value and error


class Ensemble:
    """The replica-symmetric theory of random graphs with one profile. :func:`ensemble` makes one.

    A landmark is computed on first use, and is None where there is none. :meth:`error` gives its
    standard error.

    Attributes
    ----------
    profile : dict
        The share of each degree.
    rho_o, beta_o : float
        The ground state, where the entropy falls to zero. ``rho_o`` is 0 if there are finite
        alliances, or if some vertices need two neighbours and the entropy is still positive at
        0.001 of the largest alliance's density.
    rho_x, beta_x : float
        The inflection point: the densest maximum of β.
    rho_sg : float
        The density below which :meth:`spin_glass` exceeds one.

    Examples
    --------
    >>> na.theory.ensemble([2, 5, 5, 6]).rho_o
    0.0
    """

    def __init__(self, profile: dict[int, float], population: Population, progress: bool) -> None:
        self._profile, self._population, self._progress = profile, population, progress
        self._series: dict[float, tuple[Floats, Floats]] = {}
        self._growths: dict[float, Floats] = {}
        self._landmarks: dict[str, tuple[float, float] | None] = {}

    def __repr__(self) -> str:
        degrees = list(self._profile)
        mean = sum(degree * share for degree, share in self._profile.items())
        return f"Ensemble(degrees {degrees[0]} to {degrees[-1]}, mean {mean:.4g})"

    @property
    def profile(self) -> dict[int, float]:
        return dict(self._profile)

    @property
    def rho_o(self) -> float:
        return self._value("rho_o") or 0.0

    @property
    def beta_o(self) -> float | None:
        return self._value("beta_o")

    @property
    def rho_x(self) -> float | None:
        return self._value("rho_x")

    @property
    def beta_x(self) -> float | None:
        return self._value("beta_x")

    @property
    def rho_sg(self) -> float | None:
        return self._value("rho_sg")

    def error(self, landmark: str) -> float | None:
        """The standard error of a landmark, given by name.

        Examples
        --------
        >>> mixed = na.theory.ensemble({5: 1, 6: 1}, size=1000, sweeps=20, seed=0)
        >>> round(mixed.rho_o, 2), mixed.error("rho_o") < 0.001
        (0.06, True)
        """
        found = self._landmark(arguments.choice("landmark", landmark, LANDMARKS))
        return None if found is None else found[1]

    def at(
        self, *, density: float | None = None, beta: float | None = None, branch: str | None = None
    ) -> State:
        """The state with a given density, or a given β, and its errors.

        The parameters and errors are those of :meth:`Regular.at`. If finite alliances give the
        concave branch a second, sparse part, the densest state with this β is returned.

        Examples
        --------
        >>> state = na.theory.ensemble({5: 1, 6: 1}, size=2000, seed=0).at(density=0.5)
        >>> round(state.beta, 2), state.error.beta < 0.001
        (0.86, True)
        """
        check_choice_of_state(density, beta, branch)
        if beta is None:
            density = self._reachable(checked_density(density))
            with self._bar("state") as tick:
                return self._state(density, tick)
        beta = arguments.number("beta", beta)
        with self._bar("state") as tick:
            try:
                position = branches.solve_beta(
                    lambda position: self._beta(position, tick),
                    beta, branch, self._ladder(tick), SLOPE_STEP, TOLERANCE,
                )  # fmt: skip
            except branches.NoSolution:
                if branch == "convex" or beta <= 0 or self._population.need.min() > 1:
                    raise
                # Only finite alliances are left, unless the population grows back out of them.
                sparse = self._sparse_state(beta, tick)
                if not sparse.density < (self.rho_x or self._density(min(self._ladder(tick)))):
                    raise
                return sparse
            found = self._state(self._density(position), tick)
            slope = self._slope(self._beta, position, tick)
        assert found.error is not None
        # log Z is stationary in the density, so only the density's own change carries β's error.
        rate = self._stretch(found.density) / slope
        density = found.density + (beta - found.beta) * rate
        moved = abs(found.error.beta * rate)
        log_z = self._log_z(self._density(position), beta, tick)
        noise = standard_error(log_z)
        free = noise / abs(beta) if beta else math.inf
        error = State(0.0, moved, free, math.hypot(noise, beta * moved))
        return replace(make_state(beta, density, float(log_z.mean())), error=error)

    def curve(self, densities: Iterable[float] | None = None) -> Curve:
        """Both branches, at the given densities or else at 30 from 0.02 to 0.8.

        Those 30 are shares of the largest alliance, and reach higher under a strict rule. The ones
        too sparse for the population to settle are left out.

        Examples
        --------
        >>> curve = na.theory.ensemble({5: 1, 6: 1}, size=2000, seed=0).curve([0.03, 0.3])
        >>> (curve.entropy > 0).tolist()
        [False, True]
        """
        wanted = densities
        if wanted is None:
            with self._bar("curve") as tick:
                densest = max(0.8, logistic(self._highest_rungs(tick)[0] + 0.5))
            wanted = np.linspace(0.02, densest, CURVE_POINTS) * self._population.largest
        values = list(map(self._reachable, checked_densities(wanted)))
        with self._bar("curve", 2 * self._population.sweeps * len(values)) as tick:
            states: list[State] = []
            try:
                for density in reversed(values):
                    states.insert(0, self._state(density, tick))
            except branches.Unsettled:
                if densities is not None or not states:
                    raise
        return make_curve(states)

    def spin_glass(self, density: float) -> float:
        """The factor by which a small random change's variance grows in a sweep.

        Above one, replica symmetry breaks. With one degree it is :meth:`Regular.spin_glass`.

        Examples
        --------
        >>> na.theory.ensemble({12: 1}, size=2000, seed=0).spin_glass(0.3) < 1
        True
        """
        density = self._reachable(checked_density(density))
        with self._bar("spin glass") as tick:
            return math.exp(self._growth(density, tick).mean())

    @contextmanager
    def _bar(self, name: str, total: int | None = None) -> Iterator[Tick]:
        with bar(self._progress, name, total, unit=" sweeps") as shown:
            yield shown.update

    def _density(self, position: float) -> float:
        return self._population.largest * logistic(position)

    def _stretch(self, density: float) -> float:
        """How fast the density changes with the position."""
        return density * (1 - density / self._population.largest)

    def _reachable(self, density: float) -> float:
        if density >= (largest := self._population.largest):
            raise ValueError(
                f"density must be below {largest:g}, that of the largest alliance, not {density!r}"
            )
        return density

    def _measure(self, density: float, tick: Tick) -> tuple[Floats, Floats]:
        if density not in self._series:
            self._series[density] = self._population.measure(density, tick)
        return self._series[density]

    def _growth(self, density: float, tick: Tick) -> Floats:
        if density not in self._growths:
            self._growths[density] = self._population.growth(density, tick)
        return self._growths[density]

    def _log_z(self, density: float, beta: float, tick: Tick) -> Floats:
        """Each sweep's log Z, carried from that sweep's own β to this one."""
        betas, log_z = self._measure(density, tick)
        return log_z + (betas - beta) * density

    def _state(self, density: float, tick: Tick) -> State:
        betas, _ = self._measure(density, tick)
        beta = float(betas.mean())
        log_z = self._log_z(density, beta, tick)
        state = make_state(beta, density, float(log_z.mean()))
        # To first order f = density − s / β moves with both s and β.
        free = (
            standard_error(log_z - betas * state.entropy / beta) / abs(beta) if beta else math.inf
        )
        return replace(state, error=State(standard_error(betas), 0.0, free, standard_error(log_z)))

    def _beta(self, position: float, tick: Tick) -> float:
        return float(self._measure(self._density(position), tick)[0].mean())

    def _log_growth(self, position: float, tick: Tick) -> float:
        return float(self._growth(self._density(position), tick).mean())

    def _slope(self, of: Callable[[float, Tick], float], position: float, tick: Tick) -> float:
        return (of(position + SLOPE_STEP, tick) - of(position, tick)) / SLOPE_STEP

    def _value(self, name: str) -> float | None:
        found = self._landmark(name)
        return None if found is None else found[0]

    def _landmark(self, name: str) -> tuple[float, float] | None:
        if name not in self._landmarks:
            find = {"o": self._ground, "x": self._inflection, "sg": self._glass}[name.split("_")[1]]
            with self._bar(name) as tick:
                self._landmarks.update(find(tick))
        return self._landmarks.setdefault(name, None)

    def _sparse_state(self, beta: float, tick: Tick) -> State:
        densities, log_z = self._population.measure_sparse(beta, tick)
        noise = standard_error(log_z)
        error = State(
            0.0, standard_error(densities), noise / beta, standard_error(log_z + beta * densities)
        )
        return replace(make_state(beta, float(densities.mean()), float(log_z.mean())), error=error)

    def _settles(self, position: float, tick: Tick) -> bool:
        try:
            self._beta(position, tick)
        except branches.Unsettled:
            return False
        return True

    def _highest_rungs(self, tick: Tick) -> list[float]:
        """The top of the ladder, raised until it is on the concave branch with positive entropy."""
        first, below = branches.LADDER[:2]
        rungs: list[float] = []
        for rung in (first, *reversed(branches.HIGH_RUNGS)):
            rungs.insert(0, rung)
            if self._settles(rung, tick):
                state = self._state(self._density(rung), tick)
                rising = not self._settles(below, tick) or self._beta(below, tick) > state.beta
                if state.entropy > 0 and rising:
                    return rungs
            below = rung
        raise branches.Unsettled(
            "the population finds no state of positive entropy: under this rule hardly a member "
            "can leave the largest alliance without bringing most of it down"
        )

    def _lowest_rungs(self) -> tuple[float, ...]:
        if self._population.need.min() <= 2:
            return branches.LADDER[1:]
        # The entropy is sure to turn negative, however far down.
        return tuple(rung for rung in branches.DEEP_LADDER[1:] if rung >= DEEPEST)

    def _ladder(self, tick: Tick) -> Iterator[float]:
        """The rungs down to where the population stops settling, and then a few toward there."""
        good, *lower = *self._highest_rungs(tick), *self._lowest_rungs()
        yield good
        for bad in lower:
            if not self._settles(bad, tick):
                break
            yield (good := bad)
        else:
            return
        for _ in range(EDGE_STEPS):
            if self._settles(middle := (good + bad) / 2, tick):
                yield (good := middle)
            else:
                bad = middle

    def _ground(self, tick: Tick) -> Found:
        if self._population.has_small_alliances():
            return {"rho_o": (0.0, 0.0)}
        if self._population.rigid:
            return {"rho_o": (self._population.largest, 0.0)}
        self._highest_rungs(tick)  # which must not fail in silence below
        tried = []

        def entropy(position: float) -> float:
            state = self._state(self._density(position), tick)
            tried.append(state)
            assert state.error is not None
            return state.entropy if abs(state.entropy) > CLOSE * state.error.entropy else 0.0

        try:
            zero = branches.first_zero(entropy, self._ladder(tick), TOLERANCE)
        except branches.Unsettled:
            zero = None
        if zero is None and tried[-1].density == self._density(self._lowest_rungs()[-1]):
            return {"rho_o": (0.0, tried[-1].density)}
        # If the population stops settling just short of the zero, the tangent covers the rest.
        state = min(tried, key=lambda state: abs(state.entropy))
        if zero is not None:
            state = self._state(self._density(zero), tick)
        assert state.error is not None
        rest = state.entropy / state.beta
        moved = math.hypot(state.error.entropy / state.beta, rest)
        clear = state.density + SLOPE_STEP * self._stretch(state.density)
        denser = (seen.density for seen in tried if seen.density > clear)
        other = self._state(min(denser, default=clear), tick)
        rate = (other.beta - state.beta) / (other.density - state.density)
        return {
            "rho_o": (max(state.density - rest, 0.0), moved),
            "beta_o": (state.beta - rate * rest, math.hypot(state.error.beta, rate * moved)),
        }

    def _inflection(self, tick: Tick) -> Found:
        def betas(position: float) -> Floats:
            return self._measure(self._density(position), tick)[0]

        def beta(position: float) -> float:
            return self._beta(position, tick)

        def noise(position: float) -> float:
            return standard_error(betas(position + SLOPE_STEP) - betas(position - SLOPE_STEP))

        if self._population.rigid:
            return {}
        bracket = branches.bracket_peak(
            beta, self._ladder(tick), lambda p: SIGNIFICANT * standard_error(betas(p))
        )
        if bracket is None:
            return {}
        low, top, high = bracket
        moved = (high - low) / 2
        bend = abs(2 * np.polyfit(bracket, list(map(beta, bracket)), 2)[0])
        with suppress(branches.Unsettled):  # then the rungs are all there is to go by
            found = branches.peak(beta, *bracket, SLOPE_STEP, lambda p: CLOSE * noise(p))
            betas(found)
            top = found
            moved = min(moved, math.hypot(noise(top) / (2 * SLOPE_STEP * bend), SLOPE_STEP**2))
        density = self._density(top)
        return {
            "rho_x": (density, moved * self._stretch(density)),
            "beta_x": (beta(top), math.hypot(standard_error(betas(top)), bend * moved**2 / 2)),
        }

    def _glass(self, tick: Tick) -> Found:
        def calm(position: float) -> float:
            try:
                return -self._log_growth(position, tick)
            except branches.Unsettled:  # which happens only well past the instability
                return -1.0

        if self._population.rigid:
            return {}
        ladder = (*self._highest_rungs(tick), *self._lowest_rungs()[1::2])
        zero = branches.first_zero(calm, ladder, GLASS_TOLERANCE)
        if zero is None:
            return {}
        density = self._density(zero)
        noise = standard_error(self._growth(density, tick))
        moved = math.hypot(noise / self._slope(self._log_growth, zero, tick), GLASS_TOLERANCE / 2)
        return {"rho_sg": (density, moved * self._stretch(density))}


def ensemble(
    profile: Profile,
    *,
    k: int | None = None,
    fraction: Share = None,
    need: Need = None,
    size: int = 10_000,
    sweeps: int = 50,
    seed: Seed = None,
    progress: bool = False,
) -> Ensemble:
    """The cavity theory of alliances for any degree profile and any rule.

    It describes large graphs that are random but for their degrees, by population dynamics.

    Parameters
    ----------
    profile : mapping, iterable of int, or graph
        ``{degree: share}``, a degree sequence, or a graph whose degrees to take. Shares are scaled
        to sum to one, so counts will do.
    k, fraction, need : optional
        The rule, as in :func:`solve`. By default it is the strong one. A value for each node needs
        a graph as the profile, and the theory then keeps each node's degree and need together.
    size : int
        About how many messages the population holds. They come from at least 100 vertices.
    sweeps : int
        For each state, the population is renewed this often to settle, and again to be measured.
    seed : int, random.Random or NumPy generator, optional
        The random state. It fixes every value, in whatever order they are asked for.
    progress : bool
        Whether the ensemble shows a progress bar on standard error while it works.

    Returns
    -------
    Ensemble

    Raises
    ------
    NetworkXUnfeasible
        If such a graph has no alliance under the rule, or only a vanishing share of it is in one.
    TypeError, ValueError
        For a malformed profile or another bad argument, and for a graph that was prepared with
        weights, a direction or costs, which this theory cannot take.

    Examples
    --------
    >>> mixed = na.theory.ensemble({5: 0.5, 6: 0.5}, size=1000, sweeps=20, seed=0)
    >>> round(mixed.beta_x, 1)
    1.1
    """
    size = arguments.integer("size", size, SMALLEST_SIZE, LARGEST_SIZE)
    sweeps = arguments.integer("sweeps", sweeps, 2 * BATCHES)
    shares, classes = read_profile(profile, make_rule(k, fraction, need))
    return Ensemble(shares, Population(classes, size, sweeps, arguments.draw_seed(seed)), progress)
