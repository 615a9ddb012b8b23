"""Clamp-Alliance: decimation guided by belief propagation, with the expected cost clamped."""

from dataclasses import dataclass
from typing import Any

from netalliance.model import arguments
from netalliance.search.clamp import restarts
from netalliance.search.clamp.schedule import Schedule
from netalliance.search.moves import borrow, exclude, explore, follow, recombine, revisit
from netalliance.search.opening import deepen, follow_leads
from netalliance.search.portfolio import Portfolio, Recipe
from netalliance.search.recipes import pair
from netalliance.search.state import Search
from netalliance.search.survey import survey


@dataclass(frozen=True)
class _Params:
    # Without a time limit, the work is so many passes over the best answer, up to max_work.
    passes: float = 30_000.0
    max_work: float = 3e8  # about a second
    handicap: float = 0.12  # the trial may lose by this share, since its rivals are descents too


PARAMS = _Params()


def run(
    search: Search,
    *,
    density: float | None = None,
    eta: float | None = None,
    sweeps: int | None = None,
    damping: float | None = None,
    backtrack: float | None = None,
) -> None:
    """Descend once at a given density. Without one, let the descents find their own targets."""
    schedule = Schedule(
        check(density=density, eta=eta, sweeps=sweeps, damping=damping, backtrack=backtrack)
    )
    if density is not None:
        _at_density(search, schedule, float(density))
        return
    portfolio = Portfolio(search, recipes(schedule), listener=schedule.remember)
    deepen(portfolio, schedule.quick)
    follow_leads(portfolio, schedule.quick)
    survey(portfolio, PARAMS.max_work)
    schedule.follow_theory(portfolio, PARAMS.handicap)
    portfolio.run(
        lambda: (
            schedule.earned_work(portfolio) or portfolio.allowance(PARAMS.max_work, PARAMS.passes)
        )
    )


def recipes(schedule: Schedule) -> list[Recipe]:
    fresh = explore(0.7, 1.2), explore(0.1, 0.7), follow(0.2, 1)
    moves = borrow, recombine, revisit, exclude, *fresh
    return restarts.recipes(schedule) + [pair(move, schedule.quick) for move in moves]


def _at_density(search: Search, schedule: Schedule, density: float) -> None:
    schedule.target = density * search.instance.total_cost
    portfolio = Portfolio(search, [schedule.careful()])
    search.begin("clamp")
    portfolio.attempt(schedule.careful(), arcs=search.core.arcs)
    portfolio.run(lambda: 0)


def check(
    *,
    density: Any = None,
    eta: Any = None,
    sweeps: Any = None,
    damping: Any = None,
    backtrack: Any = None,
) -> dict[str, Any]:
    """Check the options' values, and return those that set the pace."""
    if density is not None:
        arguments.number("density", density, 0, 1)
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
