"""Which columns hold the ends of the edges.

The titles, or else the order of the columns, propose a pair. It stands unless the values favour
another: two ends draw on the same names, and seldom agree within a row. Shared words are proof of
that. Shared numbers are only a sign, since times, weights and row numbers are numbers too. A rival
that the values favour is a question, unless what it leaves out has plainly another meaning.
"""

from functools import cached_property
from itertools import combinations

from netalliance.io.errors import ADVISED, Advice, GraphFileError
from netalliance.io.tables import words
from netalliance.io.tables.columns import Column, Columns

# How strongly the values link two columns.
NONE, LIKELY, SURE, WORDS = range(4)
# Two columns of numbers are likely ends if the Jaccard similarity of their names is at least
# LIKELY_LIKENESS. They are sure ones from SURE_LIKENESS on, if they share at least SURE_NAMES.
LIKELY_LIKENESS, SURE_LIKENESS, SURE_NAMES = 0.25, 0.5, 5
# Real lists have a few loops. Unrelated columns of small numbers agree far more often.
LOOP_SHARE = 0.03
# Small weights are among the vertices' numbers, but seldom take more values than this.
FEW_WEIGHTS = 20


class Pair:
    """The evidence that two columns are the ends."""

    def __init__(self, a: Column, b: Column) -> None:
        self.a, self.b, self.places = a, b, {a.place, b.place}
        self.are_words = a.kind == b.kind == "text"
        self.is_named = words.named_ends([a.title, b.title]) is not None

    @cached_property
    def shared(self) -> int:
        return self.a.overlap(self.b)

    @property
    def likeness(self) -> float:
        """The share of all their names that are in both."""
        return self.shared / max(1, len(self.a.names) + len(self.b.names) - self.shared)

    @cached_property
    def loops(self) -> int:
        return self.a.loops(self.b)

    @cached_property
    def link(self) -> int:
        if not self.shared or 2 * self.loops >= max(len(self.a.codes), 3):  # a copy is no end
            return NONE
        if self.are_words:
            return WORDS
        if self.likeness < LIKELY_LIKENESS or self.loops > LOOP_SHARE * len(self.a.codes):
            return NONE
        return SURE if self.likeness >= SURE_LIKENESS and self.shared >= SURE_NAMES else LIKELY

    @property
    def is_one_vertex(self) -> bool:
        """Whether the columns name one vertex twice, as an id and its label do."""
        met = {(row.get(self.a.place), row.get(self.b.place)) for row in self.a.rows}
        is_tied = len(met) == len(set(self.a.values)) == len(set(self.b.values)) < len(self.a.rows)
        return not self.shared and (is_tied or words.qualifies(self.b.title, self.a.title))

    def qualifies(self, other: "Pair") -> bool:
        """Whether the titles are another pair's with more words, as a_team and b_team are."""
        sides = (self.a.title, other.a.title), (self.b.title, other.b.title)
        return all(words.qualifies(*titles) for titles in sides)

    def determines(self, other: "Pair") -> bool:
        """Whether another pair gives each of these names one value: its label, or its class."""
        rows = self.a.rows
        sides = (self.a.place, other.a.place), (self.b.place, other.b.place)
        met = {(row.get(name), row.get(value)) for row in rows for name, value in sides}
        return self.places.isdisjoint(other.places) and len(dict(met)) == len(met) < 2 * len(rows)


def choose(columns: Columns) -> list[int]:
    """The source's column, then the target's, or several where a row names several neighbours."""
    reading = columns.table.reading
    if reading.source is not None and reading.target is not None:
        asked = reading.target if isinstance(reading.target, list) else [reading.target]
        ends = [columns.place("source", reading.source)]
        ends += [columns.place("target", column) for column in asked]
        if ends[0] in ends[1:]:
            raise GraphFileError(f"source and target are both column {ends[0]}")
        return ends
    titled = _by_titles(columns)
    if len(columns) < 3 or (reading.format == "edgelist" and columns.titles[:1] != ["index"]):
        return [titled.a.place, titled.b.place] if titled else [0, 1]
    if lists := nominations(columns):
        return lists
    weight = None if reading.weight is True else reading.weight
    usable = [c for c in columns if c.could_hold_vertices and weight not in (c.title, c.place)]
    pairs = [Pair(a, b) for a, b in combinations(usable, 2) if _could_pair(a, b)]
    best = titled or _by_order(columns, usable, pairs)
    rivals = [p for p in pairs if p.places != best.places and _is_favoured(p, best, bool(titled))]
    rivals = [p for at, p in enumerate(rivals) if not any(q.determines(p) for q in rivals[:at])]
    strongest = max([SURE, *(p.link for p in rivals)])
    rivals = [p for p in rivals if p.link == strongest] or rivals
    if len(rivals) == 1 and not titled and _overrules(rivals[0], best):
        best = rivals.pop()
    if not titled:
        _refuse_lists(columns, rivals[0] if rivals else best, usable)
    if rivals:
        advice = (columns.advice(pair.a, pair.b) for pair in [*rivals[: ADVISED - 1], best])
        raise columns.table.question("more than one pair of columns could hold the ends", *advice)
    return [best.a.place, best.b.place]


def nominations(columns: Columns) -> list[int] | None:
    """A column of people, then numbered columns of those whom they name, if the table has such."""
    found = []
    for run in words.series(columns.titles[: len(columns)]):
        named = columns[run[0]]
        # Two numbered columns beside an id are more often the ends.
        if run[2:] or named.kind == "text" or words.is_nominee(named.title):
            found += [
                [ego.place, *run]
                for ego in columns[: run[0]]
                if ego.kind == named.kind and ego.could_hold_vertices and ego.is_distinct
                if not (ego.role or named.role or words.named_ends(columns.titles))
                if 2 * ego.overlap(named) >= min(len(named.names), len(ego.names))
            ]
    found = [ends for ends in found if columns[ends[0]].kind == "text"] or found
    found = [ends for ends in found if words.is_nominee(columns[ends[1]].title)] or found
    if len({ends[1] for ends in found}) > 1:
        advice = ({"source": ends[0], "target": ends[1:]} for ends in found[:ADVISED])
        raise columns.table.question("more than one run of columns could list neighbours", *advice)
    return found[-1] if found else None


def _by_titles(columns: Columns) -> Pair | None:
    """The pair whose titles go together best. Of several, the first that the values link."""
    first = Pair(columns[0], columns[1])
    for places in words.ranked_pairs(columns.titles[: len(columns)]):
        pairs = [Pair(columns[i], columns[j]) for i, j in places]
        if sum(column.could_hold_vertices for column in columns) > 1:  # from and to may be dates
            pairs = [p for p in pairs if not (p.a.is_time or p.b.is_time) or p.places == {0, 1}]
        pairs = [p for p in pairs if p.is_named or not p.qualifies(first)]
        if pairs := [p for p in pairs if p.is_named or _could_pair(p.a, p.b)]:
            return next((pair for pair in pairs if pair.places == {0, 1} or pair.link), pairs[0])
    return None


def _by_order(columns: Columns, usable: list[Column], pairs: list[Pair]) -> Pair:
    """The first two columns whose titles give them no other role, or whose words belie that."""
    linked = {at for pair in pairs if pair.are_words and pair.link for at in pair.places}
    likely = [column for column in usable if column.role is None or column.place in linked]
    if len(likely) < 2:
        numeric = all(column.kind in ("whole", "real") for column in columns[1:])
        matrix: list[Advice] = [{"format": "matrix", "two_mode": True}] * numeric
        cause = "no two columns stand out as the ends of edges"
        raise columns.table.question(cause, *matrix, {"source": ..., "target": ...})
    if likely[3:] and Pair(*likely[:2]).is_one_vertex and Pair(*likely[2:4]).is_one_vertex:
        return Pair(likely[0], likely[2])
    return Pair(*likely[:2])


def _could_pair(a: Column, b: Column) -> bool:
    """Words may stand anywhere. Numbers need titles that allow it, and to be near each other."""
    if not a.kind == b.kind == "whole":
        return a.kind == b.kind in ("text", "empty")
    near = b.place - a.place <= 2 or bool(words.paired([a.title, b.title]))
    return near and a.role is None and b.role in (None, "time") and not (a.is_time and a.place > 1)


def _is_favoured(rival: Pair, best: Pair, titled: bool) -> bool:
    """Whether the values speak for another pair as much as for the proposed one."""
    leads = best.a.place == 0 and best.b.place == 1
    if titled and ((leads and best.link >= SURE) or (best.is_named and rival.a.counts_rows)):
        return False
    if best.determines(rival) or rival.qualifies(best):
        return False
    if best.link and best.places.isdisjoint(rival.places):
        is_first = rival.places == {0, 1} and not best.is_named
        if (rival.link and is_first) or ((rival.link or is_first) and rival.determines(best)):
            return True  # the proposed pair may be the ends' classes, or their years
    if best.link == WORDS or rival.link == WORDS:
        return rival.link > best.link and not (titled and leads and best.shared)
    if not titled and _may_be_aside(best, rival):
        return True
    if rival.link < (SURE if titled and (leads or best.are_words) else LIKELY):
        return False
    is_flawed = best.loops > rival.loops and not best.link and rival.a is not best.a
    return (rival.likeness > 2 * best.likeness and rival.shared > 2) or is_flawed or not best.shared


def _may_be_aside(first: Pair, rival: Pair) -> bool:
    """Whether the column that a rival leaves out may number, date or classify the rows."""
    if len(left := [c for c in (first.a, first.b) if c.place not in rival.places]) != 1:
        return False
    aside, third = left[0], rival.b
    if third.is_constant or third.is_time or third.place > first.b.place + 1:
        return False
    if aside is first.a and aside.is_distinct and aside.is_sorted and not aside.is_time:
        is_tree = first.shared >= max(len(first.b.names) - 1, 1) and not first.loops
        return rival.link == SURE or (aside.counts_rows and not is_tree)
    if first.shared or aside.kind != "text":
        return not first.shared and (rival.are_words or aside.is_time)
    is_class = 2 * len(aside.names) <= min(len(third.names), len(rival.a.names))
    is_key = aside.is_distinct and words.is_like_names(aside.values[0], aside.values)
    return is_class or is_key or (aside.is_constant and not rival.are_words)


def _overrules(rival: Pair, first: Pair) -> bool:
    """Whether what a rival leaves out of the first two columns has plainly another meaning."""
    left = [column for column in (first.a, first.b) if column.place not in rival.places]
    aside = left[0]
    if rival.are_words:
        is_possible = first.link or (left[1:] and first.are_words)
        return (aside.counts_rows and not left[1:]) or (rival.link == WORDS and not is_possible)
    if left[1:] or not rival.link:
        return False
    if aside.kind == "text":
        return aside.is_distinct or 2 * len(aside.names) <= len(aside.codes) + 2
    if aside is first.a and aside.is_distinct and aside.is_sorted and first.shared:
        is_sure = rival.link == SURE and (first.loops > 0 or rival.shared > FEW_WEIGHTS)
        return aside.title.lower() == "id" or (is_sure and len(aside.codes) > rival.shared + 2)
    is_time = aside.is_time or (aside.is_sorted and not aside.is_constant and not first.shared)
    return aside is first.a and is_time and rival.link == SURE


def _refuse_lists(columns: Columns, pair: Pair, usable: list[Column]) -> None:
    """A third column may draw on the same names, as when each row lists several neighbours."""
    a, b = pair.a, pair.b
    more = [c for c in usable if c.place > b.place and c.kind == a.kind and not c.is_constant]
    if pair.are_words:
        more = [c for c in more if 2 * max(a.overlap(c), b.overlap(c)) >= len(c.names)]
    elif len(more) + 2 == len(columns) and len(a.codes) >= SURE_NAMES and a.is_distinct and more:
        # With several, one name may be a mark that pads the lists.
        known = all(a.overlap(c) >= len(c.names) - bool(more[1:]) for c in [b, *more])
        few = not more[1:] and len(b.names) > max(FEW_WEIGHTS, 3 * len(more[0].names))
        more = more if known and not (few or pair.loops or b.loops(more[0])) else []
    else:
        return
    if targets := [column.place for column in more if not a.loops(column)]:
        lists: Advice = {"source": a.place, "target": [b.place, *targets]}
        raise columns.table.question(
            "more than two columns hold vertices, so a row may list several neighbours",
            {"format": "adjlist"} if len(targets) + 2 == columns.width else lists,
            columns.advice(a, b),
            *[columns.advice(b, more[0])] * (len(more) == 1 and not pair.are_words),
        )
