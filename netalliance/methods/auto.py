"""The default method: cheap exact cases, then a portfolio that stops at a proof."""

import math
from dataclasses import dataclass, replace

from netalliance.methods import local
from netalliance.proofs import presolve
from netalliance.proofs.program import Program
from netalliance.proofs.tree import Tree
from netalliance.search.clamp import restarts
from netalliance.search.clamp.schedule import Schedule
from netalliance.search.engines.mean_field import warm_field
from netalliance.search.engines.walk import walk
from netalliance.search.moves import explore, revisit
from netalliance.search.opening import deepen, follow_leads
from netalliance.search.portfolio import Portfolio
from netalliance.search.recipes import Move, Plan, pair
from netalliance.search.state import WORK_RATE, Search


@dataclass(frozen=True)
class _Params:
    # Without a time limit, the work is so many passes over the best answer, up to max_work.
    passes: float = 300_000.0
    max_work: float = 4.5e8  # a second or two
    closing: float = 2.0  # a factor on those passes while the prover is at its last cap
    field_target: float = 0.8  # of a second look at the opening's region, over the best cost
    # That look starts afresh, which may end far better or far worse than the best answer, only if
    # so many passes over the region are left to make up for it.
    fresh_passes: float = 100.0
    # The linear relaxation of a covering problem gets so many passes over it, up to max_relaxation.
    relaxation_passes: float = 150.0
    max_relaxation: float = 6e7
    # What is left after a presolve suits HiGHS, which joins if the time limit allows for its start.
    program_seconds: float = 2.0  # the least time left
    program_start: float = 0.05  # the share of that time which the heuristics get first
    program_share: float = 0.5  # the share of the rest that HiGHS gets if there is only one worker


PARAMS = _Params()


def run(search: Search) -> None:
    """Run every method that suits the graph, sharing the best answer and the bound."""
    if team := start(search):
        search = team.portfolio.search
        if search.is_part and search.timed and search.budget.seconds_left > PARAMS.program_seconds:
            team.warm_up(PARAMS.program_start)
            seconds = search.budget.seconds_left * (
                1 if search.workers > 1 else PARAMS.program_share
            )
            team.portfolio.beside(lambda: Program(search).run(seconds))
        team.portfolio.run(team.allowance, team.closing_allowance)
        team.tree.close()


@dataclass(frozen=True)
class Team:
    portfolio: Portfolio
    tree: Tree
    schedule: Schedule

    def allowance(self, factor: float = 1) -> float:
        """The work to do when there is no time limit."""
        earned = self.schedule.earned_work(self.portfolio)
        return earned or self.portfolio.allowance(factor * PARAMS.passes, PARAMS.max_work)

    def closing_allowance(self) -> float:
        return self.allowance(PARAMS.closing)

    def warm_up(self, share: float) -> None:
        """Do the usual work, or as much of it as this share of the time allows."""
        seconds = share * self.portfolio.search.budget.seconds_left
        self.portfolio.spend(self.allowance, seconds, self.closing_allowance)


def start(search: Search) -> Team | None:
    """Find first answers as cheaply as possible. None if the cheap exact cases settle it."""
    tree = Tree(search)
    tree.open()
    if search.proved:
        tree.close()
        return None
    if presolve.applies(search):
        tree.close()
        return _start_reduced(search)
    schedule = Schedule()
    recipes = (
        *restarts.recipes(schedule),
        *local.RECIPES,
        pair(replace(explore(0.02, 1.1, wide=True), ready=schedule.treelike), schedule.hasty, 8),
        pair(explore(0.2, 1.1, wide=True), schedule.hasty),
        pair(replace(revisit, ready=schedule.treelike), schedule.quick, 2),
    )
    portfolio = Portfolio(search, recipes, tree, schedule.remember)
    if missed := deepen(portfolio, walk):
        _look_again(portfolio, missed, schedule)
    follow_leads(portfolio, walk)
    if presolve.applies(search):
        tree.close()
        return _start_reduced(search)
    if search.covers:
        tree.relax(
            min(PARAMS.relaxation_passes * search.instance.arcs, PARAMS.max_relaxation)
            * search.effort
        )
    schedule.follow_theory(portfolio)
    return Team(portfolio, tree, schedule)


def _look_again(portfolio: Portfolio, plan: Plan, schedule: Schedule) -> None:
    """A walk that ends far above its target has told little, so a slower engine gets its region."""
    search, engine = portfolio.search, schedule.hasty
    work = math.inf if search.timed else portfolio.allowance(PARAMS.passes, PARAMS.max_work)
    if not schedule.treelike(portfolio):
        best, left = portfolio.pool.best, min(work, WORK_RATE * search.budget.seconds_left)
        starts = () if left > PARAMS.fresh_passes * plan.region.arcs else (best.members,)
        engine, plan = warm_field, Plan(plan.region, PARAMS.field_target * best.cost, starts)
    portfolio.attempt(pair(Move("deepen", lambda *_: plan), engine), work)


def _start_reduced(search: Search) -> Team | None:
    part = presolve.presolve(search)
    return None if part is None else start(part)
