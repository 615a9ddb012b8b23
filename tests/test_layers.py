"""Imports point only down the layers that docs/architecture.md lists."""

import re
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import netalliance as na

PACKAGE = Path(na.__file__).parent
LAYERS = (
    ("cli", "io", "plot"),
    ("alliances",),
    ("physics",),
    ("methods", "spreading"),
    ("search", "proofs", "covering"),
    ("theory",),
    ("model",),
    ("_kernels",),
)
DEPTH = {folder: depth for depth, layer in enumerate(LAYERS) for folder in layer}
# Cython is read too, so this matches text. An example in a docstring starts with ">>>".
IMPORT = re.compile(r"^ *(?:from +([\w.]+) +c?import +(\([^)]*\)|.*)|c?import +([\w.]+))", re.M)


def imported(source, package):
    """The folders that a module of this package imports. "" is the top, which imports them all."""
    for origin, names, plain in IMPORT.findall(source):
        dots = len(origin) - len(origin.lstrip("."))
        base = package[: len(package) + 1 - dots] if dots else ()
        path = [*base, *filter(None, (origin or plain).split("."))]
        if path[0] == "netalliance":
            for name in path[1:2] or re.findall(r"(\w+)(?: +as +\w+)?", names) or [""]:
                yield name if name in DEPTH else ""


def imports_of(folder):
    return {
        (str(path.relative_to(PACKAGE)), target)
        for path in (PACKAGE / folder).rglob("*")
        if path.suffix in (".py", ".pyi", ".pyx", ".pxd")
        for target in imported(path.read_text("utf-8"), path.relative_to(PACKAGE.parent).parts[:-1])
    }


def test_every_spelling_of_an_import_is_seen():
    source = """
import numpy
import netalliance as na
from netalliance import (
    io as files,
    plot,
)
from ..search.state import Search
from . import graph
def late():
    from netalliance._kernels.core.rng cimport Rng
"""
    found = list(imported(source, ("netalliance", "model")))
    assert found == ["", "io", "plot", "search", "model", "_kernels"]


def test_every_folder_has_a_layer_and_no_module_is_loose():
    assert {path.parent.name for path in PACKAGE.glob("*/*.py")} == set(DEPTH)
    assert {path.stem for path in PACKAGE.glob("*.py")} == {"__init__", "__main__", "_pickles"}


@pytest.mark.parametrize("folder", DEPTH)
def test_a_folder_imports_nothing_above_it(folder):
    # The command is a user of the public names, and nothing imports it.
    depth = DEPTH | {"": 0 if folder == "cli" else -1}
    assert not {pair for pair in imports_of(folder) if depth[pair[1]] < DEPTH[folder]}


def test_the_folders_of_one_layer_form_no_cycle():
    uses = {folder: {target for _, target in imports_of(folder)} - {folder} for folder in DEPTH}
    TopologicalSorter(uses).prepare()
