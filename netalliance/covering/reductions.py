"""Presolve: rounds of reductions, each with a record that lifts an answer of the rest back."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netalliance._kernels import Ints, Mask
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance, look_up
from netalliance._kernels.cover.greedy import greedy_cover
from netalliance._kernels.cover.reduce import Reduction
from netalliance.covering.rows import from_entries
from netalliance.model.cores import where, with_essential
from netalliance.model.instances import is_program, make_instance
from netalliance.search.clock import GRACE_SECONDS
from netalliance.search.part import Part
from netalliance.search.state import WORK_RATE, Search

# About what lifting an answer takes, for each vertex and arc. The search of the *rest*, which is
# what the reductions leave, ends that much earlier.
LIFT_SECONDS = 6e-8
NO_FOLDS = np.empty((0, 3), np.int32)


@dataclass(frozen=True)
class _Params:
    min_seeds: int = 8  # without witnesses, fewer seeds leave nothing to settle
    min_volume: float = 0.02  # the seeds or the best answer must have this share of the arcs
    # The work in all is min_work and so many passes over the instance, up to max_work.
    min_work: float = 3e7
    passes: float = 60.0
    max_work: float = 2e8
    rebuild_passes: float = 6.0  # what making the instance of the next round counts as
    patience: int = 3_000_000  # the work after which a round finds no more unconfined columns
    time_share: float = 0.3  # of the time left
    # Building the rest, and a first answer through it, cannot be cut short. It takes about so many
    # passes, and may take half of the time left and so many seconds more.
    setup_passes: float = 70.0
    overrun: float = 0.3


PARAMS = _Params()


class _Record(NamedTuple):
    """What one round did to its instance."""

    fixed: Mask
    free: Ints  # the names of the first vertices of the rest
    folds: Ints  # as ``Reduction.fold`` gives them

    def lift(self, rest: Mask) -> Mask:
        inside = self.fixed.copy()
        inside[self.free] = rest[: len(self.free)]
        has_heir = inside[self.folds[:, 2:]].any(axis=1)
        inside[self.folds[:, 1]] = has_heir
        inside[self.folds[:, 0]] = ~has_heir
        return inside


def applies(search: Search) -> bool:
    """Whether presolve may settle much, and the search would read much of the graph anyway."""
    instance = search.instance
    enough = 1 if instance.real < instance.n else PARAMS.min_seeds
    if instance.connected or search.is_part or search.over or not has_time(search):
        return False
    known = instance.seeds if search.best is None else search.best
    if len(instance.seeds) < enough and (instance.real == instance.n or search.best is None):
        return False
    if instance.volume(known) < PARAMS.min_volume * instance.arcs:
        return False
    return len(instance.seeds) > 0 or len(_seeded_core(search).seeds) > 0


def has_time(search: Search) -> bool:
    """Whether the steps of a presolve that ignore the clock leave time to search."""
    work = PARAMS.setup_passes * (search.instance.arcs + search.instance.n)
    return work < WORK_RATE * (search.budget.seconds_left / 2 + PARAMS.overrun)


def _seeded_core(search: Search) -> Instance:
    """Without seeds there may still be witnesses that every answer holds, as on a cycle."""
    core = search.core
    return core if len(core.seeds) else with_essential(core, search.budget.part())


def presolve(search: Search) -> Search | None:
    """The search of what is left open, with a first answer. None if nothing is left to do."""
    if _is_done(search):
        return None
    core = rest = search.instance  # which is copied only if some of it must be peeled
    if len(core.excluded) or not is_program(core) or np.any(core.totals() < core.need):
        core, rest = search.core, _seeded_core(search)
    if not len(rest.seeds) and search.best is not None:  # the time ended before any were seen
        return None
    work = min(PARAMS.min_work + PARAMS.passes * (core.arcs + core.n), PARAMS.max_work)
    budget = search.budget.part(work, PARAMS.time_share * search.budget.seconds_left)
    records: list[_Record] = []
    offset, changed = 0.0, True
    while len(rest.seeds) and (not records or (changed and not budget.over)):
        before = rest.n, rest.arcs
        record, cost, rest = _reduce(rest, budget)
        records.append(record)
        offset += cost
        changed = (rest.n, rest.arcs) != before and is_program(rest)

    def lift(members: Ints) -> Ints | None:
        inside = np.zeros(rest.n, bool)
        inside[members] = True
        for record in reversed(records):
            inside = record.lift(inside)
        return search.minimal(core, where(inside), 0)  # a column that was fixed may now be spare

    if not len(rest.seeds):
        search.keep(lift(rest.seeds), "exact")
        search.bound(offset)
        return None
    if _is_done(search):
        return None
    reserve = max(0, LIFT_SECONDS * (core.n + core.arcs) - GRACE_SECONDS)
    part = Part(search, rest, lift, offset, search.budget.seconds_left - reserve)
    if search.best is not None:  # keep as much of it as the reductions allow
        inside = look_up(search.best, core.lift(np.arange(core.n)))[1]
        for record in records:
            inside = inside[record.free]
        order = np.argsort(inside, kind="stable").astype(np.int32)
        everyone = np.arange(rest.n, dtype=np.int32)
        part.keep(part.minimal(rest, everyone, 0, order), search.record.method)
    if not _is_done(search):
        if is_program(rest):
            part.offer(rest, greedy_cover(rest, Budget()), "local")
        else:
            part.begin("local")
    return None if part.over else part


def _is_done(search: Search) -> bool:
    """A first answer is finished whatever the time."""
    return search.over and search.best is not None


def _reduce(instance: Instance, budget: Budget) -> tuple[_Record, float, Instance]:
    """One round: its record, the cost that it has settled, and the rest."""
    reduction, is_covering = Reduction(instance), is_program(instance)
    folds = NO_FOLDS
    if not is_covering:
        reduction.probe(budget.part(budget.work_left / 2))
    reduction.dominate(budget)
    if is_covering:
        reduction.confine(PARAMS.patience, half := budget.part(budget.work_left / 2))
        budget.charge(half.used)
        folds = reduction.fold(budget)
    return _rest(instance, reduction, folds, is_covering, budget)


def without_seeds(alliance: Instance, budget: Budget) -> tuple[_Record, Instance]:
    """Fix the seeds and reduce nothing else, so that no answer is lost.

    What is left has the other vertices, and a row for each seed that still lacks support.
    """
    record, _, rest = _rest(alliance, Reduction(alliance), NO_FOLDS, False, budget)
    return record, rest


def _rest(
    instance: Instance, reduction: Reduction, folds: Ints, is_covering: bool, budget: Budget
) -> tuple[_Record, float, Instance]:
    free, cost, need, (tails, heads, weights) = reduction.rest(is_covering)
    record = _Record(reduction.fixed(), free, folds)
    settled = instance.cost_of(where(record.fixed)) + reduction.folded_cost
    del reduction
    rest = Instance(free, free, need, cost)
    if len(need) > len(free):
        rows = from_entries(
            tails, heads, None if is_covering and need.max() == 1 else weights, need
        )
        cost = np.append(cost, np.zeros(len(need) - len(free)))
        real = len(instance.without_witnesses(free))
        rest = make_instance(rows, cost, instance.grain, instance.unit, real, sparing=False)
        budget.charge(int(PARAMS.rebuild_passes * (rest.arcs + rest.n)))
    return record, settled, rest.with_seeds(np.arange(len(free), len(need)))
