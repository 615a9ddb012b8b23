"""The ground state, inflection and spin-glass instability of a population, with their errors."""

import math
from contextlib import suppress

import numpy as np

from netalliance.theory import branches
from netalliance.theory.batches import standard_error
from netalliance.theory.survey import SLOPE_STEP, TOLERANCE, Survey, slope

# In log-odds of the density. The spin-glass growth is noisy, and dear to measure.
GLASS_TOLERANCE = 5e-3
# In standard errors: an entropy or slope this close is zero, and a maximum of β must
# stand out by this much.
CLOSE, SIGNIFICANT = 0.3, 2.0

Found = dict[str, tuple[float, float]]  # each landmark's value and error


def ground(survey: Survey) -> Found:
    if survey.population.has_small_alliances():
        return {"rho_o": (0.0, 0.0)}
    if survey.population.rigid:
        return {"rho_o": (survey.population.largest, 0.0)}
    survey.highest_rungs()  # which must not fail in silence below
    tried = []

    def entropy(position: float) -> float:
        state = survey.state(survey.density(position))
        tried.append(state)
        assert state.error is not None
        return state.entropy if abs(state.entropy) > CLOSE * state.error.entropy else 0.0

    try:
        zero = branches.first_zero(entropy, survey.ladder(), TOLERANCE)
    except branches.Unsettled:
        zero = None
    if zero is None and tried[-1].density == survey.density(survey.lowest_rungs()[-1]):
        return {"rho_o": (0.0, tried[-1].density)}
    # If the population stops settling just short of the zero, the tangent covers the rest.
    state = min(tried, key=lambda state: abs(state.entropy))
    if zero is not None:
        state = survey.state(survey.density(zero))
    assert state.error is not None
    rest = state.entropy / state.beta
    moved = math.hypot(state.error.entropy / state.beta, rest)
    clear = state.density + SLOPE_STEP * survey.stretch(state.density)
    denser = (seen.density for seen in tried if seen.density > clear)
    other = survey.state(min(denser, default=clear))
    rate = (other.beta - state.beta) / (other.density - state.density)
    return {
        "rho_o": (max(state.density - rest, 0.0), moved),
        "beta_o": (state.beta - rate * rest, math.hypot(state.error.beta, rate * moved)),
    }


def inflection(survey: Survey) -> Found:
    betas, beta = survey.betas, survey.beta

    def noise(position: float) -> float:
        return standard_error(betas(position + SLOPE_STEP) - betas(position - SLOPE_STEP))

    if survey.population.rigid:
        return {}
    bracket = branches.bracket_peak(
        beta, survey.ladder(), lambda p: SIGNIFICANT * standard_error(betas(p))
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
    density = survey.density(top)
    return {
        "rho_x": (density, moved * survey.stretch(density)),
        "beta_x": (beta(top), math.hypot(standard_error(betas(top)), bend * moved**2 / 2)),
    }


def glass(survey: Survey) -> Found:
    def calm(position: float) -> float:
        try:
            return -survey.log_growth(position)
        except branches.Unsettled:  # which happens only well past the instability
            return -1.0

    if survey.population.rigid:
        return {}
    ladder = (*survey.highest_rungs(), *survey.lowest_rungs()[1::2])
    zero = branches.first_zero(calm, ladder, GLASS_TOLERANCE)
    if zero is None:
        return {}
    density = survey.density(zero)
    noise = standard_error(survey.growth(density))
    moved = math.hypot(noise / slope(survey.log_growth, zero), GLASS_TOLERANCE / 2)
    return {"rho_sg": (density, moved * survey.stretch(density))}


FINDERS = {
    "rho_o": ground,
    "beta_o": ground,
    "rho_x": inflection,
    "beta_x": inflection,
    "rho_sg": glass,
}
