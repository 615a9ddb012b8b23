"""Simulated annealing and avalanches on random regular graphs."""

import networkx as nx
import numpy as np

import netalliance as na
from benchmarks.paper.closed_form import draw_branches
from benchmarks.paper.study import Study, panels

# Where the paper's annealing drops and ends. For K = 6 it gives figures for tree flips only.
PRINTED = {
    3: ("0.75", "a triangle"),
    4: ("at beta_c", "a triangle"),
    5: ("0.98", "0.187"),
    6: ("1.205", "0.102"),
    25: ("no drop", ""),
}
AVALANCHE_BETAS = {3: (0.73, 0.74, 0.7491), 5: (0.85, 0.8815, 0.9, 0.92)}
# The β of the paper's inset, where the density of a 3-regular graph hops between two levels.
HOPPING_BETA = 0.75


def fine_schedule(beta_x: float) -> np.ndarray:
    """The paper's steps of 0.001 from before the drop until little moves, then coarse ones."""
    offsets = [
        np.linspace(-0.07, -0.04, 4),
        np.linspace(-0.03, 0.27, 301),
        np.linspace(0.28, 0.5, 23),
        [0.6, 0.8, 1, 2, 4, 8],
    ]
    return round(beta_x, 3) + np.concatenate(offsets)


def trajectories(study: Study) -> None:
    n, waits = study.effort((1000, (1, 4, 16)), (10_000, (3, 12, 48)))
    figure, (*axes, hopping) = panels(3, 2)
    for ax, (K, (drop, end)) in zip(axes, PRINTED.items(), strict=True):
        G, theory = nx.random_regular_graph(K, n, seed=study.seed), na.theory.regular(K)
        if theory.beta_c is None:
            betas, shown = np.linspace(0.1, 6, 60), (0, 6)
        else:
            warm = np.linspace(0.1, theory.beta_x - 0.08, 25)
            betas = np.append(warm, fine_schedule(theory.beta_x))
            shown = (0.4, theory.beta_x + 0.3)
            ax.axvline(theory.beta_c, color="grey", ls="--", lw=0.8)
        for wait in waits:
            run = na.anneal(G, betas=betas, sweeps=wait, seed=study.seed)
            ax.plot(run.beta, run.density, lw=1, label=f"waiting time {wait}")
        draw_branches(ax, theory, "beta", "density", "theory", "k")
        ax.axhline(theory.rho_o, color="grey", ls=":")
        ax.set(xlim=shown, ylim=(-0.02, 0.72), title=f"K = {K}, N = {n:,}")
        ax.set(xlabel="inverse temperature β", ylabel="density ρ")
        # The upper branch ends at the inflection, so a run below it has dropped.
        fallen = run.beta[run.density < theory.rho_x]
        study.report(
            f"K={K}: annealing drops at", drop, f"{fallen[0]:.3f}" if len(fallen) else "no drop"
        )
        last = (
            f"{len(run.nodes)} vertices (girth {nx.girth(G)})"
            if K <= 4
            else f"{len(run.nodes) / n:.3f}"
        )
        study.report(f"K={K}: annealing's smallest", end, last)
    axes[0].legend(fontsize=8)

    G, wait = nx.random_regular_graph(3, n, seed=study.seed), study.effort(5, 20)
    run = na.anneal(G, betas=[HOPPING_BETA] * 500, sweeps=wait, seed=study.seed)
    hopping.plot(wait * np.arange(len(run.density)), run.density, lw=0.8)
    hopping.set(xlabel="sweeps", ylabel="density ρ", title=f"K = 3 at β = {HOPPING_BETA}")
    study.save(figure, "annealing")


def jam(study: Study) -> None:
    """The last density against the waiting time, which the paper's text does not give."""
    small, large = study.effort((500, 1000), (2000, 10_000))
    waits = {
        small: study.effort((2, 8), (2, 8, 30, 125, 500, 2000)),
        large: study.effort((2,), (2, 8, 30)),
    }
    whole = np.linspace(0.001, 10, study.effort(500, 10_000))
    figure, axes = panels(2)
    for ax, K in zip(axes, (5, 6), strict=True):
        theory, printed = na.theory.regular(K), PRINTED[K][1]
        runs = [(n, waits[n], fine_schedule(theory.beta_x), "") for n in waits]
        for n, sweeps, betas, remark in [*runs, (large, (2,), whole, ", every step")]:
            G = na.prepare(nx.random_regular_graph(K, n, seed=study.seed))
            ends = [
                len(na.anneal(G, betas=betas, sweeps=w, seed=study.seed).last) / n for w in sweeps
            ]
            ax.semilogx(sweeps, ends, "x" if remark else "o-", label=f"N = {n:,}{remark}")
            found = ", ".join(f"{end:.3f} ({w})" for end, w in zip(ends, sweeps, strict=True))
            study.report(f"K={K}, N={n}{remark}: jam (waiting time)", printed, found)
        ax.axhline(float(printed), color="grey", ls="--", label="the paper's jam")
        ax.axhline(theory.rho_o, color="grey", ls=":", label="ground state")
        ax.set(
            xlabel="waiting time, in sweeps at each β", ylabel="last density ρ", title=f"K = {K}"
        )
        ax.legend(fontsize=8)
    study.save(figure, "jam")


def avalanches(study: Study) -> None:
    n, sweeps = 10_000, study.effort(40, 300)
    figure, axes = panels(2)
    for ax, (K, betas) in zip(axes, AVALANCHE_BETAS.items(), strict=True):
        G, largest = na.prepare(nx.random_regular_graph(K, n, seed=study.seed)), []
        for beta in betas:
            members = na.anneal(G, betas=[beta], sweeps=sweeps, seed=study.seed).last
            sizes = np.sort(list(na.avalanche_sizes(G, members).values()))
            ax.semilogy(np.arange(1, len(sizes) + 1) / len(sizes), sizes, label=f"β = {beta}")
            largest.append(f"{sizes[-1]} of {len(sizes)}")
        study.report(f"K={K}: largest avalanches", "< 50" if K == 3 else "all", ", ".join(largest))
        ax.set(xlabel="relative rank", ylabel="avalanche size", title=f"K = {K}, N = {n:,}")
        ax.legend(fontsize=8)
    study.save(figure, "avalanches")
