"""The attempts that descend by belief propagation: in a region, or from the whole core."""

import math
import random
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.budget import Budget
from netalliance._kernels.instance import Instance
from netalliance.search.descent import CAREFUL, HASTY, QUICK, Pace, affordable, descend
from netalliance.search.focus import focus
from netalliance.search.moves import Plan
from netalliance.search.outcome import Outcome
from netalliance.search.portfolio import Portfolio
from netalliance.search.state import Search
from netalliance.theory.annealed import ground_density

# Descents end about this far above the theory's least density, and aiming lower makes them worse.
# The margin rises between these as the mean need departs from an exact half by up to so much.
MARGIN, DEPARTURE = (0.0105, 0.014), 0.07
# The theory is asked only about an answer with this share of the graph's edges: a smaller one is
# better than any that a descent from the whole core has reached.
LEAST_VOLUME = 0.02
# Degrees above this are binned by this ratio for the theory, which then takes milliseconds.
EXACT_DEGREES, DEGREE_BINS = 16, 1.3
# The trial of the theory's aim takes this share of a careful descent's work.
TRIAL = 1 / 25
# To beat the other recipes by this share earns all the work that a careful descent can get.
CONVINCING = 0.08
# A trial that loses from an aim below this share of the best cost has broken down, and aims higher.
BREAKDOWN = 0.75
# Without a time limit, endings get this many sweeps of the graph, but no more work than this.
ENDING_PASSES, MOST_WORK = 10_000, 6e8
# That also bounds the careful descent, but for so much on each vertex beyond a large graph's.
VERTEX_WORK, LARGE = 16_000, 50_000
# The shares of the time left for the trial's rivals, the trial, a careful descent and a quick one.
RIVALS_SHARE, TRIAL_SHARE, WHOLE_SHARE, QUICK_SHARE = 0.15, 0.3, 0.6, 0.3
# A descent in a region aims this much above the hope. Far below, belief propagation breaks down.
AIM = 1.03
# Its damping is within these: hubs and triangles need more, and trees less.
DAMPING = (0.3, 0.65)
# A careful descent first comes into focus, in up to so many sweeps and this share of its work.
# Fewer than the least are no better than decimation.
FOCUS_SWEEPS, LEAST_FOCUS, FOCUS_SHARE = 1000, 150, 0.6


@dataclass
class Descents:
    """The descents of one search."""

    options: dict[str, Any] = field(default_factory=dict)  # the caller's, which override any pace
    target: float = 0.0  # for the whole core
    trust: float = 0.0  # how well the theory's aim has served, from 0 to 1
    begun: int = 0  # the work before the careful descent

    def quickly(
        self, search: Search, plan: Plan, rng: random.Random, budget: Budget
    ) -> Ints | None:
        """An engine: a quick descent in a plan's region."""
        pace = self.paced(
            replace(QUICK, damping=rng.uniform(*DAMPING)), plan.region, budget, QUICK_SHARE
        )
        return descend(search, plan.region, AIM * plan.hope, pace, rng, budget).members

    def hastily(
        self, search: Search, plan: Plan, rng: random.Random, budget: Budget
    ) -> Ints | None:
        """An engine: a descent of a few long steps."""
        pace = replace(HASTY, **self.options)
        return descend(search, plan.region, AIM * plan.hope, pace, rng, budget).members

    def follow_theory(self, portfolio: Portfolio, handicap: float = 0) -> None:
        """Aim where the theory puts a random graph's best, unless an answer is already below that.

        A hasty descent is tried against as much work of the other recipes. The more it beats them
        by, the more work a careful one then gets. It may lose by the ``handicap``.
        """
        search = portfolio.search
        if search.over or portfolio.volume() < LEAST_VOLUME * search.instance.arcs:
            return
        if search.hints:  # these come from searches that have tried it
            return
        self.target, trial = _expected_cost(search.core), TRIAL * CAREFUL.work(search.core)
        if not 0 < self.target < search.cost:
            return
        enough = portfolio.used + trial
        portfolio.spend(lambda: enough, RIVALS_SHARE * search.budget.seconds_left)
        if (rival := search.cost) <= self.target:
            return
        hasty = partial(self.afresh, share=TRIAL_SHARE, work=trial)
        attempt = partial(portfolio.attempt, method="clamp", arcs=search.core.arcs)
        while (cost := attempt(hasty)) > rival > self.target / BREAKDOWN:
            if search.over:
                return
            self.target = math.sqrt(self.target * rival)
        self.begun = portfolio.used
        trust = min(1.0, (1 + handicap - cost / rival) / CONVINCING)
        if trust > 0 and search.cost > self.target:
            self.trust = trust
            most = max(0, MOST_WORK - self.begun) / 2 + VERTEX_WORK * max(0, search.core.n - LARGE)
            most = math.inf if search.timed else most
            careful = partial(
                self.afresh, share=trust * WHOLE_SHARE, work=trust * search.effort * most
            )
            attempt(careful)

    def allowance(self, portfolio: Portfolio, passes: float, most: float) -> float:
        """The portfolio's allowance, unless descents have won: then what their endings deserve."""
        if not (self.trust == 1 and portfolio.pool.best.stages):
            return portfolio.allowance(passes, most)
        search = portfolio.search
        return min(MOST_WORK, self.begun + ENDING_PASSES * search.core.arcs) * search.effort

    def afresh(
        self,
        portfolio: Portfolio,
        rng: random.Random,
        budget: Budget,
        share: float = WHOLE_SHARE,
        work: float = math.inf,
        target: float | None = None,
    ) -> Outcome:
        """Descend from the whole core, as carefully as a share of the time and this work allow."""
        search, core = portfolio.search, portfolio.search.core
        target = self.target if target is None else target
        means = budget.part(min(work, budget.work_left))
        sweeps = min(FOCUS_SWEEPS, FOCUS_SHARE * affordable(means, share) / (core.arcs + core.n))
        if self.options or sweeps < LEAST_FOCUS:
            pace = self.paced(CAREFUL, core, means, share)
            return descend(search, core, target, pace, rng, budget)
        before = budget.used
        region = focus(core, target, int(sweeps), search.unit, rng, budget)
        means.charge(min(budget.used - before, int(FOCUS_SHARE * means.work_left)))
        pace = self.paced(CAREFUL, region, means, share)
        outcome = descend(search, region, target, pace, rng, budget)
        stage = region.lift(np.arange(region.n, dtype=np.int32))
        return replace(outcome, stages=(stage, *outcome.stages))

    def paced(self, pace: Pace, region: Instance, budget: Budget, share: float) -> Pace:
        """A pace that fits the budget, with the caller's options."""
        return replace(pace.hurried(region, budget, share), **self.options)


def _expected_cost(core: Instance) -> float:
    """Where a descent ends on a random graph of these degrees and needs; 0 if the theory fails."""
    totals = core.totals()
    typical = 1 if core.typical is None else core.typical
    degree = np.maximum(np.rint(totals / typical), 1)
    binned = np.rint(DEGREE_BINS ** np.rint(np.log(degree) / np.log(DEGREE_BINS)))
    degree = np.where(degree > EXACT_DEGREES, binned, degree).astype(np.int64)
    need = np.rint(core.need / np.maximum(totals, 1) * degree).astype(np.int64)
    width = int(degree.max()) + 1
    classes, counts = np.unique(degree * width + need, return_counts=True)
    density = ground_density(classes // width, classes % width, counts)
    margin = float(np.interp(np.abs(need / degree - 0.5).mean(), (0, DEPARTURE), MARGIN))
    return min(density + margin, 1.0) * core.total_cost if density else 0.0
