"""Redraw the paper's figures and print its numbers beside ours: python -m benchmarks.paper."""

import argparse
from pathlib import Path

from tqdm import tqdm

from benchmarks.paper import closed_form, populations, simulations
from benchmarks.paper.study import Study

PARTS = {
    part.__name__: part
    for part in (
        closed_form.landmarks,
        closed_form.branches,
        closed_form.entropies,
        closed_form.counts,
        populations.convergence,
        populations.profiles,
        populations.glass,
        populations.clustering,
        populations.onset,
        simulations.clamp,
        simulations.avalanches,
        simulations.trajectories,
        simulations.trees,
        simulations.jam,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.paper", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="small graphs and populations")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS), help="these parts")
    parser.add_argument("--output", type=Path, default=Path("results"), help="default: results")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if options.seed < 0:
        parser.error("--seed must not be negative")
    try:
        options.output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        parser.error(f"--output must be a folder that can be written: {error}")
    study = Study(options.output, options.quick, options.seed)
    with tqdm(options.only, unit="part", leave=False) as names:
        for name in names:
            names.set_description(name)
            PARTS[name](study)
            # After each part, so that a run that is cut short keeps its numbers.
            (options.output / "paper.md").write_text(study.table() + "\n", encoding="utf-8")
    print(study.table())
    print(f"\nThe figures and this table are in {options.output}")


if __name__ == "__main__":
    main()
