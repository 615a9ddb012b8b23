"""The default method: cheap exact cases, then a portfolio that stops at a proof."""

import warnings

from netalliance.methods import local
from netalliance.methods.clamp import Clamp
from netalliance.methods.portfolio import Portfolio, Recipe
from netalliance.methods.program import Program
from netalliance.methods.search import Search
from netalliance.methods.tree import Tree

# Without a time limit, this many passes over the best answer.
PASSES = 100_000
# HiGHS takes a moment to start, so it needs at least this many seconds to be worth starting.
LEAST_PROGRAM_SECONDS = 1.5
# Its proofs are cheap only once the answer is good, so the heuristics get this share of the time
# first, or their usual work if that is done sooner.
HEAD_START = 0.1
# It then has the first share of the remaining time on trial. If by then the bound is this close to
# the best size it goes on: to the end with a core to itself, and else to the second share.
TRIAL_SHARE, PROMISING, LONE_SHARE = 0.4, 0.7, 0.7


def run(search: Search) -> None:
    """Run every method that suits the graph, sharing the best answer and the bound."""
    portfolio, tree, clamp = start(search)
    if (
        search.timed
        and search.budget.seconds_left * TRIAL_SHARE >= LEAST_PROGRAM_SECONDS
        and not clamp.target
    ):
        search.map(_lead_or_follow, [(portfolio, clamp, i == 0) for i in range(search.workers)])
    else:
        portfolio.run(lambda: clamp.allowance(portfolio, PASSES))
    tree.close()


def start(search: Search) -> tuple[Portfolio, Tree, Clamp]:
    """Find a first answer as cheaply as possible, and choose the recipes."""
    tree, clamp = Tree(search), Clamp(polished=True)
    portfolio = Portfolio(search, [Recipe("exact", tree.turn, exclusive=True), *local.recipes()])
    tree.open(portfolio)
    if not search.proved:
        local.climb(portfolio)
        # An answer that the ladder found is local, so the rest of the graph need not be read.
        survey = (
            search.best is None or search.size > local.TOP_RUNG or not len(search.instance.seeds)
        )
        search.begin("local")
        clamp.join(portfolio, survey)
    return portfolio, tree, clamp


def _lead_or_follow(portfolio: Portfolio, clamp: Clamp, lead: bool) -> None:
    """One worker's part in a timed search. The leader takes a turn with HiGHS."""
    search = portfolio.search
    if lead:
        ready = search.elapsed + HEAD_START * search.budget.seconds_left
        portfolio.work(
            lambda: search.elapsed > ready or portfolio.used > clamp.allowance(portfolio)
        )
        left = search.budget.seconds_left
        trial = search.budget.part(seconds=TRIAL_SHARE * left)
        longest = search.budget.part(seconds=left if search.workers > 1 else LONE_SHARE * left)
        try:
            Program(search).run(
                lambda: (
                    longest.over or (trial.over and search.lower_bound < PROMISING * search.size)
                )
            )
        except OSError as error:
            warnings.warn(f"going on without HiGHS: {error}", RuntimeWarning, stacklevel=2)
    portfolio.work()
