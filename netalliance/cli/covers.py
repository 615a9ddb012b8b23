"""``dominate`` and ``cover``: a small dominating set, and a small vertex cover."""

from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

import netalliance as na
from netalliance import plot
from netalliance.cli import facts, find, inputs, output, pictures, vertices
from netalliance.model import arguments
from netalliance.plot.canvas import ALLIANCE_INCHES


def dominate(args: Namespace) -> int:
    check_flags(args)
    arguments.number("radius", args.radius, 0, ends="[]")
    arguments.integer("need", args.need, least=0)
    G, measured, described, notes = inputs.load_with_lengths(args)
    rule: dict[str, Any] = {"need": args.need, "total": args.total, "radius": args.radius}
    rule["targets"] = vertices.named(G, args.targets) if args.targets else None
    if measured is not None:
        cost = G._costs and dict(zip(G, G._costs.given.tolist(), strict=True))
        rule |= {"distance": "length", "direction": args.direction, "cost": cost}
    drawn = G if measured is None else measured
    search = partial(na.dominating_set, drawn, connected=args.connected, **rule)
    name = "connected " * args.connected + "total " * args.total + "dominating set"
    return report(args, G, described, notes, name, search, partial(plot.dominating_set, drawn))


def cover(args: Namespace) -> int:
    check_flags(args)
    G, described, notes = inputs.load(args)
    search, draw = partial(na.vertex_cover, G), partial(plot.vertex_cover, G)
    return report(args, G, described, notes, "vertex cover", search, draw)


def check_flags(args: Namespace) -> None:
    """A bad flag is reported before a large file is read."""
    arguments.seconds(args.time_limit)
    arguments.workers(args.jobs)
    pictures.check(args)


def report(
    args: Namespace,
    G: na.PreparedGraph,
    described: str,
    notes: str,
    name: str,
    search: Callable[..., na.Result],
    draw: Callable[..., object],
) -> int:
    containing, allowed = vertices.named(G, args.containing), vertices.allowed(G, args)
    output.note(described)
    find.refuse_barred(containing, **allowed)
    result, interrupted = find.best_so_far(
        lambda: search(
            method=args.method, containing=containing, **allowed, time_limit=args.time_limit,
            seed=args.seed, n_jobs=args.jobs, progress=output.on_terminal(), full_output=True,
        )
    )  # fmt: skip
    if args.json:
        output.as_json(
            **output.answer(result), method=result.method, seconds=result.seconds,
            pieces=facts.pieces(G, result.nodes), interrupted=interrupted, notes=notes,
        )  # fmt: skip
    else:
        print(find.headline(name, result, args))
        print(output.words(G, result.nodes))
    pictures.save(args, ALLIANCE_INCHES, lambda ax: draw(result, ax=ax))
    return output.INTERRUPTED if interrupted else output.YES
