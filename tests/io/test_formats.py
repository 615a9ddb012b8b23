import io
import pickle

import networkx as nx
import numpy as np
import pytest
import scipy.io
from scipy import sparse

import netalliance as na

PATH = [(1, 2), (2, 3)]  # with vertex 4 alone
BANNER = "%%MatrixMarket matrix coordinate"
NODES = '<node id="1"/><node id="2"/><node id="3"/><node id="4"/>'
EDGES = '<edge source="1" target="2"/><edge source="3" target="2" directed="true"/>'
GML = "node [ id 1 ] node [ id 2 ] node [ id 3 ] node [ id 4 ]\nedge [ source 1 target 2 ]\n"


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_gexf, nx.write_pajek])
@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
def test_what_networkx_writes_comes_back_whatever_the_file_is_called(tmp_path, pairs, write, kind):
    G = kind([("007", 7), (7, "Zoë & <Co>"), (7, "007"), ("NA", -1)])
    G.add_node("alone")
    write(G, tmp_path / "data.txt")
    H = na.read_graph(tmp_path / "data.txt")
    assert (type(H), set(H), pairs(H.edges)) == (nx.Graph, set(G), pairs(G.edges()))


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("sign", [0, 1, -1, 1j])
def test_what_scipy_writes_comes_back_numbered_from_one(read, pairs, dense, sign):
    upper = np.triu(np.random.default_rng(0).random((7, 7)) < 0.4, 1) * 2.5
    matrix = upper + sign * upper.T
    file = io.BytesIO()
    scipy.io.mmwrite(file, matrix if dense else sparse.coo_matrix(matrix))
    G = read(file.getvalue())
    assert (list(G), pairs(G.edges)) == ([*range(1, 8)], pairs(np.argwhere(upper) + 1))


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("pajek", "*Vertices   4\r\n*Arcs\r\n*Edges\r\n 1 2 1\r\n 2 1 1\r\n 2 3 1\r\n"),
        ("pajek", "% note\n*Network n\n*VERTICES 4\n*Arcs\n1 2\n*Edges\n2 3\n"),
        ("pajek", "*Vertices 4\n*Edgeslist\n2 1 3\n4\n*Partition p\n*Vertices 4\n1\n1\n2\n2\n"),
        ("pajek", "*Vertices 4\n*Matrix\n0 1 0 0\n0 0 2.5 0\n0 0 0 0\n0 0 0 0\n"),
        ("metis", "% note\n4 2 0\n2 \n1 3 \n2 \n\n\n"),
        ("metis", "4 2\n2\n1 3\n% note\n2\n\n"),
        ("metis", "4 2 011 2\n5 5 2 9\n5 5 1 9 3 9\n5 5 2 9\n5 5\n"),
        ("dimacs", "c note\np sp 4 3\nc note\na 1 2 7\na 2 1 7\na 2 3 7\n"),
        ("dimacs", "p edge 4 2\nn 1 5\ne 1 2\ne 2 3\n"),
        ("dimacs", "p tw 4 2\n1 2\n2 3\n"),
        ("mtx", f"{BANNER} pattern symmetric\n% note\n4 4 2\n2 1\n\n3 2 "),
        ("mtx", f"{BANNER[1:]} real general\n4 4 3\n1 2 -1e3\n2 3 1\n3 4 0.0\n"),
        ("gml", f'Creator "a [ b"\ngraph\n[ # it\'s "\n{GML} edge [ source 3 target 2 ] ]'),
        ("gml", f"graph [ multigraph 0 {GML}{'edge [ source 2 target 3 key 0 ]' * 2} ]"),
        ("gml", f'graph [ comment "é\n\nè" {GML} edge [ source 2 target 3 ] ]'),
        ("graphml", f'\n<?xml version="1.0"?><graphml><graph>{EDGES}{NODES}</graph></graphml>'),
        ("gexf", f"<gexf><graph><nodes>{NODES}</nodes><edges>{EDGES}</edges></graph></gexf>"),
    ],
)
def test_the_oddities_of_published_files_are_read(read, pairs, format, text):
    for G in (read(text), read(text, format=format)):
        assert (G.graph["format"], set(G), pairs(G.edges)) == (format, {1, 2, 3, 4}, pairs(PATH))


def test_a_metis_file_keeps_last_vertices_whose_blank_lines_were_trimmed(read):
    assert list(read("5 1\n2\n1", "network.graph")) == [1, 2, 3, 4, 5]


def test_a_file_valid_as_metis_and_as_an_edge_list_needs_a_suffix_or_a_format(read):
    square = "4 4\n2 4\n1 3\n2 4\n1 3\n"
    with pytest.raises(na.GraphFileError, match="format='metis' or format='edgelist'"):
        read(square)
    assert read(square, "network.graph").size() == read(square, format="metis").size() == 4


def test_a_two_mode_pajek_matrix_joins_one_mode_to_the_other(edges, pairs):
    assert edges("*Vertices 5 2\n*Matrix\n1 0 1\n0 1 0\n") == pairs([(1, 3), (1, 5), (2, 4)])


@pytest.mark.parametrize(
    "layout",
    [
        'graph [ node [ id 1 label {} ] node [ id 2 label "{}" ] edge [ source 1 target 2 ] ]',
        '*Vertices 2\n1 {} 0.1 0.2\n2 "{}"\n*Edges\n1 2\n',
        '<gexf><graph><node id="1" label="{}"/><node id="2" label="{}"/>'
        '<edge source="1" target="2"/></graph></gexf>',
    ],
)
def test_vertices_go_by_their_labels_unless_labels_repeat(read, layout):
    assert list(read(layout.format("007", "7")).edges) == [("007", 7)]
    assert list(read(layout.format("2", "1")).edges) == [(2, 1)]
    G = read(layout.format("Ann", "Ann"))
    assert list(G.edges) == [(1, 2)]
    assert "labels repeat" in G.graph["notes"]


@pytest.mark.parametrize(("prefix", "expected"), [("n", ("Ann", "Bo")), ("p", ("p0", "p1"))])
def test_graphml_names_replace_only_generated_ids_and_nested_graphs_count(read, prefix, expected):
    G = read(
        f'<graphml><key id="k" attr.name="name"/><graph><node id="{prefix}0">'
        f'<data key="k">Ann</data><graph><node id="{prefix}1"><data key="g"><y:NodeLabel>Bo'
        f'</y:NodeLabel></data></node><edge source="{prefix}0" target="{prefix}1"/></graph>'
        "</node></graph></graphml>"
    )
    assert list(G.edges) == [expected]


@pytest.mark.parametrize(
    ("name", "text", "line", "cause"),
    [
        ("a.graph", "3 2\n2\n1 3\n\n", 3, "3 does not list 2"),
        ("a.graph", "3 1\n\n\n2\n", 4, "2 does not list 3"),
        ("a.graph", "3 5\n2\n1 3\n2\n", 1, "promises 5 edges"),
        ("a.graph", "2 1\n2\n1\n1\n", 4, "only 2 vertex lines"),
        ("a.graph", "2 1 1\n2\n1 1\n", 2, "weight"),
        ("a.graph", "0 1\n1 2\n", 2, "format='edgelist'"),
        ("a.gr", "p sp 3 2\na 1 2 1\n", 1, "promises 2 edges"),
        ("a.gr", "p sp 3 1\na 0 2 1\n", 2, "outside"),
        ("a.gr", "p sp 3 1\nq 1 2\n", 2, "expected an edge"),
        ("a.mtx", f"{BANNER} pattern general\n3 4 0\n", 2, "square"),
        ("a.mtx", f"{BANNER} pattern general\n3 3 1\n1 2.7\n", 3, "expected an entry"),
        ("a.mtx", f"{BANNER} pattern general\n3 3 2\n1 2\n", 2, "promises 2 entries"),
        ("a.net", "*Vertices 2\n*Edges\n1 3\n", 3, "outside"),
        ("a.net", "*Vertices 2\n*Edges\n1\n", 3, "two vertices"),
        ("a.net", '*Vertices 2\n1 "Ann\n', 2, "never closed"),
        ("a.net", "*Vertices 2\n*Egdes\n1 2\n", 2, "not a section"),
        ("a.net", "*Vertices 2\n*Matrix\n0 1 1\n", 2, "3 entries"),
        ("a.net", "*Vertices 2\n*Network b\n*Vertices 2\n", 3, "second network"),
        ("a.gml", f"graph [\n{GML}edge [ source 1 target 9 ] ]", 4, "'9', which is no node"),
        ("a.gml", f"graph [\n{GML}node [ id 1 ] ]", 4, "declared twice"),
        ("a.gml", f"graph [\n{GML}node [ id ? ] ]", 4, "not valid GML"),
        ("a.gml", f"graph [\n{GML}node [ id 5", 4, "never closed"),
        ("a.gml", f"graph [\n{GML}]\nedge [ source 2 target 3 ]", 5, "outside the graph"),
        ("a.gml", "graph [ ]\ngraph [ ]", 2, "second graph"),
        ("a.xml", "<graphml>\n<graph/>\n<graph/></graphml>", 3, "second graph"),
        ("a.xml", f"<graphml><graph>\n{EDGES}</graph></graphml>", 2, "no node"),
        ("a.xml", f'<graphml><graph>{NODES}\n<edge source="1"/></graph></graphml>', 2, "no target"),
        ("a.xml", "<graphml><graph>\n<hyperedge/></graph></graphml>", 2, "hyperedge"),
        ("a.xml", f"<gexf><graph>\n{NODES}\n", 3, "not valid XML"),
        ("a.gml", "<!DOCTYPE html>\n<html lang='en'>", 1, "web page"),
        ("a.txt", '{"nodes": [1, 2],\n "links": [}', 2, "not valid JSON"),
        ("a.txt", '{"a": 1}', 1, "no list of 'edges'"),
        ("a.txt", "dl n=2 nm=2\ndata:\n0 1 1 0", 1, "2 matrices"),
        ("a.txt", "dl n=2\ndata:\n0 1\n1", 1, "needs 4 fields"),
        ("a.txt", "dl n=2 format=el1\ndata:\n1 3", 3, "outside"),
        ("a.g6", "Bw\nBw\n", 2, "second graph"),
        ("a.g6", "I~CG", 1, "not valid graph6"),
        ("a.txt", "/* a */\ndigraph {\n a -> b\n}", 1, "DOT"),
        ("a.txt", "graph G {\n a -- b\n}", 1, "DOT"),
    ],
)
def test_a_broken_file_is_refused_with_its_line_and_cause(read, name, text, line, cause):
    with pytest.raises(na.GraphFileError, match=f"{name}, line {line}: .*{cause}"):
        read(text, name)


def test_the_error_is_a_value_error_that_survives_pickling(read):
    with pytest.raises(ValueError, match="missing=") as caught:
        read("1 2\n3\n")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (str(copy), copy.line) == (str(caught.value), 2)


@pytest.mark.parametrize(
    "options",
    [
        {"format": "dot"}, {"header": 0}, {"delimiter": "::"}, {"encoding": "hex"},
        {"encoding": 8}, {"format": "gml", "header": True}, {"source": 0}, {"directed": "in"},
        {"source": 0, "target": -1}, {"weight": 1.5}, {"comment": " "}, {"names": 1},
    ],
)  # fmt: skip
def test_a_bad_option_is_named(read, options):
    with pytest.raises((TypeError, ValueError), match=f"^{[*options][-1]} "):
        read("1 2\n", **options)


@pytest.mark.parametrize("half", ["lowerhalf", "upperhalf"])
def test_half_of_a_matrix_that_is_not_square_is_refused(read, half):
    with pytest.raises(na.GraphFileError, match="only a square matrix has halves"):
        read(f"dl nr=3 nc=1 format={half}\ndata:\n1 1 1 1 1 1\n")


def test_a_vertex_whose_name_is_null_keeps_its_id(read):
    text = '{"nodes": [{"id": 1, "name": null}, {"id": 2, "name": "Bo"}], "links": []}'
    assert list(read(text, names="name")) == [1, "Bo"]
