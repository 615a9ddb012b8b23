"""Stop the searches of a batch that run where joblib cannot: in threads, or on a Dask cluster.

A batch is known by a name, since its tasks may be pickled to reach the process that runs them.
"""

import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

from netalliance._kernels.core.budget import Budget

# How long ``stop`` waits for the searches to end. A first answer may take longer to finish.
WAIT_SECONDS = 0.3

# No lock guards these, as a fork could copy it while held. Each step on them is atomic.
_running: dict[Budget, str] = {}
_stopped: deque[str] = deque(maxlen=1000)  # a task may be on its way while its batch is stopped


@contextmanager
def stoppable(batch: str, budget: Budget) -> Iterator[None]:
    """Within the block, stopping the batch ends this budget."""
    try:
        _running[budget] = batch
        if is_stopped(batch):
            budget.cancel()
        yield
    finally:
        _running.pop(budget, None)


def is_stopped(batch: str) -> bool:
    return batch in _stopped.copy()


def stop(batch: str) -> None:
    """End the batch's searches in this process."""
    _stopped.append(batch)
    for budget, name in _running.copy().items():
        if name == batch:
            budget.cancel()
    deadline = time.monotonic() + WAIT_SECONDS
    while batch in _running.copy().values() and time.monotonic() < deadline:
        time.sleep(0.002)
