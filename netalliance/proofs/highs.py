"""HiGHS in a process of its own.

HiGHS can go seconds without looking at the clock or at an interrupt, keeps threads that do not
survive a fork, and clashes with the copy inside OR-Tools. A process can simply be ended.

Models and answers travel by two pipes made for them, since whatever Python loads as it starts may
use the standard streams.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from netalliance._kernels import Floats

WORKER = Path(__file__).with_name("highs_worker.py")
POLL_SECONDS = 0.02
# A worker gives a sign of life every second. This leaves it time to start from a slow disk.
STALL_SECONDS = 30.0
LAST_STREAM = 2  # the descriptor of standard error

Message = tuple[Any, ...]


class Reply(NamedTuple):
    status: str  # the name of a HighsModelStatus
    bound: float  # of an integer program
    x: Floats | None
    duals: Floats | None  # of a linear program's rows


class Highs:
    """A worker process, started at the first model. Use it as a context manager."""

    def __init__(self) -> None:
        self.failed = False
        self._process: subprocess.Popen[bytes] | None = None
        self._cleanup = contextlib.ExitStack()

    def __enter__(self) -> "Highs":
        return self

    def __exit__(self, *details: object) -> None:
        self._end()

    def solve(
        self,
        model: dict[str, Any],
        on_bound: Callable[[float], None],
        stop: Callable[[], bool],
        on_solution: Callable[[Floats], None] = lambda x: None,
    ) -> Reply | None:
        """Solve a model, passing on its bounds and solutions. None as soon as ``stop()`` is true.

        If the worker cannot start, ends or falls silent, this warns once, and from then on is None.
        """
        try:
            return None if self.failed else self._solve(model, on_bound, stop, on_solution)
        except OSError as error:
            self.failed = True
            self._end()
            warnings.warn(f"going on without HiGHS: {error}", RuntimeWarning, stacklevel=1)
            return None

    def _solve(
        self,
        model: dict[str, Any],
        on_bound: Callable[[float], None],
        stop: Callable[[], bool],
        on_solution: Callable[[Floats], None],
    ) -> Reply | None:
        process = self._process or self._start()
        self._models.put(model)
        silence = 0.0  # counted in polls, so that a machine's sleep is no stall
        while not stop():
            try:
                kind, *content = self._messages.get(timeout=POLL_SECONDS)
            except queue.Empty:
                silence += POLL_SECONDS
                if process.poll() is not None:
                    raise self._failure(process) from None
                if silence > STALL_SECONDS:
                    raise ChildProcessError("the process that runs HiGHS has stalled") from None
                continue
            silence = 0.0
            if kind == "done":
                return Reply(*content)
            if kind == "bound":
                on_bound(*content)
            if kind == "solution":
                on_solution(*content)
        self._end()
        return None

    def _start(self) -> subprocess.Popen[bytes]:
        command = [_interpreter(), str(WORKER)]
        path = os.pathsep.join(map(str, sys.path))
        self._log = self._cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        self._models: queue.SimpleQueue[dict[str, Any] | None] = queue.SimpleQueue()
        self._messages: queue.SimpleQueue[Message] = queue.SimpleQueue()
        with contextlib.ExitStack() as theirs:
            reading, ours = map(_off_the_streams, os.pipe())
            self._serve(_send, ours, self._models)
            # Writing to a pipe with no reader raises SIGPIPE, which the caller may have made fatal.
            # So we keep this end open too, and at last read whatever the worker has left unread.
            self._cleanup.callback(self._serve, _discard, reading)
            self._cleanup.callback(self._models.put, None)
            ours, writing = map(_off_the_streams, os.pipe())
            self._serve(_receive, ours, self._messages)
            theirs.callback(os.close, writing)
            names, options = _inherit_pipes([reading, writing])
            self._process = subprocess.Popen(
                [*command, *map(str, names)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=self._log,
                env={**os.environ, "PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},
                **options,
            )
        return self._process

    def _serve(self, job: Callable[..., None], end: int, *channel: object) -> None:
        """Give our end of a pipe to a thread, which closes it. Only threads can wait on a pipe
        on every platform. It is a daemon, since another process may inherit the pipe and hold it.
        """
        thread = threading.Thread(target=job, args=(end, *channel), daemon=True)
        thread.start()
        self._cleanup.callback(thread.join, 5 * POLL_SECONDS)

    def _failure(self, process: subprocess.Popen[bytes]) -> OSError:
        self._log.seek(0)
        lines = self._log.read().decode(errors="replace").strip().splitlines()
        cause = lines[-1] if lines else f"exit status {process.returncode}"
        return ChildProcessError(f"the process that runs HiGHS ended: {cause}")

    def _end(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.kill()
            process.wait()
        self._cleanup.close()


def _interpreter() -> str:
    """The Python that runs us. An application that freezes or embeds it would start itself."""
    name = Path(sys.executable or "").name.lower()
    if getattr(sys, "frozen", False) or not ("python" in name or "pypy" in name):
        raise ChildProcessError("there is no Python interpreter to run it in")
    return sys.executable


def _off_the_streams(end: int) -> int:
    """Give a pipe's end a descriptor above those of the standard streams.

    It gets one of theirs if the caller has closed that stream, and the worker's would replace it.
    """
    with contextlib.ExitStack() as low:
        while end <= LAST_STREAM:
            low.callback(os.close, end)
            end = os.dup(end)
    return end


def _inherit_pipes(ends: list[int]) -> tuple[list[int], dict[str, Any]]:
    """What a child calls these pipe ends, and the options of ``Popen`` that pass them on.

    The options also keep Ctrl-C for the caller, who then ends the worker.
    """
    if sys.platform == "win32":
        import msvcrt

        handles = [msvcrt.get_osfhandle(end) for end in ends]
        for handle in handles:
            os.set_handle_inheritable(handle, True)
        return handles, {
            "startupinfo": subprocess.STARTUPINFO(lpAttributeList={"handle_list": handles}),
            "creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW,
        }
    return ends, {"pass_fds": ends, "start_new_session": True}


def _send(end: int, models: queue.SimpleQueue[dict[str, Any] | None]) -> None:
    with contextlib.suppress(OSError), open(end, "wb") as pipe:
        while (model := models.get()) is not None:
            pickle.dump(model, pipe)
            pipe.flush()


def _discard(end: int) -> None:
    with contextlib.suppress(OSError), open(end, "rb") as pipe:
        while pipe.read1():
            pass


def _receive(end: int, messages: queue.SimpleQueue[Message]) -> None:
    with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError), open(end, "rb") as pipe:
        while True:
            messages.put(pickle.load(pipe))
