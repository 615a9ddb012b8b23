"""Small alliances, covers and target sets in networkx graphs. ``__all__`` has the public names."""

import sys as _sys
from importlib.machinery import PathFinder as _PathFinder

__version__ = "0.3.0"

if _PathFinder.find_spec("budget", [f"{__path__[0]}/_kernels/core"]) is None:
    raise ImportError(
        "netalliance's kernels are not built in this checkout. Build them in place with "
        "`python -m pip install -e .` from its root. If you have already run `pip install .`, "
        "start Python from another folder, so that it finds the installed copy."
    )

from netalliance import _pickles, plot, theory
from netalliance.alliances.by_vertex import alliances_by_vertex, alliances_without
from netalliance.alliances.checks import (
    deficits,
    is_alliance,
    is_defensive_alliance,
    is_strong_defensive_alliance,
)
from netalliance.alliances.covers import dominating_set, undominated, vertex_cover
from netalliance.alliances.find import solve
from netalliance.alliances.linear import cascade, largest_alliance, support
from netalliance.alliances.minimal import minimal_alliances
from netalliance.alliances.named import (
    defensive_alliance,
    offensive_alliance,
    powerful_alliance,
    strong_defensive_alliance,
)
from netalliance.alliances.targets import target_set
from netalliance.io import GraphFileError, prepare, read_graph
from netalliance.model.prepared import PreparedGraph
from netalliance.model.result import Improvement as Improvement
from netalliance.model.result import Result
from netalliance.physics.avalanches import avalanche_sizes
from netalliance.physics.belief import Beliefs, belief_propagation
from netalliance.physics.dynamics import Trajectory, anneal

__all__ = [
    "Beliefs",
    "GraphFileError",
    "PreparedGraph",
    "Result",
    "Trajectory",
    "alliances_by_vertex",
    "alliances_without",
    "anneal",
    "avalanche_sizes",
    "belief_propagation",
    "cascade",
    "defensive_alliance",
    "deficits",
    "dominating_set",
    "is_alliance",
    "is_defensive_alliance",
    "is_strong_defensive_alliance",
    "largest_alliance",
    "minimal_alliances",
    "offensive_alliance",
    "plot",
    "powerful_alliance",
    "prepare",
    "read_graph",
    "solve",
    "strong_defensive_alliance",
    "support",
    "target_set",
    "theory",
    "undominated",
    "vertex_cover",
]

_pickles.publish(_sys.modules[__name__], "Improvement")
_pickles.publish(theory)
_pickles.keep_former_modules(_sys.modules[__name__])
