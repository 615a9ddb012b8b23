"""The search that ends with a proof: branch and bound for small answers, HiGHS for the rest."""

from netalliance.methods import auto
from netalliance.methods.portfolio import Portfolio
from netalliance.methods.program import Program
from netalliance.methods.search import Search
from netalliance.methods.tree import Tree

# Neither prover wins everywhere, so they take turns that grow by this factor...
GROWTH = 4
# ...from a fifth of a second of branch and bound, and some seconds of HiGHS.
FIRST_WORK, FIRST_NODES = 5e7, 4000
# The heuristics go first, because a good answer makes a proof cheap; but for no more than this
# share of a time limit.
HEAD_START = 0.3


def run(search: Search) -> None:
    """Find a good answer, then raise the bound to meet it."""
    portfolio, tree, clamp = auto.start(search)
    if search.timed:
        ready = search.elapsed + HEAD_START * search.budget.seconds_left

        def enough() -> bool:
            return search.elapsed > ready or portfolio.used > clamp.allowance(portfolio)

        search.map(portfolio.work, [(enough,)] * search.workers)
    else:
        portfolio.run(lambda: clamp.allowance(portfolio))
    if search.timed and search.workers > 1 and not search.over:
        tasks = [(Program(search).run,)] + [(portfolio.work,)] * (search.workers - 1)
        search.map(lambda task: task(), tasks)
    _take_turns(portfolio, tree)
    tree.close()


def _take_turns(portfolio: Portfolio, tree: Tree) -> None:
    search = portfolio.search
    program, scale = Program(search), 1
    while not search.over:
        portfolio.learn(tree.advance(FIRST_WORK * scale), "exact")
        program.run(nodes=FIRST_NODES * scale)
        scale *= GROWTH
