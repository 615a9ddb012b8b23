"""Connection, support, essential members, the largest alliance and cascades."""

import json
from pathlib import Path

import networkx as nx
import pytest

import netalliance as na

PAIR = "les-miserables --containing Myriel --containing Fantine"


def result(nodes, bound, cost=None):
    return na.Result(set(nodes), bound, "auto", 0, (), len(nodes) if cost is None else cost)


def test_an_answer_in_pieces_says_so_and_connected_joins_it(run):
    _, out, err = run(f"find {PAIR} --json")
    assert json.loads(out)["pieces"] == 2
    assert "in 2 separate pieces. For one piece, pass --connected." in err
    _, out, err = run(f"find {PAIR} --connected --json")
    answer = json.loads(out)
    assert (answer["size"], answer["optimal"], answer["pieces"]) == (22, True, 1)
    assert nx.is_connected(nx.les_miserables_graph().subgraph(answer["nodes"]))
    assert "separate" not in err


def test_pieces_are_counted_with_direction_ignored(run):
    Path("arcs.csv").write_text("from,to\na,b\nc,b\nc,d\ne,d\n")
    for direction in ("in", "out"):
        line = f"check arcs.csv a b c e --direction {direction} --json"
        assert json.loads(run(line).out)["pieces"] == 2


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--containing c --connected", "cannot be joined"),
        ("--excluding a", "a is in both --containing and --excluding"),
        ("--within b", "a is in --containing but not in --within"),
        ("--within a", "--within excludes every vertex that it does not name"),
    ],
)
def test_constraints_that_nothing_fits_are_status_1_with_the_cause(run, flags, cause):
    Path("apart.csv").write_text("from,to\na,b\nc,d\n")
    status, out, err = run(f"find apart.csv --containing a {flags}")
    assert (status, out) == (1, "")
    assert cause in err


def test_each_keeps_within_and_gives_the_bounds(run):
    line = "find karate --each --containing 16 --containing 0 --connected --json"
    rows = json.loads(run(f"{line} --within 16 --within 5 --within 6").out)["alliances"]
    found = {"nodes": [5, 6, 16], "size": 3, "cost": 3, "lower_bound": 3, "optimal": True}
    found["pieces"] = 1
    assert rows == [{"vertex": 0, **dict.fromkeys(found)}, {"vertex": 16, **found}]


def test_each_counts_the_answers_that_are_not_proved(run, monkeypatch):
    found = {5: result([5, 6, 16], 2), 16: result([5, 6, 16], 3)}
    monkeypatch.setattr(na, "alliances_by_vertex", lambda *_, **__: found)
    assert "Not proved best: 1 of 2 answers" in run("find karate --each").err


@pytest.mark.parametrize(
    "line", ["find karate --containing 0", "check karate 0 1 33", "largest karate --excluding 0"]
)
def test_the_table_of_support_is_the_librarys(run, line):
    line += " --fraction 0.4 --weight --support"
    answer = json.loads(run(f"{line} --json").out)
    table = na.support(nx.karate_club_graph(), answer["nodes"], fraction=0.4, weight="weight")
    rows = [{"vertex": v, "role": "member", **table[v]} for v in answer["nodes"]]
    assert answer["support"] == rows
    printed = [row.split() for row in run(line).out.split("\n\n")[1].splitlines()]
    assert printed == [list(rows[0]), *([str(x) for x in row.values()] for row in rows)]


def test_the_essential_members_are_those_of_every_smallest_alliance(run):
    answer = json.loads(run("find les-miserables --containing Javert --essential --json").out)
    G = nx.les_miserables_graph()
    smallest = list(na.minimal_alliances(G, containing="Javert", max_size=answer["size"]))
    assert set(answer["essential"]) == set.intersection(*smallest) - {"Javert"}
    assert {row["vertex"] for row in answer["without"]} == set(answer["nodes"]) - {"Javert"}
    others = [row for row in answer["without"] if row["vertex"] not in answer["essential"]]
    assert others
    for row in others:
        assert row["verdict"] == "replaceable"
        assert set(row["nodes"]) in smallest and row["vertex"] not in row["nodes"]


@pytest.mark.parametrize(
    ("cost", "other", "verdict"),
    [
        (3, None, "essential"),
        (3, result(range(5), 4), "essential"),
        (3, result(range(5), 3), "undecided"),
        (3, result(range(3), 2), "replaceable"),
        (3, result(range(2), 2), "replaceable"),
        (0.3, result(range(2), 0.1 + 0.2, 0.1 + 0.2), "replaceable"),
        (10**12, result(range(2), 10**12 + 1, 10**12 + 1), "essential"),
    ],
)
def test_a_member_is_called_essential_only_on_a_proof(run, monkeypatch, cost, other, verdict):
    monkeypatch.setattr(na, "solve", lambda *_, **__: result([5, 6, 16], 0, cost))
    monkeypatch.setattr(na, "alliances_without", lambda *_, **__: {5: other})
    _, out, err = run("find karate --essential")
    assert out.splitlines()[-1].split()[:2] == ["5", verdict]
    assert ("without 5 found a better alliance" in err) == (other is not None and other.cost == 2)


def test_an_interrupt_keeps_the_answer_and_the_members_that_were_tried(run, monkeypatch):
    def interrupted(*_, **__):
        interrupt = KeyboardInterrupt()
        interrupt.result = {5: None}
        raise interrupt

    monkeypatch.setattr(na, "alliances_without", interrupted)
    status, out, err = run("find karate --containing 16 --essential --json")
    answer = json.loads(out)
    assert (status, answer["nodes"], answer["essential"]) == (130, [5, 6, 16], [5])
    assert "before every member was tried" in err


def test_largest_is_the_librarys_and_status_1_if_it_is_empty(run):
    Path("some.txt").write_text("\n".join(map(str, range(22))))
    status, out, _ = run("largest karate --within @some.txt --excluding 1 --need 2 --json")
    expected = na.largest_alliance(nx.karate_club_graph(), within=range(22), excluding=1, need=2)
    assert (status, json.loads(out)["nodes"]) == (0, sorted(expected))
    assert run("largest karate --need 5")[:2] == (1, "")
    status, out, _ = run("largest karate --need 5 --json")
    assert status == 1 and json.loads(out).items() > {"nodes": [], "size": 0, "pieces": 0}.items()


@pytest.mark.parametrize("rounds", [None, 0, 2])
def test_cascade_lists_who_joins_in_each_round(run, rounds):
    last = "" if rounds is None else f"--rounds {rounds}"
    status, out, _ = run(f"cascade karate 0 1 --fraction 1/4 --weight {last} --json")
    answer = json.loads(out)
    G = nx.karate_club_graph()
    joined = na.cascade(G, [0, 1], fraction=0.25, weight="weight", rounds=rounds)
    assert {v: when for when, nodes in enumerate(answer["rounds"]) for v in nodes} == joined
    assert (status, answer["nodes"], answer["size"]) == (0, sorted(joined), len(joined))


def test_the_picture_of_a_cascade_calls_nobody_short(run):
    run("cascade karate 33 --rounds 1 --plot spread.svg")
    picture = Path("spread.svg").read_text("utf-8")
    assert "holds out" in picture and "short" not in picture
