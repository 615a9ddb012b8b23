"""The engine of swaps: one member at a time, under a cap on cost."""

import random

from netalliance._kernels import Ints
from netalliance._kernels.budget import Budget
from netalliance._kernels.swap import Swaps
from netalliance.search import regions
from netalliance.search.moves import Plan
from netalliance.search.state import Search

# A search gives up after this many swaps for each member, and this many more, without a find.
PATIENCE, LEAST_PATIENCE = 3, 600
# (base weight, memory): weights that shift gently, and weights that soon force a jump.
TEMPERS = ((10, 10), (3, 3), (1, 100))
# The cap is within these multiples of the start's cost.
HEADROOM = (1.0, 1.1)


def swap(search: Search, plan: Plan, rng: random.Random, budget: Budget) -> Ints | None:
    """Mend the plan's first start, and swap for as long as that finds better alliances."""
    region, start = plan.region, plan.region.locate(plan.starts[0])
    cap = search.instance.cost_of(plan.starts[0]) * rng.uniform(*HEADROOM)
    if not len(region.seeds):  # the swaps must not end on the empty set
        root = regions.pick(start, rng) if len(start) else rng.randrange(region.n)
        region = region.with_seeds([root])
    swaps = Swaps(region, region.round_up(cap), rng.getrandbits(64), *rng.choice(TEMPERS))
    size = min(int(cap / search.unit), region.n)
    found = swaps.run(start, LEAST_PATIENCE + PATIENCE * size, budget)
    if found is None:
        return None
    return search.minimal(search.instance, region.lift(found), rng.getrandbits(64))
