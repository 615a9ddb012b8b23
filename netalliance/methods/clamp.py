"""Clamp-Alliance: decimation guided by belief propagation, with the expected size clamped."""

import math
import random
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from netalliance._kernels.budget import Budget
from netalliance._kernels.instance import Instance
from netalliance.methods import local
from netalliance.model import arguments
from netalliance.search import regions
from netalliance.search.descent import CAREFUL, QUICK, descend
from netalliance.search.portfolio import Outcome, Portfolio, Recipe
from netalliance.search.state import Search
from netalliance.theory.annealed import ground_density

# Descents end about this far above the theory's least density, and aiming lower makes them worse.
MARGIN = 0.011
# A graph counts as random if its degrees are this even, and its triangles this rare.
HUB_RATIO, TRIANGLE_SAMPLE, MOST_TRIANGLES = 12, 200, 0.15
# An answer is local if the graph is at least this many times larger.
LOCAL_RATIO = 25
# A repeated ending starts from a stage above the first multiple of the best size, and ever more
# rarely above the second, where it costs more...
LOWEST_RESTART, DEAR_RESTART = 1.2, 2.0
# ...and aims up to this share below that size.
AMBITION = 0.035
# Without a time limit, on a random graph: this many sweeps of it, but no more work than this
# unless the first descent alone takes it.
RANDOM_PASSES, MOST_RANDOM_WORK = 4000, 5e8
# A descent from the whole core, and a quick one, may take these shares of the time left.
FIRST_SHARE, QUICK_SHARE = 0.6, 0.3
# The work of the rough descent from a giant first answer: a few tenths of a second.
ROUGH_WORK = 2.5e7
# A quick descent aims within these multiples of the size it hopes for. Far below, belief
# propagation breaks down.
AIM = (0.88, 1.08)
# Its region, and the cap on need there, are within these multiples of that size.
REGION, HEADROOM = (3, 24), (1.0, 1.3)
# Its result is worth swaps if it is within this multiple of the best size.
WORTH_POLISH = 1.5


def run(
    search: Search,
    *,
    density: float | None = None,
    eta: float | None = None,
    sweeps: int | None = None,
    damping: float | None = None,
    backtrack: float | None = None,
) -> None:
    """Descend once at a given density. Without one, find the target and repeat the endings."""
    clamp = Clamp(_checked_pace(eta, sweeps, damping, backtrack))
    if density is not None:
        density = arguments.number("density", density, 0, 1)
    portfolio = Portfolio(search, [])
    if density is None:
        local.climb(portfolio, clamp.under, "clamp")
        clamp.join(portfolio, first="clamp")
        portfolio.run(lambda: clamp.allowance(portfolio))
        return
    search.begin("clamp")
    clamp.target = density * search.instance.n
    portfolio.recipes.append(Recipe("clamp", clamp.afresh))
    portfolio.attempt(clamp.afresh, "clamp")
    portfolio.run(lambda: 0)


@dataclass
class Clamp:
    """The recipes that descend."""

    options: dict[str, Any] = field(default_factory=dict)  # the caller's, which override any pace
    polished: bool = False  # whether swaps follow a quick descent
    target: float = 0.0  # for the whole core; 0 where the theory has nothing to say

    def join(self, portfolio: Portfolio, first: str) -> None:
        """Make sure of an answer, credited to ``first``, and add the recipes that suit."""
        search = portfolio.search
        # If the ladder found a local answer, the rest of the graph need not be read.
        largest_local = min(local.TOP_RUNG, search.instance.n / LOCAL_RATIO)
        survey = not len(search.instance.seeds) or search.size > largest_local
        search.begin(first)
        if survey and not search.over:
            self.target = _target_from_theory(search.core, random.Random(search.draw()))
        if self.target:
            portfolio.used = 0  # what came before was a search for something else
            portfolio.attempt(self.afresh, "clamp")
            for recipe in portfolio.recipes:
                recipe.share /= 10
            portfolio.recipes.append(Recipe("clamp", self.ending))
        else:
            if survey and search.size > local.TOP_RUNG:
                portfolio.attempt(self.rough, "clamp", ROUGH_WORK)
            portfolio.recipes[:0] = Recipe("clamp", self.again, 2), Recipe("clamp", self.nearby, 3)

    def allowance(self, portfolio: Portfolio, passes: float = local.PASSES) -> float:
        """The work to do when there is no time limit."""
        if self.target:
            return min(MOST_RANDOM_WORK, RANDOM_PASSES * len(portfolio.search.core.indices))
        return min(local.MOST_WORK, passes * portfolio.volume())

    def afresh(self, portfolio: Portfolio, rng: random.Random, budget: Budget) -> Outcome:
        """Descend from the whole core."""
        search = portfolio.search
        pace = replace(CAREFUL.hurried(search.core, budget, FIRST_SHARE), **self.options)
        return descend(search, search.core, self.target, pace, rng, budget)

    def ending(self, portfolio: Portfolio, rng: random.Random, budget: Budget) -> Outcome:
        """Repeat the end of the best descent, which is cheap and is where chance decides."""
        search, (best, stages) = portfolio.search, portfolio.incumbent
        sizes = [len(stage) / len(best) for stage in stages]
        odds = [(size > LOWEST_RESTART) / max(size, DEAR_RESTART) ** 3 for size in sizes]
        if not any(odds):
            return self.afresh(portfolio, rng, budget)
        (level,) = rng.choices(range(len(stages)), odds)
        region = regions.within(search.instance, regions.union(stages[level], best), budget)
        if region is None:
            return Outcome()
        target = len(best) * (1 - AMBITION * rng.random())
        pace = replace(CAREFUL, eta=rng.choice((0.01, 0.025)), backtrack=rng.choice((0.8, 0.9)))
        pace = replace(pace.hurried(region, budget, 1), **self.options)
        outcome = descend(search, region, target, pace, rng, budget)
        return replace(outcome, stages=stages[: level + 1] + outcome.stages)

    def rough(self, portfolio: Portfolio, rng: random.Random, budget: Budget) -> Outcome:
        """Get far below a giant first answer, by aiming halfway down to the local sizes."""
        search = portfolio.search
        hope = math.sqrt(max(local.TOP_RUNG, search.lower_bound) * search.size)
        region = regions.capped(search.core, round(2 * hope), budget) or search.core
        pace = replace(QUICK.hurried(region, budget, QUICK_SHARE / 2), **self.options)
        return descend(search, region, hope, pace, rng, budget)

    def nearby(self, portfolio: Portfolio, rng: random.Random, budget: Budget) -> Outcome:
        """Descend in a region around the seeds, on a ladder of targets."""
        search = portfolio.search
        hope = local.draw_size(search, rng)
        if not len(search.instance.seeds) and rng.random() < 0.5:
            region = regions.capped(search.core, round(hope * rng.uniform(*HEADROOM)), budget)
            return self._quickly(search, region, hope, rng, budget)
        return self.under(search, local.seeded(portfolio, rng), round(hope), rng, budget)

    def under(
        self, search: Search, instance: Instance, hope: int, rng: random.Random, budget: Budget
    ) -> Outcome:
        """Descend around the seeds of an instance, hoping for a given size."""
        cap = round(hope * rng.uniform(*HEADROOM))
        count = hope * local.log_uniform(*REGION, rng)
        region = regions.nearby(instance, cap, count, hope * REGION[1], rng, budget)
        return self._quickly(search, region, hope, rng, budget)

    def again(self, portfolio: Portfolio, rng: random.Random, budget: Budget) -> Outcome:
        """Descend among the best answer and its neighbours, often with one member banned."""
        search, best = portfolio.search, portfolio.incumbent[0]
        banned = regions.scapegoat(search.instance, best, rng)[: rng.randrange(2)]
        region = regions.around(search.instance, best, len(best), budget, banned=banned)
        return self._quickly(search, region, len(best), rng, budget)

    def _quickly(
        self,
        search: Search,
        region: Instance | None,
        hope: float,
        rng: random.Random,
        budget: Budget,
    ) -> Outcome:
        if region is None:
            return Outcome()
        pace = replace(QUICK.hurried(region, budget, QUICK_SHARE), **self.options)
        members = descend(search, region, hope * rng.uniform(*AIM), pace, rng, budget).members
        if self.polished and members is not None and len(members) < WORTH_POLISH * search.size:
            polished = local.polish(search, members, rng, budget)
            members = members if polished is None else polished
        return Outcome(members)


def _checked_pace(eta: Any, sweeps: Any, damping: Any, backtrack: Any) -> dict[str, Any]:
    options: dict[str, Any] = {}
    if eta is not None:
        options["eta"] = arguments.number("eta", eta, 0, 1, "(]")
    if sweeps is not None:
        options["sweeps"] = arguments.integer("sweeps", sweeps, 1, 10**6)
    if damping is not None:
        options["damping"] = arguments.number("damping", damping, 0, 1, "[)")
    if backtrack is not None:
        options["backtrack"] = arguments.number("backtrack", backtrack, 0, 1, "[)")
    return options


def _target_from_theory(core: Instance, rng: random.Random) -> float:
    """The size to aim at if the graph looks random and its theory has a ground state, else 0."""
    degree = np.diff(core.indptr)
    if degree.max() > HUB_RATIO * degree.mean() or _clustering(core, rng) > MOST_TRIANGLES:
        return 0.0
    width = int(degree.max()) + 1
    classes, counts = np.unique(degree.astype(np.int64) * width + core.need, return_counts=True)
    density = ground_density(classes // width, classes % width, counts)
    return min(density + MARGIN, 1.0) * core.n if density else 0.0


def _clustering(core: Instance, rng: random.Random) -> float:
    """The share of sampled pairs of a vertex's neighbours that are neighbours themselves."""
    closed = 0
    for _ in range(TRIANGLE_SAMPLE):
        v = rng.randrange(core.n)
        if core.indptr[v + 1] - core.indptr[v] >= 2:
            u, w = core.indices[rng.sample(range(core.indptr[v], core.indptr[v + 1]), 2)]
            closed += w in core.indices[core.indptr[u] : core.indptr[u + 1]]
    return closed / TRIANGLE_SAMPLE
