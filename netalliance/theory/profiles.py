"""The one gate from any way of giving a degree profile and a rule to classes of vertices."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any, TypeAlias

import networkx as nx
import numpy as np
import scipy  # which loads scipy.sparse, a slow import, only when it is used

from netalliance.model import arguments
from netalliance.model.attributes import VIEWS, as_mapping
from netalliance.model.conversions import is_frame, library
from netalliance.model.graph import GraphLike, convert
from netalliance.model.needs import needs
from netalliance.model.prepared import PreparedGraph
from netalliance.model.rule import Rule

Profile: TypeAlias = "Mapping[int, float] | Iterable[int] | GraphLike"
# The share of all vertices that has each degree and need.
Classes: TypeAlias = dict[tuple[int, int], float]

# A population holds at least one vertex of each degree, so it has at least this many messages.
MOST_STUBS = 1_000_000
# It also holds at least a hundred vertices.
LARGEST_MEAN = 10_000
# A Series shorter than this is too short to be plainly the degrees of a graph's nodes.
FEW_NODES = 5
FORMS = "a mapping from degree to share, a sequence of degrees, or a graph"


def regular_need(K: int, rule: Rule) -> int:
    need = _need(K, rule)
    if need > K:
        raise nx.NetworkXUnfeasible(
            f"no alliance exists under this rule: a member needs more than its {K} neighbours"
        )
    return need


def read_profile(profile: Any, rule: Rule) -> tuple[dict[int, float], Classes]:
    """The positive shares by ascending degree, and by degree and need. Each sums to one."""
    matrix = scipy.sparse.issparse(profile) or (
        isinstance(profile, np.ndarray) and profile.ndim == 2
    )
    if not (matrix or is_frame(profile) or isinstance(profile, nx.Graph | PreparedGraph)):
        shares = _shares(profile)
        return shares, {(d, _need(d, rule)): share for d, share in shares.items()}
    graph = convert(profile)
    _refuse_extras(graph)
    rule = rule.resolved(profile, graph)
    degrees = np.diff(graph._indptr).tolist()
    counts = Counter(degrees)
    shares = _shares(counts)
    pairs = Counter(zip(degrees, needs(graph, rule)[1].tolist(), strict=True))
    return shares, {
        (d, need): shares[d] * (n / counts[d]) for (d, need), n in sorted(pairs.items())
    }


def _refuse_extras(graph: PreparedGraph) -> None:
    carried = {
        "weights": graph._weighted,
        "a direction": graph._direction and graph._weights,
        "costs": graph._costs,
    }
    if names := [name for name, value in carried.items() if value]:
        raise ValueError(
            f"the theory of an ensemble knows only degrees, and this graph was prepared with "
            f"{' and '.join(names)}. Pass it without, or use belief_propagation, which takes them"
        )


def _need(degree: int, rule: Rule) -> int:
    if isinstance(rule.need, Mapping):
        raise TypeError(
            "need must be one number here: a need for each node goes with ensemble() of a graph"
        )
    return min(max(rule.for_degree(degree), 0), degree + 1)


def _shares(profile: Any) -> dict[int, float]:
    weights: Mapping[Any, Any]
    if isinstance(profile, VIEWS):
        profile = [degree for _, degree in profile]
    elif library(profile, "Series") == "pandas" and _is_by_degree(profile):
        profile = as_mapping("profile", profile)
    if isinstance(profile, Mapping):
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


def _is_by_degree(series: Any) -> bool:
    """Whether a Series has a share for each degree, and not a degree for each node."""
    index, count = series.index, len(series)
    if index.dtype.kind not in "iu" or not count:
        return False
    if series.dtype.kind == "f":
        if series.dropna().mod(1).any() or series.sum() == 1:
            return True
    elif series.dtype.kind not in "iu" or (
        np.array_equal(index, range(count)) and series.name != "count"
    ):
        return False
    # In a graph no degree reaches the number of nodes. value_counts calls its result "count".
    fits, counted = series.max() < count, series.name == "count"
    gapless = index.max() - index.min() < count
    if counted and not fits:
        return True
    if fits and count >= FEW_NODES and (gapless or not counted):
        return False
    raise ValueError(
        "profile could be a count for each degree, or a degree for each node: pass "
        "profile.to_dict() for the one, or profile.tolist() for the other"
    )


def _degree(value: Any) -> int:
    if not isinstance(value, Real):
        raise TypeError(f"a degree must be an integer, not {value!r}; profile must be {FORMS}")
    return arguments.integer("a degree", value, least=0)
