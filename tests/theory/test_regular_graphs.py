import math

import numpy as np
import pytest
from scipy.optimize import approx_fprime, fsolve
from scipy.stats import binom

import netalliance as na

pytestmark = pytest.mark.filterwarnings("error")

LANDMARKS = ("rho_o", "beta_o", "rho_x", "beta_x", "beta_c", "rho_c", "rho_sg")
# Computed independently of this package. They agree with the figures that the paper prints.
REFERENCE = {
    3: (0.000000, None, 0.095271, 0.756578, 0.749144, 0.162755, None),
    4: (0.000000, None, 0.064457, 1.188362, 1.178073, 0.111719, None),
    5: (0.106719, 0.518730, 0.377431, 0.986593, 0.881486, 0.510983, 0.049896),
    6: (0.046562, 0.520577, 0.282378, 1.214217, 1.082517, 0.417686, None),
    7: (0.216603, 0.969475, 0.403855, 1.306526, 1.223066, 0.493713, 0.217912),
    8: (0.143052, 0.965908, 0.332316, 1.439190, 1.329413, 0.429978, 0.131361),
    9: (0.276059, 1.374183, 0.407567, 1.611476, 1.551771, 0.471189, 0.280750),
    10: (0.210776, 1.363348, 0.351638, 1.691707, 1.611716, 0.422462, 0.214873),
    11: (0.312442, 1.744048, 0.405988, 1.903359, 1.863185, 0.451670, 0.316062),
    12: (0.256541, 1.727995, 0.360398, 1.950561, 1.895417, 0.412238, 0.262859),
    13: (0.337035, 2.086420, 0.402927, 2.185997, 2.160914, 0.435344, 0.339179),
    14: (0.288926, 2.066844, 0.364576, 2.210556, 2.174715, 0.402269, 0.294649),
    15: (0.354847, 2.406498, 0.399530, 2.462104, 2.448123, 0.421635, 0.355708),
    16: (0.312929, 2.384548, 0.366496, 2.470204, 2.448786, 0.393187, 0.317471),
    17: (0.368402, 2.708073, 0.396191, 2.733495, 2.727116, 0.409997, 0.368230),
    18: (0.331411, 2.684511, 0.367214, 2.729104, 2.717946, 0.385066, 0.334758),
    19: (0.379104, 2.993992, 0.393047, 3.001404, 2.999547, 0.399997, 0.378112),
    20: (0.346087, 2.969335, 0.367261, 2.987218, 2.982743, 0.377829, 0.348370),
    21: (0.387797, 3.266449, 0.390139, 3.266688, 3.266628, 0.391310, 0.386153),
    22: (0.358032, 3.241051, 0.366924, 3.244619, 3.243726, 0.371367, 0.359405),
    23: (0.395018, 3.527175, 0.387467, 3.529961, None, None, 0.392853),
    24: (0.367955, 3.501286, 0.366367, 3.501413, None, None, 0.368559),
    25: (0.401127, 3.777560, 0.385017, 3.791671, None, None, 0.398541),
    26: (0.376338, 3.751359, 0.365685, 3.757705, None, None, 0.376295),
    27: (0.406373, 4.018743, 0.382770, 4.052152, None, None, 0.403444),
    28: (0.383522, 3.992359, 0.364938, 4.013590, None, None, 0.382933),
}


def paper_update(q, others, K, beta):
    """The paper's equation for (q11, q00), given one incoming message and K − 2 others."""

    def enough(least):
        def tail(m):
            a, b = others
            return (a + b) ** (K - 2) * binom.sf(m - 1, K - 2, a / (a + b))

        return math.exp(-beta) * (q[0] * tail(least - 1) + q[1] * tail(least))

    need = math.ceil(K / 2)
    empty = (1 - q[0] - q[1]) * (1 - others[0] - others[1]) ** (K - 2)
    return np.array([enough(need - 1), empty]) / (2 * empty + enough(need) + enough(need - 1))


@pytest.mark.parametrize("K", REFERENCE)
def test_the_landmarks_match_the_reference(K):
    theory = na.theory.regular(K)
    assert [getattr(theory, name) for name in LANDMARKS] == pytest.approx(REFERENCE[K], abs=2e-6)


def test_the_inflection_is_physical_up_to_degree_22_only():
    theories = map(na.theory.regular, range(3, 400))
    assert [theory.K for theory in theories if theory.rho_x > theory.rho_o] == list(range(3, 23))


@pytest.mark.parametrize("beta", [0.7, 0.73, 0.7565])
def test_degree_three_matches_the_closed_form(beta):
    x, weight = np.polynomial.Polynomial([0, 1]), math.exp(-beta)
    roots = ((x**2 + x + 2) ** 2 - weight * (x + 2) ** 3).roots()
    real = sorted(root.real for root in roots if abs(root.imag) < 1e-12)
    theory = na.theory.regular(3)
    assert theory.beta_x == pytest.approx(-math.log((19 * math.sqrt(57) - 135) / 18), abs=1e-12)
    for x, branch in zip(real, ("convex", "concave"), strict=True):
        inside, outside = weight * (x**3 + 3 * x**2), (x**2 / (x + 2) + 1) ** 3
        free = (1.5 * math.log(1 + x**2 + 2 * x**2 / (x + 2)) - math.log(inside + outside)) / beta
        state = theory.at(beta=beta, branch=branch)
        assert state.density == pytest.approx(inside / (inside + outside), abs=1e-9)
        assert state.free_energy == pytest.approx(free, abs=1e-9)


@pytest.mark.parametrize("K", [1, 2, 3, 6, 25, 500, 10_000])
def test_beta_is_the_slope_of_the_entropy(K):
    theory = na.theory.regular(K)
    for density in (0.01, 0.3, 0.5, 0.95):
        curve = theory.curve([density - 1e-5, density, density + 1e-5])
        slope = (curve.entropy[2] - curve.entropy[0]) / 2e-5
        assert slope == pytest.approx(curve.beta[1], rel=1e-5, abs=1e-5)
    assert np.isfinite(theory.curve([1e-100, 1 - 1e-15]).entropy).all()


def test_separate_edges_have_their_exact_state():
    state = na.theory.regular(1).at(beta=3)
    assert state.density == pytest.approx(1 / (1 + math.exp(6)))
    assert state.free_energy == pytest.approx(-math.log1p(math.exp(-6)) / 6)


@pytest.mark.parametrize(("K", "density"), [(3, 0.05), (5, 0.2), (5, 0.6), (12, 0.26), (12, 0.5)])
def test_the_eigenvalues_are_those_of_the_papers_equation(K, density):
    theory = na.theory.regular(K)
    beta = theory.at(density=density).beta
    a = math.sqrt(density / (1 - density) / 2)
    guess = np.array([a, 1]) / (2 + a + a * a / (1 + a))
    fixed = fsolve(lambda q: paper_update(q, q, K, beta) - q, guess)
    expected = np.linalg.eigvals(approx_fprime(fixed, paper_update, 1e-8, fixed, K, beta))
    assert np.poly(theory.eigenvalues(density)) == pytest.approx(np.poly(expected), abs=1e-5)
    assert theory.modulation(density) == pytest.approx((K - 1) * abs(expected).max(), abs=1e-4)
    assert theory.spin_glass(density) == pytest.approx((K - 1) * abs(expected).max() ** 2, abs=1e-4)


def test_the_default_curve_spans_both_branches():
    theory = na.theory.regular(5)
    curve = theory.curve()
    assert (np.diff(curve.density) > 0).all()
    assert curve.density[0] < theory.rho_o and 0 < curve.beta[-1] < 0.05
    assert curve.entropy == pytest.approx(curve.beta * (curve.density - curve.free_energy))


@pytest.mark.parametrize(
    ("K", "options", "words"),
    [
        (5, {"beta": 1.0}, "concave.*at most 0.986593"),
        (5, {"beta": 1.0, "branch": "convex"}, "convex.*at most 0.986593"),
        (3, {"beta": 0.5, "branch": "convex"}, "at least 0.693"),
        (2, {"beta": 0.5, "branch": "convex"}, "no convex branch"),
        (5, {"beta": -1000}, "at least"),
        (5, {"density": 0}, r"\(0, 1\)"),
        (5, {"density": 1.5}, r"\(0, 1\)"),
    ],
)
def test_a_state_that_does_not_exist_gets_the_possible_range(K, options, words):
    with pytest.raises(ValueError, match=words):
        na.theory.regular(K).at(**options)


@pytest.mark.parametrize("K", [0, -3, 10_001, 4.5, "5", True])
def test_a_bad_degree_is_named(K):
    with pytest.raises((TypeError, ValueError), match="K must be"):
        na.theory.regular(K)
