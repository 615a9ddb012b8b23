"""The line of a title that says whether a result is proved best."""

from typing import Any

import numpy as np

from netalliance.model.problem import Problem
from netalliance.model.question import NOT_KEPT, Question
from netalliance.model.recall import question_of
from netalliance.plot.roles import FAULTS, Cast


def verdict(problem: Problem, cast: Cast, nodes: Any) -> list[str]:
    """One line, or none unless ``nodes`` is a result that is drawn under its own question."""
    asked = question_of(nodes)
    if asked is None or np.isin(cast.roles, FAULTS).any() or not alike(asked, problem.question()):
        return []
    if problem.costs and problem.costs.total(cast.members) != nodes.cost:
        return []
    return [standing(asked, nodes, asked.has_costs and not problem.costs)]


def standing(asked: Question, nodes: Any, with_cost: bool) -> str:
    """The line for a result that is known to be drawn under its own question."""
    cost = f"cost {nodes.cost:,.10g}, " * with_cost
    best = "cheapest" if asked.has_costs else "smallest"
    if seeds := len(asked.setting.get("containing", ())):
        best += " around its seed" + "s" * (seeds > 1)
    best += " in one piece" * bool(asked.setting.get("connected"))
    best += ", of those allowed" * asked.is_restricted
    if nodes.optimal:
        return f"{cost}proved {best}"
    return f"{cost}may not be the {best}: lower bound {nodes.lower_bound:,.10g}"


def alike(asked: Question, drawn: Question) -> bool:
    """Whether a bound for the one holds for the other, costs and constraints apart."""
    weights = asked.setting["weight"], drawn.setting["weight"]
    return (
        (asked.name, asked.rule, asked.graph_size) == (drawn.name, drawn.rule, drawn.graph_size)
        and asked.setting["direction"] == drawn.setting["direction"]
        and (weights[0] == weights[1] or (NOT_KEPT in weights and None not in weights))
    )
