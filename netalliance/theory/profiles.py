"""The one gate from any way of giving a degree profile to degrees and their shares."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any, TypeAlias

import networkx as nx
import numpy as np
from scipy import sparse

from netalliance.model import arguments
from netalliance.model.graph import GraphLike, PreparedGraph, prepare

Profile: TypeAlias = "Mapping[int, float] | Iterable[int] | GraphLike"

# A population holds at least one vertex of each degree, so it has at least this many messages.
MOST_STUBS = 1_000_000
# It also holds at least a hundred vertices.
LARGEST_MEAN = 10_000
FORMS = "a mapping from degree to share, a sequence of degrees, or a graph"


def read_profile(profile: Any) -> dict[int, float]:
    """The positive shares, which sum to one, by ascending degree."""
    weights: Mapping[Any, Any]
    if isinstance(profile, nx.Graph | PreparedGraph) or sparse.issparse(profile):
        weights = Counter(np.diff(prepare(profile)._indptr).tolist())
    elif isinstance(profile, Mapping):
        weights = profile
    elif np.iterable(profile) and not isinstance(profile, str | bytes):
        weights = Counter(map(_degree, profile))
    else:
        raise TypeError(f"profile must be {FORMS}, not {profile!r}")
    shares = {
        _degree(degree): arguments.number(f"the share of degree {degree}", share, 0, math.inf, "[)")
        for degree, share in weights.items()
    }
    largest = max(shares.values(), default=0)
    if not largest:
        raise ValueError(f"profile has no vertices: it must be {FORMS}, with a positive share")
    total = math.fsum(share / largest for share in shares.values())
    shares = {degree: shares[degree] / largest / total for degree in sorted(shares)}
    shares = {degree: share for degree, share in shares.items() if share}
    if sum(shares) > MOST_STUBS:
        raise ValueError(
            f"the distinct degrees of a profile may sum to at most {MOST_STUBS:,}, not "
            f"{sum(shares):,}: merge neighbouring high degrees into one"
        )
    mean = sum(degree * share for degree, share in shares.items())
    if mean > LARGEST_MEAN:
        raise ValueError(f"the mean degree may be at most {LARGEST_MEAN:,}, not {mean:,.0f}")
    return shares


def _degree(value: Any) -> int:
    if not isinstance(value, Real):
        raise TypeError(f"a degree must be an integer, not {value!r}; profile must be {FORMS}")
    return arguments.integer("a degree", value, least=0)
