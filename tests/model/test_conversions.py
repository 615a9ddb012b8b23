"""The advice for what is not one of our graphs is followed here, as a user would paste it."""

import networkx as nx
import numpy as np
import pytest

import netalliance as na

# The first two are parallel, and nothing ends at "e".
ARCS = [("a", "b", 2.5), ("a", "b", 1.0), ("b", "a", 4.0), ("b", "c", 3.0), ("d", "c", 0.5)]
NAMES = "abcde"
NUMBERED = [(NAMES.index(u), NAMES.index(v), w) for u, v, w in ARCS]


def figures(G):
    return {v: na.support(G, [v])[v]["total"] for v in G}


def wanted(arcs, nodes=(), directed=True):
    G = nx.empty_graph(nodes, nx.MultiDiGraph if directed else nx.MultiGraph)
    G.add_weighted_edges_from(arcs)
    return figures(na.prepare(G, weight="weight", direction="in"))


def converted(G):
    with pytest.raises(TypeError, match="Convert it with") as caught:
        na.solve(G)
    H = eval(str(caught.value).partition("Convert it with ")[2], {"nx": nx, "G": G})
    return figures(na.prepare(H, weight="weight", direction="in"))


@pytest.mark.parametrize("source", ["pandas", "polars", "path", "name"])
def test_a_frame_or_a_file_is_sent_to_prepare(source, tmp_path):
    G = path = tmp_path / "arcs.csv"
    path.write_text("source,target,weight\n" + "".join(f"{u},{v},{w}\n" for u, v, w in ARCS))
    if source != "path":
        G = str(path) if source == "name" else pytest.importorskip(source).read_csv(path)
    with pytest.raises(TypeError, match=r"Read it with na\.prepare\(G\)"):
        na.solve(G)
    assert figures(na.prepare(G, weight="weight", direction="in")) == wanted(ARCS)


@pytest.mark.parametrize("directed", [False, True])
def test_igraph_keeps_its_names_weights_direction_and_parallel_edges(directed):
    G = pytest.importorskip("igraph").Graph(5, [arc[:2] for arc in NUMBERED], directed)
    G.es["weight"] = [None if w == 1 else w for *_, w in ARCS]  # None is igraph's "missing"
    G.es["key"] = 0
    for names in (None, "aabbc", [*"abcd", None]):  # the last two would merge or lose vertices
        if names:
            G.vs["name"] = list(names)
        assert converted(G) == wanted(NUMBERED, 5, directed)
    G.vs["name"] = list(NAMES)
    assert converted(G) == wanted(ARCS, NAMES, directed)


@pytest.mark.parametrize("G", [None, 7, ARCS, {0: [1]}, np.ones(3), np.ones((4, 5)), np.ones(())])
def test_anything_else_is_told_what_a_graph_must_be(G):
    with pytest.raises((TypeError, ValueError), match="must be") as caught:
        na.solve(G)
    assert " it with " not in str(caught.value)
