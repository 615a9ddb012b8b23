"""Weights that are not all whole, as integers: each vertex counts in a power of 2 of its own.

A float such as 0.1 only stands for the weight that was meant, and the unit rounds it again. A
vertex's *doubt* is the most by which all this can have changed the sum of its weights. It may lack
that much of its need, so that 0.1 + 0.2 ties with 0.3. Whole weights add no doubt.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from netalliance._kernels import Floats, Ints, Longs

# Doubles hold every whole number below this.
EXACT_DOUBLES = 2**53
# A vertex's weights add up to between 2 ** (BITS - 1) and 2 ** BITS of its units.
BITS = 61
# A weight that is not whole is trusted to this share of it. That allows for a file with 15 digits,
# and for a long sum of floats.
TOLERANCE = 1e-14


class Units(NamedTuple):
    """Each weight in its owner's unit; each owner's unit, as an exponent of 2; its doubt in it."""

    weights: Longs
    exponents: NDArray[Any]
    doubts: Floats


def is_exact(values: Floats) -> NDArray[np.bool_]:
    """Which floats are whole numbers, and not only because they are too large to be others."""
    return (values == np.floor(values)) & (abs(values) < EXACT_DOUBLES)


def in_units(n: int, owners: Ints, values: Floats) -> Units:
    """Positive weights in fixed point. All sums are of whole numbers, so no order changes them."""
    heaviest = np.zeros(n)
    np.maximum.at(heaviest, owners, values)
    coarse = np.frexp(heaviest)[1] - 20  # a first unit, in which a total cannot overflow
    totals = np.bincount(owners, np.ceil(np.ldexp(values, -coarse[owners])), n)
    exponents = coarse + np.frexp(totals)[1] - BITS
    scaled = np.ldexp(values, -exponents[owners])
    weights = np.rint(scaled).clip(min=1)  # however light, a supporter stays one
    errors = abs(weights - scaled) + TOLERANCE * scaled * ~is_exact(values)
    doubts = np.bincount(owners, np.ceil(16 * errors), n) / 16
    return Units(weights.astype(np.int64), exponents, doubts)


def threshold(
    totals: Longs, units: tuple[NDArray[Any], Floats], shares: tuple[Any, Any], amounts: Floats
) -> tuple[Longs, Floats]:
    """The least units that meet a demand of ``share * total + amount``, and the leeway in that.

    ``units`` are the vertices' exponents and doubts, and ``shares`` are numerators and
    denominators. Only small parts are added as floats, since a light weight may decide a tie.
    """
    (exponents, doubts), (numerators, denominators) = units, shares
    spill = totals % denominators * numerators
    whole = (totals // denominators * numerators + spill // denominators).astype(np.int64)
    with np.errstate(over="ignore"):
        added = np.ldexp(amounts, -exponents).clip(-(2.0**62), 2.0**62)
    added = np.where(added == 0, np.sign(amounts) * np.finfo(float).tiny, added)  # an underflow
    # An error in the weight inside counts with 1 - share, and one outside with share. A share of 1
    # asks for every supporter, so it gets no leeway.
    share = (numerators / denominators).astype(float)
    leeway = doubts * np.maximum(share, 1 - share) * (numerators != denominators)
    leeway += TOLERANCE * abs(added) * ~is_exact(2 * amounts)
    rest = (spill % denominators / denominators).astype(float) + (added - np.trunc(added)) - leeway
    least = whole + added.astype(np.int64) + np.ceil(rest).astype(np.int64)
    return least.clip(0, totals + 1), leeway
