"""Whether an edge list joins two kinds of vertex whose numbers merely coincide."""

import re

import numpy as np

from netalliance.io.tables import words
from netalliance.io.tables.heading import Heading

# Two columns that each count from the same start are two sides if one goes this much further.
UNEQUAL_SIDES = 1.25
# Sides that are numbered alike agree within a row by chance: within this factor of that rate.
CHANCE = 3
SAMPLE_ROWS = 2000


def are_two(heading: Heading) -> bool:
    """True if the file says so. Strong signs raise a question, and weak ones leave a note."""
    table = heading.table
    if re.match(r"% ?bip\s", table.text):  # KONECT
        return True
    a, b = heading.a[heading.start :], heading.b[heading.start :]
    titles = [(heading.columns.titles[at : at + 1] or [""])[0] for at in heading.ends]
    two_kinds = words.are_two_kinds(*titles)
    if not two_kinds and (words.named_ends(titles) or words.paired(titles)):
        return False
    loops = int(np.count_nonzero(a == b))
    if not two_kinds and loops < 2:
        return False
    left, right = (table.numbers(table.examples(np.flatnonzero(table.present(e)))) for e in (a, b))
    shared = len(np.intersect1d(left, right, assume_unique=True))
    if not shared or not (np.isfinite(left).all() and np.isfinite(right).all()):
        return False
    # A list of undirected edges often has the smaller end first, and two sides have no such order.
    firsts, seconds = (table.numbers(table.examples(ends[:SAMPLE_ROWS])) for ends in (a, b))
    by_chance = len(a) * shared / (len(left) * len(right))
    signs = np.any(firsts > seconds) and np.any(firsts < seconds)
    signs &= by_chance / CHANCE <= loops <= by_chance * CHANCE
    counted = left.min() == right.min() <= 1 and all(np.ptp(s) < len(s) for s in (left, right))
    fewer, more = sorted([len(left), len(right)])
    if two_kinds or (signs and counted and (all(titles) or more >= UNEQUAL_SIDES * fewer)):
        raise table.question(
            "the two ends may be different kinds of vertex, each numbered on its own",
            {"two_mode": True},
            {"two_mode": False},
        )
    if signs:
        table.reading.note("took equal numbers in the two columns for one vertex", two_mode=True)
    return False
