"""The random draws of a parameter from its range."""

import random

Range = tuple[float, float]


def log_uniform(low: float, high: float, rng: random.Random) -> float:
    share = rng.random()
    return low ** (1 - share) * high**share
