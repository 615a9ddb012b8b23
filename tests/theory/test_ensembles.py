import math

import networkx as nx
import numpy as np
import pytest

import netalliance as na

pytestmark = pytest.mark.filterwarnings("error")

PROFILES = {
    "mixed": {3: 0.2, 5: 0.5, 8: 0.3},
    "poisson": {d: 5**d / math.factorial(d) for d in range(20)},
    "power law": {d: d**-3.0 for d in range(3, 60)},
}


def small(profile, seed=0, **options):
    return na.theory.ensemble(profile, **{"size": 1000, "sweeps": 24} | options, seed=seed)


@pytest.mark.parametrize("K", [3, 5, 12])
def test_one_degree_gives_the_regular_theory(K):
    ensemble, regular = small({K: 1}), na.theory.regular(K)
    for name in ("rho_o", "beta_o", "rho_x", "beta_x"):
        assert getattr(ensemble, name) == pytest.approx(getattr(regular, name), abs=2e-4)
    near = 0.99 * regular.beta_x
    for state in ({"density": 0.3}, {"beta": -1}, {"beta": near, "branch": "convex"}):
        ours, expected = ensemble.at(**state), regular.at(**state)
        for name in ("beta", "density", "free_energy", "entropy"):
            assert getattr(ours, name) == pytest.approx(getattr(expected, name), abs=1e-5)
    with pytest.raises(ValueError, match=f"at most {str(regular.beta_x)[:5]}"):
        ensemble.at(beta=5)


@pytest.mark.parametrize("name", PROFILES)
def test_it_matches_belief_propagation_on_a_configuration_graph(name):
    shares = na.theory.ensemble(PROFILES[name]).profile
    degrees = [d for d, share in shares.items() for _ in range(2 * round(2000 * share))]
    G = na.prepare(nx.configuration_model(degrees, seed=0))
    ensemble = na.theory.ensemble(G, size=5000, sweeps=30, seed=0)
    beliefs, state = na.belief_propagation(G, density=0.4, seed=0), ensemble.at(density=0.4)
    assert state.beta == pytest.approx(beliefs.beta, abs=0.015)
    assert state.entropy == pytest.approx(beliefs.entropy, abs=0.004)
    assert small(G).at(beta=beliefs.beta).density == pytest.approx(0.4, abs=0.01)


def test_error_bars_match_the_scatter_between_seeds():
    states = [small(PROFILES["mixed"], seed, sweeps=40).at(density=0.35) for seed in range(30)]
    for name in ("beta", "free_energy", "entropy"):
        scatter = np.std([getattr(state, name) for state in states], ddof=1)
        claimed = np.mean([getattr(state.error, name) for state in states])
        assert 0.5 < scatter / claimed < 2


def test_beta_is_the_slope_of_the_entropy():
    curve = small(PROFILES["poisson"], size=5000).curve([0.42, 0.38, 0.4])
    assert (curve.entropy[2] - curve.entropy[0]) / 0.04 == pytest.approx(curve.beta[1], abs=0.02)
    assert (curve.error.beta > 0).all()


def test_degree_twelve_loses_stability_near_0_263():
    ensemble = na.theory.ensemble({12: 1}, seed=0)
    assert ensemble.spin_glass(0.26) > 1 > ensemble.spin_glass(0.266)
    rough = small({12: 1})
    assert abs(rough.rho_sg - 0.263) < 3 * rough.error("rho_sg") < 0.02
    expected = na.theory.regular(12).spin_glass(0.266)
    assert ensemble.spin_glass(0.266) == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("low", [0, 1, 2])
def test_finite_alliances_put_the_ground_state_at_zero(low):
    ensemble = small({low: 0.001, 7: 0.999})
    assert (ensemble.rho_o, ensemble.error("rho_o"), ensemble.beta_o) == (0, 0, None)


def test_finite_alliances_give_a_state_at_any_large_beta():
    # Past the inflection only the isolated vertices are left, each free to be in or out.
    assert small({0: 1, 5: 1}).at(beta=3).density == pytest.approx(0.5 / (1 + math.exp(3)))
    G = nx.configuration_model([1, 2, 2, 6] * 2000, seed=0)
    beliefs, state = na.belief_propagation(G, beta=4, seed=0), small(G).at(beta=4)
    assert state.density < 0.001
    assert state.density == pytest.approx(beliefs.density, rel=0.1)
    assert small({0: 1}).at(density=0.5).entropy == pytest.approx(math.log(2))
    assert small({1: 1, 2: 1}).rho_x is None


def test_where_the_population_cannot_settle_it_says_so():
    ensemble = small({25: 1})
    with pytest.raises(ValueError, match="does not settle"):
        ensemble.at(density=0.05)
    assert ensemble.rho_o == pytest.approx(na.theory.regular(25).rho_o, abs=1e-4)
    assert 0.05 < ensemble.curve().density[0] < ensemble.rho_o


def test_every_form_of_a_profile_and_one_seed_give_one_answer_in_any_order():
    G = nx.wheel_graph(6)
    first = small(G)
    first.at(density=0.2)
    for form in ({3: 5, 5: 1}, {5: 2.0, 3: 10.0, 9: 0}, np.array([3, 3, 5, 3, 3, 3])):
        assert small(form).at(density=0.5) == first.at(density=0.5)


def test_progress_goes_to_standard_error(capsys):
    small({5: 1}, progress=True).curve([0.5])
    out, err = capsys.readouterr()
    assert not out and "curve" in err


@pytest.mark.parametrize(
    ("profile", "error", "words"),
    [
        (5, TypeError, "mapping from degree to share"),
        ("555", TypeError, "mapping from degree to share"),
        (list(nx.path_graph(3).degree), TypeError, "sequence of degrees"),
        ({}, ValueError, "no vertices"),
        (nx.Graph(), ValueError, "no vertices"),
        ({5: 0}, ValueError, "positive share"),
        ({5: -1, 6: 2}, ValueError, "share of degree 5"),
        ({5: math.nan}, ValueError, "share of degree 5"),
        ({5: "half"}, TypeError, "share of degree 5"),
        ({2.5: 1}, TypeError, "degree must be an integer"),
        ([3, -1], ValueError, "at least 0"),
        ({10**12: 1}, ValueError, "at most 1,000,000"),
        ({10**5: 1}, ValueError, "mean degree"),
    ],
)
def test_a_malformed_profile_is_explained(profile, error, words):
    with pytest.raises(error, match=words):
        na.theory.ensemble(profile)


def test_other_bad_arguments_are_named():
    ensemble = small({5: 1})
    with pytest.raises(ValueError, match=r"density must lie in \(0, 1\)"):
        ensemble.at(density=1)
    with pytest.raises(TypeError, match="densities"):
        ensemble.curve(0.5)
    with pytest.raises(ValueError, match="'rho_o'"):
        ensemble.error("rho")
