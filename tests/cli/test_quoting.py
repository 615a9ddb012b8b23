"""Whatever a vertex is called, what the command prints names it again."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from netalliance.cli import quoting
from netalliance.model.labels import UNPRINTABLE

AWKWARD = [
    "Ann\nLee",
    "Ann\\nLee",
    "a\tb",
    "\x1b[0m",
    "it's\r",
    "$'x'",
    "a $",
    "x\x85",
    "=1\n",
    "é\x7f",
]


@given(st.lists(st.text(st.sampled_from("a$'\"\\nx4 \n\0#=é\x85\ud83d\ude00😀\uffff"))))
def test_any_names_read_back_from_one_printable_line(names):
    line = " ".join(map(quoting.word, names))
    assert quoting.split(line) == names and not UNPRINTABLE.search(line)


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("bash"), reason="needs a new Bash")
def test_bash_reads_the_words_as_we_do():
    script = "printf '%s\\0' " + " ".join(map(quoting.word, AWKWARD))
    env = {**os.environ, "LC_ALL": "C.UTF-8"}
    done = subprocess.run(["bash", "-c", script], capture_output=True, env=env)
    assert done.stdout.decode().split("\0")[:-1] == AWKWARD


@pytest.mark.parametrize(
    ("names", "others"),
    [(AWKWARD, []), ([-5, -3], []), (["a", "b"], ["a b"]), (["a b"], ["'a b'"])],
)
def test_a_printed_answer_is_a_list_of_just_its_members(run, names, others):
    graph = {"nodes": [{"id": v} for v in [*names, *others, "y", "z"]]}
    graph["links"] = [{"source": v, "target": "y"} for v in [*others, "z"]]
    Path("g.json").write_text(json.dumps(graph))
    Path("out.txt").write_text("\n".join([*others, "y", "z"]))
    printed = run("largest g.json --excluding @out.txt").out.splitlines()[1]
    Path("list.txt").write_text(printed, "utf-8")
    assert json.loads(run("check g.json @list.txt --json").out)["nodes"] == sorted(names)


@pytest.mark.parametrize("line", ["find g.csv --each", "cascade g.csv --need 2 -- -5 -3"])
def test_no_cell_of_negative_numbers_is_a_formula(run, line):
    Path("g.csv").write_text("source,target\n-5,-3\n")
    assert run(line).out.splitlines()[-1].split("\t")[-1] == "'-5' -3"
