"""From the words on a command line to a graph."""

import os
import sys
from argparse import Namespace
from typing import Any

import networkx as nx

import netalliance as na
from netalliance.cli import output
from netalliance.io.errors import Advice, GraphFileError, counted
from netalliance.io.graphs import edge_count, with_lengths
from netalliance.io.public import read_prepared
from netalliance.io.reading import Reading
from netalliance.io.tables.vertices import read_costs

NETWORKS = {
    "karate": nx.karate_club_graph,
    "les-miserables": nx.les_miserables_graph,
    "florentine": nx.florentine_families_graph,
    "davis": nx.davis_southern_women_graph,
}
STANDARD_INPUT = "-"
_SUPPORT_OPTIONS = ("weight", "repeats", "direction", "cost")
_FILE_OPTIONS = (
    "format", "header", "delimiter", "encoding", "comment", "source", "target", "two_mode", "names",
    "missing", "normalize", "member", "sheet", "decimal", "blank_weight",
)  # fmt: skip


def is_file(name: str) -> bool:
    return os.path.exists(name) and not os.path.isdir(name)  # a pipe counts


def refuse_file_options(args: Namespace, why: str) -> None:
    for name in _file_options(args):
        raise ValueError(f"--{name.replace('_', '-')} is for files, and {args.file} is {why}")


def load(args: Namespace) -> tuple[na.PreparedGraph, str, str]:
    """The graph that FILE names, a sentence that says what was read, and the notes in that."""
    graph, _, described, notes = load_with_lengths(args)
    return graph, described, notes


def load_with_lengths(args: Namespace) -> tuple[na.PreparedGraph, nx.Graph | None, str, str]:
    """Like ``load``, with one more value in second place.

    With ``--distance`` that is a networkx graph whose edges have a ``length``, and otherwise None.
    """
    name, distance, measured = args.file, getattr(args, "distance", None), None

    def spell(advice: Advice) -> str:
        if "distance" in args and "weight" in advice:
            advice = {"distance" if name == "weight" else name: v for name, v in advice.items()}
        flags = output.as_flags({name: v for name, v in advice.items() if name in args})
        return f"{flags} or --direction out" if flags and "direction" in advice else flags

    # Not every command has these flags.
    weight, repeats, direction, cost = (getattr(args, flag, None) for flag in _SUPPORT_OPTIONS)
    fees, cost = (cost, None) if cost is not None and is_file(cost) else (None, cost)
    if name in NETWORKS and not is_file(name):
        refuse_file_options(args, "built in")
        G, reading, origin = NETWORKS[name](), Reading(), "from networkx"
        weight = "weight" if weight is True else weight
        try:
            graph = na.prepare(G, weight=weight, direction=direction, cost=cost, repeats=repeats)
        except TypeError as error:  # the attribute holds no numbers
            raise ValueError(str(error)) from None
        if distance is not None:
            measured, attribute = G, "weight" if distance is True else distance
            if not (lengths := nx.get_edge_attributes(G, attribute)):
                raise ValueError(f"distance: no edge has the attribute {attribute!r}")
            nx.set_edge_attributes(G, lengths, "length")
        elif weight is None and nx.is_weighted(G):
            reading.note("ignored weights", weight=True)
    elif name == STANDARD_INPUT or os.path.exists(name):
        weight = weight if distance is None else distance
        reading = Reading(**_file_options(args), weight=weight, repeats=repeats, cost=cost)
        reading.are_lengths = distance is not None
        file = name if os.path.exists(name) else sys.stdin.buffer
        try:
            graph, network = read_prepared(file, reading, direction, cost, output.on_terminal())
        except GraphFileError as error:
            if distance is None:
                raise
            raise ValueError(error._message(spell)) from None
        if distance is not None:
            measured = with_lengths(network, direction is not None, reading)
        origin = network.format
        # Only a list that merging has shortened can have a pair in both orders.
        says = network.arcs is not None or edge_count(graph) < len(network.tails)
        if direction is None and says and network.has_arcs():
            reading.note("ignored the directions of the edges", direction="in")
    else:
        raise ValueError(f"{name}: no such file, nor a built-in network ({', '.join(NETWORKS)})")
    if fees is not None:
        graph = na.prepare(graph, cost=read_costs(fees, graph, reading))
    edges = counted(edge_count(graph), "edge" if direction is None else "arc")
    notes = reading.summary(spell)
    facts = [f"{counted(len(graph), 'vertex', 'vertices')}, {edges}", notes]
    shown = "standard input" if name == STANDARD_INPUT and not is_file(name) else name
    return graph, measured, f"Read {shown} ({origin}): {'; '.join(filter(None, facts))}.", notes


def _file_options(args: Namespace) -> dict[str, Any]:
    options = {name: getattr(args, name) for name in _FILE_OPTIONS}
    if args.target and len(args.target) == 1:
        options["target"] = args.target[0]
    return {name: value for name, value in options.items() if value is not None}
