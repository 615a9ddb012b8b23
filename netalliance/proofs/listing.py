"""All minimal alliances in order of cost, by branch and bound under a cap that rises in passes."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import COST_TOLERANCE, Instance
from netalliance._kernels.exact.branch import Branching
from netalliance.model.cores import make_minimal, with_essential
from netalliance.proofs import tree

# The Python around a set that the kernel reports, as work.
SET_WORK = 5000


@dataclass(frozen=True)
class _Params:
    # A pass holds its sets back to sort them. Once it has more than min_held + the number listed so
    # far, it drops the dearest and lowers its cap below them.
    min_held: int = 32
    cheap: float = 1.0  # the step doubles after a pass whose work < cheap * that of all before it
    first_step: float = 0.01  # as a share of the least cost
    max_step: float = 0.25  # likewise; under a high cap the search spends long on large sets


PARAMS = _Params()


def by_cost(instance: Instance, first: Ints | None, most: int, budget: Budget) -> Iterator[Ints]:
    """The minimal alliances of at most ``most`` members, within an instance that is an alliance.

    ``first`` is a cheapest one, if that is known. If the budget ends, it raises ``Spent``.
    """
    instance = with_essential(instance, budget)
    least = 0 if first is None else instance.cost_of(first)
    costs = (
        np.ones(instance.n) if instance.cost is None else np.sort(instance.cost[: instance.real])
    )
    slack = 1 + COST_TOLERANCE * (not instance.grain)
    dearest = float(costs[max(0, len(costs) - most) :].sum()) * slack
    cheapest = float(costs[costs > 0].min(initial=math.inf))
    race = _Race(instance, most, budget)
    done, step, listed = -1.0, 0.0, 0  # all that cost up to ``done`` have been listed
    while done < dearest:
        before, dropped = race.work, math.inf
        cap = min(dearest, least + (math.floor(step) if instance.grain else step))
        race.restart(cap, first if done < 0 else None)
        held: list[tuple[float, int, Ints]] = []  # a heap with the dearest first
        for serial, members in enumerate(race.minimal_sets()):
            # The kernel's sums may round the other way, so this one decides a set's pass.
            cost = instance.cost_of(members)
            if done < cost <= least:  # nothing that is still to come can cost less
                listed += 1
                yield members
            elif least < cost <= cap:
                heapq.heappush(held, (-cost, -serial, members))
            if len(held) > PARAMS.min_held + listed:
                dropped = -held[0][0]
                cap = race.cap = dropped - 1 if instance.grain else math.nextafter(dropped, 0)
                while held and -held[0][0] > cap:
                    heapq.heappop(held)
        for *_, members in sorted(held, reverse=True):
            budget.check()
            yield members
        done, listed = cap, listed + len(held)
        least = dropped if dropped < math.inf else instance.above(cap)
        if dropped < math.inf:
            step /= 4
        elif race.work - before <= PARAMS.cheap * before or not before:
            step = max(2 * step, PARAMS.first_step * least, instance.grain / 2)
            step = min(step, PARAMS.max_step * least)
        if dropped == math.inf and not instance.grain:
            step = max(step, min(cheapest, dearest))
    race.close()


class _Race:
    """Plain and priced nodes list the same sets in turns, and the first to finish ends the pass."""

    def __init__(self, instance: Instance, most: int, budget: Budget) -> None:
        self.cap, self.work = 0.0, 0
        self._instance, self._budget, self._winner = instance, budget, True
        self._racers = {priced: Branching(instance, 0, priced, most) for priced in (False, True)}

    def restart(self, cap: float, known: Ints | None) -> None:
        """Plain nodes start from a known alliance, and vary its members of low degree first."""
        self.cap = cap
        for racer in self._racers.values():
            racer.restart(cap)
        if known is not None:
            degrees = np.diff(self._instance.indptr)[known]
            self._racers[False].follow(known[np.argsort(-degrees, kind="stable")])

    def close(self) -> None:
        for racer in self._racers.values():
            racer.close()

    def minimal_sets(self) -> Iterator[Ints]:
        """Each minimal alliance within the cap, once."""
        spent, seen = dict.fromkeys(self._racers, 0), set[bytes]()
        while True:
            lead, other = spent[self._winner], spent[not self._winner]
            priced = self._winner != (lead > tree.PARAMS.favour * other + tree.PARAMS.min_lap)
            self._budget.check()
            racer = self._racers[priced]
            budget = self._budget.part(tree.PARAMS.min_lap + spent[priced] / 4)
            while not (budget.over or racer.exhausted):
                racer.cap = self.cap
                found = racer.next(budget)
                if found is not None and found.tobytes() not in seen and self._is_minimal(found):
                    seen.add(found.tobytes())
                    yield found
                budget.charge(SET_WORK * (found is not None))
            spent[priced] += budget.used
            self.work += budget.used
            self._budget.charge(budget.used)
            if racer.exhausted:
                self._winner = priced
                return

    def _is_minimal(self, members: Ints) -> bool:
        kept = make_minimal(self._instance.induced(members), 0, self._budget.part())
        self._budget.check()
        return len(kept) == len(members)
