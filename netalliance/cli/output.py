"""What the command prints and returns. Answers go to standard output, and the rest to error."""

import json
import re
import shlex
import sys
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from netalliance.cli import quoting
from netalliance.cli.quoting import word
from netalliance.io.errors import Advice
from netalliance.model.labels import printable
from netalliance.model.prepared import PreparedGraph
from netalliance.model.result import Result

YES = 0
NO = 1  # not an alliance, or none exists
BAD_INPUT = 2
# What a shell reports for a command ended by SIGINT or SIGPIPE.
INTERRUPTED = 130
BROKEN_PIPE = 141


def note(message: str) -> None:
    print(printable(message), file=sys.stderr)


def on_terminal() -> bool:
    return sys.stderr.isatty()


def as_json(**fields: Any) -> None:
    print(json.dumps(fields))


def answer(result: Result | None) -> dict[str, Any]:
    """The keys of JSON for a search's result. All are None if there is no alliance."""
    if result is None:
        return dict.fromkeys(("nodes", "size", "cost", "lower_bound", "optimal"))
    return {
        "nodes": in_order(result.nodes), "size": len(result.nodes), "cost": result.cost,
        "lower_bound": result.lower_bound, "optimal": result.optimal,
    }  # fmt: skip


def in_order(nodes: Iterable[Any]) -> list[Hashable]:
    """Numbers by value, then names."""
    return sorted(nodes, key=lambda node: (isinstance(node, str), node))


def words(G: PreparedGraph, nodes: Iterable[Hashable]) -> str:
    """A line or a cell of vertices, which reads back as a list of just these."""
    ordered = in_order(nodes)
    typed = list(map(word, ordered))
    if len(typed) > 1 and typed[0].startswith(quoting.FORMULA_SIGNS):  # a negative number
        typed[0] = quoting.quoted(typed[0])
    if typed and typed != [str(ordered[0])] and " ".join(typed) in G:  # the line is another name
        typed[0] = quoting.escaped(str(ordered[0]))
    return " ".join(typed)


def amount(value: float) -> str:
    """A weight or a cost."""
    return f"{value:,}" if isinstance(value, int) else f"{value:,.10g}"


def table(rows: Sequence[dict[str, Any]]) -> None:
    """Rows of JSON in aligned columns under their keys. The first is a vertex, and None a dash."""
    if not rows:
        return
    columns = []
    for place, key in enumerate(rows[0]):
        values = [row[key] for row in rows]
        cells = [key, *map(_cell if place else word, values)]
        align = str.ljust if not place or isinstance(values[0], str) else str.rjust
        width = max(map(len, cells))
        columns.append([align(cell, width) for cell in cells])
    for line in zip(*columns, strict=True):
        print("  ".join(line).rstrip())


def _cell(value: str | float | None) -> str:
    return value if isinstance(value, str) else "-" if value is None else amount(value)


def as_flags(advice: Advice) -> str:
    """Options of the library as they would be typed in a shell."""
    flags = []
    for name, given in advice.items():
        flag = name.replace("_", "-")
        for value in given if isinstance(given, list) else [given]:
            if isinstance(value, bool) or value is ...:
                flags.append(f"--{flag}" if value else f"--no-{flag}")
            else:
                typed = r"'\t'" if value == "\t" else shlex.quote(str(value))
                flags.append(f"--{flag}{'=' if re.match('-.', typed) else ' '}{typed}")
    return " ".join(flags)
