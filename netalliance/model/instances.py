"""From rows of needs and weights to an instance in its simplest form."""

import numpy as np

from netalliance._kernels import Floats, Ints, Longs
from netalliance._kernels.core.instance import Instance
from netalliance._kernels.core.rows import (
    cheapest_support,
    reversal,
    simplify,
    typical_weights,
    without_idle_edges,
)

Rows = tuple[Ints, Ints, Longs | None, Longs]


def make_instance(
    rows: Rows,
    cost: Floats | None,
    grain: float,
    unit: float,
    real: int,
    *,
    sparing: bool,
    scratch: list[Ints] | None = None,
) -> Instance:
    """The rows are ``indptr``, ``indices``, ``take`` and ``need``; the last two are rewritten.

    If ``sparing``, ``indices`` is rewritten too, to leave out the edges that carry nothing.
    """
    indptr, indices, take, need = rows
    give = typical = None
    least_cost: Floats
    if take is None:
        least_cost = (need + 1).astype(float)
    else:
        least_cost = simplify(indptr, take, need) + 1
        if sparing:
            indptr = without_idle_edges(indptr, indices, take, reversal(indptr, indices))
            indices, take = indices[: indptr[-1]], take[: indptr[-1]]
        if np.all((take == 1) | np.repeat(need == 0, np.diff(indptr))):
            take = None
        else:
            give, typical = take[reversal(indptr, indices)], typical_weights(indptr, take)
    if cost is not None:
        least_cost = cheapest_support(indptr, indices, take, need, cost)
        least_cost = np.ceil(least_cost) if grain else least_cost
    need.flags.writeable = least_cost.flags.writeable = False
    parts = indptr, indices, need, least_cost, take, give, cost, grain, unit, typical, real
    return Instance(*parts, scratch=scratch)


def dominates(instance: Instance) -> bool:
    """Whether there are witnesses, and all are seeds."""
    witnesses = instance.n - instance.real
    return 0 < witnesses <= len(instance.seeds) and instance.seeds[-witnesses] == instance.real


def is_program(instance: Instance) -> bool:
    """Whether it is a *covering program*: only witnesses have needs, and all are seeds."""
    return dominates(instance) and not instance.need[: instance.real].any()
