from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from netalliance._kernels import Floats, Ints

_Bytes: TypeAlias = NDArray[np.uint8]

QUOTED: int
PADDED: int
DICT: int
NOT_INTEGER: int

class Splitter:
    chars: _Bytes
    offsets: Ints
    firsts: Ints
    widths: Ints
    lines: Ints
    flags: _Bytes
    comments: Ints
    position: int
    size: int
    rows: int
    cells: int
    comment_count: int
    line: int
    def __init__(self, source: str, delimiter: bytes, marks: Sequence[bytes]) -> None: ...
    def advance(self, stretch: int) -> bool: ...

class Vocabulary:
    size: int
    examples: Ints
    def __init__(self, chars: _Bytes, offsets: Ints) -> None: ...
    def encode(self, cells: Ints, codes: Ints) -> None: ...

def first_control(source: str) -> int: ...
def mark(codes: Ints, met: _Bytes) -> None: ...
def translate(codes: Ints, table: Ints) -> Ints: ...
def renumber(tails: Ints, heads: Ints, size: int) -> tuple[Ints, Ints, Ints]: ...
def sort_keys(chars: _Bytes, offsets: Ints, cells: Ints) -> NDArray[np.uint64]: ...
def strings(chars: _Bytes, offsets: Ints, cells: Ints) -> list[str]: ...
def integers(chars: _Bytes, offsets: Ints, cells: Ints) -> NDArray[np.int64]: ...
def numbers(chars: _Bytes, offsets: Ints, cells: Ints) -> Floats: ...
