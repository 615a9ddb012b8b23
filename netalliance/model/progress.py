"""The one progress bar."""

import sys
import threading
from typing import Any

from tqdm import tqdm


class _Bar(tqdm):
    monitor_interval = 0  # tqdm's monitor thread would outlive the call
    # tqdm's own lock comes from multiprocessing, and making one fixes the start method for good.
    _lock = threading.RLock()


def bar(shown: bool, description: str, total: float | None = None, **style: Any) -> tqdm:
    """A bar on standard error, to use as a context manager. It does nothing unless ``shown``."""
    hidden = not shown or sys.stderr is None  # as under pythonw
    return _Bar(desc=description, total=total, disable=hidden, leave=False, **style)
