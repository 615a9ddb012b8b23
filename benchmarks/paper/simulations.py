"""Simulated annealing, avalanches and Clamp-Alliance on random regular graphs."""

from functools import cache

import networkx as nx
import numpy as np

import netalliance as na
from benchmarks.common import PAPER_SETTING
from benchmarks.paper.closed_form import draw_branches
from benchmarks.paper.study import Study, listed, panels

# Where the paper's annealing drops and ends, by degree: with bridge flips, and with tree flips.
DROPS, JAMS = {3: "0.75", 4: "at beta_c", 5: "0.98"}, {5: 0.187}
TREE_DROPS, TREE_JAMS = {5: "0.979", 6: "1.205"}, {5: 0.180, 6: 0.102}
# The waiting times. The longer ones are too dear on the paper's size of graph, or with trees.
WAITS = (2, 8, 30, 125, 500, 2000)
# The β of the paper's inset, where the density of a 3-regular graph hops between two levels.
HOPPING_BETA = 0.75
# A run whose density stays this far above the theory's has left it.
LAG = 0.005
# The paper's count of members at each β. It says that some bring down all from 0.8 on.
AVALANCHE_MEMBERS = {
    3: {0.73: 2129, 0.74: 1930, 0.7491: 2017},
    5: {0.7: None, 0.8: None, 0.85: 5318, 0.8815: 5156, 0.9: 5043, 0.92: 4894},
}
# Clamp-Alliance's objective densities, as multiples of the ground state's.
AIMS = (0.8, 0.9, 1.0, 1.1, 1.2)


@cache
def regular_graph(K: int, n: int, seed: int) -> nx.Graph:
    return nx.random_regular_graph(K, n, seed=seed)


def fine_schedule(beta_x: float) -> np.ndarray:
    """The paper's steps of 0.001 from before the drop until little moves, and coarse ones."""
    offsets = [
        np.linspace(-0.07, -0.04, 4),
        np.linspace(-0.03, 0.27, 301),
        np.linspace(0.28, 0.5, 23),
        [0.6, 0.8, 1, 2, 4, 8],
    ]
    return round(beta_x, 3) + np.concatenate(offsets)


def _sizes(study: Study) -> dict[int, tuple[int, ...]]:
    """A small graph and the paper's, each with its waiting times."""
    return study.effort({500: WAITS[:2], 1000: WAITS[:2]}, {2000: WAITS, 10_000: WAITS[:3]})


def _drop(run: na.Trajectory, theory) -> str:
    """The upper branch ends at the inflection, so a run that stays below it has dropped."""
    return f"{run.beta[np.flatnonzero(run.density >= theory.rho_x)[-1] + 1]:.3f}"


def trajectories(study: Study) -> None:
    n, waits = max(_sizes(study).items())
    figure, (*axes, dense, hopping) = panels(3, 2)
    for ax, K in zip(axes, (3, 4, 5, 6), strict=True):
        G, theory = regular_graph(K, n, study.seed), na.theory.regular(K)
        betas = np.append(np.linspace(0.1, theory.beta_x - 0.08, 25), fine_schedule(theory.beta_x))
        runs = {wait: na.anneal(G, betas=betas, sweeps=wait, seed=study.seed) for wait in waits}
        for wait, run in runs.items():
            ax.plot(run.beta, run.density, lw=1, label=f"waiting time {wait}")
        ax.axvline(theory.beta_c, color="grey", ls="--", lw=0.8, label="first-order transition")
        _draw_theory(ax, theory, n)
        ax.set(xlim=(0.4, theory.beta_x + 0.3), ylim=(-0.02, 0.72))
        drops = listed({wait: _drop(run, theory) for wait, run in runs.items()})
        study.report(f"K={K}, N={n}: drop (waiting time)", DROPS.get(K, ""), drops)
        slowest = runs[waits[-1]]
        if K <= 4:
            found = f"{len(slowest.nodes)} (girth {nx.girth(G)})"
            study.report(f"K={K}, N={n}: smallest set visited", "3", found)
        parts = nx.number_connected_components(G.subgraph(slowest.last))
        study.report(f"K={K}, N={n}: components of the last set", "1", str(parts))
    axes[0].legend(fontsize=8)
    _without_drop(study, dense)

    G, wait = regular_graph(3, n, study.seed), study.effort(5, 20)
    run = na.anneal(G, betas=[HOPPING_BETA] * 500, sweeps=wait, seed=study.seed)
    hopping.plot(wait * np.arange(len(run.density)), run.density, lw=0.8)
    upper = na.theory.regular(3).at(beta=HOPPING_BETA).density
    hopping.axhline(upper, color="k", lw=0.8, label="concave branch")
    hopping.set(xlabel="sweeps", ylabel="density ρ", title=f"K = 3 at β = {HOPPING_BETA}")
    hopping.legend(fontsize=8)
    study.save(figure, "annealing")


def _without_drop(study: Study, ax) -> None:
    """K = 25, where a run follows the theory for longer the more slowly it cools."""
    theory, betas = na.theory.regular(25), np.linspace(0.1, 5, 50)
    n, waits = study.effort((500, (2, 8)), (1000, (5, 50, 500)))
    expected = [theory.at(beta=min(beta, theory.beta_o)).density for beta in betas]
    leaves, ends = {}, {}
    for wait in waits:
        run = na.anneal(regular_graph(25, n, study.seed), betas=betas, sweeps=wait, seed=study.seed)
        ax.plot(run.beta, run.density, lw=1, label=f"waiting time {wait}")
        leaves[wait] = f"{betas[run.density < np.add(expected, LAG)].max(initial=0):.1f}"
        ends[wait] = f"{len(run.last) / n:.3f}"
    _draw_theory(ax, theory, n)
    ax.set(xlim=(0, 5), ylim=(0.38, 0.7))
    ax.legend(fontsize=8)
    study.report(f"K=25, N={n}: leaves the theory at (waiting time)", "3.5", listed(leaves))
    study.report(f"K=25, N={n}: last density (waiting time)", "", listed(ends))


def _draw_theory(ax, theory, n: int) -> None:
    draw_branches(ax, theory, "beta", "density", "theory", "k")
    ax.axhline(theory.rho_o, color="grey", ls=":", label="ground state")
    if theory.beta_o is not None:
        ax.plot(theory.beta_o, theory.rho_o, "ko", mfc="none")
    ax.set(xlabel="inverse temperature β", ylabel="density ρ", title=f"K = {theory.K}, N = {n:,}")


def jam(study: Study) -> None:
    """The last density against the waiting time, which the paper's text does not give."""
    sizes, whole = _sizes(study), np.linspace(0.001, 10, study.effort(500, 10_000))
    figure, axes = panels(2)
    for ax, K in zip(axes, (5, 6), strict=True):
        theory, printed = na.theory.regular(K), JAMS.get(K, TREE_JAMS[K])
        series = [(n, waits, fine_schedule(theory.beta_x), "") for n, waits in sizes.items()]
        for n, waits, betas, remark in [*series, (max(sizes), WAITS[:1], whole, ", every step")]:
            G = regular_graph(K, n, study.seed)
            runs = {w: na.anneal(G, betas=betas, sweeps=w, seed=study.seed) for w in waits}
            ends = [len(run.last) / n for run in runs.values()]
            ax.semilogx(waits, ends, "x" if remark else "o-", label=f"N = {n:,}{remark}")
            name = f"K={K}, N={n}{remark}: jam (waiting time)"
            study.report(name, f"{printed}" + ("" if K in JAMS else ", with trees"), _ends(runs, n))
        ax.axhline(printed, color="grey", ls="--", label="the paper's jam")
        ax.axhline(theory.rho_o, color="grey", ls=":", label="ground state")
        ax.set(xlabel="waiting time, in sweeps at each β", ylabel="last density ρ")
        ax.set(title=f"K = {K}")
        ax.legend(fontsize=8)
    study.save(figure, "jam")


def trees(study: Study) -> None:
    n, waits = study.effort((500, WAITS[:2]), (2000, WAITS[:4]))
    for K, printed in TREE_JAMS.items():
        G, theory = regular_graph(K, n, study.seed), na.theory.regular(K)
        options = {"betas": fine_schedule(theory.beta_x), "moves": "tree", "seed": study.seed}
        runs = {wait: na.anneal(G, sweeps=wait, **options) for wait in waits}
        drops = listed({wait: _drop(run, theory) for wait, run in runs.items()})
        study.report(f"K={K}, N={n}, trees: drop (waiting time)", TREE_DROPS[K], drops)
        study.report(f"K={K}, N={n}, trees: jam (waiting time)", f"{printed:.3f}", _ends(runs, n))


def _ends(runs: dict[int, na.Trajectory], n: int) -> str:
    return listed({wait: f"{len(run.last) / n:.3f}" for wait, run in runs.items()})


def avalanches(study: Study) -> None:
    n, sweeps = 10_000, study.effort(40, 300)
    figure, axes = panels(2)
    for ax, (K, printed) in zip(axes, AVALANCHE_MEMBERS.items(), strict=True):
        G, largest, blocked = regular_graph(K, n, study.seed), {}, {}
        for beta, count in printed.items():
            members = na.anneal(G, betas=[beta], sweeps=sweeps, seed=study.seed).last
            sizes = np.sort(list(na.avalanche_sizes(G, members).values()))
            ax.semilogy(np.arange(1, len(sizes) + 1) / len(sizes), sizes, label=f"β = {beta}")
            largest[beta], blocked[beta] = sizes[-1], f"{np.mean(sizes == len(sizes)):.0%}"
            if count:
                study.report(f"K={K}: members at beta {beta}", str(count), str(len(members)))
        if K == 3:
            study.report("K=3: largest avalanche (beta)", "below 50", listed(largest))
            study.report("K=3: critical paths of more than 20", "very rare", _long(G, members))
        else:
            study.report("K=5: who bring down all (beta)", "some, above 0.8", listed(blocked))
        ax.set(xlabel="relative rank", ylabel="avalanche size", title=f"K = {K}, N = {n:,}")
        ax.legend(fontsize=8)
    study.save(figure, "avalanches")


def _long(G: nx.Graph, members: set) -> str:
    """In a 3-regular graph, the occupied bridges are among the paths of critical members."""
    critical = [v for v, inside in G.subgraph(members).degree if inside == 2]
    lengths = np.array(list(map(len, nx.connected_components(G.subgraph(critical)))))
    return f"{np.sum(lengths > 20)} of {len(lengths)}"


def clamp(study: Study) -> None:
    """What the paper says of Clamp-Alliance beside Table I, which is in ``benchmarks.regular``."""
    n = study.effort(1000, 10_000)
    options = {"method": "clamp", "seed": study.seed, **PAPER_SETTING}
    for K in (5, 8):
        G, rho = regular_graph(K, n, study.seed), na.theory.regular(K).rho_o
        found = {aim: na.strong_defensive_alliance(G, density=aim * rho, **options) for aim in AIMS}
        densities = listed({aim: f"{len(nodes) / n:.3f}" for aim, nodes in found.items()})
        study.report(f"K={K}: Clamp-Alliance (objective / rho_o)", "not sensitive", densities)
        parts = max(nx.number_connected_components(G.subgraph(nodes)) for nodes in found.values())
        study.report(f"K={K}: Clamp-Alliance, most components", "1", str(parts))
        outsider = min(G.nodes - found[1.0])
        around = na.strong_defensive_alliance(G, containing=outsider, density=rho, **options)
        study.report(f"K={K}: around a given vertex", "near the minimum", f"{len(around) / n:.3f}")
