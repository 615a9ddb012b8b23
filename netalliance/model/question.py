"""What a search was asked, as plain data that a result can keep and pickle."""

from collections.abc import Mapping
from typing import Any, NamedTuple

# Stands for a weight that cannot be named again: a function after pickling, or merged repeats.
NOT_KEPT = ...

Keywords = Mapping[str, Any]


class Question(NamedTuple):
    """``rule`` and ``setting`` are keywords, as checks and pictures take them.

    It holds no graph and, of the arguments that can be as large as one, only a rule by node.
    """

    name: str  # of the sort of question, such as "alliance"
    rule: Keywords  # dropped as a whole by a call that brings a rule of its own
    setting: Keywords  # such as weight and direction, which a call replaces one by one
    graph_size: tuple[int, int]  # vertices and slots, by which most other graphs are told apart
    # What else the bound depends on.
    has_costs: bool = False
    is_restricted: bool = False  # by excluding or within

    def around(self, node: Any) -> "Question":
        """The same, of the sets that contain this node."""
        return self._replace(setting={**self.setting, "containing": [node]})

    def stored(self) -> dict[str, Any]:
        """For a pickle, which names no private class. ``Question(**stored)`` reads it."""
        setting = {name: storable(value) for name, value in self.setting.items()}
        return self._asdict() | {"setting": setting}


def storable(argument: Any) -> Any:
    """A function is left out of a pickle. It may hold the graph, or be missing at loading."""
    return NOT_KEPT if callable(argument) else argument
