"""Clamp-Alliance: decimation guided by belief propagation, with the expected size clamped."""

import math
import random
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from netalliance import arguments
from netalliance._kernels import Ints
from netalliance._kernels.budget import Budget
from netalliance._kernels.decimate import Decimation
from netalliance._kernels.instance import Instance
from netalliance._kernels.messages import Messages
from netalliance.methods import local, regions
from netalliance.methods.portfolio import Outcome, Portfolio, Recipe
from netalliance.methods.search import Search
from netalliance.theory.annealed import ground_density


@dataclass(frozen=True)
class Pace:
    """How a descent proceeds. The first four are the options of the method."""

    eta: float
    sweeps: int
    damping: float
    backtrack: float
    patience: int  # steps without a smaller set before it ends

    @property
    def passes(self) -> float:
        """Roughly how many sweeps of the starting graph a descent costs."""
        return self.sweeps / (self.eta * (1 - self.backtrack))


# On random graphs belief propagation converges and is accurate, so it pays to follow it slowly.
CAREFUL = Pace(eta=0.025, sweeps=4, damping=0.15, backtrack=0.85, patience=40)
# Among hubs and triangles it needs heavy damping and is only a rough guide: many quick descents
# beat one slow one.
QUICK = Pace(eta=0.1, sweeps=4, damping=0.6, backtrack=0.5, patience=8)
# Sweeps before the first step, as a multiple of those between steps.
WARM_UP = 4
# The messages are laid out afresh, and a stage is recorded, each time the set shrinks to this share.
STAGE = 0.88
# Below this multiple of the target, vertices that may yet come back are worth their messages.
LAST_STAGE = 1.3
# Descents end about this far above the theory's least density, and aiming lower makes them worse.
MARGIN = 0.011
# A graph counts as random if its degrees are this even, and its triangles this rare.
HUB_RATIO, TRIANGLE_SAMPLE, MOST_TRIANGLES = 12, 200, 0.15
# A repeated ending starts from a stage within these multiples of the best size...
LOWEST_RESTART, HIGHEST_RESTART = 1.2, 3.0
# ...and aims up to this share below that size.
AMBITION = 0.035
# Without a time limit, on a random graph: this many sweeps of it, but no more work than this
# unless the first descent alone takes it.
RANDOM_PASSES, MOST_RANDOM_WORK = 4000, 5e8
# A first descent is hurried to fit half a time limit, supposing this much work a second.
WORK_RATE = 1e8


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
    search.begin("clamp")
    if search.over:
        return
    portfolio = Portfolio(search, [])
    if density is None:
        clamp.join(portfolio, survey=True)
        portfolio.run(lambda: clamp.allowance(portfolio))
        return
    clamp.target = density * search.instance.n
    portfolio.recipes.append(Recipe("clamp", clamp.afresh))
    clamp.first(portfolio)
    portfolio.run(lambda: 0)


@dataclass
class Clamp:
    """The recipes that descend."""

    options: dict[str, Any] = field(default_factory=dict)  # the caller's, which override any pace
    polished: bool = False  # whether swaps follow a quick descent
    target: float = 0.0  # for the whole core; 0 where the theory has nothing to say

    def join(self, portfolio: Portfolio, survey: bool) -> None:
        """Add the recipes that suit the graph. Only a ``survey`` looks at all of it."""
        search = portfolio.search
        if survey and not search.over:
            self.target = _target_from_theory(search.core, random.Random(search.draw()))
        if self.target:
            self.first(portfolio)
            for recipe in portfolio.recipes:
                recipe.share /= 10
            portfolio.recipes.append(Recipe("clamp", self.ending))
        else:
            portfolio.recipes.append(Recipe("clamp", self.nearby, share=2))
            portfolio.recipes.append(Recipe("clamp", self.again))

    def allowance(self, portfolio: Portfolio, passes: float = local.PASSES) -> float:
        """The work to do when there is no time limit."""
        if self.target:
            return min(MOST_RANDOM_WORK, RANDOM_PASSES * len(portfolio.search.core.indices))
        return min(local.MOST_WORK, passes * portfolio.volume())

    def first(self, portfolio: Portfolio) -> None:
        """Descend from the whole core: once, or once on each worker if there is a time limit."""
        search = portfolio.search
        count = search.workers if search.timed else 1
        tasks = [
            (portfolio, random.Random(search.draw()), search.budget.part()) for _ in range(count)
        ]
        for task, outcome in zip(tasks, search.map(self.afresh, tasks), strict=True):
            portfolio.learn(outcome, "clamp")
            portfolio.used += task[2].used

    def afresh(self, portfolio: Portfolio, rng: random.Random, budget: Budget) -> Outcome:
        """Descend from the whole core."""
        core = portfolio.search.core
        affordable = budget.seconds_left / 2 * WORK_RATE / (len(core.indices) + core.n)
        pace = CAREFUL
        if affordable < pace.passes:
            haste = math.sqrt(pace.passes / max(affordable, 10))
            pace = replace(
                pace, eta=pace.eta * haste, backtrack=max(0, 1 - (1 - pace.backtrack) * haste)
            )
        return self._descend(portfolio.search, core, self.target, pace, rng, budget)

    def ending(self, portfolio: Portfolio, rng: random.Random, budget: Budget) -> Outcome:
        """Repeat the end of the best descent, which is cheap and is where chance decides."""
        search, (best, stages) = portfolio.search, portfolio.incumbent
        sizes = [len(stage) / len(best) for stage in stages]
        # Higher stages cost more, so they are drawn less often.
        odds = [(size > LOWEST_RESTART) / max(size, HIGHEST_RESTART - 1) ** 3 for size in sizes]
        if not any(odds):
            return self.afresh(portfolio, rng, budget)
        (level,) = rng.choices(range(len(stages)), odds)
        region = regions.within(search.instance, np.union1d(stages[level], best), budget)
        assert region is not None
        target = len(best) * (1 - AMBITION * rng.random())
        pace = replace(CAREFUL, eta=rng.choice((0.01, 0.025)), backtrack=rng.choice((0.8, 0.9)))
        outcome = self._descend(search, region, target, pace, rng, budget)
        return replace(outcome, stages=stages[: level + 1] + outcome.stages)

    def nearby(self, portfolio: Portfolio, rng: random.Random, budget: Budget) -> Outcome:
        """Descend in a region around the seeds, on a ladder of targets."""
        search = portfolio.search
        cap = local.draw_cap(search, rng)
        count = cap * local.log_uniform(local.LEAST_REGION, local.MOST_REGION, rng)
        instance = local.seeded(portfolio, rng)
        if not len(search.instance.seeds) and rng.random() < 0.5:
            region: Instance | None = search.core
        else:
            region = regions.nearby(instance, cap, count, math.inf, rng, budget)
        return self._quickly(search, region, cap * rng.uniform(0.6, 0.95), rng, budget)

    def again(self, portfolio: Portfolio, rng: random.Random, budget: Budget) -> Outcome:
        """Descend among the best answer and its neighbours, often with one member banned."""
        search, best = portfolio.search, portfolio.incumbent[0]
        banned = regions.scapegoat(search.instance, best, rng)[: rng.randrange(2)]
        region = regions.around(search.instance, best, len(best), budget, banned=banned)
        return self._quickly(search, region, len(best) * rng.uniform(0.7, 1), rng, budget)

    def _quickly(
        self,
        search: Search,
        region: Instance | None,
        target: float,
        rng: random.Random,
        budget: Budget,
    ) -> Outcome:
        if region is None:
            return Outcome()
        members = self._descend(search, region, target, QUICK, rng, budget).members
        if self.polished and members is not None and len(members) < 2 * search.size:
            members = local.polish(search, members, rng, budget)
        return Outcome(members)

    def _descend(
        self,
        search: Search,
        instance: Instance,
        target: float,
        pace: Pace,
        rng: random.Random,
        budget: Budget,
    ) -> Outcome:
        """The paper's algorithm on an instance that is an alliance, with its last refinement."""
        if budget.over:
            return Outcome()
        pace = replace(pace, **self.options)
        messages = Messages(instance, rng.getrandbits(64), pace.damping)
        messages.iterate(WARM_UP * pace.sweeps, min(target, 0.9 * instance.n), budget)
        descent = Decimation(messages, pace.eta, pace.sweeps, pace.backtrack)
        stages: list[Ints] = []
        last = LAST_STAGE * target if pace.backtrack else 0
        while descent.run(
            target, STAGE * descent.size if descent.size > last else 0, pace.patience, budget
        ):
            if budget.over:
                break
            stages.append(instance.lift(descent.narrow()))
        members = search.minimal(instance, descent.members(), rng.getrandbits(64))
        return Outcome(members, stages=tuple(stages))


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
