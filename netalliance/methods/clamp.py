"""Clamp-Alliance: decimation guided by belief propagation, with the expected cost clamped."""

from typing import Any

from netalliance.model import arguments
from netalliance.search import endings
from netalliance.search.descents import Descents
from netalliance.search.moves import banish, borrow, climb, combine, explore, recipe, revisit
from netalliance.search.portfolio import Portfolio, Recipe
from netalliance.search.state import Search

# Without a time limit: this many passes over the best answer, and about a second at most.
PASSES, MOST_WORK = 30_000, 3e8
# The hasty descent from the whole core has other descents for rivals, so it need only come near.
HANDICAP = 0.12


def run(
    search: Search,
    *,
    density: float | None = None,
    eta: float | None = None,
    sweeps: int | None = None,
    damping: float | None = None,
    backtrack: float | None = None,
) -> None:
    """Descend once at a given density. Without one, let the descents find their own aims."""
    descents = Descents(_checked_pace(eta, sweeps, damping, backtrack))
    if density is not None:
        _at_density(search, descents, arguments.number("density", density, 0, 1))
        return
    portfolio = Portfolio(search, recipes(descents))
    climb(portfolio, "clamp", descents.quickly)
    descents.follow_theory(portfolio, HANDICAP)
    portfolio.run(lambda: descents.allowance(portfolio, PASSES, MOST_WORK))


def recipes(descents: Descents) -> list[Recipe]:
    moves = borrow, combine, revisit, banish, explore(0.7, 1.2), explore(0.1, 0.7)
    return endings.recipes(descents) + [recipe("clamp", move, descents.quickly) for move in moves]


def _at_density(search: Search, descents: Descents, density: float) -> None:
    descents.target = density * search.instance.total_cost
    portfolio = Portfolio(search, [Recipe("clamp", descents.afresh)])
    search.begin("clamp")
    portfolio.attempt(descents.afresh, "clamp", arcs=search.core.arcs)
    portfolio.run(lambda: 0)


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
