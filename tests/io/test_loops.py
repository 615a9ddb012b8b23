"""A self-loop is no edge, but no way into the library forgets its vertex, or a file's notes."""

import io
import pickle

import networkx as nx
import pytest
from advice import read

import netalliance as na

G = nx.Graph([(3, 3), (3, 0), (0, 1), (1, 1), (1, 2)])
TEXT = "from,to,w\nd,d,2\nd,a,1\na,b,1\nb,b,1\nb,b,4\nb,c,1\n"


def looped(graph):
    return [graph._labels[v] for v in graph._loops.tolist()]


@pytest.mark.parametrize("options", [{}, {"weight": "weight"}, {"direction": "in"}])
def test_a_graph_and_its_matrices_keep_their_loops(options):
    nx.set_edge_attributes(G, 2, "weight")
    matrices = nx.to_numpy_array(G, range(4)), nx.to_scipy_sparse_array(G, range(4))
    for given in (G, nx.DiGraph(G), nx.MultiGraph(G), G.subgraph(G), *matrices):
        assert looped(na.prepare(given, **options)) == [1, 3]


@pytest.mark.parametrize("options", [{}, {"weight": True}, {"direction": "out"}])
def test_a_file_keeps_its_loops_and_notes_through_costs_and_pickling(options):
    graph = na.prepare(io.StringIO(TEXT), **options)
    for later in (
        graph,
        pickle.loads(pickle.dumps(na.prepare(graph, cost=dict.fromkeys(graph, 2)))),
    ):
        assert looped(later) == ["b", "d"] and "3 self-loops" in later.notes


def test_a_graph_that_was_read_marks_its_loops_and_can_be_saved():
    H = read(TEXT)
    assert H.size() == 3 and nx.get_node_attributes(H, "self_loop") == {"b": True, "d": True}
    assert H.graph["notes"] == na.prepare(io.StringIO(TEXT)).notes
    assert looped(na.prepare(nx.relabel_nodes(H.subgraph("abc"), str.upper))) == ["B"]
    nx.write_graphml(H, io.BytesIO())


def test_a_loop_of_weight_0_is_none():
    H = nx.Graph([(0, 0, {"weight": 0}), (0, 1, {"weight": 1})])
    assert not looped(na.prepare(H, weight="weight"))
    assert not looped(na.prepare(io.StringIO("a a 0\na b 1\n"), weight=True))
