"""The command's flags."""

import argparse
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NoReturn

from netalliance import __version__
from netalliance.cli.check import check
from netalliance.cli.covers import cover, dominate
from netalliance.cli.find import find
from netalliance.cli.inputs import NETWORKS
from netalliance.cli.linear import cascade, largest
from netalliance.cli.targets import target
from netalliance.cli.theory import theory
from netalliance.io import FORMATS
from netalliance.io.fields import is_whole
from netalliance.methods import METHODS
from netalliance.model.kinds import KINDS
from netalliance.model.repeats import REPEATS

_FILE = (
    f"a network file, - for standard input, or one that ships in networkx: {', '.join(NETWORKS)}"
)
_LISTS = "In place of a vertex V, @PATH stands for all those listed in a file, one to a line."
_TABLES = {
    "--support": "also print the support that each has inside, beside its need",
    "--essential": "also search without each member, and print who cannot be replaced",
}
_REPEATED: dict[str, Any] = {"metavar": "V", "action": "append", "default": []}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(allow_abbrev=False, **settings)  # or a new flag would break old scripts

    def error(self, message: str) -> NoReturn:
        if message.endswith("required: FILE"):
            message += ", before any flag such as --weight that could take it for a value"
        raise ValueError(f"{message} (see {self.prog} --help)")


class _Repeats(argparse.Action):
    """Stores the flag's value, and asks for weights as a bare --weight does."""

    def __call__(self, parser: Any, args: Any, value: Any, flag: str | None = None) -> None:
        args.repeats, args.weight = value, True if args.weight is None else args.weight


def make_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="netalliance",
        description="Find small strong defensive alliances: groups in which every member has at "
        "least half of its neighbours inside.",
        epilog="Try: netalliance find les-miserables --containing Javert",
    )
    parser.add_argument("--version", action="version", version=f"netalliance {__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(run: Callable[..., int], purpose: str) -> argparse.ArgumentParser:
        sub = subparsers.add_parser(
            run.__name__, help=purpose, description=purpose.capitalize() + "."
        )
        sub.set_defaults(run=run)
        if run is not theory:
            sub.epilog = _LISTS
            sub.add_argument("file", metavar="FILE", help=_FILE)
        return sub

    sub = command(find, "find a small alliance")
    _add_containing(sub)
    _add_allowed(sub)
    _add_connected(sub)
    sub.add_argument(
        "--each", action="store_true", help="one for each vertex, or for each --containing one"
    )
    _add_search(sub, METHODS, "; with --each or --essential, for each vertex")
    _add_seed(sub)
    _add_kind(sub)
    _add_rule(sub)
    _add_amounts(sub, costs=True)
    _add_output(sub, "--support", "--essential")

    sub = command(check, "say whether some vertices are an alliance, and who is short")
    sub.add_argument("members", metavar="V", nargs="+", help="the members")
    _add_kind(sub)
    _add_rule(sub)
    _add_amounts(sub, costs=True)
    _add_output(sub, "--support")

    sub = command(largest, "find the largest defensive alliance among some vertices")
    _add_allowed(sub)
    _add_rule(sub)
    _add_amounts(sub, costs=False)
    _add_output(sub, "--support")

    sub = command(cascade, "say who joins some vertices, if everyone does whose need is met")
    sub.add_argument("start", metavar="V", nargs="+", help="those of round 0")
    sub.add_argument(
        "--rounds", type=int, metavar="N", help="the last round (default: until nobody joins)"
    )
    _add_rule(sub)
    _add_amounts(sub, costs=False)
    _add_output(sub)

    sub = command(target, "find a small target set: one whose cascade reaches everyone")
    sub.add_argument(
        "--reach", type=fraction, default=1, metavar="P", help="only this share must join"
    )
    _add_containing(sub)
    _add_allowed(sub)
    _add_search(sub, ("auto", "exact"))
    _add_seed(sub)
    _add_rule(sub)
    _add_amounts(sub, costs=True)
    _add_output(sub)

    for run, purpose in (
        (dominate, "find a small dominating set: one that has every other vertex within reach"),
        (cover, "find a small vertex cover: a set that holds an end of every edge"),
    ):
        sub = command(run, purpose)
        _add_containing(sub)
        _add_allowed(sub)
        _add_cost(sub.add_argument)
        if run is dominate:
            _add_connected(sub)
            _add_reach(sub)
        _add_search(sub, ("auto", "exact"))
        _add_seed(sub)
        _add_output(sub)

    sub = command(theory, "predict the smallest alliance of a large random graph")
    sub.add_argument(
        "file", metavar="DEGREE|FILE", help=f"a regular graph's degree, or for its degrees {_FILE}"
    )
    _add_seed(sub)
    _add_rule(sub)
    _add_output(sub)

    for sub in subparsers.choices.values():
        _add_reading(sub)
    return parser


def _add_allowed(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--excluding", **_REPEATED, help="a vertex that must not be a member; may be repeated")
    add("--within", **_REPEATED, help="one of the only vertices that may be; may be repeated")


def _add_containing(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--containing", **_REPEATED, help="a vertex that must be a member; may be repeated"
    )


def _add_connected(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--connected", action="store_true", help="the members must be in one piece")


def _add_search(parser: argparse.ArgumentParser, methods: tuple[str, ...], each: str = "") -> None:
    add = parser.add_argument
    add("--method", choices=methods, default="auto", help="how to search (default: auto)")
    add("--time-limit", type=float, metavar="SECONDS", help=f"how long to search{each}")
    add("--jobs", type=int, metavar="N", help="cores to use; -1 is all (default: 1)")


def _add_reach(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("who must be covered, and by whom").add_argument
    add("--targets", **_REPEATED, help="a vertex to cover (default: all); may be repeated")
    add("--need", type=int, default=1, metavar="N", help="by so many members (default: 1)")
    add("--total", action="store_true", help="members must be covered too, by other members")
    add("--radius", type=number, default=1, metavar="R", help="how far one covers (default: 1)")
    add(
        "--distance",
        nargs="?",
        const=True,
        type=column,
        metavar="COLUMN",
        help="measure the radius by this column or attribute; alone, by the file's own weights",
    )
    add(
        "--direction",
        choices=("in", "out"),
        help="a vertex is covered by the arcs that come in to it, or by those that go out",
    )


def _add_cost(add: Callable[..., object]) -> None:
    add(
        "--cost",
        metavar="NAME|FILE",
        help="seek the least cost: a node attribute, or a table of vertices and their costs",
    )


def _add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seed", type=int, default=0, metavar="N", help="random state (default: 0)"
    )


def _add_kind(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the kind of alliance").add_argument
    add(
        "--kind",
        choices=KINDS,
        default="defensive",
        help="who must have their need inside: the members (the default), the outsiders whom "
        "they support, or both",
    )
    add("--dominating", action="store_true", help="every outsider must have a supporter inside")


def _add_rule(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("what a vertex needs (default: half its neighbours inside)")
    add = group.add_mutually_exclusive_group().add_argument
    add("-k", "--k", type=number, help="K more neighbours, or weight, inside than outside")
    add("--fraction", type=fraction, metavar="P", help="this share inside, such as 0.6 or 2/3")
    add("--need", type=number, metavar="N", help="N neighbours, or that weight, inside")


def _add_amounts(parser: argparse.ArgumentParser, costs: bool) -> None:
    title = "weights, direction and costs" if costs else "weights and direction"
    add = parser.add_argument_group(f"{title} (ignored by default)").add_argument
    add(
        "--weight",
        nargs="?",
        const=True,
        type=column,
        metavar="COLUMN",
        help="count edges by this column or attribute; alone, by the file's own weights",
    )
    add(
        "--repeats",
        action=_Repeats,
        choices=REPEATS,
        help="weigh a repeated edge by the sum or the largest of its weights, or by its count",
    )
    add(
        "--direction",
        choices=("in", "out"),
        help="a vertex is supported by the arcs that come in to it, or by those that go out",
    )
    if costs:
        _add_cost(add)


def _add_output(parser: argparse.ArgumentParser, *tables: str) -> None:
    add = parser.add_argument_group("output").add_argument
    for flag in tables:
        add(flag, action="store_true", help=_TABLES[flag])
    add("--json", action="store_true", help="print the answer as JSON")
    add("--plot", metavar="PICTURE", help="also draw it, to a .png, .svg or .pdf file")


def _add_reading(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading FILE (all detected by default)").add_argument
    add("--format", choices=FORMATS, metavar="NAME", help=", ".join(FORMATS))
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row is a header")
    add("--delimiter", type=delimiter, metavar="CHAR", help=r"between fields; \t is a tab")
    add("--encoding", metavar="NAME", help="such as cp1251")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")
    add("--blank-weight", type=number, metavar="NUMBER", help="what a blank weight counts, or 0")
    add("--comment", metavar="MARK", help="what begins a comment line; '' for none")
    add("--source", type=column, metavar="COLUMN", help="one end's column: a name, or from 0")
    add(
        "--target",
        type=column,
        metavar="COLUMN",
        action="append",
        help="the other's; may be repeated",
    )
    add(
        "--two-mode",
        action=argparse.BooleanOptionalAction,
        help="whether the ends are of two kinds",
    )
    add("--names", metavar="ATTRIBUTE", help="the node attribute that holds the vertices' names")
    add("--missing", metavar="MARK", help="what stands where there is no vertex, such as NA")
    add(
        "--normalize",
        action=argparse.BooleanOptionalAction,
        help="whether 7.0 and 7 are one vertex, and names that differ only in case or spaces",
    )
    add("--member", metavar="NAME", help="the file to read from an archive")
    add("--sheet", metavar="NAME", help="the sheet to read from a workbook")


# argparse names a converter in its message: "invalid fraction value".
def fraction(text: str) -> float | Fraction:
    try:
        return Fraction(text) if "/" in text else float(text)
    except ZeroDivisionError:
        raise ValueError(text) from None


def number(text: str) -> float:
    try:
        return int(text)
    except ValueError:
        return float(text)


def column(text: str) -> str | int:
    return int(text) if is_whole(text) else text


def delimiter(text: str) -> str:
    return "\t" if text == r"\t" else text
