"""``check``: whether some vertices are an alliance, and who is short."""

from argparse import Namespace
from typing import Any

import netalliance as na
from netalliance import plot
from netalliance.cli import facts, inputs, output, pictures, rules, vertices
from netalliance.io.errors import counted
from netalliance.plot.canvas import ALLIANCE_INCHES


def check(args: Namespace) -> int:
    definition = rules.definition(args)
    pictures.check(args)
    G, described, notes = inputs.load(args)
    members = set(vertices.named(G, args.members))
    output.note(described)
    lacking = na.deficits(G, members, **definition)
    short = [
        {"vertex": v, "lacks": lacking[v], "member": v in members}
        for v in sorted(output.in_order(lacking), key=lambda v: (v not in members, -lacking[v]))
    ]
    fields = facts.about(G, members, definition, args.support)
    if args.json:
        output.as_json(alliance=not short, **fields, short=short, notes=notes)
    else:
        print(_headline(len(members), short, args))
        for row in short:
            who = output.word(row["vertex"]) + ", an outsider," * (not row["member"])
            print(f"{who} needs {_lack(row['lacks'], args)} inside")
        facts.print_support(fields)
    facts.note_pieces(fields)
    pictures.save(args, ALLIANCE_INCHES, lambda ax: plot.alliance(G, members, ax=ax, **definition))
    return output.NO if short else output.YES


def _headline(size: int, short: list[dict[str, Any]], args: Namespace) -> str:
    name = rules.name(args)
    if not short:
        nobody = "no member" if rules.is_plain(args) else "nobody"
        return f"{name.capitalize()} of {size:,}: {nobody} is short."
    inside = sum(row["member"] for row in short)
    outside = len(short) - inside
    who = [f"{inside:,} of {counted(size, 'member')}"] * (inside > 0)
    who += [counted(outside, "outsider")] * (outside > 0)
    return f"Not {'an' if name[0] in 'ao' else 'a'} {name}: {' and '.join(who)} short."


def _lack(amount: Any, args: Namespace) -> str:
    if args.weight is not None:
        return f"{output.amount(amount)} more weight"
    return counted(amount, "more neighbour" if args.direction is None else "more supporter")
