import json
from pathlib import Path

import networkx as nx
import pytest

ROADS = "from,to,km\na,b,4\nb,c,0\nc,d,5\nd,e,9\nd,c,7\n"


@pytest.mark.parametrize(
    ("flags", "size"),
    [
        ("", 2),
        ("--need 2", 3),
        ("--total", 3),
        ("--radius 2", 1),
        ("--connected", 3),
        ("--targets a --targets c", 1),
        ("--direction out", 3),
        ("--containing a --excluding d", 3),
        ("--radius 9 --distance km", 1),  # a length of 0 is an edge, and a repeat does not add up
        ("--radius 4 --distance km", 3),
        ("--radius 5 --distance km --direction out", 3),
    ],
)
def test_each_flag_of_dominate_changes_the_question(run, flags, size):
    Path("roads.csv").write_text(ROADS)
    outcome = run(f"dominate roads.csv {flags} --json")
    answer = json.loads(outcome.out)
    assert (outcome.status, answer["size"], answer["optimal"]) == (0, size, True)


def test_costs_count_beside_lengths(run):
    Path("roads.csv").write_text(ROADS)
    Path("rents.csv").write_text("town,rent\na,2\nb,9\nc,9\nd,9\ne,3\n")
    outcome = run("dominate roads.csv --radius 9 --distance km --cost rents.csv")
    assert outcome.out == "Dominating set of 2, cost 5 (proved cheapest):\na e\n"


def test_the_advice_about_a_column_of_numbers_names_a_flag_that_exists(run):
    Path("roads.csv").write_text(ROADS)
    assert "--distance km" in run("dominate roads.csv").err
    assert (
        "--weight"
        not in run("dominate roads.csv --distance miles").err + run("cover roads.csv").err
    )


def test_cover_holds_an_end_of_every_edge_and_every_loop(run):
    Path("loops.txt").write_text("1 2\n2 3\n3 3\n1 1\n")
    assert run("cover loops.txt").out == "Vertex cover of 2 (proved smallest):\n1 3\n"
    nodes = set(json.loads(run("cover karate --json").out)["nodes"])
    assert len(nodes) == 14 and all(nodes & {*edge} for edge in nx.karate_club_graph().edges)


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("dominate karate --need 3 --total", 1, "node 9 cannot be covered"),
        ("cover karate --excluding 0 --excluding 1", 1, "edge (0, 1) cannot be covered"),
        ("dominate karate --radius -1", 2, "--radius must"),
        ("dominate karate --need -1", 2, "--need must"),
        ("dominate florentine --distance", 2, "--distance: no edge"),
    ],
)
def test_a_fault_is_one_line_and_a_status(run, line, status, message):
    outcome = run(line)
    assert outcome.status == status and message in outcome.err and not outcome.out


@pytest.mark.parametrize("command", ["dominate karate --radius 3 --distance", "cover florentine"])
def test_the_answer_is_drawn(run, command):
    assert run(f"{command} --plot out.png").status == 0
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")


def test_find_joins_every_kind(run):
    outcome = run("find florentine --kind offensive --dominating --need 1 --connected --json")
    assert json.loads(outcome.out)["pieces"] == 1
