"""What :func:`netalliance.solve` returns."""

import copy
from collections.abc import Collection, Hashable, Iterator
from dataclasses import InitVar, dataclass
from typing import Any, NamedTuple

from netalliance.model.question import Question


class Improvement(NamedTuple):
    """A better alliance, found ``seconds`` into the call."""

    seconds: float
    size: int
    method: str


@dataclass(frozen=True, repr=False)
class Result(Collection[Hashable]):
    """An alliance, and what is known about how small one can be.

    It is a read-only collection of its members: ``len``, ``in`` and iteration work. It also keeps
    its question. A check or a picture that is given a result takes its ``weight`` and ``direction``
    from there and, unless the call has a rule of its own, its kind and its rule.

    Attributes
    ----------
    nodes : set
        The members: a valid, inclusion-minimal alliance.
    cost : int or float
        The members' total cost, which is their number if there are no costs.
    lower_bound : int or float
        No alliance that fits the constraints costs less. This is proved; where the costs are not
        whole, to within 1e-9 of their total.
    optimal : bool
        Whether the cost equals the bound.
    method : str
        The method that found the set, or ``"initial"`` if none improved on the given start or, in
        a batch, on the answer to another query.
    seconds : float
        How long the call took.
    history : tuple of (seconds, size, method)
        Each improvement, in order.

    Examples
    --------
    >>> result = na.solve(nx.petersen_graph())
    >>> len(result), result.lower_bound, result.optimal, result.history[-1].size
    (5, 5, True, 5)
    >>> G = nx.path_graph(9)
    >>> result = na.solve(G, kind="offensive", dominating=True, need=1)
    >>> sorted(result), na.is_alliance(G, result), na.is_alliance(G, result.nodes)
    ([1, 4, 7], True, False)
    """

    nodes: set[Hashable]
    lower_bound: float
    method: str
    seconds: float
    history: tuple[Improvement, ...]
    cost: float
    # It is no field, so that comparing results and making tables of them leave it out.
    _question: InitVar[Question | None] = None

    def __post_init__(self, _question: Question | None) -> None:
        object.__setattr__(self, "_question", _question)

    def __len__(self) -> int:
        return len(self.nodes)

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self.nodes)

    def __contains__(self, node: object) -> bool:
        return node in self.nodes

    def __getstate__(self) -> dict[str, Any]:
        question = vars(self)["_question"]
        return vars(self) | {"_question": question and question.stored()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        question = state.get("_question")  # formats 1 to 3 have none, and format 1 has no cost
        vars(self).update({"cost": len(state["nodes"]), **state})
        vars(self).update(_question=question and Question(**question))

    # Unlike a pickle, a copy keeps a weight that is a function.
    def __copy__(self) -> "Result":
        return Result(**vars(self))

    def __deepcopy__(self, memo: dict[int, Any]) -> "Result":
        return Result(**copy.deepcopy(vars(self), memo))

    @property
    def optimal(self) -> bool:
        return self.cost == self.lower_bound

    def __repr__(self) -> str:
        standing = "proved optimal" if self.optimal else f"lower bound {self.lower_bound:.10g}"
        cost = "" if self.cost == len(self.nodes) else f"cost {self.cost:.10g}, "
        return (
            f"Result(size {len(self.nodes)}, {cost}{standing}, "
            f"found by {self.method}, {self.seconds:.3g} s)"
        )
