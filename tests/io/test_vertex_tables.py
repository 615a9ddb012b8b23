"""Tables with a row for each vertex, as a file of costs and beside an archive's edges."""

import pytest
from advice import answers, read
from packing import workbook, zipped

import netalliance as na
from netalliance.io.tables.vertices import read_costs

# Numbered vertices and their costs are the row numbers in another order.
NETWORKS = {
    "words": {"Cy": 9, "Ada": 5, "Bo": 4.5, "Di": 1},
    "from 0": {2: 3, 0: 1, 1: 0, 3: 2},
    "from 1": {3: 2, 1: 4, 2: 1, 4: 3},
}
# The lines above the rows, and a row: i and j count from 0 and 1.
LAYOUTS = [
    ("name,cost", "{v},{c}"), ("cost,name", "{c},{v}"), ("who;fee", "{v};{c}"),
    ("Id,Label,cost", "{v},x{v},{c}"), ("Label,Id,cost", "x{v},{v},{c}"),
    (",name,cost", "{i},{v},{c}"), (",employee,fee", "{i},{v},{c}"), (",cost", "{v},{c}"),
    ("index,id,cost", "{i},{v},{c}"), ("index,name,cost", "{i},{v},{c}"),
    (",Unnamed: 0,node,cost", "{i},{i},{v},{c}"), ('"","name","cost"', '"{j}","{v}",{c}'),
    ('"name" "cost"', '"{j}" "{v}" {c}'), ("no,name,cost", "{j},{v},{c}"),
    ("name,cost,remarks", "{v},{c},ok"), ("name,age,cost", "{v},3{i},{c}"),
    ("name,cost,remarks", "{v},{c},"), ("sep=,\nname,cost", "{v},{c}"),
    ("Fees,\n,\nname,cost", "{v},{c}"), ("Fees, in euros\nwer,fee", "{v},{c}"),
    ("Our fees\nname\tcost", "{v}\t{c}"), ("# name, cost", "{v},{c}"),
    ("# March\nname cost", "{v} {c}"), ("| name | cost |\n|---|---|", "| {v} | {c} |"),
]  # fmt: skip


def table(top, row, costs):
    rows = (row.format(v=v, c=c, i=i, j=i + 1) for i, (v, c) in enumerate(costs.items()))
    return "\n".join([top, *rows]) + "\n"


def archive(vertices, nodes):
    ring = "".join(f"{u},{v}\n" for u, v in zip(vertices, [*vertices][1:], strict=False))
    return zipped({"edges.csv": "source,target\n" + ring, "nodes.csv": nodes})


@pytest.fixture
def costs_in(tmp_path):
    def costs_in(content, vertices):
        path = tmp_path / "fees"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_costs(str(path), vertices)

    return costs_in


@pytest.mark.parametrize("naming", NETWORKS)
@pytest.mark.parametrize(("top", "row"), LAYOUTS)
def test_the_ids_and_the_costs_are_found_in_any_layout(costs_in, naming, top, row):
    costs = NETWORKS[naming]
    text = table(top, row, costs)
    assert costs_in(text, costs) == costs
    G = read(archive(costs, text), cost="cost" if "cost" in top else "fee")
    assert dict(G.nodes(data="cost")) == costs


@pytest.mark.parametrize("naming", NETWORKS)
@pytest.mark.parametrize(
    ("top", "row"),
    [("", "{v},{c}"), ("", "{i} {v} {c}"), (",0", "{v},{c}"), ("wer,Preis,Ort", "{v},{c},Ulm")],
)
def test_costs_need_no_title(costs_in, naming, top, row):
    assert costs_in(table(top, row, NETWORKS[naming]), NETWORKS[naming]) == NETWORKS[naming]


def test_a_workbook_or_an_archive_may_hold_the_costs(costs_in):
    rows = [["Fees"], [], [None, "name", "cost"], [None, "a", 2.5], [None, "b", 1]]
    book = workbook(Edges=[["from", "to"], ["a", "b"]], Nodes=rows)
    for content in (book, archive("ab", "name,cost\na,2.5\nb,1\n")):
        assert costs_in(content, "ab") == {"a": 2.5, "b": 1}


def test_a_row_with_no_vertex_is_passed_over(costs_in):
    assert costs_in("name,cost\n,EUR\na,1\nb,2\n,3\n", "ab") == {"a": 1, "b": 2}


def test_a_table_with_no_ids_gives_no_costs(costs_in):
    assert costs_in(",c\n", "ab") == {}


def test_costs_may_have_their_thousands_marked(costs_in):
    assert costs_in('name,cost\na,"1,250"\nb,0.5\n', "ab") == {"a": 1250, "b": 0.5}


def test_vertices_with_no_edge_may_come_first():
    G = read(archive("ab", "id,name\nz,Zed\ny,Yu\na,Ann\nb,Bo\n"), names="name")
    assert list(G) == ["Ann", "Bo", "Zed", "Yu"]


def test_row_numbers_are_the_ids_where_only_they_fit_or_the_header_is_netzschleuders():
    G = read(archive([0, 1, 2], ",id,fee\n0,70,1\n1,80,2\n2,90,3\n"), cost="fee")
    H = read(archive([0, 1, 2], "# index, id, fee\n0,1,1\n1,2,2\n2,0,3\n"), cost="fee")
    assert dict(G.nodes(data="cost")) == dict(H.nodes(data="cost")) == {0: 1, 1: 2, 2: 3}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,age,height\n0,30,170\n1,40,180\n2,50,160\n", "any of 'age', 'height' could hold"),
        ("name,town,job\n0,Ulm,cook\n1,Rio,vet\n2,Pau,vet\n", "no column looks like costs"),
        ("name,cost\n0,1\n1,2\n1,3\n", "line 4: vertex 1 is listed twice"),
        ("name,cost\n0,\n1,2\n2,3\n", "line 2: the cost of vertex 0 is ''"),
        ("name,cost\n0,NA\n1,2\n2,3\n", "line 2: the cost of vertex 0 is 'NA'"),
        (",id,cost\n0,1,5\n1,2,6\n2,3,7\n", "ids in 'id' lack some vertices"),
        ("1,0\n2,1\n9,2\n", "ids in column 0 lack some vertices"),
        ("name,fee,team\n0,$12,a\n1,$4,a\n2,$9,b\n", r"line 2: the cost of vertex 0 is '\$12'"),
        ("", "holds no vertices"),
    ],
)
def test_a_table_that_does_not_settle_the_costs_is_refused(costs_in, text, cause):
    with pytest.raises(na.GraphFileError, match=f"fees.*{cause}"):
        costs_in(text, [0, 1, 2])


def test_a_table_of_other_vertices_is_a_question_unless_it_is_needed():
    data = archive("ab", "id,fee\nx,1\ny,2\n")
    asked, (G,) = answers(data)
    assert asked and list(G) == ["a", "b"] and "ignored the table of vertices" in G.graph["notes"]
    with pytest.raises(na.GraphFileError, match="table of vertices cannot be used"):
        read(data, cost="fee")
    with pytest.raises(na.GraphFileError, match="'a' is listed with two costs"):
        read(archive("ab", "id,fee\na,1\nb,2\na,3\n"), cost="fee")


@pytest.mark.parametrize(
    "nodes",
    [
        "name,age\nAnn,2\nBo,40\nCy,1\n",
        ",name,age\n0,Ann,20\n1,Bo,40\n",
        "name,team\na,1\nb,2\nc,3\nd,3\ne,9\n",
    ],
)
def test_numbers_that_only_coincide_with_some_vertices_add_none(nodes):
    asked, (G,) = answers(archive([1, 2, 3], nodes))
    assert asked and list(G) == [1, 2, 3]
