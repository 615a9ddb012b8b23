import inspect
from pathlib import Path

import pytest

import netalliance as na

PUBLIC = {
    prefix + name: getattr(module, name)
    for prefix, module in (("", na), ("theory.", na.theory), ("plot.", na.plot))
    for name in module.__all__
    if not inspect.ismodule(getattr(module, name))
}


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_is_in_the_reference_and_has_an_example(name):
    assert f"`{name}" in (Path(__file__).parents[1] / "docs" / "reference.md").read_text("utf-8")
    assert ">>>" in PUBLIC[name].__doc__
