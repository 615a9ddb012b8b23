"""The benchmark suite: python -m benchmarks. Each part prints its tables and saves them."""

import argparse
from pathlib import Path

from benchmarks import (
    control,
    descent,
    disguises,
    files,
    proofs,
    queries,
    regular,
    scale,
    small,
    vertices,
)

PARTS = {
    part.__name__.rpartition(".")[2]: part.run
    for part in (
        small,
        regular,
        queries,
        disguises,
        proofs,
        vertices,
        descent,
        scale,
        files,
        control,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("--quick", action="store_true", help="tiny sizes and limits: a smoke test")
    add("--only", nargs="+", choices=PARTS, default=list(PARTS), help="these parts")
    add(
        "--networks", type=Path, help="a folder of NAME.edges.gz; default: generated and networkx's"
    )
    add("--queries", type=Path, help="a CSV with the columns graph, vertex, best and lower_bound")
    add("--draw", type=int, default=2, help="without --queries, vertices to draw in each network")
    add(
        "--kind",
        choices=("plain", "weighted", "directed", "costs"),
        default="plain",
        help="of the queries; with costs, vertex v costs 1 + v * 7919 %% 100",
    )
    add("--apart", nargs="+", default=[], help="networks whose queries are also reported apart")
    optional = [name for name in queries.CONTENDERS if name != queries.CPSAT]
    add("--without", nargs="+", choices=optional, default=[], help="contenders to leave out")
    add("--baseline", type=Path, help="a compiled plain Clamp-Alliance: EDGES DENSITY SEED")
    add(
        "--earlier",
        type=Path,
        help="a checkout of another version, with its kernels built in place",
    )
    add("--graphs", type=int, default=10, help="random regular graphs for each degree")
    add("--slow-graphs", type=int, default=3, help="how many of them the slow columns use")
    add("--seed", type=int, default=0)
    add("--output", type=Path, default=Path("results"), help="default: results")
    options = parser.parse_args()
    if options.queries and not options.networks:
        parser.error("--queries needs --networks")
    if not 1 <= options.slow_graphs <= options.graphs:
        parser.error("--slow-graphs must be between 1 and --graphs")
    for path in (options.networks, options.queries, options.baseline, options.earlier):
        if path and not path.exists():
            parser.error(f"{path} does not exist")
    options.output.mkdir(parents=True, exist_ok=True)
    for name in options.only:
        report = "\n\n".join([f"## {name}", *PARTS[name](options)]) + "\n"
        (options.output / f"{name}.md").write_text(report, encoding="utf-8")
        print(report, flush=True)


if __name__ == "__main__":
    main()
