"""Whether an edge list joins two kinds of vertex whose numbers merely coincide."""

import re

import numpy as np

from netalliance._kernels import Ints
from netalliance.io.fields import is_number
from netalliance.io.naming import two_sides
from netalliance.io.network import Network
from netalliance.io.tables import words
from netalliance.io.tables.table import Table

# It is a sign of two sides if one column's numbers go this many times as high as the other's.
UNEQUAL_SIDES = 1.25
# Sides that are numbered alike agree within a row by chance: within this factor of that rate.
CHANCE = 3
SAMPLE_ROWS = 2000
# A side's title goes before each of its names, unless it is longer than this.
LONGEST_PREFIX = 200


def are_two(table: Table, a: Ints, b: Ints, titles: list[str]) -> bool:
    """True if the file says so. Signs of it in the titles or the numbers raise a question."""
    if re.match(r"% ?bip\s", table.text):  # KONECT
        return True
    two_kinds = words.are_two_kinds(*titles)
    if not two_kinds and (words.named_ends(titles) or words.paired(titles)):
        return False
    loops = int(np.count_nonzero(a == b))
    if not two_kinds and loops < 2 - all(titles):
        return False
    left, right = (table.numbers(table.examples(np.flatnonzero(table.present(e)))) for e in (a, b))
    shared = len(np.intersect1d(left, right, assume_unique=True))
    if not shared or not (np.isfinite(left).all() and np.isfinite(right).all()):
        return False
    # A list of undirected edges often has the smaller end first, and two sides have no such order.
    step = len(a) // SAMPLE_ROWS + 1
    firsts, seconds = (table.numbers(table.examples(ends[::step])) for ends in (a, b))
    by_chance = len(a) * shared / (len(left) * len(right))
    signs = np.any(firsts > seconds) and np.any(firsts < seconds)
    signs &= by_chance / CHANCE <= loops <= by_chance * CHANCE + 1
    unequal = max(left.max(), right.max()) + 1 >= UNEQUAL_SIDES * (min(left.max(), right.max()) + 1)
    counted = left.min() == right.min() <= 1 and all(np.ptp(s) < len(s) for s in (left, right))
    unequal |= counted and all(titles) and left.max() != right.max()
    if two_kinds or (signs and unequal):
        cause = "the two ends may be different kinds of vertex, each numbered on its own"
        raise table.question(cause, {"two_mode": True}, {"two_mode": False})
    return False


def apart(table: Table, tails: Ints, heads: Ints, titles: list[str]) -> Network:
    """The network in which no source is a target."""
    (left, tails, _), (right, heads, _) = table.vertices(tails, tails), table.vertices(heads, heads)
    shorter, longer = sorted(titles, key=len)
    alike = f"{longer}:".startswith(f"{shorter}:")  # so that two vertices could get one label
    if not shorter or alike or len(longer) > LONGEST_PREFIX or any(map(is_number, titles)):
        titles = ["source", "target"]
    labels = two_sides(left, right, (titles[0], titles[1]), table.reading)
    return Network(labels, tails, heads + np.int32(len(left)), arcs=False)
