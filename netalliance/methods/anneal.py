"""Simulated annealing: the schedule, the default amount of work, and restarts."""

import math
import time
from dataclasses import dataclass
from typing import Any

import numpy as np

from netalliance import arguments
from netalliance._kernels import Floats, Ints
from netalliance._kernels.anneal import Chain
from netalliance._kernels.budget import Budget
from netalliance._kernels.instance import Instance
from netalliance.methods.search import Search

MOVES = ("single", "bridge", "tree")
# Sweeps times vertices must fit the kernel's 64-bit count of trials.
MOST_SWEEPS = 10**10

# The default schedule, as (first β, last β, steps). Random regular graphs of degree up to 12 drop
# within the fine stretch. Nothing happens above it in temperature, and little moves below.
STRETCHES = ((0.0, 0.6, 12), (0.6, 2.0, 140), (2.0, 4.0, 40), (4.0, 10.0, 12))
# The default work of a run is this times n^1.5, so that a tiny graph takes milliseconds.
WORK_SCALE = 3000
# It peaks at the paper's size, at some seconds. Beyond, each unit costs more as the graph outgrows
# the caches, so the work falls as 1/√n.
PEAK_VERTICES = 10_000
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


def make_schedule(betas: Any, sweeps: Any, moves: Any) -> Schedule:
    return Schedule(
        _default_betas() if betas is None else _checked_betas(betas),
        0 if sweeps is None else arguments.integer("sweeps", sweeps, 1, MOST_SWEEPS),
        arguments.choice("moves", moves, MOVES),
    )


def default_work(n: int) -> float:
    """The work of one run over the whole schedule, on ``n`` vertices."""
    return WORK_SCALE * min(n, PEAK_VERTICES) ** 1.5 * min(1.0, math.sqrt(PEAK_VERTICES / n))


def run(
    search: Search, *, betas: Any = None, sweeps: int | None = None, moves: str = "bridge"
) -> None:
    """Anneal from the full set, and offer the smallest alliance that each run visits."""
    schedule = make_schedule(betas, sweeps, moves)
    if search.best is not None and (search.proved or search.over):
        return
    core = search.core
    started = time.perf_counter()
    search.offer(core, np.arange(core.n, dtype=np.int32), "anneal")
    if search.timed:
        # Making an answer minimal cannot be cut short, so runs leave it the time it just took.
        reserve = time.perf_counter() - started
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
    core: Instance, schedule: Schedule, seed: int, work: float, enough: int, budget: Budget
) -> Ints:
    chain = Chain(core, schedule.moves, seed)
    chain.run(schedule.betas, budget, schedule.sweeps, work / len(schedule.betas), enough)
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
