"""The figures and numbers that follow from the regular theory and from counting."""

import math

import networkx as nx
import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

import netalliance as na
from benchmarks.paper.study import Study, listed, panels
from tests.uniform import uniform_regular_graph

DEGREES = range(3, 29)
PRINTED = {
    3: {"beta_x": "0.757", "beta_c": "0.7491"},
    5: {"rho_o": "0.1067", "rho_x": "0.3775", "beta_x": "0.9866", "rho_c": "0.511",
        "beta_c": "0.8815"},
    6: {"rho_o": "0.0466"},
    7: {"rho_o": "0.2166"},
    8: {"rho_o": "0.1430"},
    9: {"rho_o": "0.2761"},
    10: {"rho_o": "0.2108"},
    12: {"rho_o": "0.257", "rho_sg": "0.263"},
}  # fmt: skip
REGIONS = {
    "stable": "white",
    "modulation, complex λ": "#c6dbef",
    "modulation, real λ": "#f4b6b0",
    "spin glass": "#fdd49e",
}


def draw_branches(ax, theory, x: str, y: str, label=None, color="C0") -> None:
    """The concave branch solid, the convex one dashed, and a cross where they meet."""
    curve, turn = theory.curve(), theory.at(density=theory.rho_x)
    across, up = getattr(curve, x), getattr(curve, y)
    dense = curve.density >= theory.rho_x
    ax.plot(across[dense], up[dense], "-", color=color, label=label)
    ax.plot(across[~dense], up[~dense], "--", color=color)
    ax.plot(getattr(turn, x), getattr(turn, y), "x", color=color)


def landmarks(study: Study) -> None:
    theories = [na.theory.regular(K) for K in DEGREES]
    for K, printed in PRINTED.items():
        for name, value in printed.items():
            study.report(f"K={K}: {name}", value, f"{getattr(na.theory.regular(K), name):.5f}")
    last = max(theory.K for theory in theories if theory.rho_x > theory.rho_o)
    study.report("largest K with a physical inflection", "22", str(last))
    gaps = {theory.K: theory.rho_sg - theory.rho_o for theory in theories if theory.K >= 7}
    extremes = {K: f"{gaps[K]:+.4f}" for K in (min(gaps, key=gaps.get), max(gaps, key=gaps.get))}
    study.report("K=7 to 28: rho_sg - rho_o, extremes (K)", "0 or just above", listed(extremes))
    onsets = [theory.K for theory in theories if theory.modulation(theory.rho_x + 1e-3) < 1]
    study.report("K whose modulation sets in at rho_x", "3, 4, 5, 6", ", ".join(map(str, onsets)))

    figure, (stability, close) = panels(2)
    densities = np.linspace(0.004, 0.996, study.effort(50, 200))
    regions = [[_region(theory, density) for theory in theories] for density in densities]
    colours = ListedColormap(list(REGIONS.values()))
    stability.pcolormesh(list(DEGREES), densities, regions, cmap=colours, vmin=0, vmax=3)
    ground = np.array([theory.rho_o for theory in theories])
    for name, marker in (("rho_x", "x"), ("rho_o", "o"), ("rho_sg", "^")):
        heights = np.array([getattr(theory, name) for theory in theories], float)
        style = {"color": "k", "mfc": "none", "ms": 4.5, "label": rf"$\rho_{{{name[4:]}}}$"}
        stability.plot(DEGREES, heights, marker, **style)
        if name != "rho_o":
            close.plot(DEGREES, heights - ground, marker, **style)
    close.axhline(0, color="grey", lw=0.6)
    close.set_yscale("symlog", linthresh=0.01)
    ticks = [-0.1, -0.01, 0, 0.01, 0.1, 0.3]
    close.set_yticks(ticks, labels=[f"{tick:g}".replace("-", "−") for tick in ticks])
    close.set(xlabel="degree K", ylabel="density above the ground state", ylim=(-0.1, 0.5))
    close.set_title("logarithmic beyond ±0.01", fontsize=8)
    close.legend(fontsize=8)
    stability.set(xlabel="degree K", ylabel="density ρ", ylim=(-0.02, 1.02))
    patches = [Patch(fc=colour, ec="grey", label=name) for name, colour in REGIONS.items()]
    stability.legend(handles=[*patches, *stability.lines], fontsize=7, ncols=3, loc="upper center")
    study.save(figure, "landmarks")


def _region(theory, density: float) -> int:
    if theory.spin_glass(density) > 1:
        return 3
    if theory.modulation(density) <= 1:
        return 0
    return 1 if theory.eigenvalues(density)[0].imag else 2


def branches(study: Study) -> None:
    theory = na.theory.regular(5)
    figure, (by_beta, by_density) = panels(2)
    draw_branches(by_beta, theory, "beta", "free_energy", "free energy f")
    draw_branches(by_beta, theory, "beta", "entropy", "entropy s", "C1")
    by_beta.axhline(theory.rho_o, color="grey", ls=":", label="ground state's f")
    by_beta.plot(theory.beta_c, theory.rho_o, "ks", mfc="none", label="first-order transition")
    by_beta.plot([theory.beta_o] * 2, [theory.rho_o, 0], "ko", mfc="none")
    by_beta.set(xlim=(0.45, 1.02), ylim=(-0.1, 0.5), xlabel="inverse temperature β", title="K = 5")
    draw_branches(by_density, theory, "density", "beta", "slope β")
    draw_branches(by_density, theory, "density", "entropy", "entropy s", "C1")
    by_density.plot([theory.rho_o] * 2, [theory.beta_o, 0], "ko", mfc="none", label="ground state")
    by_density.plot([], [], "kx", label="inflection")
    by_density.set(ylim=(-0.1, 1.05), xlabel="density ρ", title="K = 5")
    by_beta.legend(fontsize=8, loc="center left", bbox_to_anchor=(0, 0.62))
    by_density.legend(fontsize=8)
    study.save(figure, "branches")


def entropies(study: Study) -> None:
    figure, (three, roots, many, dense, slope, simple) = panels(3, 2)
    draw_branches(three, na.theory.regular(3), "density", "entropy", "K = 3, entropy s")
    draw_branches(three, na.theory.regular(3), "density", "beta", "K = 3, slope β", "C1")
    _quartic(study, roots)
    for colour, K in enumerate(range(3, 11)):
        draw_branches(many, na.theory.regular(K), "density", "entropy", f"K = {K}", f"C{colour}")
    theory = na.theory.regular(25)
    curve = theory.curve(np.linspace(theory.rho_o, 0.7, 100))
    dense.plot(curve.density, curve.entropy, label="K = 25")
    slope.plot(curve.density, curve.beta, label="K = 25")
    densities = np.linspace(0.002, 0.998, 200)
    for K in range(3, 7):
        estimates = [na.theory.simple_entropy(K, density) for density in densities]
        simple.plot(densities, estimates, label=f"K = {K}")
    for ax in (three, many, dense, simple):
        ax.axhline(0, color="grey", lw=0.6)
        ax.set(xlabel="density ρ", ylabel="entropy s")
    three.set(ylabel="")
    slope.set(xlabel="density ρ", ylabel="slope β")
    simple.set(ylabel="simple estimate of s")
    for ax in figure.axes:
        ax.legend(fontsize=8)
    study.save(figure, "entropies")


def _quartic(study: Study, ax) -> None:
    """The paper's solution for K = 3, by the root x of its quartic, beside the general theory."""
    x = np.geomspace(0.002, 1.2, 300)
    beta = 3 * np.log(x + 2) - 2 * np.log(x**2 + x + 2)
    member = np.exp(-beta) * (x**3 + 3 * x**2)
    vertex, edge = (x**2 / (x + 2) + 1) ** 3 + member, 1 + x**2 + 2 * x**2 / (x + 2)
    density = member / vertex
    entropy = beta * density + np.log(vertex) - 1.5 * np.log(edge)
    ours = na.theory.regular(3).curve(density)
    error = np.abs([ours.beta - beta, ours.entropy - entropy]).max()
    study.report("K=3: distance of beta and s from the quartic's", "0", f"{error:.0e}")
    turn = beta.argmax()
    ax.plot(beta[turn:], x[turn:], "C0-", label="K = 3, concave branch")
    ax.plot(beta[: turn + 1], x[: turn + 1], "C0--", label="K = 3, convex branch")
    ax.set(xlabel="inverse temperature β", ylabel="root x of the quartic", xlim=(0.5, 0.8))


def counts(study: Study) -> None:
    n, graphs = 200, study.effort(100, 2000)
    rng, seeds = np.random.default_rng(study.seed), range(study.seed, study.seed + graphs)
    for K in (3, 4):
        uniform = [_triangles(uniform_regular_graph(K, n, rng)) for _ in range(graphs)]
        usual = [_triangles(nx.random_regular_graph(K, n, seed=seed)) for seed in seeds]
        study.report(
            f"K={K}: triangles",
            f"{K * (K - 1) ** 2 / 6:.3g}",
            f"{na.theory.expected_cliques(K, 3, 10**9):.3g}; counted at N={n}: "
            f"{_mean(uniform)} uniform, {_mean(usual)} networkx",
        )
    cliques = na.theory.expected_cliques(5, 4, 10**9) * 10**18
    study.report("K=5: 4-cliques times N²", "90", f"{cliques:.2f}")


def _triangles(G: nx.Graph) -> int:
    return sum(nx.triangles(G).values()) // 3


def _mean(values: list[int]) -> str:
    return f"{np.mean(values):.2f} ± {np.std(values) / math.sqrt(len(values)):.2f}"
