"""Simulated annealing: the schedule, the default amount of work, and restarts."""

import math
import time
from dataclasses import dataclass
from typing import Any

import numpy as np

from netalliance._kernels import Floats, Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import Instance
from netalliance._kernels.physics.anneal import Chain
from netalliance.model import arguments
from netalliance.model.cores import with_tree
from netalliance.search.clock import GRACE_SECONDS
from netalliance.search.state import Search

MOVES = ("single", "bridge", "tree")
# Sweeps times vertices must fit the kernel's 64-bit count of trials.
MOST_SWEEPS = 10**10


@dataclass(frozen=True)
class _Params:
    # The default schedule, as (from β, to β, steps). Sparse graphs drop within the finest stretch
    # and denser ones in the next. The first only thins out the full set, and the last freezes it.
    stretches: tuple[tuple[float, float, int], ...] = (
        (0.0, 0.6, 6), (0.6, 1.4, 80), (1.4, 4.0, 52), (4.0, 10.0, 6),
    )  # fmt: skip
    # With costs, those β are divided by a cost that slides from the mean to this quantile of the
    # positive ones, so that the dear vertices start free and the cheap ones end frozen.
    cheap_quantile: float = 0.1

    # The default work of a run is work_scale * n ** 1.5, up to peak_vertices. Beyond, each unit
    # costs more as the graph outgrows the caches, so the work falls as 1 / sqrt(n).
    work_scale: float = 3000.0
    peak_vertices: int = 10_000
    max_runs: int = 4  # the moves do not connect all alliances, so small graphs get several runs

    # Most of a schedule is either in equilibrium or frozen, so a pilot run finds the drop: where
    # the size falls fastest. These are shares of a run's work.
    warm_share: float = 0.03  # for leaving the full set, which would otherwise look like a drop
    pilot_share: float = 0.1
    drop_share: float = 0.7
    smoothing_steps: int = 11  # the pilot's slopes are averaged over so many steps
    steep: float = 0.5  # a drop is a relative fall in size of more than this for each unit of β

    # Under a time limit the first run is short, to measure the speed and give an early answer.
    first_timed_work: float = 1e6
    growth: float = 3.0  # each run's work / that of the one before


PARAMS = _Params()


@dataclass(frozen=True)
class Schedule:
    """Checked options. With ``sweeps`` 0, the time at each β is set by counted work."""

    betas: Floats
    sweeps: int
    moves: str
    default: bool  # whether ``betas`` is the default one, which rises

    def betas_for(self, core: Instance) -> Floats:
        """The β that multiply this instance's own costs."""
        if not self.default:
            with np.errstate(over="ignore"):
                return np.nan_to_num(self.betas * core.unit)
        if core.cost is None or not core.cost.any():
            return self.betas
        costs = core.cost[core.cost > 0]
        dear, cheap = costs.mean(), np.quantile(costs, PARAMS.cheap_quantile, method="lower")
        return self.betas / np.geomspace(dear, np.clip(cheap, 1e-100, dear), len(self.betas))


def make_schedule(betas: Any = None, sweeps: Any = None, moves: Any = "bridge") -> Schedule:
    return Schedule(
        _default_betas() if betas is None else _checked_betas(betas),
        0 if sweeps is None else arguments.integer("sweeps", sweeps, 1, MOST_SWEEPS),
        arguments.choice("moves", moves, MOVES),
        betas is None,
    )


def default_work(n: int) -> float:
    """The work of one run over the whole schedule, on ``n`` vertices."""
    return (
        PARAMS.work_scale
        * min(n, PARAMS.peak_vertices) ** 1.5
        * min(1.0, math.sqrt(PARAMS.peak_vertices / n))
    )


def share_work(
    core: Instance, schedule: Schedule, seed: int, work: float, budget: Budget
) -> Floats:
    """The work for each β: even, unless both the schedule and the waiting times are ours to set."""
    steps = len(schedule.betas)
    even = np.full(steps, work / steps)
    if schedule.sweeps or not schedule.default:
        return even
    warm = np.append(PARAMS.warm_share * work, np.zeros(steps - 1))
    pilot = Chain(core, schedule.moves, seed ^ 1, budget=budget)  # a stream of its own
    if budget.over:
        return even
    sizes = pilot.run(schedule.betas_for(core), budget, works=warm + PARAMS.pilot_share * even)
    if len(sizes) < steps:
        return even
    sizes = np.minimum.accumulate(sizes)
    slope = np.append(0, (1 - sizes[1:] / sizes[:-1]) / np.diff(schedule.betas))
    slope = np.convolve(slope, np.full(PARAMS.smoothing_steps, 1 / PARAMS.smoothing_steps), "same")
    focused = work * slope**2 / np.sum(slope**2) if np.max(slope) > PARAMS.steep else even
    return (
        warm
        + PARAMS.drop_share * focused
        + (1 - 2 * PARAMS.warm_share - PARAMS.pilot_share - PARAMS.drop_share) * even
    )


def run(
    search: Search, *, betas: Any = None, sweeps: int | None = None, moves: str = "bridge"
) -> None:
    """Anneal from the full set, and offer the cheapest alliance that each run visits."""
    schedule = make_schedule(betas, sweeps, moves)
    if search.best is not None and (search.proved or search.over):
        return
    started = time.perf_counter()
    search.begin("anneal")
    if search.timed:
        # Making an answer minimal takes time, so runs leave it the time it just took.
        reserve = max(0.0, time.perf_counter() - started - GRACE_SECONDS)
        search.map(_use_the_time, [(search, schedule, reserve)] * search.workers)
    else:
        _use_counted_work(search, schedule)


def _use_counted_work(search: Search, schedule: Schedule) -> None:
    core = search.core
    work = default_work(core.n)
    affordable = default_work(PARAMS.peak_vertices) // default_work(
        min(core.n, PARAMS.peak_vertices)
    )
    runs = 1 if schedule.sweeps else min(PARAMS.max_runs, int(affordable))
    seeds = [search.draw() for _ in range(runs)]
    enough = search.lower_bound
    for first in range(0, runs, search.workers):
        if search.proved:
            return
        tasks = [
            (core, schedule, seed, work, enough, search.budget.part())
            for seed in seeds[first : first + search.workers]
        ]
        for members in search.map(_smallest_visited, tasks):
            if not search.proved:
                search.offer(core, members, "anneal")


def _use_the_time(search: Search, schedule: Schedule, reserve: float) -> None:
    core = search.core
    work = min(PARAMS.first_timed_work, default_work(core.n))
    while not search.over and (left := search.budget.seconds_left - reserve) > 0:
        started = time.perf_counter()
        budget = search.budget.part(seconds=left)
        members = _smallest_visited(core, schedule, search.draw(), work, search.lower_bound, budget)
        speed = budget.used / max(time.perf_counter() - started, 1e-6)
        # With time left, being over means a proof or Ctrl-C, and nobody waits for this answer.
        if not (search.over and search.budget.seconds_left):
            search.offer(core, members, "anneal")
        possible = speed * (search.budget.seconds_left - reserve)
        work = (
            PARAMS.growth * work
            if PARAMS.growth * (1 + PARAMS.growth) * work < possible
            else max(possible, 1.0)
        )


def _smallest_visited(
    core: Instance, schedule: Schedule, seed: int, work: float, enough: float, budget: Budget
) -> Ints | None:
    core = with_tree(core, seed, Budget()) if core.connected else core
    works = share_work(core, schedule, seed, work, budget)
    if budget.over:
        return None
    chain = Chain(core, schedule.moves, seed, budget=budget)
    if budget.over:
        return None
    chain.run(schedule.betas_for(core), budget, schedule.sweeps, works, enough)
    return chain.smallest()


def _default_betas() -> Floats:
    steps = [np.linspace(first, last, count + 1)[1:] for first, last, count in PARAMS.stretches]
    return np.concatenate(steps).round(6)


def _checked_betas(betas: Any) -> Floats:
    if isinstance(betas, str | bytes) or not np.iterable(betas):
        raise TypeError(f"betas must be a sequence of numbers, one for each step, not {betas!r}")
    values = [arguments.number("each of betas", beta) for beta in betas]
    if not values:
        raise ValueError("betas must hold at least one inverse temperature")
    return np.array(values)
