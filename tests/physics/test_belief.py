import math
import random
from itertools import product

import networkx as nx
import numpy as np
import pytest
from scipy.special import gammaln, logsumexp

import netalliance as na

pytestmark = pytest.mark.filterwarnings("error")


def enumerate_exactly(G, beta, need):
    """Marginals and log Z per vertex over every alliance, and the empty set."""
    sets = np.array(list(product((0, 1), repeat=len(G))))
    support = sets @ nx.to_numpy_array(G, weight=None)
    sets = sets[(support >= sets * np.array([need[v] for v in G])).all(axis=1)]
    weights = np.exp(-beta * sets.sum(axis=1))
    marginals = dict(zip(G, weights @ sets / weights.sum(), strict=True))
    return marginals, math.log(weights.sum()) / len(G)


def random_forest(seed):
    rng = random.Random(seed)
    G = nx.empty_graph(11)
    G.add_edges_from((v, rng.randrange(v)) for v in range(1, 11) if rng.random() < 0.9)
    return nx.relabel_nodes(G, dict(zip(G, rng.sample("abcdefghijk", 11), strict=True)))


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("rule", ["strong", "k", "fraction", "need"])
def test_it_equals_enumeration_on_forests(seed, rule):
    G, rng = random_forest(seed), random.Random(seed)
    given = {v: rng.choice([0, 1, 1, 1, 2, 9]) for v in G} | {"a": 0}
    options, need = {
        "strong": ({}, {v: math.ceil(d / 2) for v, d in G.degree}),
        "k": ({"k": -1}, {v: d // 2 for v, d in G.degree}),
        "fraction": ({"fraction": 1}, dict(G.degree)),
        "need": ({"need": given}, given),
    }[rule]
    for state in ({"beta": -2.0}, {"beta": 0.7}, {"beta": 30.0}, {"density": 0.05}):
        beliefs = na.belief_propagation(G, **state, **options)
        marginals, log_z = enumerate_exactly(G, beliefs.beta, need)
        density = np.mean(list(marginals.values()))
        assert beliefs.converged
        assert beliefs.marginals == pytest.approx(marginals, rel=1e-9, abs=0)
        assert beliefs.density == pytest.approx(state.get("density", density), rel=1e-9, abs=0)
        assert beliefs.free_energy == pytest.approx(-log_z / beliefs.beta, abs=1e-12)
        assert beliefs.entropy == pytest.approx(log_z + beliefs.beta * density, abs=1e-10)


@pytest.mark.parametrize("beta", [-1.0, 0.5, 1.3838, 3.0])
def test_a_hub_of_five_thousand_is_exact(beta):
    leaves = 5000
    m = np.arange(leaves // 2, leaves + 1)
    weights = gammaln(leaves + 1) - gammaln(m + 1) - gammaln(leaves - m + 1) - beta * (m + 1)
    log_z = np.logaddexp(0, logsumexp(weights))
    beliefs = na.belief_propagation(nx.star_graph(leaves), beta=beta)
    assert beliefs.marginals[0] == pytest.approx(np.exp(weights - log_z).sum(), rel=1e-7)
    assert beliefs.marginals[1] == pytest.approx(np.exp(weights - log_z) @ m / leaves, rel=1e-7)
    assert beliefs.free_energy == pytest.approx(-log_z / beta / (leaves + 1), abs=1e-10)


def test_a_hub_on_cycles_converges_to_a_thermodynamic_state():
    G = nx.wheel_graph(1500)
    low, middle, high = (na.belief_propagation(G, beta=b, seed=0) for b in (0.499, 0.5, 0.501))
    slope = (high.beta * high.free_energy - low.beta * low.free_energy) / 0.002
    assert middle.converged
    assert slope == pytest.approx(middle.density, abs=1e-6)


@pytest.mark.parametrize("K", [3, 4, 5, 12])
def test_it_equals_the_theory_on_both_branches_of_a_regular_graph(K):
    G, theory = nx.random_regular_graph(K, 120, seed=1), na.theory.regular(K)
    near = 0.995 * theory.beta_x
    for state in (
        {"density": 0.6},
        {"density": 0.9 * theory.rho_x},
        {"beta": 0.0},
        {"beta": near},
        {"beta": near, "branch": "convex"},
    ):
        beliefs, expected = na.belief_propagation(G, seed=0, **state), theory.at(**state)
        assert beliefs.converged and not beliefs.empty
        for name in ("beta", "density", "free_energy", "entropy"):
            assert getattr(beliefs, name) == pytest.approx(getattr(expected, name), abs=1e-6)
        assert list(beliefs.marginals.values()) == pytest.approx([expected.density] * 120, abs=1e-6)


@pytest.mark.parametrize("K", [3, 5])
def test_it_says_when_it_falls_to_the_empty_set(K):
    G, largest = nx.random_regular_graph(K, 100, seed=1), na.theory.regular(K).beta_x
    with pytest.warns(RuntimeWarning, match=f"empty set.*at most {str(largest)[:6]}"):
        beliefs = na.belief_propagation(G, beta=1.1 * largest, seed=0)
    assert (beliefs.empty, beliefs.converged, beliefs.density) == (True, False, 0)
    with pytest.raises(ValueError, match=f"convex.*at most {str(largest)[:6]}"):
        na.belief_propagation(G, beta=1.1 * largest, branch="convex", seed=0)


def test_it_says_when_it_does_not_converge():
    glassy = nx.random_regular_graph(12, 100, seed=1)
    with pytest.warns(RuntimeWarning, match="did not converge"):
        beliefs = na.belief_propagation(glassy, density=0.1, max_sweeps=200, seed=0)
    assert not beliefs.converged and not beliefs.empty
    assert beliefs.density == pytest.approx(0.1)


def test_every_form_of_a_graph_and_one_seed_give_one_answer():
    G = nx.karate_club_graph()
    tangled = nx.from_edgelist([*G.edges, *G.edges, (3, 3)], nx.MultiDiGraph)
    first, *others = (
        na.belief_propagation(form, density=0.4, seed=5)
        for form in (G, tangled, na.prepare(G), nx.to_scipy_sparse_array(G))
    )
    assert all(other == first for other in others)


def test_progress_goes_to_standard_error(capsys):
    na.belief_propagation(nx.petersen_graph(), beta=0.3, progress=True)
    out, err = capsys.readouterr()
    assert not out and "belief propagation" in err


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({}, TypeError, "exactly one"),
        ({"beta": 1, "density": 0.5}, TypeError, "exactly one"),
        ({"density": 1}, ValueError, r"\(0, 1\)"),
        ({"density": math.nan}, ValueError, r"\(0, 1\)"),
        ({"beta": math.inf}, ValueError, "beta must lie"),
        ({"beta": "1"}, TypeError, "beta"),
        ({"beta": 1, "branch": "low"}, ValueError, "'concave', 'convex'"),
        ({"density": 0.5, "branch": "convex"}, TypeError, "goes with beta"),
        ({"beta": 1, "max_sweeps": 0}, ValueError, "max_sweeps"),
        ({"density": 0.6, "need": 3}, ValueError, "below 0.5"),
        ({"beta": 1, "need": 4}, nx.NetworkXUnfeasible, "no alliance"),
    ],
)
def test_a_bad_argument_is_named(options, error, words):
    with pytest.raises(error, match=words):
        na.belief_propagation(nx.lollipop_graph(4, 4), **options)


def test_graphs_that_cannot_answer_are_refused():
    with pytest.raises(nx.NetworkXPointlessConcept):
        na.belief_propagation(nx.Graph(), beta=1)
    with pytest.raises(ValueError, match="no convex branch"):
        na.belief_propagation(nx.path_graph(5), beta=1, branch="convex")
