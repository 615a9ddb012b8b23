"""HiGHS in a process of its own.

HiGHS can go seconds without looking at the clock or at an interrupt, keeps threads that do not
survive a fork, and clashes with the copy inside OR-Tools. A process can simply be ended.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from netalliance._kernels import Floats

POLL_SECONDS = 0.02


class Answer(NamedTuple):
    status: str  # the name of a HighsModelStatus
    bound: float  # of an integer program
    x: Floats | None
    duals: Floats | None  # of a linear program's rows


class Highs:
    """A worker process, started at the first model. Use it as a context manager."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._talker: threading.Thread | None = None
        self._cleanup = contextlib.ExitStack()

    def __enter__(self) -> "Highs":
        return self

    def __exit__(self, *details: object) -> None:
        self._end()

    def solve(
        self, model: dict[str, Any], on_bound: Callable[[float], None], stop: Callable[[], bool]
    ) -> Answer | None:
        """Solve a model, passing on its rising bounds. None as soon as ``stop()`` is true."""
        process = self._process or self._start()
        messages: queue.SimpleQueue[tuple[Any, ...]] = queue.SimpleQueue()
        self._talker = threading.Thread(target=_talk, args=(process, model, messages), daemon=True)
        self._talker.start()
        while not stop():
            try:
                kind, *content = messages.get(timeout=POLL_SECONDS)
            except queue.Empty:
                continue
            if kind == "done":
                return Answer(*content)
            if kind == "lost":
                raise self._failure(process)
            on_bound(*content)
        self._end()
        return None

    def _start(self) -> subprocess.Popen[bytes]:
        path = os.pathsep.join(map(str, sys.path))
        self._log = self._cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        self._process = subprocess.Popen(
            [sys.executable, str(Path(__file__).with_name("highs_worker.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env={**os.environ, "PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},
            # Ctrl-C is for the caller, who then ends the worker.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        return self._process

    def _failure(self, process: subprocess.Popen[bytes]) -> Exception:
        process.kill()
        process.wait()
        self._log.seek(0)
        lines = self._log.read().decode(errors="replace").strip().splitlines()
        cause = lines[-1] if lines else f"exit status {process.returncode}"
        kind = MemoryError if "MemoryError" in cause or "bad_alloc" in cause else ChildProcessError
        return kind(f"the process that runs HiGHS ended: {cause}")

    def _end(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.kill()
            process.wait()
            if self._talker is not None and self._talker.is_alive():
                self._talker.join()
            for pipe in filter(None, (process.stdin, process.stdout)):
                with contextlib.suppress(OSError):
                    pipe.close()
        self._cleanup.close()


def _talk(
    process: Any, model: dict[str, Any], messages: queue.SimpleQueue[tuple[Any, ...]]
) -> None:
    try:
        pickle.dump(model, process.stdin)
        process.stdin.flush()
        while (message := pickle.load(process.stdout))[0] != "done":
            messages.put(message)
        messages.put(message)
    except (OSError, EOFError, pickle.UnpicklingError):
        messages.put(("lost",))
