"""``--plot``: checked before the work, and written after the answer is printed."""

import io
import os
import shutil
import sys
import uuid
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

from netalliance.cli import output
from netalliance.cli.inputs import is_file
from netalliance.plot.canvas import require_matplotlib

SUFFIXES = (".png", ".svg", ".pdf")
DOTS_PER_INCH = 130


def check(args: Namespace) -> None:
    """Refuse a picture that could not be written, while no search would be lost by it."""
    if args.plot is None:
        return
    path = Path(args.plot)
    if path.suffix.lower() not in SUFFIXES:
        raise ValueError(f"--plot must end in one of {', '.join(SUFFIXES)}, not {args.plot!r}")
    if path.is_dir() or not path.parent.is_dir():
        raise ValueError(f"--plot must name a file in a folder that exists, not {args.plot!r}")
    if path.exists() and is_file(args.file) and path.samefile(args.file):
        raise ValueError(f"--plot would overwrite the network in {args.file!r}")
    # A file is replaced by way of its folder, and a pipe or a device is written as it is.
    needed = [path] if path.exists() else []
    if path.is_file() or not path.exists():
        needed.append(Path(os.path.realpath(path)).parent)
    if barred := [place for place in needed if not os.access(place, os.W_OK)]:
        raise ValueError(f"--plot cannot write {args.plot!r}: {barred[0]} is not writable")
    require_matplotlib()


def save(args: Namespace, inches: tuple[float, float], draw: Callable[[Any], object]) -> None:
    if args.plot is None:
        return
    from matplotlib.figure import Figure  # not pyplot, which looks for a display

    sys.stdout.flush()  # the answer need not wait for its picture
    figure = Figure(inches, DOTS_PER_INCH, layout="constrained")
    draw(figure.subplots())
    picture, path = io.BytesIO(), Path(args.plot)
    figure.savefig(picture, format=path.suffix[1:].lower())
    try:
        _replace(Path(os.path.realpath(path)), picture.getvalue())
    except OSError as error:  # which would name the temporary file, or none
        raise OSError(error.errno, error.strerror, args.plot) from None
    output.note(f"Wrote {args.plot}.")


def _replace(path: Path, content: bytes) -> None:
    """Write beside the file and then rename, so that a failure leaves an old one whole."""
    if path.exists() and not path.is_file():  # a pipe or a device
        path.write_bytes(content)
        return
    temporary = path.with_name(f".netalliance-{uuid.uuid4().hex}")
    try:
        with open(temporary, "xb") as file:
            if path.exists():
                shutil.copymode(path, temporary)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())  # a full disk may show only now
        os.replace(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)
