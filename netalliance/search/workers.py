"""The threads of one search."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import TypeVar

T = TypeVar("T")

# A thread that waits for workers wakes this often, because Ctrl-C does not end a wait everywhere.
WAKE_SECONDS = 0.05
# More workers than this, unless there are cores for them, would only take time and memory.
MOST_WORKERS = max(64, os.cpu_count() or 1)


class Workers:
    """At most ``count`` busy threads, even when a task has tasks of its own.

    They are plain threads, because an executor of ``concurrent.futures`` refuses work once the
    main thread has ended, while Python still waits for the thread that called us.
    """

    def __init__(self, count: int, cancel: Callable[[], None]) -> None:
        self._count = count
        self._cancel = cancel  # makes the running tasks return soon
        self._seats = threading.Semaphore(count)  # a thread holds one while it is busy
        self._seated: set[int] = set()

    def map(self, function: Callable[..., T], tasks: Sequence[tuple[object, ...]]) -> list[T]:
        """``function(*task)`` for each task, in order. An error or Ctrl-C stops them all."""
        waiting = deque(enumerate(tasks))
        results: dict[int, T] = {}
        endings: SimpleQueue[BaseException | None] = SimpleQueue()  # one from each thread

        def serve() -> None:
            try:
                for index, task in _drained(waiting):
                    with self._seat():
                        results[index] = function(*task)
            except BaseException as error:
                endings.put(error)
            else:
                endings.put(None)

        threads = [threading.Thread(target=serve) for _ in range(min(self._count, len(tasks)))]
        with self._seat_lent():
            try:
                for thread in threads:
                    thread.start()
                for _ in threads:
                    if (error := _awaited(endings)) is not None:
                        raise error
            except BaseException:
                waiting.clear()
                self._cancel()
                raise
            finally:
                for thread in filter(threading.Thread.is_alive, threads):
                    thread.join()
        return [results[index] for index in range(len(tasks))]

    @contextmanager
    def _seat(self) -> Iterator[None]:
        with self._seats:
            self._seated.add(threading.get_ident())
            try:
                yield
            finally:
                self._seated.remove(threading.get_ident())

    @contextmanager
    def _seat_lent(self) -> Iterator[None]:
        """Give up this thread's seat, if it has one, while it waits for others."""
        if seated := threading.get_ident() in self._seated:
            self._seats.release()
        try:
            yield
        finally:
            if seated:
                self._seats.acquire()


def _drained(items: deque[T]) -> Iterator[T]:
    """Take items until none is left, while other threads do the same."""
    with suppress(IndexError):
        while True:
            yield items.popleft()


def _awaited(queue: SimpleQueue[T]) -> T:
    while True:
        with suppress(Empty):
            return queue.get(timeout=WAKE_SECONDS)
