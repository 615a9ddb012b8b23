"""A file is read if one reading fits it, and is a question if two do. Nothing it says is lost."""

import random

import networkx as nx
import pytest
from advice import answers, choices, read
from packing import workbook, zipped

import netalliance as na

RING = [("Ada", "Bo"), ("Bo", "Cy"), ("Cy", "Ada"), ("Cy", "Di"), ("Di", "Eve"), ("Bo", "Eve")]


def pairs(edges):
    return set(map(frozenset, edges))


def refusal(content, name="", **options):
    with pytest.raises(na.GraphFileError) as caught:
        read(content, name, **options)
    return str(caught.value)


@pytest.mark.parametrize(
    ("header", "row", "asks"),
    [
        ("h,r,t", "{u},{kind},{v}", False),
        ("s,t,weight", "{u},{v},{i}", False),
        ("Source,Destination,Source Label,Target Label", "{u},{v},x{u},x{v}", False),
        ("Source Label,Target,Source,Target Label", "x{u},{v},{u},x{v}", False),
        ("user,user_name,friend,friend_name", "{u},x{u},{v},x{v}", False),
        ("a,b,a_team,b_team", "{u},{v},T{u[1]},T{v[1]}", False),
        ("regulator,target,source", "{u},{v},{kind}", True),
        ("source,gene,target", "{kind},{u},{v}", True),
    ],
)
def test_titles_are_checked_against_what_their_columns_hold(header, row, asks):
    kinds = ["screen", "curated"] * 3
    rows = [row.format(u=u, v=v, i=i + 1, kind=kinds[i]) for i, (u, v) in enumerate(RING)]
    asked, graphs = answers("\n".join([header, *rows]))
    assert (asked, pairs(graphs[0].edges)) == (asks, pairs(RING))


NAMINGS = [int, lambda v: v + 1, lambda v: 1000 + 7 * v * v, "g{}".format]
# Each column by a letter: u and v are the ends.
COLUMNS = {
    "w": ("calls", lambda rng, i, u, v: rng.randint(1, 5)),
    "f": ("p", lambda rng, i, u, v: round(rng.uniform(0.1, 3), 2)),
    "k": ("type", lambda rng, i, u, v: rng.choice(["kin", "work"])),
    "d": ("when", lambda rng, i, u, v: f"2024-03-{rng.randint(10, 28)}"),
    "t": ("t", lambda rng, i, u, v: 1_600_000_000 + 37 * i),
    "i": ("no", lambda rng, i, u, v: i + 1),
    "e": ("edge_id", lambda rng, i, u, v: f"e{i}"),
    "c": ("u_team", lambda rng, i, u, v: "ABC"[u % 3]),
    "C": ("v_team", lambda rng, i, u, v: "ABC"[v % 3]),
}


def random_table(layout, seed):
    rng = random.Random(seed)
    shapes = [
        nx.gnm_random_graph(30, 70, seed),
        nx.Graph((v, rng.randrange(v)) for v in range(1, 30)),
        nx.bipartite.gnmk_random_graph(30, 15, 60, seed),
    ]
    edges, name = list(shapes[seed % 3].edges), rng.choice(NAMINGS)
    rng.shuffle(edges)
    columns = COLUMNS | {
        "u": ("u", lambda rng, i, u, v: name(u)),
        "v": ("v", lambda rng, i, u, v: name(v)),
    }
    rows = [[columns[c][1](rng, i, *edge) for c in layout] for i, edge in enumerate(edges)]
    rows[:0] = [[columns[c][0] for c in layout]] * (seed % 2)
    between = rng.choice(",;\t ")
    text = "".join(between.join(map(str, row)) + "\n" for row in rows)
    return text, pairs(map(name, edge) for edge in edges)


@pytest.mark.parametrize("layout", ["uv", "uvw", "uvfk", "uvd", "uvwt", "uvcC"])
def test_a_table_that_begins_with_its_ends_needs_no_option(layout):
    for text, wanted in (random_table(layout, seed) for seed in range(6)):
        assert pairs(read(text).edges) == wanted


@pytest.mark.parametrize("layout", ["iuv", "iuvw", "tuv", "duvw", "euvw", "kuv", "ukv", "fuv"])
def test_ends_that_stand_elsewhere_are_found_or_asked_about(layout):
    for text, wanted in (random_table(layout, seed) for seed in range(6)):
        assert wanted in [pairs(G.edges) for G in answers(text)[1]]


@pytest.mark.parametrize("mark", ["NA", "NULL", "nan", "none", "N.A.", "\\N", "-", "-1", "-99"])
@pytest.mark.parametrize("layout", ["from,to\n1,2\n3,{0}\n4,{0}\n", '"a" "b"\n"b" {0}\n"c" {0}\n'])
def test_a_mark_for_a_gap_does_not_become_a_hub(layout, mark):
    asked, (without, whole) = answers(layout.format(mark), header=layout.startswith("from"))
    assert (asked, without.size(), whole.size(), len(whole) - len(without)) == (True, 1, 3, 1)


@pytest.mark.parametrize("text", ['"a","NA"\n"NA","b"\n', "US,NA\nNA,DE\n", "1,-1\n-1,2\n"])
def test_such_a_mark_is_a_name_where_the_file_shows_it(text):
    assert read(text).size() == 2


@pytest.mark.parametrize("twin", ["１１", "11.0", "1.1e1", "11."])
def test_one_id_in_two_spellings_is_a_question(twin):
    asked, graphs = answers(f"from,to\n{twin},12\n12,13\n13,11\n")
    assert (asked, list(map(len, graphs))) == (True, [3, 4])


def test_an_edge_between_two_spellings_shows_that_they_are_two_vertices():
    assert len(read("from,to\nabc,Abc\nAbc,x\n")) == 3


def test_a_tab_table_is_not_split_at_the_spaces_in_its_ids():
    text = "source\ttarget\tweight\n101\t102\t3\n102\t1\xa0204\t7\n1\xa0204\t101\t4\n"
    G = read(text, weight=True, normalize=True)
    assert sorted(G.edges(data="weight")) == [(101, 102, 3), (101, 1204, 4), (102, 1204, 7)]


@pytest.mark.parametrize(
    "top", ["9 7", "9", "9\n7", "9 9 7", "p 9 7", "# Nodes: 9 Edges: 7", "9 vertices, 7 edges"]
)
@pytest.mark.parametrize("first", [0, 1])
def test_vertices_that_are_counted_and_have_no_edge_are_kept(top, first):
    edges = [(0, 1), (1, 2), (2, 0), (2, 4), (4, 5), (5, 7), (7, 8)]
    G = answers(f"{top}\n" + "".join(f"{u + first} {v + first}\n" for u, v in edges))[1][0]
    assert (set(G), G.size()) == (set(range(first, first + 9)), 7)


@pytest.mark.parametrize("text", ["6 3\na b\nb c\nc a\n", "6\n1 2\n2 3\n3 1\n"])
def test_counted_vertices_that_cannot_be_named_are_a_question(text):
    asked, graphs = answers(text)
    assert (asked, list(map(len, graphs))) == (True, [3])


@pytest.mark.parametrize("nodes", ["a\nb\nc\nd\ne\n", "id\na\nb\nc\nd\ne\n", "e,1\na,2\nd,1\n"])
def test_a_table_of_vertices_adds_its_lone_ones_with_or_without_a_header(nodes):
    G = read(zipped({"edges.csv": "source,target\na,b\nb,c\n", "nodes.csv": nodes}))
    assert set(G) == set("abcde")


SQUARE = "1 2\n2 3\n3 4\n4 1\n"
MATRIX = "0 1 0 0 1\n1 0 1 0 0\n0 1 0 1 0\n0 0 1 0 1\n1 0 0 1 0\n"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (f"5 4\n1 17\n2 18\n3 19\n4 13\n5 12\n{SQUARE}", "5 rows about vertices"),
        (f"5 4\n{SQUARE}7\n8\n9\n3\n2\n", "5 rows about vertices"),
        (f"5\n48 95 21 70 33\n{MATRIX}", "numbers border a square matrix"),
        (f"5\n95 95 21 70 33\n{MATRIX}", "numbers border a square matrix"),
        (f"TIES:\n{MATRIX}\nCOSTS:\n3 4 5 3 4\n\nBUDGET:\n4\n", "more than one block"),
        (f"Places\n0.1 0.5\n0.3 0.2\nLinks\n{MATRIX}", "more than one block"),
        ("from,to\na,b\nb,c\n\nname,fee\na,1\nb,2\nc,3\n", "'name,fee' has a word"),
        ("node,x,y\n1,0,0\n2,5,0\n3,0,5\n4,5,5\n", "table of vertices"),
        ("p hs 7 4\n1 2 3\n3 4 5 6\n2 6 7\n1 7\n", "lists sets"),
        ("p ds 7 2\n1 2\n3 4 5 6\n", "line 3: expected an edge"),
        (
            "d,c,b,a,\n0,1,1,0,a\n0,1,0,1,b\n1,0,1,1,c\n0,1,0,0,d\n",
            "number in the matrix, found 'a'",
        ),
        ("&CQO\n", "digraph6"),
    ],
    ids=range(12),
)
def test_what_is_not_one_block_of_edges_is_refused_for_that_cause(content, cause):
    message = refusal(content)
    assert cause in message and not {"two_mode", "missing"} & set().union(*choices(message))


@pytest.mark.parametrize("letter", "nv")
def test_dimacs_vertex_weights_are_costs_and_the_notes_say_so(letter):
    text = f"p edge 3 2\n{letter} 1 90\n{letter} 2 2\n{letter} 3 2.5\ne 1 2\ne 1 3\n"
    (advice,) = choices(read(text).graph["notes"], "to change that")
    assert dict(read(text, **advice).nodes(data="cost")) == {1: 90, 2: 2, 3: 2.5}
    assert "vertex 1 is given two weights" in refusal(f"{text}{letter} 1 4\n", **advice)


def test_the_notes_count_pajeks_relations_and_sum_up_many_titles():
    relations = '*Vertices 3\n*Edges :1 "allies"\n1 2\n*Edges :2 "rivals"\n1 3\n'
    assert read(relations).graph["notes"] == "merged 2 relations"
    titled = "".join(f"A remark about part {part}\n" for part in "ABCDEFGH") + SQUARE * 3
    assert read(titled).graph["notes"].startswith("skipped 8 lines of titles, up to line 8; merged")


@pytest.mark.parametrize("gap", ["null", "NaN"])
def test_a_gap_in_json_is_no_vertex(gap):
    assert f"expected a vertex in JSON, found '{gap}'" in refusal(f'[["a", "b"], ["c", {gap}]]')


def test_gml_may_hold_numpys_numbers():
    text = "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 weight NP.FLOAT64(2.5) ] ]"
    assert list(read(text, weight=True).edges(data="weight")) == [(0, 1, 2.5)]


@pytest.mark.parametrize(("other", "options"), [("2,5", {}), (2.5, {"decimal": ","})])
def test_a_sheets_number_has_no_marks_of_thousands(other, options):
    book = workbook(Data=[["source", "target", "weight"], ["a", "b", 1.125], ["b", "c", other]])
    assert [w for *_, w in read(book, weight=True, **options).edges(data="weight")] == [1.125, 2.5]
