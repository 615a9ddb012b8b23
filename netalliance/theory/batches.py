"""Error bars for a series whose neighbouring values are correlated."""

import math

import numpy as np

from netalliance._kernels import Floats

# Few enough that a batch outlasts the population's memory, enough to estimate a spread.
BATCHES = 10


def standard_error(series: Floats) -> float:
    """The standard error of the mean, from the means of consecutive batches."""
    means = [batch.mean() for batch in np.array_split(series, BATCHES)]
    return float(np.std(means, ddof=1)) / math.sqrt(BATCHES)
