from collections.abc import Sequence

from netalliance._kernels import Ints

NOBODY: Ints

class Instance:
    n: int
    indptr: Ints
    indices: Ints
    need: Ints
    seeds: Ints
    excluded: Ints
    origin: Ints | None
    def __init__(
        self,
        indptr: Ints,
        indices: Ints,
        need: Ints,
        seeds: Ints = ...,
        excluded: Ints = ...,
        origin: Ints | None = ...,
        pool: list[Ints] | None = ...,
    ) -> None: ...
    def lift(self, vertices: Ints) -> Ints: ...
    def locate(self, vertices: Ints) -> Ints: ...
    def with_seeds(self, seeds: Ints | Sequence[int]) -> Instance: ...
    def induced(self, vertices: Ints) -> Instance: ...
    def components(self) -> Ints: ...
