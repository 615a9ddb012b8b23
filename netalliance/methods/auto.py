"""The default method: cheap exact cases, then a portfolio that stops at a proof."""

import math
from dataclasses import dataclass, replace
from functools import partial

from netalliance.covering import reductions
from netalliance.covering.components import Components, relax
from netalliance.covering.connection import loosen
from netalliance.methods import local
from netalliance.model.instances import dominates, is_program
from netalliance.proofs.program import Program
from netalliance.proofs.tree import Tree
from netalliance.search.clamp import restarts
from netalliance.search.clamp.schedule import Schedule
from netalliance.search.engines.exchange import finished
from netalliance.search.engines.mean_field import warm_field
from netalliance.search.engines.walk import walk
from netalliance.search.moves import explore, revisit, roam
from netalliance.search.opening import deepen, follow_leads, look_again
from netalliance.search.portfolio import Portfolio, Recipe
from netalliance.search.recipes import pair
from netalliance.search.state import COVERING, Search
from netalliance.search.survey import survey, try_guide


@dataclass(frozen=True)
class _Params:
    max_work: float = 4.5e8  # without a time limit or a proof: a second or two
    small_factor: float = 1.33  # a factor on max_work for a small graph, where work is quicker
    closing_factor: float = 1.8  # replaces small_factor while the prover is at its last cap
    # A covering problem gets so many passes, up to max_warm_up, before its components are bounded.
    warm_up_passes: float = 600.0
    max_warm_up: float = 6e7
    opening_time: float = 0.1  # the most that this warm-up may take of the time left
    proof_time: float = 0.3  # the same for bounding and proving the components after it
    slow_size: float = 4e6  # with so many vertices and arcs, work takes about twice as long
    max_branching: int = 1000  # a covering program with more columns gets no branch and bound
    # What is left after a presolve suits HiGHS, which joins if the time limit allows for its start.
    program_seconds: float = 2.0  # the least time left
    program_start: float = 0.05  # the share of that time which the heuristics get first
    program_share: float = 0.3  # HiGHS's share of the rest, on a lone worker or for far-off proofs


PARAMS = _Params()


def run(search: Search) -> None:
    """Run every method that suits the graph, sharing the best answer and the bound."""
    if team := start(search):
        search = team.portfolio.search
        if search.is_part and search.timed and search.budget.seconds_left > PARAMS.program_seconds:
            team.warm_up(PARAMS.program_start)
            team.portfolio.beside(partial(_prove, search, team.program))
        team.portfolio.run(team.allowance)
        team.tree.close()


def _prove(search: Search, program: Program | Components) -> None:
    """Run HiGHS on a spare worker. A lone one turns from the heuristics only for a close proof."""
    seconds, is_spare = PARAMS.program_share * search.budget.seconds_left, search.workers > 1
    if isinstance(program, Components):
        if is_spare:
            program.run(seconds, nodes=1, close=False)
            program.run(close=True)
        elif program.all_close:
            program.run(seconds)
    elif is_spare:
        program.run()


@dataclass(frozen=True)
class Team:
    portfolio: Portfolio
    tree: Tree
    schedule: Schedule
    program: Program | Components  # what runs HiGHS
    most: float = math.inf  # a further cap on the allowance

    def allowance(self) -> float:
        """The work to do when there is no time limit."""
        return min(self._usual_work(), self.most)

    def _usual_work(self) -> float:
        search = self.portfolio.search
        if search.is_small:
            factor = PARAMS.closing_factor if self.tree.closing else PARAMS.small_factor
            return self.portfolio.allowance(factor * PARAMS.max_work)
        if earned := self.schedule.earned_work(self.portfolio):
            return max(earned, search.effort * PARAMS.max_work)
        return self.portfolio.allowance(PARAMS.max_work)

    def warm_up(self, share: float) -> None:
        """Do the usual work, or as much of it as this share of the time allows."""
        seconds = share * self.portfolio.search.budget.seconds_left
        self.portfolio.spend(self.allowance, seconds)


def start(search: Search) -> Team | None:
    """Find first answers as cheaply as possible. None if the cheap exact cases settle it."""
    if is_program(search.instance) and not search.instance.connected:
        return _start_program(search) if search.is_part else _start_reduced(search)
    if search.instance.connected and dominates(search.instance):
        if not (search.over and search.best is not None):
            loosen(search, run)
        if search.over:
            return None
        if len(search.instance.seeds) > COVERING * search.instance.n:
            return _start_cover(search, (local.BACKBONE,), any_work=True)
    if search.covers and not (search.is_part or reductions.has_time(search)):
        search.begin("local")  # at once, since even one node of the prover reads the whole graph
        return _start_cover(search, local.COVER_RECIPES)
    tree = Tree(search)
    tree.open()
    if search.proved:
        tree.close()
        return None
    if reductions.applies(search):
        tree.close()
        return _start_reduced(search)
    schedule = Schedule()
    recipes = (
        *restarts.recipes(schedule),
        *local.RECIPES,
        pair(roam, finished(schedule.hasty), 12),
        pair(replace(explore(0.02, 1.1, wide=True), ready=schedule.suits_all), schedule.hasty, 8),
        pair(replace(revisit, ready=schedule.suits_all), schedule.quick, 2),
        pair(replace(revisit, ready=schedule.treelike), schedule.hasty, 3),
        pair(replace(explore(0.3, 1.1, wide=True), ready=schedule.treelike), schedule.hasty, 3),
    )
    portfolio = Portfolio(search, recipes, tree, schedule.remember)
    missed = deepen(portfolio, walk)
    follow_leads(portfolio, walk)
    if reductions.applies(search):
        tree.close()
        return _start_reduced(search)
    if search.covers and not search.is_part:
        relax(search, search.instance.arcs)
    survey(portfolio, PARAMS.max_work)
    if not try_guide(portfolio) and missed:
        engine = schedule.hasty if schedule.suits_all(portfolio) else warm_field
        work = math.inf if search.timed else portfolio.allowance(PARAMS.max_work)
        look_again(portfolio, missed, engine, work)
    schedule.follow_theory(portfolio)
    return Team(portfolio, tree, schedule, Program(search))


def _start_program(search: Search) -> Team:
    instance = search.instance
    if instance.need.max() > 1:
        return _start_cover(search, local.COVER_RECIPES)
    return _start_cover(search, local.SET_COVER_RECIPES, any_work=True)


def _start_cover(search: Search, recipes: tuple[Recipe, ...], any_work: bool = False) -> Team:
    """A covering problem that has an answer needs only the engines that search all of it.

    Engines that gain from ``any_work`` get less of it on a huge instance, where it is slower.
    """
    size = search.instance.n + search.instance.arcs
    most = PARAMS.max_work * search.effort / (1 + size / PARAMS.slow_size) if any_work else math.inf
    tree = Tree(search)
    prover = tree if search.instance.real <= PARAMS.max_branching else None
    return Team(Portfolio(search, recipes, prover), tree, Schedule(), Program(search), most)


def _start_reduced(search: Search) -> Team | None:
    """Presolve, and prove the components that are soon proved. The team gets the others."""
    if (reduced := reductions.presolve(search)) is None:
        return None
    components = Components(reduced)
    components.branch()
    if (team := _start_open(components)) and search.covers:
        work = min(PARAMS.warm_up_passes * team.portfolio.volume(), PARAMS.max_warm_up)
        work = min(work * search.effort, team.most, search.work or math.inf)
        team.portfolio.spend(lambda: work, PARAMS.opening_time * search.budget.seconds_left)
        count = components.open_count
        components.try_proofs(PARAMS.proof_time * search.budget.seconds_left)
        if components.open_count < count:
            team.tree.close()
            return _start_open(components)
    return team


def _start_open(components: Components) -> Team | None:
    part = components.rest()
    team = None if part is None else start(part)
    return team and replace(team, program=components)
