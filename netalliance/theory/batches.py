"""How much of a population to measure, and error bars for its correlated sweeps."""

import math
from typing import Any

import numpy as np

from netalliance._kernels import Floats
from netalliance.model import arguments

# Few enough that a batch outlasts the population's memory, enough to estimate a spread.
BATCHES = 10
SMALLEST_SIZE, LARGEST_SIZE = 1_000, 1_000_000


def checked_effort(size: Any, sweeps: Any) -> tuple[int, int]:
    return (
        arguments.integer("size", size, SMALLEST_SIZE, LARGEST_SIZE),
        arguments.integer("sweeps", sweeps, 2 * BATCHES),
    )


def standard_error(series: Floats) -> float:
    """The standard error of the mean, from the means of consecutive batches."""
    means = [batch.mean() for batch in np.array_split(series, BATCHES)]
    return float(np.std(means, ddof=1)) / math.sqrt(BATCHES)
