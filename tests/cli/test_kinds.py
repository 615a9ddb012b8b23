"""``--kind`` and ``--dominating``."""

import json
from pathlib import Path

import networkx as nx
import pytest

import netalliance as na

G = nx.florentine_families_graph()
every_kind = pytest.mark.parametrize(
    ("flags", "given"),
    [
        (f"--kind {kind}" + " --dominating" * dominating, {"kind": kind, "dominating": dominating})
        for kind in ("defensive", "offensive", "powerful")
        for dominating in (False, True)
    ],
)


@every_kind
def test_find_and_each_give_the_smallest_of_the_kind(run, flags, given):
    line = f"find florentine --containing Strozzi {flags} --method exact --json"
    size = na.solve(G, "exact", containing="Strozzi", **given).cost
    for answer in (json.loads(run(line).out), *json.loads(run(f"{line} --each").out)["alliances"]):
        assert (answer["size"], answer["lower_bound"]) == (size, size)
        assert na.is_alliance(G, answer["nodes"], **given)
        assert answer["pieces"] == nx.number_connected_components(G.subgraph(answer["nodes"]))
        assert run(f"check florentine {' '.join(answer['nodes'])} {flags}").status == 0


@every_kind
def test_check_lists_members_and_outsiders_who_are_short(run, flags, given):
    status, out, _ = run(f"check florentine Medici Strozzi {flags} --json")
    short, members = json.loads(out)["short"], ["Medici", "Strozzi"]
    assert status == 1
    assert {row["vertex"]: row["lacks"] for row in short} == na.deficits(G, members, **given)
    assert all(row["member"] == (row["vertex"] in members) for row in short)


@pytest.mark.parametrize(("kind", "margin"), [("offensive", 1), ("powerful", 3)])
def test_the_table_of_support_has_the_boundary_under_its_own_rule(run, kind, margin):
    members = {"Medici", "Strozzi"}
    line = f"check florentine Medici Strozzi --kind {kind} -k 1 --support --json"
    rows = json.loads(run(line).out)["support"]
    inner = {row["vertex"] for row in rows if row["role"] == "member"}
    assert inner == (members if kind == "powerful" else set())
    outer = {row["vertex"]: (row["inside"], row["need"]) for row in rows[len(inner) :]}
    assert outer == {
        v: (len(members.intersection(G[v])), (G.degree[v] + margin + 1) // 2)
        for v in nx.node_boundary(G, members)
    }


def test_connected_is_advised_for_every_kind(run):
    Path("apart.csv").write_text("from,to\na,b\nc,d\n")
    err = run("find apart.csv --dominating").err
    assert "in 2 separate pieces" in err and "--connected" in err
    assert "In separate pieces: 4 of 4 answers" in run("find apart.csv --dominating --each").err


@pytest.mark.parametrize("command", ["find florentine", "check florentine Medici"])
def test_a_picture_shows_the_boundary(run, command):
    run(f"{command} --kind offensive --dominating --need 1 --plot boundary.svg")
    assert "in the boundary" in Path("boundary.svg").read_text("utf-8")
