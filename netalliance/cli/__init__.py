"""The ``netalliance`` command: run it, and turn every failure into a line and a status."""

import errno
import io
import os
import re
import sys
import warnings
from collections.abc import Sequence

import networkx as nx

from netalliance.cli import output
from netalliance.cli.parser import make_parser
from netalliance.io import GraphFileError

# The keywords that begin the library's messages, to be shown as flags. Each is matched with the
# words after it, since a message may also begin with a file's name.
_KEYWORD = re.compile(
    r"^(fraction|reach|need|radius|k|rounds|time_limit|n_jobs|delimiter|encoding|comment|source"
    r"|target)(?= must )"
    r"|^(weight|cost|distance)(?=: no (edge|node) has |: the attribute | has no entry )"
    r"|^\w+(?= is for tables, )"
    r"|^source(?= and target )|(?<=^source and )target"
)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command on ``argv``, by default the process's own, and return its exit status.

    Examples
    --------
    >>> main(["check", "karate", "5", "6", "16"])
    Alliance of 3: no member is short.
    0
    """
    for stream in ("stdin", "stdout", "stderr"):
        if getattr(sys, stream) is None:  # closed by the caller, as a scheduler may do
            setattr(sys, stream, open(os.devnull, "r+", encoding="utf-8"))  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack a name's letters
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: output.note(f"warning: {message}")
            args = make_parser().parse_args(argv)
            status: int = args.run(args)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        output.note("Interrupted.")
        return output.INTERRUPTED
    except nx.NetworkXUnfeasible as error:
        output.note(f"netalliance: {error}")
        return output.NO
    except (nx.NetworkXException, ValueError, OSError, ImportError, MemoryError) as error:
        if _is_broken_pipe(error):
            # The reader has gone, as `head` does. Python would try to flush again on the way out.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return output.BROKEN_PIPE
        output.note(f"netalliance: error: {_cause(error)}")
        return output.BAD_INPUT


def _is_broken_pipe(error: Exception) -> bool:
    """Windows calls it an invalid argument, as it does a bad file name, but names no file."""
    if sys.platform == "win32" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        return error.filename is None
    return isinstance(error, BrokenPipeError)


def _cause(error: Exception) -> str:
    if isinstance(error, GraphFileError):
        return error._message(output.as_flags)
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    return _KEYWORD.sub(_as_flag, str(error))


def _as_flag(keyword: re.Match[str]) -> str:
    return "--jobs" if keyword[0] == "n_jobs" else "--" + keyword[0].replace("_", "-")
