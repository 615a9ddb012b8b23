"""Where a small alliance may hide in a graph without seeds.

Its members keep much of their support among themselves. So a random walk lingers there, which
gives the walk's matrix an eigenvector that is concentrated on them. An alliance that is too sparse
for that still has more than its share of short cycles, and a dense one may be the densest part.
"""

import math
import random
from dataclasses import dataclass

import numpy as np

from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.explore import average, short_cycles
from netalliance._kernels.core.instance import Instance


@dataclass(frozen=True)
class _Params:
    steps: int = 32  # of Chebyshev's iteration; there is a lead after each quarter of them
    ball: int = 160  # the arcs around a vertex in which cycles are counted
    max_balls: int = 60_000  # of a larger graph, only a sample of the vertices is looked at
    smoothing: int = 2  # times that the counts are averaged over the neighbours
    cycle_leads: int = 4


PARAMS = _Params()


def leads(core: Instance, rng: random.Random, budget: Budget) -> list[int]:
    """Some vertices to search around, the most promising first."""
    lingering, cyclic = _lingering(core, rng, budget), _cyclic(core, budget)
    return list(
        dict.fromkeys([lingering[0], *cyclic[:1], *_densest(core, budget), *lingering, *cyclic])
    )


def _lingering(core: Instance, rng: random.Random, budget: Budget) -> list[int]:
    """Where a random walk lingers: the peaks of a random vector under Chebyshev iteration.

    That amplifies the eigenvectors whose eigenvalues lie beyond the spectrum of a random graph.
    """
    degree = np.diff(core.indptr).astype(np.float32)
    mean = max(2.0, core.arcs / core.n)
    edge = np.float32(2 * math.sqrt(mean - 1) / mean)  # of the spectrum of a regular tree
    stationary = degree / max(1, core.arcs)
    now = np.random.default_rng(rng.getrandbits(64)).standard_normal(core.n, np.float32)
    before, peaks = np.zeros_like(now), []
    for step in range(1, PARAMS.steps + 1):
        now -= (stationary * now).sum()
        now, before = 2 / edge * average(core, now, budget) - before, now
        scale = np.abs(now).max() or 1
        now, before = now / scale, before / scale
        if step % (PARAMS.steps // 4) == 0:
            peaks.append(int(average(core, np.square(now), budget)[: core.real].argmax()))
    return peaks[::-1]


def _cyclic(core: Instance, budget: Budget) -> list[int]:
    """The peaks of the short cycles, each at least three steps from those before."""
    score = short_cycles(core, PARAMS.ball, math.ceil(core.n / PARAMS.max_balls), budget)
    # Around a vertex of high degree, the ball holds only some of the paths of two steps.
    score *= np.maximum(1, np.diff(core.indptr).astype(np.float32) ** 2 / PARAMS.ball)
    score = np.sqrt(score)  # many cycles of any length say more than one very short one
    for _ in range(PARAMS.smoothing):
        score = average(core, score, budget)
    peaks: list[int] = []
    while len(peaks) < PARAMS.cycle_leads and score[v := int(score[: core.real].argmax())] > 0:
        peaks.append(v)
        score[v] = 0
        for u in core.indices[core.indptr[v] : core.indptr[v + 1]][: PARAMS.ball]:
            score[u] = score[core.indices[core.indptr[u] : core.indptr[u + 1]]] = 0
    return peaks


def _densest(core: Instance, budget: Budget) -> list[int]:
    """The hub of the densest subgraph met by dropping the half of lowest degree again and again."""
    part = densest = core
    while part.n > 1:
        order = np.argsort(np.diff(part.indptr), kind="stable")
        part = part.induced(np.sort(order[part.n // 2 :]).astype(np.int32), budget)
        densest = max(densest, part, key=lambda x: x.arcs / x.n)
    most = np.diff(densest.indptr)[: densest.real].argsort(kind="stable")[-1:]
    return core.locate(densest.lift(most)).tolist()
