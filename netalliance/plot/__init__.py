"""Pictures. Each draws on the caller's axes and returns them. They need matplotlib."""

from netalliance.plot.covers import dominating_set, vertex_cover
from netalliance.plot.curves import annealing, entropy
from netalliance.plot.neighbourhood import alliance
from netalliance.plot.shares import support
from netalliance.plot.spreading import cascade

__all__ = [
    "alliance",
    "annealing",
    "cascade",
    "dominating_set",
    "entropy",
    "support",
    "vertex_cover",
]
