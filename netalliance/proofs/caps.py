"""Which cap to try to refute next.

The work to refute a cap grows about exponentially with it, and little of it serves the next cap. So
the growth is measured, and the caps are spaced such that the last one just fits in the work left.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class _Params:
    growth: float = 14.0  # the most that a cap is meant to take / the work of the one before
    aim: float = 0.65  # the share of the work left that the last cap is meant to take
    least_left: float = 0.6  # no cap is tried with less left than this share of the last one's work
    span: float = 4.0  # growth is measured from when the total work was 1 / span of what it is now
    trifle: float = 1e4  # work that is added to every cap's, so that the smallest tell little

    # The step from the bound to the next cap, as a share of the bound.
    first_step: float = 0.1
    min_step: float = 0.01
    max_step: float = 0.3
    stride: float = 2.0  # the most that a step may be / the one before


PARAMS = _Params()


class _Refuted(NamedTuple):
    cap: float
    step: float
    work: float  # under this cap
    total: float  # under it and all before it


class Caps:
    def __init__(self) -> None:
        self._refuted: list[_Refuted] = []

    def record(self, cap: float, step: float, work: float) -> None:
        """Note a cap that was so far above the bound, and took so much work to refute."""
        work += PARAMS.trifle
        total = work + (self._refuted[-1].total if self._refuted else 0)
        self._refuted.append(_Refuted(cap, step, work, total))

    def fits(self, left: float) -> bool:
        """Whether another cap has a chance with so much work left."""
        return not self._refuted or left > PARAMS.least_left * self._refuted[-1].work

    def step(self, bound: float, left: float) -> float:
        """How far above the bound the next cap should be, if so much work is left in all."""
        if not self._refuted:
            return PARAMS.first_step * bound
        last, rise = self._refuted[-1], math.log(PARAMS.growth)
        if left < math.inf:
            in_all = math.log(max(1, PARAMS.aim * left / last.work))
            rise = in_all / max(1, math.ceil(in_all / rise))
        step = min(PARAMS.max_step * bound, PARAMS.stride * last.step)
        earlier = [old for old in self._refuted if old.total * PARAMS.span <= last.total]
        first = earlier[-1] if earlier else self._refuted[0]
        if first is not last:
            step = min(step, rise * (last.cap - first.cap) / math.log(last.total / first.total))
        return max(step, PARAMS.min_step * bound)
