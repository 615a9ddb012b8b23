"""The flags that say what an alliance is, checked before a large file is read."""

from argparse import Namespace
from typing import Any

from netalliance.model.rule import make_rule


def rule(args: Namespace) -> dict[str, Any]:
    """``-k``, ``--fraction`` and ``--need``, as the library's keywords."""
    given = {"k": args.k, "fraction": args.fraction, "need": args.need}
    weighted = getattr(args, "weight", None) is not None
    for name in ("k", "need"):
        if isinstance(given[name], float) and not weighted:
            raise ValueError(
                f"{name} must be an integer unless edges are weighed, not {given[name]}"
            )
    make_rule(**given, weighted=weighted)
    return given


def definition(args: Namespace) -> dict[str, Any]:
    """The rule, with ``--kind`` and ``--dominating``."""
    given = rule(args)
    has_rule = any(value is not None for value in given.values())
    if args.kind != "defensive" and args.weight is not None and not has_rule:
        raise ValueError(
            f"with weights, --kind {args.kind} has no default rule, since its margin of 2 counts "
            "neighbours; pass -k, --fraction or --need"
        )
    return {"kind": args.kind, "dominating": args.dominating, **given}


def is_plain(args: Namespace) -> bool:
    """Whether the alliance is defensive and need not dominate."""
    return args.kind == "defensive" and not args.dominating


def name(args: Namespace) -> str:
    """Such as "alliance" or "dominating offensive alliance"."""
    kind = "" if args.kind == "defensive" else f"{args.kind} "
    return "dominating " * args.dominating + kind + "alliance"
