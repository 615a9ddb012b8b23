"""Simulated annealing: the schedule, the default amount of work, and restarts."""

import math
import time
from dataclasses import dataclass
from typing import Any

import numpy as np

from netalliance._kernels import Floats, Ints
from netalliance._kernels.anneal import Chain
from netalliance._kernels.budget import Budget
from netalliance._kernels.instance import Instance
from netalliance.model import arguments
from netalliance.search.state import GRACE_SECONDS, Search

MOVES = ("single", "bridge", "tree")
# Sweeps times vertices must fit the kernel's 64-bit count of trials.
MOST_SWEEPS = 10**10

# The default schedule, as (from β, to β, steps). Sparse graphs drop within the finest stretch and
# denser ones in the next. The first only has to thin out the full set, and the last to freeze it.
STRETCHES = ((0.0, 0.6, 6), (0.6, 1.4, 80), (1.4, 4.0, 52), (4.0, 10.0, 6))
# With costs, those β are divided by a cost that slides from the mean to this quantile of the
# positive ones, so that the dear vertices start free and the cheap ones end frozen.
CHEAP_QUANTILE = 0.1
# The default work of a run is this times n^1.5, so that a tiny graph takes milliseconds.
WORK_SCALE = 3000
# It peaks at the paper's size, at some seconds. Beyond, each unit costs more as the graph outgrows
# the caches, so the work falls as 1/√n.
PEAK_VERTICES = 10_000
# Most of a schedule is either in equilibrium or frozen. So a pilot run with this share of the work
# finds where the size falls fastest, and the real run spends the next share there.
PILOT_SHARE = 0.1
DROP_SHARE = 0.7
# Each run first spends this share on leaving the full set, which would otherwise look like a drop.
WARM_SHARE = 0.03
# A pilot is hasty, so it drops late and unevenly. Its slopes are averaged over this many steps.
SMOOTHING_STEPS = 11
# The relative fall in size for each unit of β that counts as a drop. Without one, work is even.
STEEP = 0.5
# The moves do not connect all alliances, so graphs small enough to afford it get several runs.
MOST_RUNS = 4
# Under a time limit the first run is short, to measure the speed and give an early answer. Each
# next one is this many times longer, which leaves most of the time to the last and slowest.
FIRST_TIMED_WORK = 1e6
GROWTH = 3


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
        dear, cheap = costs.mean(), np.quantile(costs, CHEAP_QUANTILE, method="lower")
        return self.betas / np.geomspace(dear, np.clip(cheap, 1e-100, dear), len(self.betas))


def make_schedule(betas: Any, sweeps: Any, moves: Any) -> Schedule:
    return Schedule(
        _default_betas() if betas is None else _checked_betas(betas),
        0 if sweeps is None else arguments.integer("sweeps", sweeps, 1, MOST_SWEEPS),
        arguments.choice("moves", moves, MOVES),
        betas is None,
    )


def default_work(n: int) -> float:
    """The work of one run over the whole schedule, on ``n`` vertices."""
    return WORK_SCALE * min(n, PEAK_VERTICES) ** 1.5 * min(1.0, math.sqrt(PEAK_VERTICES / n))


def share_work(
    core: Instance, schedule: Schedule, seed: int, work: float, budget: Budget
) -> Floats:
    """The work for each β: even, unless both the schedule and the waiting times are ours to set."""
    steps = len(schedule.betas)
    even = np.full(steps, work / steps)
    if schedule.sweeps or not schedule.default:
        return even
    warm = np.append(WARM_SHARE * work, np.zeros(steps - 1))
    pilot = Chain(core, schedule.moves, seed ^ 1, budget=budget)  # a stream of its own
    if budget.over:
        return even
    sizes = pilot.run(schedule.betas_for(core), budget, works=warm + PILOT_SHARE * even)
    if len(sizes) < steps:
        return even
    sizes = np.minimum.accumulate(sizes)
    slope = np.append(0, (1 - sizes[1:] / sizes[:-1]) / np.diff(schedule.betas))
    slope = np.convolve(slope, np.full(SMOOTHING_STEPS, 1 / SMOOTHING_STEPS), "same")
    focused = work * slope**2 / np.sum(slope**2) if np.max(slope) > STEEP else even
    return warm + DROP_SHARE * focused + (1 - 2 * WARM_SHARE - PILOT_SHARE - DROP_SHARE) * even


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
    affordable = default_work(PEAK_VERTICES) // default_work(min(core.n, PEAK_VERTICES))
    runs = 1 if schedule.sweeps else min(MOST_RUNS, int(affordable))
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
    work = min(FIRST_TIMED_WORK, default_work(core.n))
    while not search.over and (left := search.budget.seconds_left - reserve) > 0:
        started = time.perf_counter()
        budget = search.budget.part(seconds=left)
        members = _smallest_visited(core, schedule, search.draw(), work, search.lower_bound, budget)
        speed = budget.used / max(time.perf_counter() - started, 1e-6)
        # With time left, being over means a proof or Ctrl-C, and nobody waits for this answer.
        if not (search.over and search.budget.seconds_left):
            search.offer(core, members, "anneal")
        possible = speed * (search.budget.seconds_left - reserve)
        work = GROWTH * work if GROWTH * (1 + GROWTH) * work < possible else max(possible, 1.0)


def _smallest_visited(
    core: Instance, schedule: Schedule, seed: int, work: float, enough: float, budget: Budget
) -> Ints | None:
    works = share_work(core, schedule, seed, work, budget)
    if budget.over:
        return None
    chain = Chain(core, schedule.moves, seed, budget=budget)
    if budget.over:
        return None
    chain.run(schedule.betas_for(core), budget, schedule.sweeps, works, enough)
    return chain.smallest()


def _default_betas() -> Floats:
    steps = [np.linspace(first, last, count + 1)[1:] for first, last, count in STRETCHES]
    return np.concatenate(steps).round(6)


def _checked_betas(betas: Any) -> Floats:
    if isinstance(betas, str | bytes) or not np.iterable(betas):
        raise TypeError(f"betas must be a sequence of numbers, one for each step, not {betas!r}")
    values = [arguments.number("each of betas", beta) for beta in betas]
    if not values:
        raise ValueError("betas must hold at least one inverse temperature")
    return np.array(values)
