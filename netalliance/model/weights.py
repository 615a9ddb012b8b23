"""From weighted arcs to CSR arrays with a weight in each slot."""

import sys
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from netalliance._kernels import Floats, Ints, Longs
from netalliance._kernels.core.rows import assemble, find_slots
from netalliance.model.amounts import Describe, whole_units
from netalliance.model.fixed_point import EXACT_DOUBLES, TOLERANCE, in_units
from netalliance.model.question import NOT_KEPT, storable


@dataclass(frozen=True)
class Weights:
    """The weight that each slot of the CSR arrays brings its vertex, in that vertex's unit."""

    take: Longs
    unit: NDArray[Any]  # integers if the weights are whole; otherwise the exponents of 2
    whole: bool
    # Only if they are not whole: each slot's weight as it was given, and each vertex's doubt.
    given: Floats | None = None
    doubt: Floats | None = None
    source: Any = NOT_KEPT  # the ``weight`` that reads these from a networkx graph

    def stored(self) -> tuple[Any, ...]:
        """For a pickle, which names no private class. ``restored`` reads it."""
        return self.take, self.unit, self.whole, self.given, self.doubt, storable(self.source)

    def as_given(self, owners: Any, slots: Any) -> NDArray[Any]:
        """The weights of these slots as the caller counts them: floats, or Python's integers."""
        if self.given is not None:
            return self.given[slots]
        return self.take[slots].astype(object) * self.unit[owners].astype(object)


def weighted_rows(
    n: int, tails: Ints, heads: Ints, values: NDArray[Any], one_way: bool, describe: Describe
) -> tuple[Ints, Ints, Weights]:
    """Each positive weight goes to its head and, unless ``one_way``, to its tail. Repeats add up.

    ``describe(v)`` names a vertex in an error.
    """
    owners = heads if one_way else np.concatenate([heads, tails])
    values = values if one_way else np.tile(values, 2)
    if whole := whole_units(n, owners, values, describe):
        units, unit = whole
    else:
        units, unit, doubt = in_units(n, owners, values)
    to_tail = np.zeros_like(units) if one_way else units[len(heads) :]
    indptr, indices, take = assemble(n, tails, heads, units[: len(heads)], to_tail)
    assert take is not None
    if whole:
        return indptr, indices, Weights(take, unit, True)
    # The unit keeps every digit of a heavy weight. The light ones are added up again as floats, in
    # order of size, so that the order of the arcs does not matter.
    given, light = _from_units(indptr, take, unit), np.flatnonzero(units < EXACT_DOUBLES)
    light = light[np.argsort(values[light])]
    givers = tails if one_way else np.concatenate([tails, heads])
    slots = find_slots(indptr, indices, owners[light], givers[light])
    lost = take[slots] < EXACT_DOUBLES  # otherwise a heavy weight shares the slot
    given[slots[lost]] = 0
    np.add.at(given, slots[lost], values[light[lost]])
    return indptr, indices, Weights(take, unit, False, given, doubt)


def restored(indptr: Ints, stored: tuple[Any, ...]) -> Weights:
    """From a pickle's fields. Up to format 3, real weights were kept only in their units."""
    weights = Weights(*stored)
    if weights.whole or weights.given is not None:
        return weights
    owners = np.repeat(np.arange(len(indptr) - 1), np.diff(indptr))
    doubt = np.bincount(owners, TOLERANCE * weights.take + 1, len(indptr) - 1).astype(float)
    return replace(weights, given=_from_units(indptr, weights.take, weights.unit), doubt=doubt)


def _from_units(indptr: Ints, take: Longs, exponents: NDArray[Any]) -> Floats:
    with np.errstate(over="ignore"):  # parallel edges may add up past the largest float
        return np.ldexp(take, np.repeat(exponents, np.diff(indptr))).clip(max=sys.float_info.max)
