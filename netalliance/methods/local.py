"""The search outward from seed vertices: local searches in regions near them."""

from dataclasses import dataclass, replace

from netalliance.covering.merging import merged
from netalliance.search.engines.backbone import backbone, is_backbone
from netalliance.search.engines.exchange import exchange, finished
from netalliance.search.engines.mean_field import cold_field, warm_field
from netalliance.search.engines.penalty_annealing import brisk_annealing, penalty_annealing
from netalliance.search.engines.recruit import recruit
from netalliance.search.engines.swaps import cold_swaps, warm_swaps
from netalliance.search.engines.tabu import tabu
from netalliance.search.engines.walk import walk
from netalliance.search.moves import (
    borrow,
    exclude,
    explore,
    follow,
    intensify,
    mend,
    polish,
    recombine,
    revisit,
    roam,
    whole,
)
from netalliance.search.opening import deepen, follow_leads
from netalliance.search.portfolio import Portfolio
from netalliance.search.propagation import PROPAGATION
from netalliance.search.recipes import pair
from netalliance.search.state import Search
from netalliance.search.survey import survey, try_guide


@dataclass(frozen=True)
class _Params:
    # Without a time limit, the work is so many passes over the best answer, up to max_work.
    passes: float = 30_000.0
    max_work: float = 3e8  # about a second


PARAMS = _Params()

COVER_RECIPES = (
    pair(whole, merged(brisk_annealing), 25),
    pair(whole, merged(penalty_annealing), 15),
    pair(whole, tabu, 10),
)
# For a presolved covering program in which each row needs one column.
SET_COVER_RECIPES = (
    pair(whole, cold_swaps, 40),
    pair(whole, warm_swaps, 30),
    pair(whole, penalty_annealing, 10),
)
BACKBONE = pair(replace(whole, ready=is_backbone), backbone, 60)
RECIPES = (
    *COVER_RECIPES,
    BACKBONE,
    pair(roam, exchange, 25),
    pair(roam, finished(warm_field), 14),
    pair(roam, finished(cold_field), 7),
    pair(borrow, penalty_annealing, 4),
    pair(borrow, warm_field, 6),
    PROPAGATION,
    pair(follow(0.15, 1), recruit, 4, then=warm_field),
    pair(follow(0.3, 1), recruit, 3, then=cold_field),
    pair(follow(0.2, 1), cold_field, 3.5, then=warm_field),
    pair(mend, recruit, 1.5, then=cold_field),
    pair(revisit, warm_field, 3),
    pair(polish, penalty_annealing, 1.5),
    pair(recombine, warm_field, 2.5),
    pair(explore(0.7, 1.2), warm_field, 2),
    pair(explore(0.2, 0.7), warm_field, 2),
    pair(explore(0.1, 1.2), cold_field, 2),
    pair(intensify, warm_field, 1.5),
    pair(exclude, warm_field),
    pair(revisit, cold_field, 1.5),
)


def run(search: Search) -> None:
    """Find first answers, then keep trying other targets, regions and starts."""
    portfolio = Portfolio(search, RECIPES)
    deepen(portfolio, walk)
    follow_leads(portfolio, walk)
    survey(portfolio, PARAMS.max_work)
    try_guide(portfolio)
    portfolio.run(lambda: portfolio.allowance(PARAMS.max_work, PARAMS.passes))
