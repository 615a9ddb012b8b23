"""What :func:`netalliance.solve` returns."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple


class Improvement(NamedTuple):
    """A smaller alliance, found ``seconds`` into the call."""

    seconds: float
    size: int
    method: str


@dataclass(frozen=True, repr=False)
class Result:
    """An alliance, and what is known about how small one can be.

    Attributes
    ----------
    nodes : set
        The members: a valid, inclusion-minimal alliance.
    lower_bound : int
        No alliance that fits the constraints is smaller. This is proved.
    optimal : bool
        Whether the size equals the bound.
    method : str
        The method that found the set, or ``"initial"`` if none improved on the given start.
    seconds : float
        How long the call took.
    history : tuple of (seconds, size, method)
        Each improvement, in order.

    Examples
    --------
    >>> result = na.solve(nx.petersen_graph())
    >>> len(result.nodes), result.lower_bound, result.optimal, result.history[-1].size
    (5, 5, True, 5)
    """

    nodes: set[Hashable]
    lower_bound: int
    method: str
    seconds: float
    history: tuple[Improvement, ...]

    @property
    def optimal(self) -> bool:
        return len(self.nodes) == self.lower_bound

    def __repr__(self) -> str:
        standing = "proved optimal" if self.optimal else f"lower bound {self.lower_bound}"
        return (
            f"Result(size {len(self.nodes)}, {standing}, "
            f"found by {self.method}, {self.seconds:.3g} s)"
        )
