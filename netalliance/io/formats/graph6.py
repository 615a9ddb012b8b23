"""graph6 and sparse6, through networkx, once their claims to size have been checked."""

import re

import networkx as nx
import numpy as np

from netalliance.io import limits
from netalliance.io.builder import Builder
from netalliance.io.errors import GraphFileError, second_graph
from netalliance.io.network import Network
from netalliance.io.reading import Reading
from netalliance.io.text import content

# Six bits to a character, from "?" up. The number of vertices takes one, three or six of them.
_CODE = re.compile(r"(?:>>(?:graph|sparse)6<<)?(:?)(~~[?-~]{6}|~[?-~]{3}|[?-}])([?-~]*)")


def read(text: str, reading: Reading) -> Network:
    rows = content(text, comment=())
    line, code = next(rows, (1, ""))
    if second := next(rows, None):
        raise second_graph(second[0])
    if not (match := _valid(code)):
        raise GraphFileError("not valid graph6 or sparse6", line)
    out = Builder(reading, text)
    out.add_numbered(_vertices(match), 0, line, first=0)
    if not match[1]:
        bits = np.unpackbits(np.frombuffer(match[3].encode(), np.uint8) - 63)
        limits.check_counts(0, int(np.count_nonzero(bits)), line)
    parse = nx.from_sparse6_bytes if match[1] else nx.from_graph6_bytes
    for u, v in parse("".join(match.groups()).encode()).edges():
        out.add_edge(u, v, line)
    return out.finish()


def fits(top: list[tuple[int, str]]) -> bool:
    """Whether these first lines, which have no banner, are all valid codes."""
    return all(len(code) > 1 and _valid(code) for _, code in top)


def _valid(code: str) -> re.Match[str] | None:
    if not (match := _CODE.fullmatch(code)):
        return None
    n = _vertices(match)
    return match if match[1] or len(match[3]) == (n * (n - 1) // 2 + 5) // 6 else None


def _vertices(match: re.Match[str]) -> int:
    digits = match[2][{1: 0, 4: 1, 8: 2}[len(match[2])] :]
    return sum((ord(digit) - 63) << 6 * place for place, digit in enumerate(reversed(digits)))
