"""``--plot``: checked before the work, and written after the answer is printed."""

import io
import sys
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
    require_matplotlib()


def save(args: Namespace, inches: tuple[float, float], draw: Callable[[Any], object]) -> None:
    if args.plot is None:
        return
    from matplotlib.figure import Figure  # not pyplot, which looks for a display

    sys.stdout.flush()  # the answer need not wait for its picture
    figure = Figure(inches, DOTS_PER_INCH, layout="constrained")
    draw(figure.subplots())
    picture, path = io.BytesIO(), Path(args.plot)
    figure.savefig(picture, format=path.suffix[1:].lower())  # a failure leaves an old file whole
    path.write_bytes(picture.getvalue())
    output.note(f"Wrote {args.plot}.")
