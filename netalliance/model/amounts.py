"""Weights and costs: from a caller's numbers to ones whose sums are exact and cannot overflow."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from numbers import Rational, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from netalliance._kernels import Floats, Ints, Longs
from netalliance.model.fixed_point import EXACT_DOUBLES, is_exact

# A vertex's whole weights must add up to less than this.
LARGEST_TOTAL = 2**63 - 2
# The kernels scale the dearest cost to 1, and their prices must not underflow.
WIDEST_COSTS = 1e150
# Two computations of one weight may differ by this share of it, in double and in single precision.
DOUBLE_ROUNDING, SINGLE_ROUNDING = 1e-12, 1e-6

Describe = Callable[[int], str]
_NUMBERS = (int, float, Real, Decimal, np.bool_)  # the usual ones first, as they are quick to test


def is_number(value: Any) -> bool:
    """Whether this is a real number of any kind. NumPy counts a span of time as an integer."""
    return isinstance(value, _NUMBERS) and not isinstance(value, np.timedelta64)


def checked(values: Any, describe: Describe) -> NDArray[Any]:
    """Finite numbers from 0 up, as int64, float64 or, past int64, Python's integers.

    ``describe(i)`` names the i-th in an error.
    """
    if not isinstance(values, np.ndarray) or values.dtype.kind not in "biuf":
        values = _typed(list(values), describe)
    if values.dtype.kind == "f":
        with np.errstate(over="ignore"):  # a long double may become inf, which is refused below
            values = values.astype(np.float64, copy=False)
    elif values.dtype != object:
        fits = int(values.max(initial=0)) < 2**63
        values = values.astype(np.int64 if fits else object, copy=False)
    with np.errstate(invalid="ignore"):
        bad = np.flatnonzero(~((values >= 0) & (values < math.inf)))
    if len(bad):
        raise ValueError(
            f"{describe(bad[0])} is {values[bad[0]]}; it must be finite and at least 0"
        )
    return values


def _typed(values: list[Any], describe: Describe) -> NDArray[Any]:
    kinds = set(map(type, values))
    if not kinds <= {int, float}:
        values = [_plain(value, i, describe) for i, value in enumerate(values)]
        kinds = set(map(type, values))
    if kinds == {int, float}:  # integers stay exact beside floats that are, too
        floats = [value for value in values if type(value) is float]
        if all(value.is_integer() and value < EXACT_DOUBLES for value in floats):
            values, kinds = list(map(int, values)), {int}
    try:
        return np.array(values, np.int64 if kinds <= {int} else np.float64)
    except OverflowError:
        largest = max(range(len(values)), key=lambda i: type(values[i]) is int and abs(values[i]))
        if abs(values[largest]).bit_length() > 1023:
            raise ValueError(f"{describe(largest)} is too large for a float") from None
        return np.array(values, object)


def _plain(value: Any, i: int, describe: Describe) -> float:
    """A number of any kind as Python's own, and an integer if it is exactly one."""
    if not is_number(value):
        raise TypeError(f"{describe(i)} is {value!r}; it must be a number")
    try:
        exact = isinstance(value, Rational | Decimal) and value == math.floor(value)
        return int(value) if exact else float(value)
    except (ArithmeticError, ValueError):
        raise ValueError(f"{describe(i)} is {value}; it must be finite and at least 0") from None


def agree(these: NDArray[Any], those: NDArray[Any]) -> NDArray[np.bool_]:
    """Which pairs are equal, but for the rounding that computing a weight in two ways leaves."""
    same = these == those
    if same.all() or not these.dtype.kind == those.dtype.kind == "f":
        return same
    with np.errstate(over="ignore", invalid="ignore"):
        both = np.concatenate([these, those]).astype(float)
        if is_exact(both).all():
            return same
        # The values tell the precision, since a file or a list may have lost their type.
        share = SINGLE_ROUNDING if np.all(both == both.astype(np.float32)) else DOUBLE_ROUNDING
        return abs(these - those) <= share * np.maximum(these, those)


def _whole(values: NDArray[Any]) -> NDArray[Any] | None:
    """The values as integers, if all are whole."""
    if values.dtype.kind != "f":
        return values
    if np.any(values != np.floor(values)):
        return None
    if values.max(initial=0) < 2**63:
        return values.astype(np.int64)
    return np.array(list(map(int, values.tolist())), object)


def whole_units(
    n: int, owners: Ints, values: NDArray[Any], describe: Describe
) -> tuple[Longs, NDArray[Any]] | None:
    """Weights as integers that each owner can add up, and its unit. None if they count as real."""
    # A float this large is whole only because it has been rounded.
    rounded = values.dtype.kind == "f" and values.max(initial=0) >= EXACT_DOUBLES
    if rounded or (whole := _whole(values)) is None:
        return None
    if np.bincount(owners, whole.astype(float), 1).max() <= LARGEST_TOTAL / 2:
        return whole.astype(np.int64), np.ones(n, np.int64)
    whole, unit, totals = whole.astype(object), np.zeros(n, object), np.zeros(n, object)
    np.gcd.at(unit, owners, whole)
    unit[unit == 0] = 1
    whole = whole // unit[owners]
    np.add.at(totals, owners, whole)
    if totals.max() < LARGEST_TOTAL:
        return whole.astype(np.int64), unit
    if values.dtype.kind == "f":
        return None
    raise ValueError(
        f"the whole weights at {describe(int(totals.argmax()))} add up to more than 2⁶³, too much "
        "to compare exactly; pass them as floats"
    )


@dataclass(frozen=True)
class Costs:
    """Each vertex's cost as given, and in the unit that the kernels use."""

    given: NDArray[Any]
    scaled: Floats | None  # None if all are one unit
    unit: float
    whole: bool  # whether the scaled costs are whole numbers, with exact sums

    def total(self, vertices: Ints) -> float:
        costs = self.given[vertices].tolist()
        return math.fsum(costs) if self.given.dtype.kind == "f" else sum(costs)

    def check_range(self, describe: Describe) -> None:
        """Refuse costs that a search could not tell apart."""
        if self.whole:
            return
        dear, cheap = self.given.argmax(), np.where(self.given > 0, self.given, np.inf).argmin()
        if self.given[dear] / WIDEST_COSTS > self.given[cheap]:
            raise ValueError(
                f"{describe(int(dear))}, {self.given[dear]:g}, is more than {WIDEST_COSTS:g} times "
                f"{describe(int(cheap))}, {self.given[cheap]:g}, which is too wide a range to "
                "compare. To forbid a node, pass it in excluding; to make one free, give it cost 0"
            )


def make_costs(values: Any, describe: Describe) -> Costs:
    given = checked(values, describe)
    if given.dtype.kind == "f" and given.max(initial=0) > np.finfo(float).max / max(1, len(given)):
        raise ValueError(f"{describe(int(given.argmax()))} is too large to add up in a float")
    if len(given) and given.min() == given.max() > 0:
        return Costs(given, None, given[:1].tolist()[0], True)
    whole = _whole(given)
    if whole is not None:
        unit = int(np.gcd.reduce(whole)) or 1
        scaled = (whole // unit).astype(float)
        if scaled.sum() < EXACT_DOUBLES:
            return Costs(given, scaled, unit, True)
        if given.dtype.kind != "f":
            raise ValueError(
                f"whole costs add up to more than 2⁵³, too much to compare exactly, and "
                f"{describe(int(given.argmax()))} is the largest; pass them as floats"
            )
    exponent = math.frexp(given.max())[1] - 1
    return Costs(given, np.ldexp(given, -exponent), math.ldexp(1, exponent), False)
