"""The search outward from seed vertices: swaps under a ladder of size caps."""

import math
import random
from collections.abc import Callable
from contextlib import suppress

from netalliance._kernels import Ints
from netalliance._kernels.budget import Budget, Spent
from netalliance._kernels.instance import NOBODY, Instance
from netalliance._kernels.swap import Swaps
from netalliance.search import regions
from netalliance.search.portfolio import Outcome, Portfolio, Recipe
from netalliance.search.state import Search

# Each cap of the first ladder is this much above the last. A cap much above the best size lets in
# hubs, so the rungs are close.
RUNG = 1.5
# The ladder ends here, or at this many times the bound: past that, an answer is not local.
TOP_RUNG, TOP_RUNG_BOUNDS = 400, 4
# The work on a rung, for each member that its cap allows and at most.
RUNG_WORK, MOST_RUNG_WORK = 20_000, 2e7
# A search gives up after this many swaps for each member, and this many more, without a find.
PATIENCE, LEAST_PATIENCE = 3, 600
# (base weight, memory): weights that shift gently, and weights that soon force a jump.
TEMPERS = ((10, 10), (3, 3), (1, 100))
# A removal looks at this many members.
SAMPLE = 128
# A region is this many times the cap, at least and at most.
LEAST_REGION, MOST_REGION = 2, 16
# Without a time limit: this many passes over the best answer, and about a second at most.
PASSES, MOST_WORK = 20_000, 1.3e8

Rung = Callable[[Search, Instance, int, random.Random, Budget], Outcome]


def run(search: Search) -> None:
    """Climb the ladder to a first answer, then keep trying other caps, regions and starts."""
    portfolio = Portfolio(search, recipes())
    climb(portfolio, grow_under, "local")
    search.begin("local")
    portfolio.run(lambda: min(MOST_WORK, PASSES * portfolio.volume()))


def recipes() -> list[Recipe]:
    return [Recipe("local", grow), Recipe("local", kick)]


def climb(portfolio: Portfolio, attempt: Rung, method: str) -> None:
    """Raise the cap until an alliance fits under it. This never looks at the whole graph."""
    search = portfolio.search
    if not len(search.instance.seeds):
        return
    rng = random.Random(search.draw())
    cap = float(search.lower_bound)
    top = min(search.instance.n, max(TOP_RUNG, TOP_RUNG_BOUNDS * cap))
    while (cap := cap * RUNG) < min(RUNG * top, search.size) and not search.over:
        budget = search.budget.part(min(MOST_RUNG_WORK, RUNG_WORK * cap))
        with suppress(Spent):
            portfolio.learn(attempt(search, search.instance, math.ceil(cap), rng, budget), method)
        portfolio.used += budget.used


def draw_size(search: Search, rng: random.Random) -> float:
    """A size to hope for: mostly the best, sometimes any below, where a hidden branch may lie."""
    if rng.random() < 0.3:
        return log_uniform(search.lower_bound, search.size, rng)
    return search.size


def log_uniform(low: float, high: float, rng: random.Random) -> float:
    return low * (high / low) ** rng.random()


def seeded(portfolio: Portfolio, rng: random.Random) -> Instance:
    """The whole instance, with a promising vertex for a seed if it has none."""
    search = portfolio.search
    if len(search.instance.seeds):
        return search.instance
    return regions.rooted(search.instance, search.core, portfolio.incumbent[0], rng)


def grow(portfolio: Portfolio, rng: random.Random, budget: Budget) -> Outcome:
    """Start afresh from the seeds."""
    search = portfolio.search
    cap = round(draw_size(search, rng) * rng.uniform(0.95, 1.25))
    return grow_under(search, seeded(portfolio, rng), cap, rng, budget)


def kick(portfolio: Portfolio, rng: random.Random, budget: Budget) -> Outcome:
    """Mend the best answer after banning one of its members."""
    search, best = portfolio.search, portfolio.incumbent[0]
    instance = search.instance
    banned = regions.scapegoat(instance, best, rng)
    cap = round(len(best) * rng.uniform(1, 1.1))
    region = regions.around(instance, best, cap, budget, rng.choice((1, 2)), banned)
    if region is None:
        return Outcome()
    found = _swap(region, region.locate(best), cap, rng, budget)
    return Outcome(None if found is None else polish(search, found, rng, budget))


def polish(search: Search, members: Ints, rng: random.Random, budget: Budget) -> Ints | None:
    """Shrink an alliance of the whole instance by swaps with its neighbours, to a minimal one."""
    while len(members) > search.lower_bound and not budget.over:
        region = regions.around(search.instance, members, len(members) - 1, budget)
        if region is None:
            break
        smaller = _swap(region, region.locate(members), len(members) - 1, rng, budget)
        if smaller is None:
            break
        members = smaller
        if len(members) > 1.1 * search.size:
            break
    return search.minimal(search.instance, members, rng.getrandbits(64))


def grow_under(
    search: Search, instance: Instance, cap: int, rng: random.Random, budget: Budget
) -> Outcome:
    """Grow from the seeds to the cap, then swap."""
    count = cap * log_uniform(LEAST_REGION, MOST_REGION, rng)
    region = regions.nearby(instance, cap, count, cap * MOST_REGION, rng, budget)
    found = None if region is None else _swap(region, NOBODY, cap, rng, budget)
    return Outcome(None if found is None else polish(search, found, rng, budget))


def _swap(
    region: Instance, start: Ints, cap: int, rng: random.Random, budget: Budget
) -> Ints | None:
    if budget.over:
        return None
    if not len(region.seeds):  # the swaps must not end on the empty set
        if not len(start):
            return None
        region = region.with_seeds([regions.pick(start, rng)])
    swaps = Swaps(region, start, cap, rng.getrandbits(64), *rng.choice(TEMPERS), SAMPLE)
    found = swaps.run(LEAST_PATIENCE + PATIENCE * min(cap, region.n), budget)
    return None if found is None else region.lift(found)
