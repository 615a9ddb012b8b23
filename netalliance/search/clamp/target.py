"""The target of a descent from the whole core: where one ends on a random graph like it."""

from dataclasses import dataclass

import numpy as np

from netalliance._kernels.core.instance import Instance
from netalliance.theory.annealed import ground_density

# Degrees above EXACT_DEGREES are rounded to powers of DEGREE_BINS, so that the theory is quick.
EXACT_DEGREES, DEGREE_BINS = 16, 1.3


@dataclass(frozen=True)
class _Params:
    # Descents end about a margin above the theory's least density, and a lower target makes them
    # worse. The margin rises through this range as the mean of |need / degree - 1/2| goes from 0
    # to ``departure``.
    margin: tuple[float, float] = (0.0105, 0.014)
    departure: float = 0.07
    # The first moment counts rare graphs whose hubs cluster, so it lies below the quenched theory.
    # The target is multiplied by 1 + spread * (the variance of ln degree) ** 2.
    spread: float = 0.9


PARAMS = _Params()


def expected_cost(core: Instance) -> float:
    """Where a descent ends on a random graph of these degrees and needs; 0 if the theory fails."""
    totals = core.totals()
    typical = 1 if core.typical is None else core.typical
    degree = np.maximum(np.rint(totals / typical), 1)
    binned = np.rint(DEGREE_BINS ** np.rint(np.log(degree) / np.log(DEGREE_BINS)))
    degree = np.where(degree > EXACT_DEGREES, binned, degree).astype(np.int64)
    need = np.rint(core.need / np.maximum(totals, 1) * degree).astype(np.int64)
    width = int(degree.max()) + 1
    classes, counts = np.unique(degree * width + need, return_counts=True)
    density = ground_density(classes // width, classes % width, counts)
    departure = np.abs(need / degree - 0.5).mean()
    margin = float(np.interp(departure, (0, PARAMS.departure), PARAMS.margin))
    raised = (density + margin) * (1 + PARAMS.spread * min(1.0, log_variance(core)) ** 2)
    return min(raised, 1.0) * core.total_cost if density else 0.0


def log_variance(core: Instance) -> float:
    """The variance of the logarithm of the degrees."""
    return float(np.log(np.diff(core.indptr).clip(1)).var())
