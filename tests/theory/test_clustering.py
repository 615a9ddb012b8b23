import planted
import pytest

import netalliance as na

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("K", [3, 4, 5, 12])
@pytest.mark.parametrize("above", [0.01, 0.2])
def test_the_complexity_is_zero_above_the_inflection(K, above):
    theory = na.theory.regular(K)
    result = theory.clustering(theory.rho_x + above, size=4000, seed=0)
    assert result.trivial
    assert result.complexity == pytest.approx(0, abs=1e-6)


def test_clusters_appear_before_the_spin_glass_instability():
    theory = na.theory.regular(12)
    result = theory.clustering(0.28, size=10_000, sweeps=80, seed=0)
    assert theory.spin_glass(0.28) < 1
    assert result.converged and not result.trivial and result.overlap > 0.5
    # Clusters cannot outnumber the alliances in them.
    margin = 4 * result.complexity_error
    assert margin < result.complexity < theory.at(density=0.28).entropy + margin


@pytest.mark.parametrize("K", [18, 19, 21, 22])
def test_one_graph_remembers_its_alliance_above_the_inflection_where_the_population_does(K):
    theory = na.theory.regular(K)
    density = theory.rho_x + 0.002
    sweeps = 120 if K == 18 else 30  # forgetting takes longer than settling
    population = theory.clustering(density, size=4000, sweeps=sweeps, seed=0)
    assert population.trivial == (K == 18)
    overlap = planted.overlap(K, density, 2000, sweeps, 0)
    assert overlap == pytest.approx(population.overlap, abs=0.06)


def test_a_start_that_knows_little_misses_those_clusters():
    density = na.theory.regular(19).rho_x + 0.002
    assert planted.overlap(19, density, 2000, 50, 0, revealed=0.2) < 0.1


def test_states_that_the_boundary_forces_are_never_forgotten():
    result = na.theory.regular(5).clustering(0.11, size=10_000, sweeps=40, seed=0)
    assert 0.5 < planted.forced_overlap(5, 0.11) < result.overlap < 1


def test_the_overlap_dies_at_the_rate_that_the_jacobian_gives():
    theory = na.theory.regular(5)
    with pytest.warns(RuntimeWarning, match="did not converge"):
        early, late = (theory.clustering(0.2, size=10_000, sweeps=n, seed=0) for n in (40, 60))
    assert not late.converged
    # The measured halves begin ten sweeps apart, and their first sweeps hold most of the sum.
    rate = (30 * late.overlap / (20 * early.overlap)) ** (1 / 10)
    assert rate == pytest.approx(theory.spin_glass(0.2), abs=0.04)


@pytest.mark.parametrize("options", [{"density": 0}, {"size": 10}, {"sweeps": 3}])
def test_a_bad_argument_is_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        na.theory.regular(5).clustering(**{"density": 0.5} | options)
