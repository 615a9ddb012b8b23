"""The methods: policy in Python over the kernels. Each is ``run(search, **options)``."""

import inspect
from collections.abc import Callable
from typing import Any

from netalliance.methods import anneal, auto, clamp, exact, local
from netalliance.model import arguments

_RUNS: dict[str, Callable[..., None]] = {
    "auto": auto.run,
    "clamp": clamp.run,
    "anneal": anneal.run,
    "local": local.run,
    "exact": exact.run,
}
METHODS = tuple(_RUNS)


def find_method(method: Any, options: dict[str, Any]) -> Callable[..., None]:
    """The function that runs a method, once the names of its options are checked."""
    try:
        run = _RUNS[arguments.choice("method", method, METHODS)]
    except ValueError as error:
        raise ValueError(f"{error}. Seed vertices go in containing=") from None
    for name in options:
        known = list(inspect.signature(run).parameters)[1:]
        if name not in known:
            offered = f"its options are {', '.join(known)}" if known else "it has none"
            raise TypeError(f"method {method!r} has no option {name!r}; {offered}")
    return run
