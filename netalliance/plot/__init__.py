"""Pictures. Each draws on the caller's axes and returns them. They need matplotlib."""

from netalliance.plot.curves import annealing, entropy
from netalliance.plot.neighbourhood import alliance

__all__ = ["alliance", "annealing", "entropy"]
