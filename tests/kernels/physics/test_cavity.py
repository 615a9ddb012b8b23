import math

import numpy as np
import pytest
from scipy.special import expit

from netalliance._kernels.physics.cavity import Cavity, clamp


def update(log_a, ratio, need):
    degree = len(log_a)
    sent, field = np.empty((degree, 2)), np.empty(1)
    cavity = Cavity(np.array([0, degree], np.int32), np.array([need], np.int32))
    cavity.sweep(np.column_stack([log_a, ratio]), np.arange(degree, dtype=np.int32), sent, field)
    return sent, field[0]


def plain_weights(log_a, ratio):
    """The log-odds of meeting each need, by the textbook recurrence on logarithms."""
    table = np.full(len(log_a) + 1, -np.inf)
    table[0] = 0
    for count, x in enumerate(log_a, 1):
        table[1 : count + 1] = np.logaddexp(table[1 : count + 1], table[:count] + x)
    enough = np.append(np.logaddexp.accumulate(table[::-1])[::-1], -np.inf)
    enough -= np.logaddexp(0, log_a + np.log(ratio)).sum()
    return lambda need: enough[min(max(need, 0), len(table))]


@pytest.mark.parametrize("degree", [1, 2, 3, 7, 64, 65, 200, 1500])
@pytest.mark.parametrize(("centre", "spread"), [(0, 1), (-8, 2), (6, 1), (0, 40), (-400, 5)])
def test_the_update_equals_the_plain_recurrence(degree, centre, spread):
    rng = np.random.default_rng(degree)
    log_a, ratio = rng.normal(centre, spread, degree), rng.uniform(0.01, 1, degree)
    plain = plain_weights(log_a, ratio)
    without = {
        k: plain_weights(np.delete(log_a, k), np.delete(ratio, k))
        for k in (log_a.argmin(), log_a.argmax())
    }
    for need in {(degree + 1) // 2} if degree > 200 else {0, 1, (degree + 1) // 2, degree}:
        sent, field = update(log_a, ratio, need)
        assert field == pytest.approx(plain(need), rel=1e-10, abs=1e-9)
        for k, others in without.items():
            helped, alone = others(need - 1), others(need)
            assert sent[k, 0] == pytest.approx(helped, rel=1e-10, abs=1e-9)
            assert sent[k, 1] == pytest.approx(math.exp(alone - helped), rel=1e-7, abs=1e-300)


@pytest.mark.parametrize("target", [1e-80, 1e-3, 0.5, 1 - 1e-9])
@pytest.mark.parametrize("spread", [0, 1, 3000])
def test_clamp_holds_the_density(target, spread):
    rng = np.random.default_rng(0)
    field, weight = rng.normal(5, spread, 300), rng.dirichlet(np.ones(300))
    beta = clamp(field, weight, target)
    assert weight @ expit(field - beta) == pytest.approx(target, rel=1e-10, abs=0)
