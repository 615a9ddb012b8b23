"""The one progress bar."""

import sys
import threading
from typing import Any, ClassVar
from weakref import WeakSet

from tqdm import tqdm
from tqdm.std import TqdmDefaultWriteLock  # type: ignore[attr-defined]


class _Bar(tqdm):
    monitor_interval = 0  # tqdm's monitor thread would outlive the call


class _Hidden(_Bar):
    """tqdm lists even a disabled bar among the open ones, so these have a list of their own."""

    _instances: ClassVar[Any] = WeakSet()
    _lock = threading.RLock()


def bar(shown: bool, description: str, total: float | None = None, **style: Any) -> tqdm:
    """A bar on standard error, to use as a context manager. It does nothing unless ``shown``."""
    if not shown or sys.stderr is None:  # as under pythonw
        return _Hidden(total=total, disable=True)
    # The caller's bars share a list with ours, so we take the lock that they take. Making tqdm's
    # own would fix multiprocessing's start method for good, so until it exists we take the half of
    # it that is for threads.
    _Bar.set_lock(getattr(tqdm, "_lock", TqdmDefaultWriteLock.th_lock))
    return _Bar(desc=description, total=total, leave=False, **style)
