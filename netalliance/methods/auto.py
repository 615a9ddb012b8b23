"""The default method: cheap exact cases, then a portfolio that stops at a proof."""

from functools import partial

from netalliance._kernels.budget import Budget
from netalliance.methods import local
from netalliance.methods.clamp import Clamp
from netalliance.proofs.program import Program
from netalliance.proofs.tree import Tree
from netalliance.search.outcome import Outcome
from netalliance.search.portfolio import Portfolio, Recipe
from netalliance.search.state import Search

# Without a time limit, this many passes over the best answer.
PASSES = 200_000
# The claim of branch and bound on the work when a proof is near, against 1 for a swap search.
PROVER_SHARE = 10
# HiGHS is slower than the branch and bound on most graphs, so it is tried only under a long limit,
# on one worker and for this share of the time.
LEAST_PROGRAM_SECONDS, PROGRAM_SHARE = 20.0, 0.2
# A good answer makes a proof cheap, so the heuristics go first, for at most this share of the time.
HEAD_START = 0.3


def run(search: Search) -> None:
    """Run every method that suits the graph, sharing the best answer and the bound."""
    portfolio, tree, clamp = start(search)
    long_limit = search.timed and search.budget.seconds_left > LEAST_PROGRAM_SECONDS
    if long_limit and not clamp.target:
        warm_up(portfolio, clamp)
        portfolio.beside(partial(_try_highs, search))
    else:
        portfolio.run(partial(clamp.allowance, portfolio, PASSES))
    tree.close()


def start(search: Search) -> tuple[Portfolio, Tree, Clamp]:
    """Find a first answer as cheaply as possible, and choose the recipes."""
    tree, clamp = Tree(search), Clamp(polished=True)

    def turn(portfolio: Portfolio, rng: object, budget: Budget) -> Outcome:
        before = tree.work
        outcome = tree.advance(min(budget.work_left, 7e5 + 0.1 * before))
        budget.charge(tree.work - before)
        return outcome

    prover = Recipe("exact", turn, PROVER_SHARE, exclusive=True)
    portfolio = Portfolio(search, [prover, *local.recipes()])
    tree.open()
    if not (search.proved or search.instance.plain):
        search.begin("local")
        del portfolio.recipes[1:]
    elif not search.proved:
        local.climb(portfolio, local.grow_under, "local")
        clamp.join(portfolio, first="local")
    return portfolio, tree, clamp


def warm_up(portfolio: Portfolio, clamp: Clamp) -> None:
    """Do the heuristics' usual work, or as much of it as their head start allows."""
    search, allowance = portfolio.search, partial(clamp.allowance, portfolio)
    if not search.timed:
        portfolio.run(allowance)
        return
    head_start = search.budget.part(seconds=HEAD_START * search.budget.seconds_left)

    def enough() -> bool:
        return head_start.over or portfolio.used > allowance()

    search.map(portfolio.work, [(enough,)] * search.workers)


def _try_highs(search: Search) -> None:
    Program(search).run(PROGRAM_SHARE * search.budget.seconds_left)
