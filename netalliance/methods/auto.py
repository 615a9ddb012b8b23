"""The default method: cheap exact cases, then a portfolio that stops at a proof."""

import random
from dataclasses import dataclass

from netalliance._kernels.budget import Budget
from netalliance.methods import local
from netalliance.proofs.tree import Tree
from netalliance.search import endings
from netalliance.search.descents import Descents
from netalliance.search.field import flow
from netalliance.search.moves import WIDE, climb, combine, explore, recipe, revisit
from netalliance.search.outcome import Outcome
from netalliance.search.portfolio import Portfolio, Recipe
from netalliance.search.state import Search

# Without a time limit: this many passes over the best answer, and a few seconds at most.
PASSES, MOST_WORK = 300_000, 4.5e8
# A turn of the branch and bound is this much work, and this share of its work so far.
LEAST_TURN, TURN_SHARE = 7e5, 0.1
# A good answer makes a proof cheap, so the heuristics go first, for at most this share of the time.
HEAD_START = 0.3


def run(search: Search) -> None:
    """Run every method that suits the graph, sharing the best answer and the bound."""
    if team := start(search):
        team.portfolio.run(team.allowance)
        team.tree.close()


@dataclass(frozen=True)
class Team:
    portfolio: Portfolio
    tree: Tree
    descents: Descents

    def allowance(self) -> float:
        """The work to do when there is no time limit."""
        return self.descents.allowance(self.portfolio, PASSES, MOST_WORK)

    def warm_up(self) -> None:
        """Do the usual work, or as much of it as the heuristics' head start allows."""
        seconds = HEAD_START * self.portfolio.search.budget.seconds_left
        self.portfolio.spend(self.allowance, seconds)


def start(search: Search) -> Team | None:
    """Find first answers as cheaply as possible. None if the cheap exact cases settle it."""
    tree = Tree(search)
    tree.open()
    if search.proved:
        tree.close()
        return None
    descents = Descents()

    def turn(portfolio: Portfolio, rng: random.Random, budget: Budget) -> Outcome:
        before = tree.work
        outcome = tree.advance(min(budget.work_left, LEAST_TURN + TURN_SHARE * before))
        budget.charge(tree.work - before)
        return outcome

    recipes = (
        *endings.recipes(descents),
        *local.RECIPES,
        recipe("clamp", explore(0.2, 1.1, WIDE), descents.hastily, 2.5),
        recipe("clamp", revisit, descents.quickly, 1.6),
        recipe("clamp", combine, descents.quickly, 1.2),
        recipe("clamp", explore(0.7, 1.2), descents.quickly, 0.7),
    )
    portfolio = Portfolio(search, recipes, prover=Recipe("exact", turn))
    climb(portfolio, "local", flow)
    descents.follow_theory(portfolio)
    return Team(portfolio, tree, descents)
