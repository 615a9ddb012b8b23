"""Whom an alliance is likely to recruit, by an estimate of what each vertex's support costs.

A diffusion flows into the dense part of a graph. The guide leads to leaves and small clusters,
where an alliance can end.
"""

import math
import random
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netalliance._kernels import Floats, Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.estimate import Estimate
from netalliance._kernels.core.explore import flow, triangle_share
from netalliance._kernels.core.instance import Instance
from netalliance._kernels.core.ordering import ascending
from netalliance.search.draws import Range, log_uniform

# Each difference of two of the estimate's levels, as the logarithm of a ratio of costs.
LOG_RATIOS = np.arange(-255, 256, dtype=np.float32) * math.log(2) / 4
# The work on each vertex of a ranking that is done outside the kernels.
VERTEX_WORK = 12
# The edges from which the share in triangles is judged.
SAMPLES = 128


@dataclass(frozen=True)
class _Params:
    """Each ranking draws its own value from a range."""

    # A vertex recruits a supporter with the chance 1 / (1 + (offer / cut) ** sharpness), where the
    # cut is the dearest offer that it must take. Low sharpness suits clusters, and high trees.
    sharpness: Range = (0.6, 4.0)
    # The arguments of ``flow``. Its ``faint`` is this one / the number of vertices sought.
    growth: Range = (0.1, 0.4)
    fading: Range = (0.8, 1.0)
    steps: Range = (8.0, 18.0)
    faint: float = 0.1
    # A vertex's score is its visits / (least cost ** need_power * price ** price_power).
    need_power: Range = (0.5, 1.3)
    price_power: Range = (0.02, 0.3)
    doubt: float = 3.0  # the hope of beating a cost is 1 / (1 + (foreseen / that cost) ** doubt)


PARAMS = _Params()


@dataclass(frozen=True)
class Guide:
    """The estimate for a *terrain*: the whole instance, or a part of it that holds the seeds.

    Vertices are named as in the whole instance.
    """

    terrain: Instance
    estimate: Estimate
    trust: float = 1.0  # a factor on the share of the guided moves

    def support(self, vertices: Ints) -> Floats:
        """What the support of each of these vertices of the terrain is likely to cost."""
        return self.estimate.support[self.terrain.locate(vertices)]

    def around(self, instance: Instance) -> Instance:
        """The terrain, with the seeds and the excluded vertices of this whole instance."""
        terrain = self.terrain
        excluded = terrain.locate(instance.excluded)
        return terrain.with_seeds(terrain.locate(instance.seeds), excluded, connected=False)

    @cached_property
    def triangles(self) -> float:
        """The share of the terrain's edges that lie in a triangle."""
        return triangle_share(self.terrain, SAMPLES)

    @cached_property
    def foreseen(self) -> float:
        """The cost of the dearest seed's support or, without seeds, of the cheapest vertex's.

        It is vast if an answer needs the dense part.
        """
        support, seeds = self.estimate.support, self.terrain.seeds
        return float(support[seeds].max() if len(seeds) else support[: self.terrain.real].min())

    def hope(self, cost: float) -> float:
        """Near 1 if it foresees an answer below this cost, and near 0 if far above it."""
        # The ratio is capped, or its power may overflow.
        return 1 / (1 + min(self.foreseen / cost, 1e9) ** PARAMS.doubt) if cost else 0

    def ranked(
        self,
        sources: Ints,
        cap: float,
        count: float,
        rng: random.Random,
        budget: Budget,
        sharper: float = 1,
    ) -> Ints:
        """The sources' likely recruits, their recruits in turn, and so on, the likeliest first.

        About ``count`` are ranked well. None has a least cost above the cap.
        """
        terrain = self.terrain
        sharpness = sharper * log_uniform(*PARAMS.sharpness, rng)
        chances = 1 / (1 + np.exp((sharpness * LOG_RATIOS).clip(-40, 40)))
        met, visits = flow(
            terrain, terrain.locate(sources), self.estimate, chances,
            round(log_uniform(*PARAMS.steps, rng)), log_uniform(*PARAMS.fading, rng),
            log_uniform(*PARAMS.growth, rng), cap, PARAMS.faint / count, budget,
        )  # fmt: skip
        budget.charge(VERTEX_WORK * len(met))
        unit = self.estimate.unit
        burden = (terrain.least_cost[met] / unit).clip(1e-6, 1e6).astype(np.float32)
        price = (1 + self.estimate.support[met] / unit).astype(np.float32)
        visits /= burden ** log_uniform(*PARAMS.need_power, rng)
        visits /= price ** log_uniform(*PARAMS.price_power, rng)
        return terrain.lift(met[ascending(-visits)])
