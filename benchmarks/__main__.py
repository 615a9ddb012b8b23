"""The benchmark suite: python -m benchmarks. Each part prints its tables and saves them."""

import argparse
from importlib import import_module
from pathlib import Path

from benchmarks import calls, covering

NAMES = (
    "small hundreds regular queries planted disguises proofs vertices questions complexes "
    "descent huge covering opinion scale files control backend targets progress"
)
PARTS = {name: import_module(f"benchmarks.{name}").run for name in NAMES.split()}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("--quick", action="store_true", help="tiny sizes and limits: a smoke test")
    add("--only", nargs="+", choices=PARTS, default=list(PARTS)[:-1], help="these parts")
    add("--networks", type=Path, help="the folder of the networks that data/networks.csv lists")
    add("--tables", nargs="+", choices=calls.TABLES, default=["generated"], help="of queries")
    add("--covers", nargs="+", choices=covering.TABLES, default=["generated"], help="their tables")
    add(
        "--without",
        nargs="+",
        default=[],
        choices=("0.1", "1", "default", "10", "30", "CP-SAT", "HiGHS", "networkx"),
        help="contenders, by their first word",
    )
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
    if not 1 <= options.slow_graphs <= options.graphs:
        parser.error("--slow-graphs must be between 1 and --graphs")
    for path in (options.networks, options.baseline, options.earlier):
        if path and not path.exists():
            parser.error(f"{path} does not exist")
    options.output.mkdir(parents=True, exist_ok=True)
    for name in options.only:
        report = "\n\n".join([f"## {name}", *PARTS[name](options)]) + "\n"
        (options.output / f"{name}.md").write_text(report, encoding="utf-8")
        print(report, flush=True)


if __name__ == "__main__":
    main()
