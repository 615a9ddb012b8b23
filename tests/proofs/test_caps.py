import math

import pytest

from netalliance.proofs.caps import PARAMS, Caps


def climb(work_at, work, bound=20.0):
    """The caps that are refuted within so much work, if each takes ``work_at(cap)``."""
    caps, refuted = Caps(), []
    while caps.fits(work):
        step = caps.step(bound, work)
        work -= work_at(bound + step)
        if work < 0 or len(refuted) == 40:
            break
        bound += step
        caps.record(bound, step, work_at(bound))
        refuted.append(bound)
    return refuted


@pytest.mark.parametrize("scale", [3, 10, 40])
@pytest.mark.parametrize("work", [1e8, 7e8, 3e9])
def test_the_last_cap_takes_much_of_the_work(scale, work):
    def work_at(cap):
        return 1e4 * math.exp((cap - 20) / scale)

    assert 0.3 * work < work_at(climb(work_at, work)[-1]) < work


def test_without_an_end_each_cap_takes_a_fixed_multiple_of_the_last():
    *_, before, last = climb(lambda cap: 1e4 * math.exp((cap - 20) / 10), math.inf)[:12]
    assert math.exp((last - before) / 10) == pytest.approx(PARAMS.growth, rel=0.05)


def test_no_cap_is_tried_with_far_less_work_left_than_the_last_took():
    caps = Caps()
    assert caps.fits(1)
    caps.record(30, 3, 1e8)
    assert caps.fits(1e8) and not caps.fits(1e7)
