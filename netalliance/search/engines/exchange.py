"""Tabu search over all exchanges at about the best cost, for a small graph as a whole."""

import random
from dataclasses import dataclass, replace

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.instance import NOBODY
from netalliance._kernels.local.exchange import Exchange
from netalliance.search.draws import Range, log_uniform
from netalliance.search.recipes import Engine, Plan
from netalliance.search.state import Search


@dataclass(frozen=True)
class _Params:
    """Each run draws its own value from a range. Energies are in lacks of one typical weight."""

    passes: float = 100.0  # over its region, unless the plan says what work is worth spending
    min_work: float = 2e5  # of which setting up takes a third or more
    headroom: Range = (1.0, 1.05)  # the first cap / the higher of the best cost and the target

    # In ``finished``, exchanges follow if the first engine ends within finish_within * the target.
    finish_within: float = 1.25
    finish_work: Range = (0.5, 3.0)  # their work / that engine's

    # The kernel's.
    temperature: Range = (0.2, 0.32)  # the scale of the noise
    cohesion: Range = (0.25, 0.7)  # the reward for a unit of support, needed or not
    # With witnesses there is no such reward, since a good answer spreads its support thinly.
    witness_temperature: Range = (0.09, 0.16)
    tenure: int = (
        4  # a dropped vertex stays out for up to so many steps, and an added one half that
    )
    learning: Range = (0.03, 0.12)  # each step adds this to the weight of one short row
    memory: Range = (0.7, 0.93)  # the share of a weight's excess over 1 that a fading leaves
    recency: float = 0.05  # the latest drop's share in the price of a unit of cost


PARAMS = _Params()


def _run(search: Search, plan: Plan, rng: random.Random, budget: Budget) -> Ints | None:
    """Exchange from the plan's first start or, if it has none, from the seeds alone."""
    region = plan.region
    defensive = region.real == region.n
    temperature = PARAMS.temperature if defensive else PARAMS.witness_temperature
    params = vars(PARAMS) | {
        "temperature": log_uniform(*temperature, rng),
        "cohesion": log_uniform(*PARAMS.cohesion, rng) * defensive,
        "learning": log_uniform(*PARAMS.learning, rng),
        "memory": log_uniform(*PARAMS.memory, rng),
    }
    start = region.locate(plan.starts[0]) if plan.starts else NOBODY
    cap = max(plan.target, search.cost) * rng.uniform(*PARAMS.headroom)
    work = plan.work or PARAMS.passes * (region.arcs + region.n)
    means = budget.part(min(max(work, PARAMS.min_work), budget.work_left))
    found = Exchange(region, rng.getrandbits(64), params).run(start, cap, means)
    budget.charge(means.used)
    if found is None:
        return None
    return search.minimal(search.instance, region.lift(found), rng.getrandbits(64))


exchange = Engine("exchange", "local", _run)


def finished(first: Engine) -> Engine:
    """An engine that is good at choosing a part of the graph, with exchanges for the details."""

    def run(search: Search, plan: Plan, rng: random.Random, budget: Budget) -> Ints | None:
        cost_of = search.instance.cost_of
        rough = first.run(search, replace(plan, work=0), rng, budget)
        if rough is None or cost_of(rough) > PARAMS.finish_within * plan.target:
            return rough
        work = budget.used * log_uniform(*PARAMS.finish_work, rng)
        found = _run(search, replace(plan, starts=(rough,), work=work), rng, budget)
        return rough if found is None or cost_of(rough) < cost_of(found) else found

    return Engine(f"{first.name} + exchange", first.method, run)
