"""``find``, ``check`` and ``theory``. Each returns its exit status."""

import re
from argparse import Namespace
from collections.abc import Callable, Hashable
from typing import Any

import netalliance as na
from netalliance import plot
from netalliance.cli import inputs, output, pictures
from netalliance.io.errors import counted
from netalliance.model import arguments
from netalliance.model.rule import make_rule
from netalliance.plot.canvas import ALLIANCE_INCHES, CURVE_INCHES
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


def find(args: Namespace) -> int:
    if args.each and args.plot is not None:
        raise ValueError("--plot draws one alliance, so it cannot go with --each")
    # A bad flag is reported before a large file is read.
    rule = _rule(args)
    arguments.seconds(args.time_limit)
    arguments.workers(args.jobs)
    pictures.check(args)
    G, described = inputs.load(args)
    containing, excluding = (inputs.vertices(G, v) for v in (args.containing, args.excluding))
    output.note(described)
    settings: dict[str, Any] = dict(
        rule, method=args.method, excluding=excluding, time_limit=args.time_limit, seed=args.seed,
        n_jobs=args.jobs, progress=output.on_terminal(),
    )  # fmt: skip
    if args.each:
        return _find_each(G, containing or list(G), settings, args.json)

    result, interrupted = _best_so_far(lambda: na.solve(G, containing=containing, **settings))
    size = len(result.nodes)
    if args.json:
        output.as_json(
            nodes=output.in_order(result.nodes), size=size, lower_bound=result.lower_bound,
            optimal=result.optimal, method=result.method, seconds=result.seconds, cost=result.cost,
        )  # fmt: skip
    else:
        print(_headline(result, costed=args.cost is not None))
        print(output.words(result.nodes))
    if not containing and size == 1 and not na.deficits(G, result.nodes, fraction=1):
        lacks = "neighbours" if args.direction is None else "supporters"
        output.note(f"That vertex has no {lacks}. To search around another, pass --containing.")
    pictures.save(
        args,
        ALLIANCE_INCHES,
        lambda ax: plot.alliance(G, result.nodes, containing=containing, ax=ax, **rule),
    )
    return output.INTERRUPTED if interrupted else output.YES


def _headline(result: na.Result, costed: bool) -> str:
    bound, size = output.amount(result.lower_bound), f"{len(result.nodes):,}"
    if costed:
        standing = "proved cheapest" if result.optimal else f"none costs less than {bound}"
        return f"Alliance of {size}, cost {output.amount(result.cost)} ({standing}):"
    standing = "proved smallest" if result.optimal else f"none is smaller than {bound}"
    return f"Alliance of {size} ({standing}):"


def _find_each(
    G: na.PreparedGraph, nodes: list[Hashable], settings: dict[str, Any], as_json: bool
) -> int:
    found, interrupted = _best_so_far(lambda: na.alliances_by_vertex(G, nodes, **settings))
    # After an interruption, a vertex with no answer may only not have had its turn.
    listed = output.in_order(found if interrupted else nodes)
    members = {v: output.in_order(found[v]) if v in found else None for v in listed}
    if as_json:
        output.as_json(
            alliances=[
                {"vertex": v, "nodes": group, "size": len(group) if group else None}
                for v, group in members.items()
            ]
        )
    else:
        for v, group in members.items():
            answer = f"{len(group)}\t{output.words(group)}" if group else "none"
            print(f"{output.word(v)}\t{answer}")
    return output.INTERRUPTED if interrupted else output.YES if found else output.NO


def check(args: Namespace) -> int:
    rule = _rule(args)
    pictures.check(args)
    G, described = inputs.load(args)
    members = inputs.vertices(G, args.members)
    output.note(described)
    lacking = na.deficits(G, members, **rule)
    short = sorted(output.in_order(lacking), key=lambda v: -lacking[v])
    if args.json:
        output.as_json(
            alliance=not short,
            nodes=output.in_order(members),
            size=len(members),
            short=[{"vertex": v, "lacks": lacking[v]} for v in short],
        )
    elif short:
        print(f"Not an alliance: {len(short):,} of {counted(len(members), 'member')} short.")
        for v in short:
            print(f"{output.word(v)} needs {_lack(lacking[v], args)} inside")
    else:
        print(f"Alliance of {len(members):,}: no member is short.")
    pictures.save(args, ALLIANCE_INCHES, lambda ax: plot.alliance(G, members, ax=ax, **rule))
    return output.NO if short else output.YES


def _lack(amount: Any, args: Namespace) -> str:
    if args.weight is not None:
        return f"{output.amount(amount)} more weight"
    return counted(amount, "more neighbour" if args.direction is None else "more supporter")


def theory(args: Namespace) -> int:
    rule = _rule(args)
    pictures.check(args)
    found: Any
    if re.fullmatch(r"-?[0-9]{1,9}", args.file) and not inputs.is_file(args.file):
        inputs.refuse_file_options(args, "a degree")
        found = na.theory.regular(
            arguments.integer("the degree", int(args.file), 1, LARGEST_DEGREE), **rule
        )
        subject, landmarks = f"of degree {found.K}", _REGULAR_LANDMARKS
    else:
        G, described = inputs.load(args)
        output.note(described)
        found = na.theory.ensemble(G, **rule, seed=args.seed, progress=output.on_terminal())
        subject, landmarks = "with these degrees", _LANDMARKS
    values = {name: getattr(found, name) for names in landmarks.values() for name in names}
    if args.json:
        output.as_json(**values)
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


def _rule(args: Namespace) -> dict[str, Any]:
    rule = {"k": args.k, "fraction": args.fraction, "need": args.need}
    weighted = getattr(args, "weight", None) is not None
    for name in ("k", "need"):
        if isinstance(rule[name], float) and not weighted:
            raise ValueError(
                f"{name} must be an integer unless edges are weighed, not {rule[name]}"
            )
    make_rule(**rule, weighted=weighted)
    return rule


def _best_so_far(search: Callable[[], Any]) -> tuple[Any, bool]:
    """The search's answer, and whether Ctrl-C cut it short."""
    try:
        return search(), False
    except KeyboardInterrupt as interrupt:
        best = getattr(interrupt, "result", None)
        if not best:
            raise
        output.note("Interrupted. The best so far:")
        return best, True
