"""Names that may be one vertex written in two ways: 7 and 7.0, or Ann and ANN."""

import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from netalliance.io import naming
from netalliance.io.errors import GraphFileError, quoted
from netalliance.io.fields import Label, label
from netalliance.io.network import Network, distinct_pairs
from netalliance.io.reading import Reading
from netalliance.io.text import composed

# Among more names than this, some differ only in letter case by chance.
COMPARED_NAMES = 100_000
# A whole number as a spreadsheet or a data frame dresses it: 7.0, 7E+00, or 1,400.
_DECIMAL = re.compile(r"-?[0-9]{1,18}(\.0+|(\.[0-9]{1,30})?[eE]\+?[01]?[0-9])")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([,. \xa0\u202f'][0-9]{3}){1,4}")
_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u2060]")


def normalize(network: Network) -> None:
    """Make one vertex of the names that differ only in spelling, under the commonest spelling."""
    labels = _normalized(network.labels)
    uses = Counter(map(labels.__getitem__, np.append(network.tails, network.heads).tolist()))
    ranked = sorted(labels, key=lambda v: (isinstance(v, int), uses[v], str(v)))
    commonest = {_folded(v): v for v in ranked}
    naming.merge(network, [commonest[_folded(v)] for v in labels])


def check(network: Network, reading: Reading) -> None:
    """Ask about two spellings of one name, unless an edge between such a pair shows them apart."""
    labels, kinds = network.labels, set(map(type, network.labels))
    if str not in kinds or (kinds == {str} and len(labels) > COMPARED_NAMES):
        return
    names = [v for v in labels if isinstance(v, str)][:COMPARED_NAMES]
    keys = dict(zip(names, map(_folded, _normalized(names)), strict=True))
    numbers = {n for key in keys.values() if isinstance(n := label(key), int)}
    firsts: dict[str, Label] = {str(n): n for n in numbers.intersection(labels if numbers else ())}
    twins = [
        (first, name)
        for name, key in keys.items()
        if (first := firsts.setdefault(key, name)) != name and (key[1:] or key.isdigit())
    ]
    if twins and not _are_apart(network, twins):
        both = " and ".join(quoted(v) if isinstance(v, str) else str(v) for v in twins[0])
        cause = f"{both} may be one vertex that is written in two ways, or two"
        raise GraphFileError(cause, None, {"normalize": True}, {"normalize": False})
    if not twins and all(map(is_dressed, names)) and numbers:
        reading.note(f"took {quoted(names[0])} for a name and not for a number", normalize=True)


def is_dressed(name: str) -> bool:
    """Whether a name is a whole number in some number format."""
    return bool(_DECIMAL.fullmatch(name) or _THOUSANDS.fullmatch(name))


def _are_apart(network: Network, twins: list[tuple[Label, str]]) -> bool:
    places = {v: place for place, v in enumerate(network.labels)}
    us, vs = np.array([(places[u], places[v]) for u, v in twins]).T
    return bool(np.isin(distinct_pairs(us, vs), distinct_pairs(network.tails, network.heads)).any())


def _normalized(labels: Sequence[Label]) -> list[Label]:
    """Each name with plain single spaces, and each whole number in plain digits."""
    names = [v for v in labels if isinstance(v, str)]
    # 1.000 is a thousand among other marked thousands, and one among other decimals.
    grouped = not any(_DECIMAL.fullmatch(v) and not _THOUSANDS.fullmatch(v) for v in names)
    grouped &= any(_THOUSANDS.fullmatch(v) and not _DECIMAL.fullmatch(v) for v in names)
    return [_plain(v, grouped) if isinstance(v, str) else v for v in labels]


def _plain(name: str, grouped: bool) -> Label:
    if _THOUSANDS.fullmatch(name) and (grouped or not _DECIMAL.fullmatch(name)):
        return int(re.sub(r"\D", "", name))
    if _DECIMAL.fullmatch(name) and (value := Decimal(name)) == int(value):
        return int(value)
    return label(" ".join(_INVISIBLE.sub("", name).split()))


def _folded(v: Label) -> str:
    """A name without its case, its letters' width, its kind of spaces or a closing period."""
    name = str(v)
    if not name.isascii():
        name = composed(_INVISIBLE.sub("", name), "NFKC")
    return " ".join(name.casefold().removesuffix(".").split())
