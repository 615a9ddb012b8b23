import dataclasses
import inspect
import re
from pathlib import Path

import networkx as nx
import pytest

import netalliance as na

PUBLIC = {
    prefix + name: getattr(module, name)
    for prefix, module in (("", na), ("theory.", na.theory), ("plot.", na.plot))
    for name in module.__all__
    if not inspect.ismodule(getattr(module, name))
}
CLASSES = {name: value for name, value in PUBLIC.items() if inspect.isclass(value)}
METHODS = {
    f"{name}.{member}": value
    for name, owner in CLASSES.items()
    for member, value in vars(owner).items()
    if inspect.isfunction(value) and not member.startswith("_")
}
FUNCTIONS = {name: value for name, value in PUBLIC.items() if name not in CLASSES} | METHODS


def entries(documented, section):
    """Each name in a section of a numpydoc docstring, with its description."""
    parts = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(documented))
    body = dict(zip(parts[1::2], parts[2::2], strict=True)).get(section, "")
    return [
        (name, description.strip())
        for heading, description in re.findall(r"(?m)^(\S.*)((?:\n +.*)*)", body)
        for name in heading.partition(" : ")[0].split(", ")
    ]


def test_the_reference_lists_just_the_public_names():
    reference = (Path(__file__).parents[1] / "docs" / "reference.md").read_text("utf-8")
    assert sorted(re.findall(r"(?m)^- `([\w.]+)`: ", reference)) == sorted(PUBLIC)


@pytest.mark.parametrize("name", PUBLIC | METHODS)
def test_a_public_name_has_an_example(name):
    assert ">>>" in (PUBLIC | METHODS)[name].__doc__


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_documents_its_real_parameters_and_what_it_returns(name):
    real = [
        "**" * (parameter.kind is parameter.VAR_KEYWORD) + parameter.name
        for parameter in inspect.signature(FUNCTIONS[name]).parameters.values()
        if parameter.name != "self"
    ]
    documented = entries(FUNCTIONS[name], "Parameters")
    assert [parameter for parameter, _ in documented] == real
    assert not [parameter for parameter, description in documented if not description]
    assert entries(FUNCTIONS[name], "Returns")


@pytest.mark.parametrize("name", [name for name in CLASSES if name != "GraphFileError"])
def test_a_class_documents_its_fields_and_properties(name):
    owner = CLASSES[name]
    real = {member for member, value in vars(owner).items() if isinstance(value, property)}
    if dataclasses.is_dataclass(owner):
        real |= {field.name for field in dataclasses.fields(owner)}
    documented = {attribute for attribute, _ in entries(owner, "Attributes")}
    assert documented == {member for member in real if not member.startswith("_")}


@pytest.mark.parametrize("name", PUBLIC)
def test_inspect_finds_the_source_of_a_public_name(name):
    assert name.rpartition(".")[2] in inspect.getsource(PUBLIC[name])


# Where a function means something else by a name, or has a default of its own.
OWN_MEANING = {
    "dominating_set": {"need"},
    "undominated": {"need"},
    "plot.dominating_set": {"need"},
    "read_graph": {"weight", "cost"},
    "prepare": {"weight", "cost"},
    "defensive_alliance": {"k"},
    "offensive_alliance": {"k"},
    "powerful_alliance": {"k"},
    "is_defensive_alliance": {"k"},
}
SHARED = [
    name
    for name in inspect.signature(na.solve).parameters
    if name not in ("G", "method", "options")
]


@pytest.mark.parametrize("keyword", SHARED)
def test_a_shared_keyword_is_declared_as_in_solve(keyword):
    model = inspect.signature(na.solve).parameters[keyword]
    for name, function in PUBLIC.items():
        own = inspect.signature(function).parameters.get(keyword)
        if own and inspect.isfunction(function) and keyword not in OWN_MEANING.get(name, ()):
            assert (own.kind, own.default) == (model.kind, model.default), name


BAD = {
    "k": 0.5, "fraction": 2, "need": -1, "weight": "none", "direction": "up", "cost": {},
    "containing": [99], "excluding": [99], "time_limit": -1, "seed": "x",
    "within": [99], "kind": "tall", "dominating": "yes", "connected": 2, "n_jobs": 0,
}  # fmt: skip


@pytest.mark.parametrize("keyword", BAD)
def test_a_bad_value_of_a_shared_keyword_gets_one_error_everywhere(keyword):
    errors = {}
    for name, function in PUBLIC.items():
        parameters = inspect.signature(function).parameters
        if keyword in parameters and "G" in parameters:
            given = {"nodes": [0, 1], "beta": 0.1}
            given = {key: value for key, value in given.items() if key in parameters}
            with pytest.raises((TypeError, ValueError, nx.NodeNotFound)) as caught:
                function(nx.cycle_graph(5), **given, **{keyword: BAD[keyword]})
            errors[name] = caught.type, str(caught.value)
    assert len(errors) > 2 and all(error == errors["solve"] for error in errors.values()), errors
