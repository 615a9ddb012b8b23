"""Which descents a search makes, in a region or from the whole core, and with how much work."""

import math
import random
from dataclasses import dataclass, replace
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.explore import short_cycles, triangle_share
from netalliance._kernels.core.instance import Instance
from netalliance.model.cores import with_tree
from netalliance.search.clamp import decimation
from netalliance.search.clamp.decimation import Descent, Pace, affordable, descend
from netalliance.search.clamp.reinforcement import likely_region
from netalliance.search.clamp.target import expected_cost, log_variance
from netalliance.search.outcome import Outcome
from netalliance.search.pool import Answer
from netalliance.search.portfolio import Portfolio, Recipe
from netalliance.search.recipes import Engine, Plan
from netalliance.search.state import Search

# The edges, or the vertices, from which the shape of a graph is judged.
SAMPLES = 128


@dataclass(frozen=True)
class _Params:
    # A descent in a region.
    above_target: float = 1.03  # its target / the plan's; far below, belief propagation breaks down
    damping: tuple[float, float] = (0.3, 0.65)  # of a quick descent; hubs and triangles need more

    # The *trial* is a hasty descent from the whole core, to the theory's target. There is none if
    # the best answer has under min_volume of the graph's arcs: no such descent has reached that.
    min_volume: float = 0.02
    max_triangles: float = 0.15  # nor if more than this share of the edges lie in a triangle
    max_leaves: float = 0.5  # nor if more than this share of the vertices have one or two edges
    # It is also skipped, as sure to win, if the graph is like a random one of even degrees.
    ball: int = 64  # the arcs around a vertex in which a cycle is looked for
    max_degree: float = 12.8  # the mean degree, above which a ball shows too little
    max_cyclic: float = 0.15  # the share of such balls that may hold one
    max_log_variance: float = 0.1  # of the degrees
    trial_work: float = 1.0 / 25.0  # the trial's work / that of a careful descent
    convincing: float = 0.08  # trust = (the share by which the trial beats the rest) / convincing
    breakdown: float = 0.75  # after the trial, a target < breakdown * the best cost is raised

    # Without a time limit, a careful descent gets trust * (half of what is left of max_work +
    # vertex_work * the vertices beyond large). Its restarts get restart_passes over the graph, up
    # to max_work in all.
    max_work: float = 6e8
    vertex_work: float = 16_000.0
    large: int = 50_000
    restart_passes: float = 10_000.0

    # With a time limit, these shares of the time left go to the recipes that the trial is measured
    # against, and to each kind of descent.
    rivals_time: float = 0.15
    trial_time: float = 0.3
    careful_time: float = 0.6
    quick_time: float = 0.3

    # A careful descent starts with reinforcement, if that can have min_sweeps in its share of work.
    reinforcement_share: float = 0.6
    min_sweeps: float = 150.0
    max_sweeps: int = 1000


PARAMS = _Params()


class Schedule:
    """The descents of one search. ``options`` are the caller's, which override any pace."""

    def __init__(self, options: dict[str, Any] | None = None) -> None:
        self.options = options or {}
        self.target = 0.0  # of a descent from the whole core
        self.trust = 0.0  # how well the theory's target has served, from 0 to 1
        self.quick = Engine("quick descent", "clamp", self._quickly)
        self.hasty = Engine("hasty descent", "clamp", self._hastily)
        self._triangles: float | None = None
        self._leaves: float | None = None
        self._begun = 0  # the work before the careful descent
        self._stages: WeakKeyDictionary[Answer, tuple[Ints, ...]] = WeakKeyDictionary()

    def remember(self, outcome: Outcome, answer: Answer, replaced: Answer | None) -> None:
        """The portfolio's listener. An answer without stages inherits those of its old version."""
        stages = outcome.stages if isinstance(outcome, Descent) else ()
        self._stages[answer] = stages or (self.stages(replaced) if replaced else ())

    def stages(self, answer: Answer) -> tuple[Ints, ...]:
        """The ever smaller sets through which a descent came to an answer of the pool, if any."""
        return self._stages.get(answer, ())

    def follow_theory(self, portfolio: Portfolio, handicap: float = 0) -> None:
        """Descend to the theory's target, unless an answer is already below it.

        The more the trial beats the other recipes by, the more work a careful descent then gets.
        The trial may be worse than they are by the share ``handicap``, and still count as level.
        """
        search = portfolio.search
        if search.over or portfolio.volume() < PARAMS.min_volume * search.instance.arcs:
            return
        if search.hints or search.is_part:  # related queries tried, or presolve changed the graph
            return
        if not self.suits_all(portfolio):
            return
        self.target = expected_cost(search.core)
        if not 0 < self.target < search.cost:
            return
        trust = 1.0 if _is_like_random(search) else self._try(portfolio, handicap)
        self._begun = portfolio.used
        if trust > 0 and search.cost > self.target:
            self.trust = trust
            most = max(0, PARAMS.max_work - self._begun) / 2
            most += PARAMS.vertex_work * max(0, search.core.n - PARAMS.large)
            work = math.inf if search.timed else trust * search.effort * most
            portfolio.attempt(self.careful(trust, work), arcs=search.core.arcs)

    def _try(self, portfolio: Portfolio, handicap: float) -> float:
        """Run the trial against as much work of the other recipes, and return the trust."""
        search = portfolio.search
        work = PARAMS.trial_work * decimation.PARAMS.careful.work(search.core)
        enough = portfolio.used + work
        portfolio.spend(lambda: enough, PARAMS.rivals_time * search.budget.seconds_left)
        if (rival := search.cost) <= self.target:
            return 0
        trial = Recipe("trial", "clamp", partial(self.afresh, share=PARAMS.trial_time, work=work))
        attempt = partial(portfolio.attempt, trial, arcs=search.core.arcs)
        cost = attempt()
        while self.target < PARAMS.breakdown * search.cost:
            if search.over:
                return 0
            self.target = math.sqrt(self.target * search.cost)
            cost = min(cost, attempt())
        return min(1.0, (1 + handicap - cost / rival) / PARAMS.convincing)

    def treelike(self, portfolio: Portfolio) -> bool:
        """Whether triangles are so rare that belief propagation is a good guide."""
        instance = portfolio.search.instance
        if self._triangles is None:
            self._triangles = triangle_share(instance, SAMPLES)
        return self._triangles < PARAMS.max_triangles and instance.real == instance.n

    def suits_all(self, portfolio: Portfolio) -> bool:
        """Whether a descent is worth its work on most of the graph: not if that is all leaves."""
        if self._leaves is None:
            degrees = np.diff(portfolio.search.instance.indptr)
            self._leaves = np.count_nonzero(degrees <= 2) / len(degrees)
        return self._leaves < PARAMS.max_leaves and self.treelike(portfolio)

    def careful(self, trust: float = 1, work: float = math.inf) -> Recipe:
        """A descent from the whole core, with this share of a careful one's time."""
        descent = partial(self.afresh, share=trust * PARAMS.careful_time, work=work)
        return Recipe("careful descent", "clamp", descent)

    def earned_work(self, portfolio: Portfolio) -> float | None:
        """If descents have clearly won, the work in all that their restarts deserve."""
        if not (self.trust == 1 and self.stages(portfolio.pool.best)):
            return None
        search = portfolio.search
        work = self._begun + PARAMS.restart_passes * search.core.arcs
        return min(PARAMS.max_work, work) * search.effort

    def afresh(
        self,
        portfolio: Portfolio,
        rng: random.Random,
        budget: Budget,
        share: float | None = None,
        work: float = math.inf,
        target: float | None = None,
    ) -> Descent:
        """Descend from the whole core, as carefully as a share of the time and this work allow."""
        search, core, careful = portfolio.search, portfolio.search.core, decimation.PARAMS.careful
        share = PARAMS.quick_time if share is None else share
        target = self.target if target is None else target
        means = budget.part(min(work, budget.work_left))
        core = with_tree(core, rng.getrandbits(64), budget) if core.connected else core
        sweeps = PARAMS.reinforcement_share * affordable(means, share) / (core.arcs + core.n)
        sweeps = min(PARAMS.max_sweeps, sweeps)
        if self.options or sweeps < PARAMS.min_sweeps:
            pace = self.paced(careful, core, means, share)
            return descend(search, core, target, pace, rng, budget)
        before = budget.used
        region = likely_region(core, target, int(sweeps), search.typical_cost, rng, budget)
        means.charge(min(budget.used - before, int(PARAMS.reinforcement_share * means.work_left)))
        pace = self.paced(careful, region, means, share)
        outcome = descend(search, region, target, pace, rng, budget)
        stage = region.lift(np.arange(region.n, dtype=np.int32))
        return replace(outcome, stages=(stage, *outcome.stages))

    def paced(self, pace: Pace, region: Instance, budget: Budget, share: float) -> Pace:
        """A pace that fits the budget, with the caller's options."""
        return replace(pace.hurried(region, budget, share), **self.options)

    def _quickly(
        self, search: Search, plan: Plan, rng: random.Random, budget: Budget
    ) -> Ints | None:
        pace = replace(decimation.PARAMS.quick, damping=rng.uniform(*PARAMS.damping))
        pace = self.paced(pace, plan.region, budget, PARAMS.quick_time)
        target = PARAMS.above_target * plan.target
        return descend(search, plan.region, target, pace, rng, budget).members

    def _hastily(
        self, search: Search, plan: Plan, rng: random.Random, budget: Budget
    ) -> Ints | None:
        pace = replace(decimation.PARAMS.hasty, **self.options)
        target = PARAMS.above_target * plan.target
        return descend(search, plan.region, target, pace, rng, budget).members


def _is_like_random(search: Search) -> bool:
    core = search.core
    if log_variance(core) > PARAMS.max_log_variance or core.arcs > PARAMS.max_degree * core.n:
        return False
    stride = math.ceil(core.n / SAMPLES)
    cyclic = short_cycles(core, PARAMS.ball, stride, Budget())[::stride] > 0
    return bool(cyclic.mean() < PARAMS.max_cyclic and not search.over)
