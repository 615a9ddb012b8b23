"""What the words of a header say about its columns."""

import re
from collections.abc import Iterable, Sequence
from itertools import combinations, groupby, product

Pair = tuple[int, int]
# Titles that go together are looked for among this many, and plainly named ends among this many.
SEARCHED, WIDEST = 40, 1000

_ENDS = (
    ("source", "target"), ("source", "destination"), ("source", "dest"), ("from", "to"),
    ("src", "dst"), ("src", "dest"), ("src", "tgt"), ("src", "trg"), ("origin", "destination"),
    ("origin", "dest"), ("sender", "receiver"), ("sender", "recipient"), ("ego", "alter"),
    ("follower", "followee"), ("caller", "callee"), ("citing", "cited"),
)  # fmt: skip
# These are as likely to be times, or the vertices of a network of words.
_EVERYDAY_ENDS = (("head", "tail"), ("start", "end"), ("parent", "child"), ("subject", "object"))
_LETTERS = (("u", "v"), ("i", "j"), ("s", "t"), ("h", "t"))
_TWINS = (("1", "2"), ("0", "1"), ("a", "b"), ("x", "y"), ("first", "second"), ("left", "right"))
_NOUNS = {"node", "vertex", "id", "name", "label", "user", "person", "friend", "actor", "member"}
_COLUMN_WORDS = _NOUNS.union(*_ENDS, *_EVERYDAY_ENDS, ["weight"])
_NOMINEES = {"friend", "choice", "nomination", "nominee", "alter", "neighbor", "neighbour", "tie"}
_PLACES = {"x", "y", "z", "lat", "lon", "lng", "long", "latitude", "longitude"}
_ROLES = {
    "time": {"t", "ts", "time", "timestamp", "date", "datetime", "year", "month", "day", "week"},
    "weight": {
        "w", "weight", "weights", "count", "value", "score", "strength", "rating", "amount",
        "frequency", "duration", "distance",
    },
    "kind": {"type", "relation", "relationship", "interaction", "category", "layer", "sign"},
    "row": {"index", "unnamed", "row", "rowid", "suid", "key", "edge", "#", "idx", "no", "nr"},
}  # fmt: skip
_BOOKKEEPING = _ROLES["row"] | _ROLES["kind"] | _ROLES["time"] - {"time"} | {
    "uid", "eid", "directed", "undirected", "selected",
}  # fmt: skip
# Whose bookkeeping it is, as in networkx_key, _igraph_index or link_no.
_OWNERS = {"networkx", "nx", "igraph", "graphml", "multiedge", "edge", "link"}
_PEOPLE = {
    "user", "person", "author", "actor", "member", "customer", "student", "player", "pupil",
    "reader", "voter", "buyer", "director",
}  # fmt: skip
_THINGS = {
    "movie", "film", "item", "product", "book", "song", "artist", "track", "game", "paper", "group",
    "club", "event", "course", "project", "tag", "business", "venue", "team", "article", "page",
    "subject", "topic", "board", "company", "bill", "recipe", "sku", "video", "repo",
}  # fmt: skip
_VARYING = re.compile(r"\d+|(?<![^\W_])[^\W\d_]$")


def words(name: str) -> list[str]:
    found = re.findall(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\dA-Z_]*|\d+", name[:200])
    return [word.lower() for word in found]


def named_ends(titles: Sequence[str]) -> Pair | None:
    """The columns that a header plainly calls source and target, or the like."""
    return next(iter(_misfits(titles)), None)


def ranked_pairs(titles: Sequence[str]) -> list[list[Pair]]:
    """All pairs of titles that may be the ends', in groups that fit equally, the best first."""
    misfits = _misfits(titles)
    return [list(group) for _, group in groupby(misfits, misfits.get)] + [paired(titles)]


def _misfits(titles: Sequence[str]) -> dict[Pair, tuple[bool, int]]:
    """The plainly named pairs, best first: an id goes with an id, and both before labels."""
    split = [words(title) for title in titles[:WIDEST]]
    names = ["".join(word for word in own if word not in _NOUNS) for own in split]
    nouns = [_NOUNS.intersection(own) - {"id", "node"} for own in split]
    sources, targets = (
        [at for at, name in enumerate(names) if name in side] for side in zip(*_ENDS, strict=True)
    )
    misfits = {
        (i, j): (nouns[i] != nouns[j], len(nouns[i]) + 2 * ((names[i], names[j]) not in _ENDS))
        for i, j in product(sources[:SEARCHED], targets[:SEARCHED])
    }
    return dict(sorted(misfits.items(), key=lambda item: item[1]))


def paired(titles: Sequence[str]) -> list[Pair]:
    """The columns with titles that go together, as from_address and to_address, or i and j."""
    split, pairs = [words(title) for title in titles[:SEARCHED]], []
    for i, j in combinations(range(len(split)), 2):
        if len(split[i]) == len(split[j]):
            unlike = [(a, b) for a, b in zip(split[i], split[j], strict=True) if a != b]
            markers = (*_ENDS, *_EVERYDAY_ENDS, *_LETTERS, *(_TWINS if split[i][1:] else ()))
            if len(unlike) == 1 and (unlike[0] in markers or unlike[0][::-1] in markers):
                pairs.append((j, i) if unlike[0][::-1] in _ENDS + _LETTERS + _TWINS else (i, j))
    return pairs


def series(titles: Sequence[str]) -> list[list[int]]:
    """The runs of columns that are numbered alike, as Friend 1, Friend 2 and Friend 3."""
    runs: dict[str, list[int]] = {}
    for column, title in enumerate(titles):
        stem, numbers = re.subn(r"(?<!\d)\d+(st|nd|rd|th)?(?=\D*$)", "#", title.lower())
        if numbers and re.search(r"[^\W\d]", stem):
            runs.setdefault(stem, []).append(column)
    return [run for run in runs.values() if len(run) > 1]


def role(title: str) -> str | None:
    """What a column holds, if its title says that it is not vertices."""
    split = [word for word in words(title) if not word.isdigit() and word != "id"] or [title]
    split = split[split[0] == "edge" and len(split) > 1 :]
    for name, known in _ROLES.items():
        if split[-1] in known and (len(split) == 1 or (name != "row" and len(split[-1]) > 2)):
            return name
    return None


def qualifies(title: str, other: str) -> bool:
    """Whether a title is another with more words, as source_team is."""
    return set() < set(words(other)) < set(words(title))


def is_bookkeeping(title: str) -> bool:
    """Whether a title is that of numbers that identify, date or flag, and measure nothing."""
    split = [word for word in words(title) if not word.isdigit() and word not in _OWNERS]
    return "id" in split or (len(split) == 1 and split[0] in _BOOKKEEPING)


def is_id(title: str) -> bool:
    """Whether a title is 'id', 'node', 'Vertex ID' or the like."""
    return bool(split := words(title)) and set(split) <= {"id", "node", "vertex"}


def is_cost(title: str) -> bool:
    return not {"cost", "fee", "price"}.isdisjoint(_singulars(title))


def is_nominee(title: str) -> bool:
    return not _NOMINEES.isdisjoint(_singulars(title))


def is_column_name(title: str) -> bool:
    """Whether a title is made of a header's words, and at most a letter or digit: 'Node A'."""
    long = {word for word in words(title) if len(word) > 1}
    return bool(long) and long <= _COLUMN_WORDS


def are_places(titles: Sequence[str]) -> bool:
    """Whether most titles after the first are those of coordinates."""
    places = [title for title in titles[1:] if not _PLACES.isdisjoint(words(title))]
    return len(places) > 1 and 2 * len(places) >= len(titles) - 1 and titles[0] != ""


def is_attribute(title: str) -> bool:
    """Whether a title beside a vertex's does not say that it names another vertex."""
    naming = _COLUMN_WORDS - {"name", "label", "weight"}
    return not (is_nominee(title) or naming.intersection(words(title)) or len(title) < 2)


def are_two_kinds(a: str, b: str) -> bool:
    """Whether two titles name people and things, as userId and movieId do."""
    first, second = _singulars(a), _singulars(b)
    crossed = (first & _PEOPLE and second & _THINGS) or (first & _THINGS and second & _PEOPLE)
    return bool(crossed) and not first & second & (_PEOPLE | _THINGS)


def is_like_names(name: str, names: Iterable[str]) -> bool:
    """Whether others are named on the same pattern: node7, Team C, or one letter."""
    pattern = _VARYING.sub("?", name)
    return any(other != name and _VARYING.sub("?", other) == pattern for other in names)


def _singulars(title: str) -> set[str]:
    return {word.removesuffix("s") for word in words(title)}
