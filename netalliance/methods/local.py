"""The search outward from seed vertices: a mean field, shakes and swaps in regions near them."""

from netalliance.search.field import flow, freeze, shake
from netalliance.search.moves import (
    WIDE,
    banish,
    borrow,
    climb,
    combine,
    explore,
    plunge,
    recipe,
    revisit,
)
from netalliance.search.portfolio import Portfolio
from netalliance.search.state import Search
from netalliance.search.swaps import swap

# Without a time limit: this many passes over the best answer, and about a second at most.
PASSES, MOST_WORK = 30_000, 3e8

RECIPES = (
    recipe("local", borrow, shake, 8),
    recipe("local", borrow, flow, 6),
    recipe("local", revisit, flow, 2),
    recipe("local", explore(0.7, 1.2), flow, 2),
    recipe("local", combine, flow, 2),
    recipe("local", explore(0.2, 0.7), flow, 2),
    recipe("local", explore(0.5, 1.2), freeze, 2),
    recipe("local", plunge, flow, 1.5),
    recipe("local", revisit, freeze),
    recipe("local", explore(0.03, 0.3), freeze),
    recipe("local", explore(0.3, 1.0, WIDE), freeze),
    recipe("local", banish, flow),
    recipe("local", revisit, shake),
    recipe("local", banish, shake),
    recipe("local", banish, swap),
    recipe("local", revisit, swap, 0.5),
)


def run(search: Search) -> None:
    """Climb the ladder to first answers, then keep trying other hopes, regions and starts."""
    portfolio = Portfolio(search, RECIPES)
    climb(portfolio, "local", flow)
    portfolio.run(lambda: portfolio.allowance(PASSES, MOST_WORK))
