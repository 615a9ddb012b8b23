"""Anneal the order of activation, and read answers from it as it cools.

A short vertex is charged only a part of its price while it lacks little. So a hub can stop being a
member step by step, by moving later in the order as its neighbours move earlier.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.spread.orders import Order
from netalliance.spreading.task import Task


@dataclass(frozen=True)
class _Params:
    # The inverse temperature, in units of a member's mean price, rises geometrically between these.
    first_beta: float = 25.0
    last_beta: float = 120.0
    # Lacking one of k supporters costs k ** -power of the price. The power falls between these.
    first_power: float = 0.9
    last_power: float = 0.6
    full_lack: float = 0.5  # the charge rises linearly to the price at this share of the need
    # Prices are held within these multiples of a member's mean price.
    least_price: float = 0.02
    most_price: float = 10.0
    sweeps: int = 4  # between two changes of temperature
    read_from: float = 0.6  # the share of a run that passes before an answer is read
    readings: int = 8  # the most answers that are read after the first
    reading_share: float = 0.2  # of the work between two readings, the most that one may take
    # An answer of at least ``many`` members is dropped if it costs hopeless * the start's or more.
    many: int = 1000
    hopeless: float = 1.15
    least_pruning: float = 3e8  # making one minimal may take this work, or twice the run's so far


PARAMS = _Params()


def anneal(
    task: Task, members: Ints, seed: int, budget: Budget, progress: Callable[[], float]
) -> Iterator[Ints]:
    """Minimal answers from a run that starts at these members, until ``progress()`` is 1."""
    p, due, begun, read = PARAMS, PARAMS.read_from, budget.used, 0
    for done, order in orders(task, members, seed, budget, progress):
        if done == 1 or (done >= due and budget.used >= read):
            used, taken = budget.used, task.taken(budget, order)
            if len(taken) < p.many or task.cost(taken) < p.hopeless * task.cost(members):
                pruning = budget.part(max(p.least_pruning, 2 * (used - begun)))
                minimal = task.minimal(taken, pruning)
                budget.charge(pruning.used)
                yield minimal
            due = done + (1 - p.read_from) / p.readings
            read = budget.used + int((budget.used - used) / p.reading_share)


def orders(
    task: Task, members: Ints, seed: int, budget: Budget, progress: Callable[[], float]
) -> Iterator[tuple[float, Ints]]:
    """The progress and the order after every few sweeps."""
    instance, p = task.instance, PARAMS
    price = np.clip(task.price * len(members) / task.cost(members), p.least_price, p.most_price)
    weight = 1 if instance.typical is None else np.minimum(instance.typical, instance.need)
    supporters = instance.need / weight
    further = weight * np.maximum(p.full_lack * (supporters - 1), 1)
    reached = task.cascade(budget, members).order
    order = Order(
        instance, np.append(members, reached[~np.isin(reached, members)]), task.spare, seed
    )
    done = 0.0
    while done < 1:
        done = min(1.0, progress())
        first = price * supporters ** -(p.first_power + done * (p.last_power - p.first_power))
        rate = np.minimum((price - first) / further, first / weight)
        order.set_charges(price, first - rate * weight, rate)
        order.sweep(p.first_beta * (p.last_beta / p.first_beta) ** done, p.sweeps, budget)
        ranked = order.ranked()
        budget.charge(2 * task.volume + 20_000)
        yield done, ranked
