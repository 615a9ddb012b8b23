"""The console examples in the README and the manual print what they are shown to print."""

import contextlib
import doctest
import io
import re
import shlex
from pathlib import Path

import pytest

from netalliance.cli import main
from netalliance.cli.parser import make_parser

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def examples(page):
    """Each ``$ cat`` and ``$ netalliance`` line of the page, with the text below it."""
    for block in re.findall(r"(?ms)^```console\n(.*?)^```", page.read_text("utf-8")):
        yield from re.findall(r"(?m)^\$ ((?:cat|netalliance) .*)\n((?:(?!\$ ).*\n)*)", block)


@pytest.mark.parametrize("page", [p for p in PAGES if any(examples(p))], ids=lambda p: p.name)
def test_console_examples_print_what_is_shown(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line, shown in examples(page):
        program, *argv = shlex.split(line)
        if program == "cat":
            Path(*argv).write_text(shown, "utf-8")
            continue
        printed = io.StringIO()
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
            main(argv)
        matches = doctest.OutputChecker().check_output(shown, printed.getvalue(), doctest.ELLIPSIS)
        assert matches, f"$ {line}\n{printed.getvalue()}"


@pytest.mark.parametrize(
    "command", ["find", "check", "largest", "cascade", "target", "dominate", "cover", "theory"]
)
def test_the_manual_names_every_flag(command, capsys):
    with pytest.raises(SystemExit):
        make_parser().parse_args([command, "--help"])
    flags = set(re.findall(r"--[a-z][a-z-]*[a-z]", capsys.readouterr().out)) - {"--help"}
    manual = (ROOT / "docs" / "command-line.md").read_text("utf-8")
    assert "--json" in flags
    assert flags <= set(re.findall(r"--[a-z-]+", manual))
