import subprocess
import sys

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import comb

import netalliance as na
from netalliance.theory.annealed import ground_density

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("K", [1, 2, 3, 4, 5, 6, 10, 25, 300])
def test_one_class_gives_the_regular_ground_state(K):
    expected = na.theory.regular(K).rho_o
    assert ground_density([K], [(K + 1) // 2], [1.0]) == pytest.approx(expected, abs=1e-8)
    assert ground_density([K, K], [(K + 1) // 2] * 2, [3, 4]) == pytest.approx(expected, abs=1e-8)


def test_a_mixture_has_one_alliance_on_average_at_its_ground_density():
    """Maximise the configuration model's count over the members' degrees and supports."""
    classes = [(5, 3, 0.6), (8, 4, 0.4)]
    degree, _, share = np.array(classes).T
    kind, inside = np.array(
        [(i, m) for i, (d, need, _) in enumerate(classes) for m in range(need, d + 1)]
    ).T
    density = ground_density(*zip(*classes, strict=True))

    def entropy(logits):
        members = density * np.exp(logits) / np.exp(logits).sum()
        others = share - np.bincount(kind, members)
        stubs, within, across = share @ degree, members @ inside, members @ (degree[kind] - inside)
        loose = others @ degree
        ways = share @ np.log(share) - members @ np.log(members) - others @ np.log(others)
        ways += members @ np.log(comb(degree[kind], inside))
        ends = np.array([within, loose - across, stubs, loose])
        return ways + (ends * np.log(ends)) @ [0.5, -0.5, -0.5, 1]

    assert -minimize(lambda x: -entropy(x), np.zeros(len(kind))).fun == pytest.approx(0, abs=1e-5)


def test_any_classes_give_a_density():
    rng = np.random.default_rng(0)
    assert ground_density([], [], []) == ground_density([0], [0], [1]) == 0
    for _ in range(100):
        degree = rng.integers(0, rng.choice([4, 12, 3000]), rng.integers(1, 6))
        share = rng.random(len(degree)) ** 8
        assert 0 <= ground_density(degree, rng.integers(0, degree + 2), share) < 1


def test_the_theory_imports_nothing_slow():
    code = (
        "import sys, netalliance.theory.annealed as a, netalliance as na;"
        "a.ground_density([5], [3], [1]); na.theory.regular(5);"
        "assert not {'scipy.stats', 'scipy.optimize'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
