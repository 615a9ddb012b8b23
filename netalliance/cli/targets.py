"""``target``: a small set whose cascade reaches everyone."""

from argparse import Namespace
from functools import partial

import netalliance as na
from netalliance import plot
from netalliance.cli import covers, inputs, rules
from netalliance.model.rule import exact_share


def target(args: Namespace) -> int:
    rule = rules.rule(args)
    exact_share("reach", args.reach)
    covers.check_flags(args)
    G, described, notes = inputs.load(args)
    search, draw = partial(na.target_set, G, reach=args.reach, **rule), partial(plot.cascade, G)
    return covers.report(args, G, described, notes, "target set", search, draw)
