"""A population's states along the entropy curve, with their errors, each measured only once."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from netalliance._kernels import Floats
from netalliance.theory import branches
from netalliance.theory.batches import standard_error
from netalliance.theory.population import Population
from netalliance.theory.state import State, logistic, make_state

# In log-odds of the density: far finer than the noise of any population that fits in memory.
TOLERANCE = 1e-5
# Wide enough that a slope stands clear of the noise. The bias goes with its square.
SLOPE_STEP = 0.03
# How often to halve the gap to a density where the population does not settle.
EDGE_STEPS = 3
# Far enough for the smallest 3-core at the largest mean degree.
DEEPEST = -50.0


def slope(function: branches.Function, position: float) -> float:
    return (function(position + SLOPE_STEP) - function(position)) / SLOPE_STEP


@dataclass(frozen=True)
class Survey:
    """One call's view of an ensemble, which keeps the measurements for the next call.

    A *position* is the log-odds of the density, as a share of the largest alliance's.
    """

    population: Population
    series: dict[float, tuple[Floats, Floats]]
    growths: dict[float, Floats]
    tick: Callable[[], object]

    def density(self, position: float) -> float:
        return self.population.largest * logistic(position)

    def stretch(self, density: float) -> float:
        """How fast the density changes with the position."""
        return density * (1 - density / self.population.largest)

    def measure(self, density: float) -> tuple[Floats, Floats]:
        if density not in self.series:
            self.series[density] = self.population.measure(density, self.tick)
        return self.series[density]

    def growth(self, density: float) -> Floats:
        if density not in self.growths:
            self.growths[density] = self.population.growth(density, self.tick)
        return self.growths[density]

    def log_z(self, density: float, beta: float) -> Floats:
        """Each sweep's log Z, carried from that sweep's own β to this one."""
        betas, log_z = self.measure(density)
        return log_z + (betas - beta) * density

    def state(self, density: float) -> State:
        betas, _ = self.measure(density)
        beta = float(betas.mean())
        log_z = self.log_z(density, beta)
        state = make_state(beta, density, float(log_z.mean()))
        # To first order f = density − s / β moves with both s and β.
        free = (
            standard_error(log_z - betas * state.entropy / beta) / abs(beta) if beta else math.inf
        )
        return replace(state, error=State(standard_error(betas), 0.0, free, standard_error(log_z)))

    def betas(self, position: float) -> Floats:
        return self.measure(self.density(position))[0]

    def beta(self, position: float) -> float:
        return float(self.betas(position).mean())

    def log_growth(self, position: float) -> float:
        return float(self.growth(self.density(position)).mean())

    def state_at_beta(self, beta: float, position: float) -> State:
        """The state at a position whose β is nearly this one, moved to exactly there."""
        found = self.state(self.density(position))
        assert found.error is not None
        # log Z is stationary in the density, so only the density's own change carries β's error.
        rate = self.stretch(found.density) / slope(self.beta, position)
        density = found.density + (beta - found.beta) * rate
        moved = abs(found.error.beta * rate)
        log_z = self.log_z(found.density, beta)
        noise = standard_error(log_z)
        free = noise / abs(beta) if beta else math.inf
        error = State(0.0, moved, free, math.hypot(noise, beta * moved))
        return replace(make_state(beta, density, float(log_z.mean())), error=error)

    def sparse_state(self, beta: float) -> State:
        densities, log_z = self.population.measure_sparse(beta, self.tick)
        noise = standard_error(log_z)
        error = State(
            0.0, standard_error(densities), noise / beta, standard_error(log_z + beta * densities)
        )
        return replace(make_state(beta, float(densities.mean()), float(log_z.mean())), error=error)

    def settles(self, position: float) -> bool:
        try:
            self.beta(position)
        except branches.Unsettled:
            return False
        return True

    def highest_rungs(self) -> list[float]:
        """The top of the ladder, raised until it is on the concave branch with positive entropy."""
        first, below = branches.LADDER[:2]
        rungs: list[float] = []
        for rung in (first, *reversed(branches.HIGH_RUNGS)):
            rungs.insert(0, rung)
            if self.settles(rung):
                state = self.state(self.density(rung))
                rising = not self.settles(below) or self.beta(below) > state.beta
                if state.entropy > 0 and rising:
                    return rungs
            below = rung
        raise branches.Unsettled(
            "the population finds no state of positive entropy: under this rule hardly a member "
            "can leave the largest alliance without bringing most of it down"
        )

    def lowest_rungs(self) -> tuple[float, ...]:
        if self.population.need.min() <= 2:
            return branches.LADDER[1:]
        # The entropy is sure to turn negative, however far down.
        return tuple(rung for rung in branches.DEEP_LADDER[1:] if rung >= DEEPEST)

    def ladder(self) -> Iterator[float]:
        """The rungs down to where the population stops settling, and then a few toward there."""
        good, *lower = *self.highest_rungs(), *self.lowest_rungs()
        yield good
        for bad in lower:
            if not self.settles(bad):
                break
            yield (good := bad)
        else:
            return
        for _ in range(EDGE_STEPS):
            if self.settles(middle := (good + bad) / 2):
                yield (good := middle)
            else:
                bad = middle
