"""``largest`` and ``cascade``, which need no search and take linear time."""

from argparse import Namespace
from collections.abc import Hashable
from functools import partial

import netalliance as na
from netalliance import plot
from netalliance.cli import facts, inputs, output, pictures, rules, vertices
from netalliance.io.errors import counted
from netalliance.model import arguments
from netalliance.plot.canvas import ALLIANCE_INCHES


def largest(args: Namespace) -> int:
    rule = rules.rule(args)
    pictures.check(args)
    G, described, notes = inputs.load(args)
    allowed = vertices.allowed(G, args)
    output.note(described)
    members = na.largest_alliance(G, **allowed, **rule)
    fields = facts.about(G, members, rule, args.support)
    if args.json:
        output.as_json(**fields, notes=notes)
    elif members:
        print(f"Largest alliance, of {len(members):,}:")
        print(output.words(G, members))
        facts.print_support(fields)
    if not members:
        output.note("netalliance: no alliance exists among these vertices under this rule")
        return output.NO
    facts.note_pieces(fields)
    pictures.save(args, ALLIANCE_INCHES, lambda ax: plot.alliance(G, members, ax=ax, **rule))
    return output.YES


def cascade(args: Namespace) -> int:
    rule = rules.rule(args)
    if args.rounds is not None:
        arguments.integer("rounds", args.rounds, 0)
    pictures.check(args)
    G, described, notes = inputs.load(args)
    start = vertices.named(G, args.start)
    output.note(described)
    joined = na.cascade(G, start, rounds=args.rounds, **rule)
    rounds: list[list[Hashable]] = [[] for _ in range(max(joined.values()) + 1)]
    for v in output.in_order(joined):
        rounds[joined[v]].append(v)
    headline = (
        f"Cascade from {len(start):,} to {len(joined):,} of "
        f"{counted(len(G), 'vertex', 'vertices')} in {counted(len(rounds) - 1, 'round')}"
    )
    if args.json:
        output.as_json(nodes=output.in_order(joined), size=len(joined), rounds=rounds, notes=notes)
    else:
        print(f"{headline}:")
        for number, nodes in enumerate(rounds):
            print(f"{number}\t{len(nodes)}\t{output.words(G, nodes)}")

    draw = partial(plot.cascade, G, start, rounds=args.rounds, **rule)
    pictures.save(args, ALLIANCE_INCHES, lambda ax: draw(ax=ax))
    return output.YES
