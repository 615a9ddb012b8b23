"""Columns, weights, direction, costs and names, and the path that builds no networkx graph."""

import io
import pickle
import sys

import networkx as nx
import numpy as np
import pytest
from advice import choices, read

import netalliance as na
from netalliance.io import load

TABLE = "when,who,whom,calls,minutes\n1,a,b,2,0.5\n2,b,a,3,1.5\n3,b,c,0,2\n4,c,c,9,9\n"
# The arcs 1 -> 2 of weight 5 and 3 -> 2 of weight 7, in each format that has both.
ARCS = {
    "edgelist": "1 2 5\n3 2 7\n",
    "dicts": "1 2 {'weight': np.int64(5)}\n3 2 {'n': (1, 2), 'weight': 7}\n",
    "konect": "% asym posweighted\n1 2 5 1262304000\n3 2 7 1262305000\n",
    "matrix": ",1,2,3\n1,0,5,0\n2,0,0,0\n3,0,7,0\n",
    "gml": "graph [ directed 1 node [ id 1 ] node [ id 2 ] node [ id 3 ]\n"
    "edge [ source 1 target 2 value 5 ] edge [ source 3 target 2 value 7 ] ]",
    "graphml": '<graphml><key id="w" for="edge" attr.name="weight"><default>7</default></key>'
    '<graph edgedefault="directed"><node id="1"/><node id="2"/><node id="3"/>'
    '<edge source="1" target="2"><data key="w">5</data></edge><edge source="3" target="2"/>'
    "</graph></graphml>",
    "gexf": '<gexf><graph defaultedgetype="directed"><attributes class="edge">'
    '<attribute id="0" title="calls"/></attributes><node id="1"/><node id="2"/><node id="3"/>'
    '<edge source="1" target="2"><attvalues><attvalue for="0" value="5"/></attvalues></edge>'
    '<edge source="3" target="2"><attvalues><attvalue for="0" value="7"/></attvalues></edge>'
    "</graph></gexf>",
    "pajek": "*Vertices 3\n*Arcs\n1 2 2\n1 2 3 c Red\n3 2 7\n",
    "pajek matrix": "*Vertices 3\n*Matrix\n0 5 0\n0 0 0\n0 7 0\n",
    "mtx": "%%MatrixMarket matrix coordinate integer general\n3 3 2\n1 2 5\n3 2 7\n",
    "dense mtx": "%%MatrixMarket matrix array real general\n3 3\n" + "\n".join("000507000"),
    "dimacs": "p sp 3 2\na 1 2 5\na 3 2 7\n",
    "dl": "dl n=3\ndata:\n0 5 0\n0 0 0\n0 7 0\n",
    "json": '{"directed": true, "links": [{"source": 1, "target": 2, "value": 5},'
    '[3, 2, {"value": 7}]]}',
    "tgf": "1\n2\n3\n#\n1 2 5\n3 2 7\n",
}  # fmt: skip
# The same as edges.
EDGES = {
    "metis": "3 2 1\n2 5\n1 5 3 7\n2 7\n",
    "mtx": "%%MatrixMarket matrix coordinate integer symmetric\n3 3 2\n2 1 5\n3 2 7\n",
    "matrix": ",1,2,3\n1,0,5,0\n2,5,0,7\n3,0,7,0\n",
    "pajek": "*Vertices 3\n*Edges\n1 2 5\n3 2 7\n",
    "konect": "% sym posweighted\n1 2 5\n3 2 7\n",
    "gephi": "Source,Target,Type,Weight\n1,2,Undirected,5\n3,2,Undirected,7\n",
    "lgl": "# 1\n2 5\n# 2\n3 7\n# 3\n",
}


def weights(G):
    return {(u, v): w for u, v, w in G.edges(data="weight")}


def arrays(graph):
    take = graph._weights and graph._weights.take.tolist()
    return list(graph), graph._indptr.tolist(), graph._indices.tolist(), take


@pytest.mark.parametrize("columns", [("who", "whom", "calls"), (1, 2, 3), ("WHO", 2, "Calls")])
def test_columns_go_by_header_or_position_and_repeated_edges_add_up(columns):
    options = dict(zip(("source", "target", "weight"), columns, strict=True))
    G = read(TABLE, **options)
    assert (list(G), weights(G)) == (["a", "b", "c"], {("a", "b"): 5})
    assert weights(read(TABLE, **options, directed=True)) == {("a", "b"): 2, ("b", "a"): 3}


def test_the_ends_may_be_swapped_and_the_target_may_be_several_columns():
    assert list(read("a,b\n", source=1, target=0, directed=True).edges) == [("b", "a")]
    G = read("me,age,x,y\na,9,b,c\nb,8,c,\nd,7,,\n", source="me", target=["x", "y"])
    assert (list(G), G.size()) == (["a", "b", "c", "d"], 3)


def test_more_than_one_column_of_numbers_is_a_question():
    with pytest.raises(na.GraphFileError) as caught:
        read("from,to,calls,minutes\na,b,2,0.5\nb,c,3,1.5\n", weight=True)
    assert choices(str(caught.value)) == [{"weight": "calls"}, {"weight": "minutes"}]


@pytest.mark.parametrize("kind", ARCS)
def test_every_format_keeps_its_arcs_and_weights_when_asked(kind):
    assert weights(read(ARCS[kind], weight=True, directed=True)) == {(1, 2): 5, (3, 2): 7}
    plain = read(ARCS[kind])
    assert (type(plain), set(weights(plain).values())) == (nx.Graph, {None})
    (advice,) = choices(plain.graph["notes"], "to change that")[:1]
    assert sorted(weights(read(ARCS[kind], **advice)).values()) == [5, 7]


@pytest.mark.parametrize("kind", EDGES)
def test_an_undirected_edge_counts_once_and_gives_both_arcs(kind):
    assert sorted(weights(read(EDGES[kind], weight=True)).values()) == [5, 7]
    both = {(1, 2): 5, (2, 1): 5, (3, 2): 7, (2, 3): 7}
    assert weights(read(EDGES[kind], weight=True, directed=True)) == both


def test_one_file_may_mix_arcs_and_edges():
    G = read("*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n", directed=True)
    assert set(G.edges) == {(1, 2), (2, 3), (3, 2)}


@pytest.mark.parametrize("value", [10**18 + 1, 10**30 + 1, 1e-18, 0.1, 1 / 3])
def test_a_weight_is_read_exactly(value):
    assert weights(read(f"a,b,{value!r}\nb,c,1\n", weight=2))["a", "b"] == value


@pytest.mark.parametrize("bad", ["-1", "nan", "inf", "1e999", "heavy"])
@pytest.mark.parametrize(
    "layout",
    [
        "from,to,weight\n1,3,1\n1,2,{}\n",
        "*Vertices 2\n*Edges\n1 2 {}.\n",
        "1 3 {{}}\n\n1 2 {{'weight': {}}}\n",
        'graph [ node [ id 1 ]\nnode [ id 2 ]\nedge [ source 1 target 2 weight "{}" ] ]',
    ],
)
def test_a_bad_weight_is_refused_with_its_edge_and_line_only_if_it_is_wanted(layout, bad):
    assert read(layout.format(bad)).has_edge(1, 2)
    with pytest.raises(na.GraphFileError, match=r"line 3: the weight of edge \(1, 2\)"):
        read(layout.format(bad), weight="weight")


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (TABLE, {"source": "x", "target": "whom"}, "no one column is called 'x'.*'who'"),
        (TABLE, {"source": 1, "target": 5}, "from 0 to 4"),
        (TABLE, {"source": 1, "target": "who"}, "both column 1"),
        (TABLE, {"source": 1, "target": 2, "weight": 2}, "holds an end"),
        ("1 2\n2 3\n", {"weight": True}, "no edge has a weight"),
        ('a,b,"1,400"\nb,c,7\n', {"weight": 2}, "decimals or thousands"),
        (ARCS["gml"], {"weight": "mass"}, "no edge has the attribute 'mass'.*'value'"),
        (ARCS["gml"], {"names": "name"}, "no vertex has the attribute 'name'"),
        (ARCS["gml"], {"source": 0, "target": 1}, "source is for tables"),
        (ARCS["gml"], {"two_mode": True}, "two_mode is for"),
        ("1 2\n", {"sheet": 0}, "no workbook"),
        ("1 2\n", {"member": "a"}, "no archive"),
    ],
)
def test_an_option_that_does_not_fit_the_file_is_refused(content, options, cause):
    with pytest.raises(na.GraphFileError, match=cause):
        read(content, **options)


def test_names_and_costs_come_from_node_attributes():
    text = 'graph [ node [ id 1 label "a" full "A a" fee 3 ]'
    text += 'node [ id 2 label "b" full "B" fee 1.5 ] ]'
    assert dict(read(text, names="full", cost="fee").nodes(data="cost")) == {"A a": 3, "B": 1.5}
    assert list(read(text, names="id")) == [1, 2]
    assert na.solve(na.prepare(io.StringIO(text), cost="fee")).nodes == {"b"}
    with pytest.raises(na.GraphFileError, match="two vertices have 'B'"):
        read(text.replace("A a", "B"), names="full")
    with pytest.raises(na.GraphFileError, match="vertex 'b' has no 'fee'"):
        read(text.replace("fee 1.5", ""), cost="fee")


def test_the_comment_mark_replaces_the_usual_ones():
    assert set(read("; note\n%a b\nb #c\n", comment=";")) == {"%a", "b", "#c"}
    assert set(read("#a b\n", comment="")) == {"#a", "b"}


def test_spellings_of_one_name_are_a_question_and_merge_under_the_commonest():
    text = "from,to\nANN  lee,Bob\nAnn Lee,Cy\nAnn\xa0Lee,7.0\n７,Bob\n"
    with pytest.raises(na.GraphFileError, match="normalize=True or normalize=False"):
        read(text)
    assert len(read(text, normalize=False)) == 7
    assert len(read(text, normalize=True)) == 4
    assert len(read(text, normalize=True)["Ann Lee"]) == 3


def test_a_gap_keeps_the_vertex_beside_it():
    G = read("from,to\na,b\nc,NA\nNA,NA\n,d\n", missing="NA")
    assert (set(G), G.size()) == (set("abcd"), 1)


@pytest.mark.parametrize("direction", [None, "in", "out"])
@pytest.mark.parametrize("weight", [None, True])
@pytest.mark.parametrize(
    "name",
    [
        int,
        lambda v: 7 * v - 30,
        lambda v: f"a common beginning {v % 3}, then {v}",
        lambda v: [v, f"é{v}", 10**20 + v][v % 3],
    ],
)
def test_a_prepared_file_is_its_graph_prepared(monkeypatch, name, weight, direction):
    ends = np.random.default_rng(0).integers(40, size=(300, 3)).tolist()
    text = "from;to;w\n" + "".join(f"{name(u)};{name(v)};{w % 4}\n" for u, v, w in ends)
    G = read(text, weight=weight, directed=direction is not None)
    wanted = na.prepare(G, weight=weight and "weight", direction=direction)
    monkeypatch.setattr(nx.Graph, "__init__", None)
    graph = na.prepare(io.StringIO(text), weight=weight, direction=direction)
    assert arrays(graph) == arrays(wanted) == arrays(pickle.loads(pickle.dumps(graph)))


@pytest.mark.parametrize("row", ["{0},n{1}\n", "{0},1{1}\n", "m{0},n{1}\n"])
def test_a_prepared_file_knows_its_vertices_as_a_dict_would(row):
    text = "from,to\n" + "".join(row.format(3 * v, v) for v in range(200))
    G, asked_often = read(text), na.prepare(io.StringIO(text))
    for node in (
        3,
        np.int64(3),
        3.0,
        "n7",
        "n99",
        0,
        False,
        4,
        "3",
        "z",
        -1,
        9999,
        (3,),
        None,
        [3],
    ):
        assert (node in na.prepare(io.StringIO(text))) == (node in G)
    assert all(na.is_alliance(asked_often, edge, need=1) for edge in G.edges)


def test_prepare_refuses_options_that_it_cannot_honour():
    with pytest.raises(TypeError, match="header"):
        na.prepare(nx.path_graph(2), header=True)
    with pytest.raises(TypeError, match="headers"):
        na.prepare(io.StringIO("1 2"), headers=True)
    with pytest.raises(ValueError, match="directed=False"):
        na.prepare(io.StringIO("1 2"), direction="in", directed=False)


def test_an_open_file_may_be_text_or_bytes_and_stays_open(tmp_path):
    path = tmp_path / "club.sif"
    path.write_text("a pp b c\n")
    for mode in ("r", "rb"):
        with open(path, mode) as file:
            assert (na.read_graph(file).size(), file.closed) == (2, False)


def test_progress_is_shown_only_if_asked_for_and_the_read_is_long(monkeypatch):
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    read("1 2\n", progress=True)
    monkeypatch.setattr(load, "PROGRESS_DELAY", 0)
    read("1 2\n")
    assert not sys.stderr.getvalue()
    read("1 2\n", progress=True)
    assert "%|" in sys.stderr.getvalue()
