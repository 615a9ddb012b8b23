"""How checks and pictures use the question of a result."""

from collections.abc import Callable, Container
from functools import wraps
from typing import Any, TypeVar, cast

import networkx as nx

from netalliance.model.prepared import PreparedGraph
from netalliance.model.question import NOT_KEPT, Keywords, Question
from netalliance.model.result import Result

Check = TypeVar("Check", bound=Callable[..., Any])
_RULES = {"k", "fraction", "need"}


def question_of(nodes: Any) -> Question | None:
    """None for a plain collection, and for a result that was stored without its question."""
    return vars(nodes)["_question"] if isinstance(nodes, Result) else None


def recalls(*names: str) -> Callable[[Check], Check]:
    """Fill in the keywords that a call of ``check(G, nodes, ...)`` leaves out, from a result.

    The question's setting always counts. Its rule counts if it has one of these names, and the call
    brings no rule of its own.
    """

    def decorate(check: Check) -> Check:
        keywords = frozenset(check.__kwdefaults__ or ())

        @wraps(check)
        def recalling(G: Any, nodes: Any, *more: Any, **given: Any) -> Any:
            if (question := question_of(nodes)) is not None:
                rule = question.rule if question.name in names else {}
                given = _completed(G, given, keywords, rule, question.setting)
            return check(G, nodes, *more, **given)

        return cast(Check, recalling)

    return decorate


def _completed(
    G: Any, given: dict[str, Any], keywords: Container[str], rule: Keywords, setting: Keywords
) -> dict[str, Any]:
    if given:
        # A wrapper may pass on all three ways to give a rule, with None for those not in use.
        given = {name: v for name, v in given.items() if v is not None or name not in _RULES}
        if given.keys() & _RULES or given.get("kind", rule.get("kind")) != rule.get("kind"):
            rule = {}
    recalled = {
        name: value
        for name, value in {**setting, **rule}.items()
        if value is not None and name in keywords and name not in given
    }
    if isinstance(G, PreparedGraph):  # which brings its own weight and direction
        for name, has in (("weight", G._weighted), ("direction", G._direction)):
            if recalled.pop(name, None) is not None and not has:
                raise ValueError(
                    f"this result was found with a {name}, and the graph was prepared without; "
                    "pass it to prepare(), or pass result.nodes to judge the set without it"
                )
    elif recalled.get("weight") is NOT_KEPT:
        raise ValueError(
            "this result cannot name the weights that it was found with, as when a function has "
            "been pickled; pass weight again, or the prepared graph, or weight=None to count edges"
        )
    elif isinstance(recalled.get("weight"), str) and not isinstance(G, nx.Graph):
        recalled["weight"] = "weight"  # a matrix's entries
    return given | recalled
