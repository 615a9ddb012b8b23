"""The theory under rules other than the strong one."""

import math

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar
from scipy.stats import binom, entropy

import netalliance as na

pytestmark = pytest.mark.filterwarnings("error")

POISSON = {d: 6**d / math.factorial(d) for d in range(25)}


def small(profile, **rule):
    return na.theory.ensemble(profile, size=1000, sweeps=24, seed=0, **rule)


def first_moment(K, need, density):
    """The log of the mean number of alliances, by counting the configuration model's pairings."""
    inner = np.arange(need, K + 1)
    ways = np.array([math.comb(K, m) for m in inner], float)

    def exponent(mean):  # of the members' neighbours inside
        stubs = minimize_scalar(lambda t: np.logaddexp.reduce(np.log(ways) + t * (inner - mean)))
        inside, across = density * mean / K, density * (1 - mean / K)
        pairs = [inside, across, across, 1 - inside - 2 * across]
        outsiders = K * (1 - density) * entropy([across, pairs[3]])
        sites = entropy([density, 1 - density]) + density * stubs.fun + outsiders
        return sites - K / 2 * entropy(pairs)

    bounds = max(need, K * (2 - 1 / density)) + 1e-9, K - 1e-9
    return -minimize_scalar(lambda m: -exponent(m), bounds=bounds, options={"xatol": 1e-10}).fun


@pytest.fixture(scope="module")
def poisson_graph():
    return na.prepare(nx.fast_gnp_random_graph(5000, 6 / 5000, seed=0))


def test_three_ways_of_asking_for_three_of_five_are_the_strong_rule():
    strong = na.theory.regular(5)
    for rule in ({"need": 3}, {"k": 1}, {"fraction": 0.6}):
        assert na.theory.regular(5, **rule) == strong
        assert small({5: 1}, **rule).at(density=0.3) == small({5: 1}).at(density=0.3)
    assert na.theory.regular(5, k=2).need == 4


@pytest.mark.parametrize(("K", "need"), [(4, 3), (5, 4), (10, 3), (10, 9), (30, 7)])
def test_the_ground_state_is_where_the_mean_count_of_alliances_vanishes(K, need):
    rho_o = na.theory.regular(K, need=need).rho_o
    counted = brentq(lambda density: first_moment(K, need, density), 0.9 * rho_o, rho_o**0.7)
    assert rho_o == pytest.approx(counted, rel=1e-5)


@pytest.mark.parametrize("K", [3, 4, 7, 16, 100, 10_000])
def test_the_landmarks_are_what_they_are_defined_to_be_under_any_need(K):
    for need in {2, 3, K // 3, K - 2, K - 1} - {0, 1, K}:
        theory = na.theory.regular(K, need=need)
        odds = theory.rho_x / (1 - theory.rho_x) * np.exp(np.linspace(-6, 6, 40))
        assert theory.curve(odds / (1 + odds)).beta.max() < theory.beta_x
        if theory.rho_c is not None:
            assert theory.at(beta=theory.beta_c).free_energy == pytest.approx(
                theory.rho_o, abs=1e-8
            )
        if theory.rho_sg is not None:
            assert theory.spin_glass(theory.rho_sg) == pytest.approx(1, abs=1e-5)
        assert (theory.rho_o > 0) == (need > 2)


def test_the_smallest_three_core_of_a_dense_graph_shrinks_as_the_cube_of_the_degree():
    sparse, dense = (na.theory.regular(K, need=3).rho_o for K in (1000, 10_000))
    assert sparse / dense == pytest.approx(1000, rel=0.02)


@pytest.mark.parametrize(("need", "density"), [(0, 0.3), (1, 0.1), (2, 0.2), (4, 0.5), (5, 0.85)])
def test_a_regular_graph_under_any_need_matches_belief_propagation(need, density):
    G = nx.random_regular_graph(6, 300, seed=0)
    beliefs = na.belief_propagation(G, density=density, need=need, seed=0)
    state = na.theory.regular(6, need=need).at(density=density)
    assert (state.beta, state.entropy) == pytest.approx((beliefs.beta, beliefs.entropy), abs=1e-6)


@pytest.mark.parametrize(
    ("rule", "density"),
    [({"need": 3}, 0.3), ({"need": 4}, 0.4), ({"k": 2}, 0.6), ({"fraction": 0.3}, 0.25)],
)
def test_a_profile_under_any_rule_matches_belief_propagation(poisson_graph, rule, density):
    beliefs = na.belief_propagation(poisson_graph, density=density, seed=0, **rule)
    ensemble = na.theory.ensemble(poisson_graph, size=5000, sweeps=30, seed=0, **rule)
    state = ensemble.at(density=density)
    assert state.beta == pytest.approx(beliefs.beta, abs=0.02)
    assert state.entropy == pytest.approx(beliefs.entropy, abs=0.004)


def test_a_need_for_each_node_goes_with_its_degree():
    G = nx.random_regular_graph(6, 2000, seed=0)
    need = {v: (2, 4, 3, 4, 7)[v % 5] for v in G}
    beliefs = na.belief_propagation(G, density=0.35, need=need, seed=0)
    state = na.theory.ensemble(G, need=need, size=5000, sweeps=30, seed=0).at(density=0.35)
    assert (state.beta, state.entropy) == pytest.approx((beliefs.beta, beliefs.entropy), abs=0.02)
    for refused in (lambda: small({6: 1}, need=need), lambda: na.theory.regular(6, need=need)):
        with pytest.raises(TypeError, match="for each node"):
            refused()


@pytest.mark.parametrize(("K", "need"), [(5, 4), (30, 3), (30, 28)])
def test_one_degree_gives_the_regular_ground_state_under_any_need(K, need):
    assert small({K: 1}, need=need).rho_o == pytest.approx(
        na.theory.regular(K, need=need).rho_o, rel=1e-3
    )


def test_densities_stop_at_the_k_core_of_a_poisson_graph():
    # With mean degree c, x = c·P(Po(x) ≥ k − 1), and the core holds P(Po(x) ≥ k).
    def tail(x, least):
        return 1 - sum(math.exp(-x) * x**m / math.factorial(m) for m in range(least))

    core = tail(brentq(lambda x: 6 * tail(x, 3) - x, 4, 6), 4)
    ensemble = small(POISSON, need=4)
    assert 0 < ensemble.at(density=core - 0.01).entropy < 0.06
    assert ensemble.rho_o < ensemble.curve().density[-1] < core
    with pytest.raises(ValueError, match=f"must be below {core:.4f}"[:-1]):
        ensemble.at(density=core + 1e-5)
    with pytest.raises(nx.NetworkXUnfeasible):  # a 5-core needs a mean degree of 6.8
        small(POISSON, need=5)


def test_with_no_need_every_set_is_an_alliance():
    for theory in (na.theory.regular(7, k=-99), small(POISSON, need=0)):
        assert (theory.rho_o, theory.rho_x) == (0, None)
        assert theory.at(density=0.2).entropy == pytest.approx(entropy([0.2, 0.8]))
        assert theory.at(beta=2).density == pytest.approx(1 / (1 + math.exp(2)), abs=1e-5)


def test_if_all_neighbours_are_needed_only_the_whole_graph_is_an_alliance():
    theory = na.theory.regular(5, fraction=1)
    assert (theory.rho_o, theory.rho_x, theory.rho_c) == (1, None, None)
    assert (theory.curve().entropy < 0).all()
    for call in (lambda: theory.at(beta=1), lambda: theory.clustering(0.5)):
        with pytest.raises(ValueError, match="whole components"):
            call()
    assert small({3: 1, 4: 1}, fraction=1).rho_o == 1
    assert small({1: 1, 4: 1}, fraction=1).rho_o == 0  # some components are single edges


def test_a_rule_that_nobody_can_keep_is_unfeasible():
    for call in (
        lambda: na.theory.regular(5, need=6),
        lambda: na.theory.simple_entropy(5, 0.5, k=6),
        lambda: small({0: 1, 1: 1}, k=2),
        lambda: small({1: 1, 2: 1}, need=2),  # paths, which unravel from their ends
    ):
        with pytest.raises(nx.NetworkXUnfeasible, match="no alliance"):
            call()
    with pytest.raises(ValueError, match="at most one"):
        na.theory.regular(5, k=1, need=3)


def test_members_who_all_fall_together_are_explained():
    with pytest.raises(ValueError, match="bringing most of it down"):
        small({3: 0.9, 6: 0.1}, need=3).error("rho_o")


def test_the_estimates_beside_the_landmarks_follow_the_rule():
    expected = entropy([0.3, 0.7]) + 0.3 * binom.logsf(1, 9, 0.3)
    assert na.theory.simple_entropy(9, 0.3, need=2) == pytest.approx(expected)
    # The strong rule is deep among clusters at this density.
    assert na.theory.regular(12, need=3).clustering(0.2, size=4000, seed=0).trivial
