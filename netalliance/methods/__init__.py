"""The methods: policy in Python over the kernels. Each is ``run(search, **options)``."""

import importlib
import inspect
from collections.abc import Callable
from typing import Any

from netalliance import arguments

METHODS = ("auto", "clamp", "anneal", "local", "exact")


def find_method(method: Any, options: dict[str, Any]) -> Callable[..., None]:
    """The function that runs a method, once the names of its options are checked."""
    if not isinstance(method, str) and method is not None:
        raise ValueError(
            f"method must be one of {', '.join(map(repr, METHODS))}, not {method!r}. "
            "To search around given vertices, pass them as containing="
        )
    run = importlib.import_module(f"{__name__}.{arguments.choice('method', method, METHODS)}").run
    for name in options:
        known = list(inspect.signature(run).parameters)[1:]
        if name not in known:
            offered = f"its options are {', '.join(known)}" if known else "it has none"
            raise TypeError(f"method {method!r} has no option {name!r}; {offered}")
    return run
