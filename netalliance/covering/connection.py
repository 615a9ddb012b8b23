"""The search among connected sets, for a problem with witnesses."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import networkx as nx

from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance
from netalliance.model.connected import pieces
from netalliance.model.cores import as_whole
from netalliance.search.part import Part
from netalliance.search.state import Search, simple_bound


@dataclass(frozen=True)
class _Params:
    # The search that ignores connection gets this share of the usual work, or of the time.
    loose_effort: float = 0.1


PARAMS = _Params()


class _Piece(Part):
    """The search of one of several *pieces*: the largest connected alliances.

    The bound that the whole gets is at most ``others``, the least bound of the other pieces.
    """

    def __init__(self, whole: Search, piece: Instance, others: float, seconds: float) -> None:
        super().__init__(whole, as_whole(piece), piece.lift, 0, seconds)
        self.ceiling, self._others = whole.cap, others

    def _pass_bound(self, cost: float) -> None:
        super()._pass_bound(min(cost, self._others))


def run_in_pieces(run: Callable[[Search], None], search: Search) -> None:
    """Run a method on each of the largest connected alliances, in the order of their bounds."""
    found = sorted(pieces(search.instance, Budget()), key=lambda p: (simple_bound(p), p.n))
    if not found:
        raise nx.NetworkXUnfeasible
    bounds, least = [*map(simple_bound, found), math.inf], math.inf
    for i, piece in enumerate(found):
        if search.best is not None and (search.over or bounds[i] > search.cap):
            search.bound(min(least, bounds[i]))
            return
        # Each has the share of the time that it has of the vertices of those that are left.
        seconds = search.budget.seconds_left * piece.n / sum(p.n for p in found[i : i + 100])
        part = _Piece(search, piece, min(least, bounds[i + 1]), seconds)
        if search.best is not None and len(start := piece.locate(search.best)) == len(search.best):
            part.keep(start, search.record.method)
        part.bound(0)
        run(part)
        least = min(least, part.cost if part.proved else part.lower_bound)


def loosen(search: Search, run: Callable[[Search], None]) -> None:
    """Search briefly without connection. The bound holds, and the answer is joined up."""
    instance, clock = search.instance, search.clock
    seconds = search.elapsed + PARAMS.loose_effort * search.budget.seconds_left
    loose = Search(
        instance.with_seeds(instance.seeds, connected=False), search.draw(), seconds,
        workers=search.workers, started=clock.started, within=clock,
        effort=PARAMS.loose_effort * search.effort, peeled=True,
    )  # fmt: skip
    try:
        run(loose)
    finally:  # so that Ctrl-C has an answer to return
        search.offer(instance, loose.best, loose.record.method)
        search.bound(loose.cost if loose.proved else loose.lower_bound)
