"""``find``: a small alliance, or one for each vertex."""

import sys
from argparse import Namespace
from collections.abc import Callable, Hashable
from typing import Any

import networkx as nx

import netalliance as na
from netalliance import plot
from netalliance.cli import essential, facts, inputs, output, pictures, rules, vertices
from netalliance.io.errors import counted
from netalliance.model import arguments
from netalliance.plot.canvas import ALLIANCE_INCHES


def find(args: Namespace) -> int:
    definition = rules.definition(args)
    _check_flags(args)
    G, described, notes = inputs.load(args)
    containing, allowed = vertices.named(G, args.containing), vertices.allowed(G, args)
    output.note(described)
    settings: dict[str, Any] = dict(
        definition, **allowed, method=args.method, time_limit=args.time_limit, seed=args.seed,
        n_jobs=args.jobs, progress=output.on_terminal(),
    )  # fmt: skip
    if args.each:  # a minimal defensive alliance around one vertex is connected anyway
        return _find_each(G, containing or list(G), settings, args, notes)
    refuse_barred(containing, **allowed)
    settings.update(containing=containing, connected=args.connected)
    return _find_one(G, definition, settings, args, notes)


def _check_flags(args: Namespace) -> None:
    """A bad flag is reported before a large file is read."""
    for flag in ("plot", "support", "essential"):
        if args.each and getattr(args, flag) not in (None, False):
            raise ValueError(f"--{flag} is about one alliance, so it cannot go with --each")
    if args.connected and not rules.is_plain(args) and (args.each or args.essential):
        raise ValueError(
            f"--connected goes with --{'each' if args.each else 'essential'} only for "
            "--kind defensive without --dominating"
        )
    arguments.seconds(args.time_limit)
    arguments.workers(args.jobs)
    pictures.check(args)


def refuse_barred(
    containing: list[Hashable], excluding: list[Hashable] | None, within: list[Hashable] | None
) -> None:
    for barred, fault in (
        (set(containing).intersection(excluding or ()), "both --containing and --excluding"),
        (set(containing).difference(within or containing), "--containing but not in --within"),
    ):
        if barred:
            raise nx.NetworkXUnfeasible(f"{output.word(output.in_order(barred)[0])} is in {fault}")


def _find_one(
    G: na.PreparedGraph,
    definition: dict[str, Any],
    settings: dict[str, Any],
    args: Namespace,
    notes: str,
) -> int:
    try:
        result, interrupted = best_so_far(lambda: na.solve(G, **settings))
    except nx.NetworkXUnfeasible as error:
        remark = " (--within excludes every vertex that it does not name)" * bool(args.within)
        raise nx.NetworkXUnfeasible(f"{error}{remark}") from None
    fields = output.answer(result) | {"method": result.method, "seconds": result.seconds}
    fields |= facts.about(G, result.nodes, definition, args.support)
    if not args.json:
        print(headline("connected " * args.connected + rules.name(args), result, args))
        print(output.words(G, result.nodes))
        facts.print_support(fields)
    if args.essential and not interrupted:
        without, interrupted = _search_without(G, result, settings)
        fields |= essential.about(result, without)
        if not args.json:
            essential.print_verdicts(fields)
        essential.note_better(result, without)
    if args.json:
        output.as_json(**fields, interrupted=interrupted, notes=notes)

    facts.note_pieces(fields, " For one piece, pass --connected." * (not args.connected))
    if not settings["containing"] and len(result) == 1 and not na.deficits(G, result, fraction=1):
        lacks = "neighbours" if args.direction is None else "supporters"
        output.note(f"That vertex has no {lacks}. To search around another, pass --containing.")
    pictures.save(args, ALLIANCE_INCHES, lambda ax: plot.alliance(G, result, ax=ax))
    return output.INTERRUPTED if interrupted else output.YES


def headline(name: str, result: na.Result, args: Namespace) -> str:
    name = name.capitalize()
    bound, size = output.amount(result.lower_bound), f"{len(result.nodes):,}"
    if args.cost is not None:
        standing = "proved cheapest" if result.optimal else f"none costs less than {bound}"
        return f"{name} of {size}, cost {output.amount(result.cost)} ({standing}):"
    standing = "proved smallest" if result.optimal else f"none is smaller than {bound}"
    return f"{name} of {size} ({standing}):"


def _search_without(
    G: na.PreparedGraph, result: na.Result, settings: dict[str, Any]
) -> tuple[dict[Hashable, na.Result | None], bool]:
    """The best alliance without each member, and whether Ctrl-C cut that short."""
    try:
        sys.stdout.flush()  # the answer need not wait for these searches
        return na.alliances_without(G, result, **settings), False
    except KeyboardInterrupt as interrupt:
        output.note("Interrupted before every member was tried.")
        return getattr(interrupt, "result", {}), True


def _find_each(
    G: na.PreparedGraph,
    nodes: list[Hashable],
    settings: dict[str, Any],
    args: Namespace,
    notes: str,
) -> int:
    found, interrupted = best_so_far(
        lambda: na.alliances_by_vertex(G, nodes, full_output=True, **settings)
    )
    # After an interruption, a vertex with no answer may only not have had its turn.
    listed = output.in_order(found if interrupted else nodes)
    plain = rules.is_plain(args)
    pieces = {v: 1 if plain else facts.pieces(G, result.nodes) for v, result in found.items()}
    rows = [{"vertex": v, **output.answer(found.get(v)), "pieces": pieces.get(v)} for v in listed]
    if args.json:
        output.as_json(alliances=rows, interrupted=interrupted, notes=notes)
    else:
        for row in rows:
            answer = f"{row['size']}\t{output.words(G, row['nodes'])}" if row["nodes"] else "none"
            print(f"{output.word(row['vertex'])}\t{answer}")
        answers = counted(len(found), "answer")
        if unproved := sum(not result.optimal for result in found.values()):
            output.note(f"Not proved best: {unproved:,} of {answers}. For the bounds, pass --json.")
        if apart := sum(count > 1 for count in pieces.values()):
            output.note(f"In separate pieces: {apart:,} of {answers}.")
    return output.INTERRUPTED if interrupted else output.YES if found else output.NO


def best_so_far(search: Callable[[], Any]) -> tuple[Any, bool]:
    """The search's answer, and whether Ctrl-C cut it short."""
    try:
        return search(), False
    except KeyboardInterrupt as interrupt:
        best = getattr(interrupt, "result", None)
        if not best:
            raise
        output.note("Interrupted. The best so far:")
        return best, True
