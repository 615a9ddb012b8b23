import json
from pathlib import Path

import pytest


@pytest.mark.parametrize("rule", ["", "--fraction 2/3", "--weight -k 1"])
def test_the_printed_set_reads_back_and_reaches_everyone(run, rule):
    found = run(f"target karate {rule}")
    assert found.status == 0 and found.out.startswith("Target set of ")
    Path("set.txt").write_text(found.out.splitlines()[1])
    assert json.loads(run(f"cascade karate @set.txt {rule} --json").out)["size"] == 34


def test_costs_direction_reach_and_constraints_count(run):
    Path("arcs.csv").write_text("source,target\na,b\nb,c\nc,d\n")
    Path("fees.csv").write_text("vertex,cost\na,9\nb,4\nc,1\nd,1\n")
    for flags, nodes, cost in (
        ("", ["a"], 9),
        ("--reach 3/4", ["b"], 4),
        ("--reach 0.5 --excluding c --containing a", ["a"], 9),
    ):
        answer = json.loads(
            run(f"target arcs.csv --direction in --cost fees.csv --json {flags}").out
        )
        assert (answer["nodes"], answer["cost"], answer["optimal"]) == (nodes, cost, True)


def test_no_set_and_a_bad_reach_are_told_apart(run):
    none, bad = run("target karate --within 0"), run("target karate --reach 50")
    assert none.status == 1 and "node 1 cannot be reached" in none.err
    assert bad.status == 2 and "--reach must lie in [0, 1]" in bad.err


def test_the_picture_is_of_the_cascade(run):
    pytest.importorskip("matplotlib")
    assert run("target karate --plot spread.svg").status == 0
    assert "to all 34" in Path("spread.svg").read_text("utf-8")
