"""Where annealing drops and jams on random regular graphs, and how far avalanches reach.

Run as ``python -m benchmarks.annealing``. The tables are those of docs/annealing.md.
"""

import argparse

import networkx as nx
import numpy as np

import netalliance as na

# The avalanches of the paper's figure, with one warmer β for K = 5.
AVALANCHE_BETAS = {3: (0.73, 0.74, 0.7491), 5: (0.7, 0.8, 0.85, 0.8815, 0.9, 0.92)}
AVALANCHE_SWEEPS = 300


def report_trajectory(G: nx.Graph, degree: int, options: argparse.Namespace) -> None:
    theory = na.theory.regular(degree)
    run = na.anneal(G, moves=options.moves, seed=options.seed, progress=options.progress)
    # The drop is where the density leaves the upper branch, which ends at the inflection.
    beyond = run.beta[run.density < theory.rho_x]
    drop = f"{beyond[0]:.3f}" if len(beyond) else "none"
    girth = f", girth {nx.girth(G)}" if degree <= 4 else ""
    fall = -np.diff(run.density)[run.beta[1:] > 0.7].min()
    print(
        f"K={degree}: drop {drop} (inflection {theory.beta_x:.3f}), "
        f"last {len(run.last)}, smallest {len(run.nodes)}{girth}, "
        f"largest fall in a step above beta 0.7: {fall:.3f}"
    )


def report_avalanches(G: nx.Graph, degree: int, options: argparse.Namespace) -> None:
    for beta in AVALANCHE_BETAS.get(degree, ()):
        run = na.anneal(G, betas=[beta], sweeps=AVALANCHE_SWEEPS, seed=options.seed)
        sizes = np.array(list(na.avalanche_sizes(G, run.last).values()))
        print(
            f"K={degree}, beta {beta}: {len(sizes)} members, largest avalanche {sizes.max()}, "
            f"{np.mean(sizes == len(sizes)):.1%} bring down the whole set"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("degrees", type=int, nargs="*", default=[3, 4, 5, 6, 25])
    parser.add_argument("--vertices", type=int, default=10_000)
    parser.add_argument("--moves", choices=["single", "bridge", "tree"], default="bridge")
    parser.add_argument("--avalanches", action="store_true", help="measure these instead")
    parser.add_argument("--seed", type=int, default=0, help="of the graph and of the chain")
    parser.add_argument("--progress", action="store_true")
    options = parser.parse_args()
    report = report_avalanches if options.avalanches else report_trajectory
    for degree in options.degrees:
        G = nx.random_regular_graph(degree, options.vertices, seed=options.seed)
        report(G, degree, options)


if __name__ == "__main__":
    main()
