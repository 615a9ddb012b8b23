"""graph6 and sparse6, through networkx."""

import re

import networkx as nx
import numpy as np

from netalliance.io import limits
from netalliance.io.errors import GraphFileError, second_graph
from netalliance.io.network import Network
from netalliance.io.reading import Reading
from netalliance.io.tables import weights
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
    limits.check_claim(n := _vertices(match), 0, reading.size, line)
    data = "".join(match.groups()).encode()
    reading.spend(len(data) + 6 * (len(data) - data.count(b"?")))  # a ? holds no edge
    G = nx.from_sparse6_bytes(data) if match[1] else nx.from_graph6_bytes(data)
    tails, heads = np.array(list(G.edges()), np.int32).reshape(-1, 2).T.copy()
    network = Network(list(range(n)), tails, heads, arcs=False)
    weights.from_attributes(network, {}, None, reading)
    return network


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
