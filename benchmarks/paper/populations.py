"""Messages and their populations: convergence, other profiles, the spin glass and clustering."""

import math
import warnings

import networkx as nx
import numpy as np

import netalliance as na
from benchmarks.paper.study import Study, listed, panels
from tests import planted

PROFILES = {
    "half 5, half 6": {5: 1, 6: 1},
    "Poisson, mean 8": {d: 8**d / math.factorial(d) for d in range(30)},
    "power law 3, degrees 5 to 100": {d: d**-3.0 for d in range(5, 101)},
}
COMPARED_DENSITY = 0.4
# Clusters appear within this of the ground state.
ONSET_RANGE = 0.064


def convergence(study: Study) -> None:
    """One graph and a population both reach the uniform fixed point, where it is stable."""
    n, theory = study.effort(500, 2000), na.theory.regular(5)
    G = nx.random_regular_graph(5, n, seed=study.seed)
    beliefs = na.belief_propagation(G, beta=theory.beta_c, seed=study.seed)
    spread = np.ptp(list(beliefs.marginals.values()))
    study.report("K=5, one graph at beta_c: sweeps", "about 100", str(beliefs.sweeps))
    study.report("K=5, one graph at beta_c: spread of the marginals", "0", f"{spread:.0e}")
    population = na.theory.ensemble({5: 1}, size=2000, seed=study.seed).at(beta=theory.beta_c)
    study.report(
        "K=5: density at beta_c",
        "0.511",
        f"one graph {beliefs.density:.5f}, population {population.density:.5f}",
    )

    G, outcomes = nx.random_regular_graph(12, n, seed=study.seed), {}
    for density in (0.26, 0.27, 0.28, 0.3, 0.5):
        with warnings.catch_warnings():  # not converging is an answer here
            warnings.simplefilter("ignore", RuntimeWarning)
            found = na.belief_propagation(G, density=density, max_sweeps=3000, seed=study.seed)
        uniform = found.converged and np.ptp(list(found.marginals.values())) < 1e-6
        outcomes[density] = "yes" if uniform else "no"
    name = "K=12, one graph: uniform fixed point (density)"
    study.report(name, "from 0.263, in a population", listed(outcomes))


def profiles(study: Study) -> None:
    n = study.effort(2000, 30_000)
    effort = study.effort({"size": 2000, "sweeps": 20}, {})
    figure, (entropy, slope) = panels(2)
    for colour, (name, profile) in enumerate(PROFILES.items()):
        ensemble = na.theory.ensemble(profile, seed=study.seed, **effort)
        G = _configuration_graph(ensemble.profile, n, study.seed)
        beliefs = [
            na.belief_propagation(G, density=density, seed=study.seed)
            for density in (0.3, COMPARED_DENSITY, 0.6)
        ]
        curve = ensemble.curve()
        for ax, quantity in ((entropy, "entropy"), (slope, "beta")):
            values, errors = getattr(curve, quantity), getattr(curve.error, quantity)
            ax.errorbar(curve.density, values, errors, color=f"C{colour}", label=name)
            for found in beliefs:
                ax.plot(found.density, getattr(found, quantity), "o", color="k", mfc="none")
        state = ensemble.at(density=COMPARED_DENSITY)
        for quantity in ("beta", "entropy"):
            study.report(
                f"{name}: {quantity} at density {COMPARED_DENSITY}",
                "",
                f"{getattr(state, quantity):.4f} ± {getattr(state.error, quantity):.1g}; "
                f"one graph, N={n}: {getattr(beliefs[1], quantity):.4f}",
            )
        for landmark in ("rho_o", "rho_x", "beta_x"):
            study.report(f"{name}: {landmark}", "", _landmark(ensemble, landmark))
    entropy.plot([], [], "o", color="k", mfc="none", label=f"one graph, N = {n:,}")
    entropy.axhline(0, color="grey", lw=0.6)
    entropy.set(xlabel="density ρ", ylabel="entropy s")
    slope.set(xlabel="density ρ", ylabel="slope β")
    entropy.legend(fontsize=8, loc="lower right")
    study.save(figure, "profiles")


def glass(study: Study) -> None:
    theory = na.theory.regular(12)
    effort = study.effort({"size": 3000, "sweeps": 20}, {})
    ensemble = na.theory.ensemble({12: 1}, seed=study.seed, **effort)
    study.report("K=12: rho_sg by population dynamics", "0.263", _landmark(ensemble, "rho_sg"))
    figure, (growth, clusters) = panels(2)
    fine, coarse = np.linspace(0.23, 0.4, 100), np.linspace(0.24, 0.39, 6)
    growth.plot(fine, list(map(theory.spin_glass, fine)), label="(K − 1)|λ|²")
    growth.plot(coarse, list(map(ensemble.spin_glass, coarse)), "o", label="population dynamics")
    growth.axhline(1, color="grey", lw=0.6)
    growth.set(ylabel="growth of a small change's variance")

    effort = study.effort({"size": 4000}, {})
    densities = [0.26, 0.27, 0.28, 0.31, 0.34, 0.37]
    found = [theory.clustering(density, seed=study.seed, **effort) for density in densities]
    clusters.plot(fine, theory.curve(fine).entropy, label="entropy")
    complexities, errors = zip(*((f.complexity, f.complexity_error) for f in found), strict=True)
    clusters.errorbar(densities, complexities, errors, fmt="o", label="complexity")
    clusters.axhline(0, color="grey", lw=0.6)
    for ax in (growth, clusters):
        ax.axvline(theory.rho_x, color="grey", ls=":", label="inflection")
        ax.set(xlabel="density ρ", title="K = 12")
        ax.legend(fontsize=8)
    study.save(figure, "glass")
    study.report("K=12: complexity at density 0.28", "", _complexity(found[2]))


def clustering(study: Study) -> None:
    """Just above the inflection. Where the answer is close, with more messages and on one graph."""
    effort = study.effort({"size": 4000}, {"sweeps": 400})
    larger, n = study.effort((8000, 1000), (150_000, 10_000))
    for K in study.effort((5, 12, 22), (3, 5, 12, 17, 18, 19, 20, 21, 22)):
        theory = na.theory.regular(K)
        density = theory.rho_x + 0.002
        found = theory.clustering(density, seed=study.seed, **effort)
        study.report(f"K={K}: complexity at rho_x + 0.002", "0", _complexity(found))
        if K >= 17:
            found = theory.clustering(density, size=larger, seed=study.seed)
            study.report(f"K={K}: the same, size={larger}", "0", _complexity(found))
            overlaps = {
                share: f"{planted.overlap(K, density, n, 150, study.seed, share):.3f}"
                for share in (1.0, 0.2)
            }
            study.report(f"K={K}: overlap on one graph (share revealed)", "0", listed(overlaps))


def onset(study: Study) -> None:
    """Bisect for the density below which there are clusters, to compare with the inflection."""
    effort = study.effort({"size": 4000, "sweeps": 40}, {})
    for K in study.effort((22,), (12, *range(17, 23))):
        theory = na.theory.regular(K)
        low, high = theory.rho_o, theory.rho_o + ONSET_RANGE
        for _ in range(study.effort(3, 6)):
            middle = (low + high) / 2
            with warnings.catch_warnings():  # an overlap that is still dying out counts as dead
                warnings.simplefilter("ignore", RuntimeWarning)
                clustered = theory.clustering(middle, seed=study.seed, **effort).overlap > 0.5
            low, high = (middle, high) if clustered else (low, middle)
        study.report(
            f"K={K}: clusters appear at",
            f"below rho_x = {theory.rho_x:.3f}",
            f"{(low + high) / 2:.3f}",
        )


def _configuration_graph(shares: dict[int, float], n: int, seed: int) -> na.PreparedGraph:
    """Degrees at evenly spaced quantiles, so that only the wiring is random."""
    quantiles = np.searchsorted(np.cumsum(list(shares.values())), (np.arange(n) + 0.5) / n)
    degrees = np.array(list(shares))[quantiles]
    degrees[-1] -= degrees.sum() % 2
    return na.prepare(nx.configuration_model(degrees.tolist(), seed=seed))


def _landmark(ensemble, name: str) -> str:
    value = getattr(ensemble, name)
    return "none" if value is None else f"{value:.4f} ± {ensemble.error(name):.4f}"


def _complexity(found) -> str:
    if not found.converged:
        return "did not converge"
    if found.trivial:
        return f"{found.complexity:.0e} (trivial)"
    return f"{found.complexity:.4f} ± {found.complexity_error:.4f} (overlap {found.overlap:.2g})"
