"""``theory``: the landmarks of large random graphs."""

import re
from argparse import Namespace
from typing import Any

import netalliance as na
from netalliance import plot
from netalliance.cli import inputs, output, pictures, rules
from netalliance.model import arguments
from netalliance.plot.canvas import CURVE_INCHES
from netalliance.theory.regular_graphs import LARGEST_DEGREE

# An ensemble has no first-order transition, and is slow to find its instability.
_LANDMARKS: dict[str, tuple[str, ...]] = {
    "ground state": ("rho_o", "beta_o"),
    "inflection point": ("rho_x", "beta_x"),
}
_REGULAR_LANDMARKS = {
    **_LANDMARKS,
    "first-order transition": ("rho_c", "beta_c"),
    "spin-glass instability": ("rho_sg",),
}


def theory(args: Namespace) -> int:
    rule = rules.rule(args)
    pictures.check(args)
    found: Any
    notes = ""
    if re.fullmatch(r"-?[0-9]{1,9}", args.file) and not inputs.is_file(args.file):
        inputs.refuse_file_options(args, "a degree")
        found = na.theory.regular(
            arguments.integer("the degree", int(args.file), 1, LARGEST_DEGREE), **rule
        )
        subject, landmarks = f"of degree {found.K}", _REGULAR_LANDMARKS
    else:
        G, described, notes = inputs.load(args)
        output.note(described)
        found = na.theory.ensemble(G, **rule, seed=args.seed, progress=output.on_terminal())
        subject, landmarks = "with these degrees", _LANDMARKS
    values = {name: getattr(found, name) for names in landmarks.values() for name in names}
    if args.json:
        output.as_json(**values, notes=notes)
    else:
        given = [f"Alliances with {name} = {v}" for name, v in rule.items() if v is not None]
        kind = given[0] if given else "Strong defensive alliances"
        print(f"{kind} in large random graphs {subject}:")
        print(f"{'':24}{'density':>10}{'beta':>10}")
        for landmark, names in landmarks.items():
            figures = "".join(f"{_figure(values[name]):>10}" for name in names)
            unreached = (values[names[0]] or 1) < values["rho_o"]
            remark = "  (below the ground state)" if unreached else ""
            print(f"{landmark:24}{figures}{remark}")
        if not values["rho_o"]:
            print("Density 0: the smallest alliances are a vanishing share of the graph.")
    pictures.save(args, CURVE_INCHES, lambda ax: plot.entropy(found, ax=ax))
    return output.YES


def _figure(value: float | None) -> str:
    return "-" if value is None else format(value, ".2e" if 0 < abs(value) < 1e-3 else ".4f")
