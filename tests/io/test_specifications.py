"""What counts as an edge, its direction and its weight, by each format's own rules."""

import io
import json

import networkx as nx
import numpy as np
import pytest
import scipy.io
from advice import answers, read
from packing import saved
from scipy import sparse

import netalliance as na


def weights(G):
    return {(u, v): w for u, v, w in G.edges(data="weight")}


def spelled(A, between=" "):
    return "".join(between.join(map(str, row)) + "\n" for row in A.tolist())


MATRICES = {
    "table": lambda A: spelled(A, ","),
    "json": lambda A: json.dumps(A.tolist()),
    "json with null": lambda A: json.dumps(A.tolist()).replace("NaN", "null"),
    "json by rows": lambda A: json.dumps({u: dict(enumerate(A[u])) for u in range(len(A))}),
    "npy": lambda A: saved(np.save, A),
    "npz": lambda A: saved(sparse.save_npz, sparse.csr_matrix(A)),
    "dense mtx": lambda A: saved(scipy.io.mmwrite, A),
    "sparse mtx": lambda A: saved(scipy.io.mmwrite, sparse.coo_matrix(A)),
    "dl": lambda A: f"dl n={len(A)}\ndata:\n{spelled(A)}",
    "dl with NA": lambda A: f"dl n={len(A)}\ndata:\n{spelled(A).replace('nan', 'NA')}",
    "dl pairs": lambda A: (
        f"dl n={len(A)} format=edgelist1\ndata:\n"
        + "".join(f"{u + 1} {v + 1} {w}\n" for (u, v), w in np.ndenumerate(A) if u < v)
    ),
    "pajek": lambda A: f"*Vertices {len(A)}\n*Matrix\n{spelled(A)}",
}


@pytest.mark.parametrize("kind", MATRICES)
@pytest.mark.parametrize("nothing", [0, np.nan, np.inf])
def test_zero_nan_and_infinity_are_no_edge_in_any_matrix(kind, nothing):
    content = MATRICES[kind](2.5 * nx.to_numpy_array(nx.path_graph(5), nonedge=nothing))
    assert nx.is_isomorphic(read(content), nx.path_graph(5))
    assert list(weights(read(content, weight=True)).values()) == [2.5] * 4


@pytest.mark.parametrize(
    "text",
    [
        "dl n=3 format=edgelist1\nlabels embedded\ndata:\nAnn Bo\nann Cy\n",
        "dl n=3 format=nodelist1\nlabels:\nAnn,Bo,Cy\nlabels embedded\ndata:\nANN BO CY\n",
        "dl n=3\nlabels embedded\ndata:\nAnn Bo Cy\nANN 0 1 1\nBO 1 0 0\nCY 1 0 0\n",
    ],
)
def test_dl_ignores_letter_case(text):
    assert list(read(text).edges) == [("Ann", "Bo"), ("Ann", "Cy")]


def test_dl_goes_by_its_count_of_vertices():
    text = "dl n={} format=edgelist1\nlabels embedded\ndata:\nAnn Bo\nann Cy\n"
    assert list(read(text.format(4))) == ["Ann", "Bo", "ann", "Cy"]
    assert list(read(text.format(5))) == ["Ann", "Bo", "Cy", 4, 5]
    with pytest.raises(na.GraphFileError, match="3 labels for 2 vertices"):
        read(text.format(2))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("dl n=2\nrow labels embedded\ndata:\na 0 1\na 1 0\n", "labels of the matrix repeat"),
        ("dl n=2 format=el1\nlabels:\na A b\ndata:\n1 2\n", "3 labels for 2 vertices"),
    ],
)
def test_dl_labels_that_do_not_fit_its_numbers_are_refused(text, cause):
    with pytest.raises(na.GraphFileError, match=cause):
        read(text)


def test_a_dimacs_vertex_weighs_one_by_default_and_a_supply_is_no_weight():
    G = read("p edge 3 2\nn 2 5\ne 1 2\ne 2 3\n", cost="weight")
    assert dict(G.nodes(data="cost")) == {1: 1, 2: 5, 3: 1}
    with pytest.raises(na.GraphFileError, match="no vertex has the attribute 'weight'"):
        read("p min 2 1\nn 1 4\na 1 2 0 4 2\n", cost="weight")


def test_the_weight_of_a_flows_arc_is_its_capacity_or_its_cost():
    asked, graphs = answers("p min 3 2\nn 1 4\nn 3 -4\na 1 2 0 4 2\na 2 3 0 5 3\n", weight=True)
    assert asked and [list(weights(G).values()) for G in graphs] == [[4, 5], [2, 3]]


def test_a_metis_count_may_be_doubled_but_not_off_by_one():
    lists = "2 3 4\n1 3\n1 2\n1\n"
    G = read("4 8\n" + lists)
    assert (G.graph["format"], G.size()) == ("metis", 4)
    with pytest.raises(na.GraphFileError, match="promises 5 edges and the file has 4"):
        read("4 5\n" + lists)


def gexf(edges, title="Weight", nodes=""):
    return (
        f'<gexf><graph defaultedgetype="directed"><attributes class="edge" mode="dynamic">'
        f'<attribute id="w" title="{title}"/></attributes><nodes><node id="a">{nodes}</node>'
        f'<node id="b"/><node id="c"/></nodes><edges>{edges}</edges></graph></gexf>'
    )


def over_time(*values):
    spells = (f'<attvalue for="w" value="{v}" start="{t}"/>' for t, v in enumerate(values))
    return f"<attvalues>{''.join(spells)}</attvalues>"


@pytest.mark.parametrize("title", ["Weight", "weight"])
@pytest.mark.parametrize("order", [1, -1])
def test_weights_over_time_add_up_beside_fixed_ones(title, order):
    edges = [
        f'<edge source="a" target="b" weight="1">{over_time(0, 5, 2.5)}</edge>',
        '<edge source="b" target="c" weight="4"/>',
    ]
    text = gexf("".join(edges[::order]), title)
    G = read(text, weight=True)
    assert weights(G) == {("a", "b"): 7.5, ("b", "c"): 4}
    assert weights(read(text, weight=title, repeats="max")) == {("a", "b"): 5, ("b", "c"): 4}


def test_a_sum_over_time_hides_no_bad_weight_and_a_changing_cost_is_refused():
    with pytest.raises(na.GraphFileError, match="is '-2'"):
        read(gexf(f'<edge source="a" target="b">{over_time(5, -2)}</edge>'), weight=True)
    with pytest.raises(na.GraphFileError, match="cost of node 'a' changes over time"):
        read(gexf("", nodes=over_time(1, 2)), cost="w")


@pytest.mark.parametrize(
    ("kind", "both"),
    [("follows", False), ("Directed", False), ("undirected", True), ("mutual", True)],
)
def test_an_unknown_type_leaves_an_edge_its_graphs_direction(kind, both):
    G = read(gexf(f'<edge source="a" target="b" type="{kind}"/>'), directed=True)
    assert G.has_edge("a", "b") and G.has_edge("b", "a") == both


AB, BC = {"source": "a", "target": "b"}, {"source": "b", "target": "c"}


@pytest.mark.parametrize(
    "content",
    [
        {"options": {"type": "mixed"}, "edges": [AB | {"undirected": True}, BC]},
        {"options": {"type": "undirected"}, "edges": [AB, BC | {"undirected": False}]},
        {"graph": {"directed": True, "edges": [AB | {"directed": False}, BC]}},
        {"graph": {"directed": False, "edges": [AB, BC | {"directed": True}]}},
        [AB | {"Type": "Undirected"}, BC | {"Type": "Directed"}],
        "Source,Target,Type\na,b,Mutual\nb,c,Directed\n",
        "source,target,directed\na,b,FALSE\nb,c,TRUE\n",
    ],
    ids=range(7),
)
def test_an_edge_that_is_marked_undirected_gives_both_arcs(content):
    G = read(content if isinstance(content, str) else json.dumps(content), directed=True)
    assert set(G.edges) == {("a", "b"), ("b", "a"), ("b", "c")}


def test_an_attribute_of_a_networkx_arc_does_not_turn_it():
    D = nx.DiGraph([("a", "b", {"type": "mutual"})])
    data = {"directed": True, "multigraph": False, "links": [AB | D["a"]["b"]]}
    assert list(read(json.dumps(data), directed=True).edges) == [("a", "b")]


@pytest.mark.parametrize(
    "layout",
    [
        "var graph = {};", "const data =\n{}\n", "export default {};", "window.net.data={}",
        "callback({});", "// it's \"ours\n{}", "/* a\n * b */\nlet g = {}; // end", "# note\n{}",
    ],
)  # fmt: skip
@pytest.mark.parametrize("data", [{"links": [AB, BC]}, [AB, BC]], ids=["dict", "list"])
def test_json_may_stand_in_a_script_or_below_a_comment(layout, data):
    G = read(layout.format(json.dumps(data, indent=1)))
    assert list(G.edges) == [("a", "b"), ("b", "c")]


def test_a_script_with_a_second_value_is_refused_at_its_line():
    with pytest.raises(na.GraphFileError, match="line 3: not valid JSON"):
        read(f"// ties\nvar a = {json.dumps([AB])};\nvar b = {json.dumps([BC])};")


@pytest.mark.parametrize("save", [nx.to_dict_of_lists, nx.to_dict_of_dicts])
@pytest.mark.parametrize(
    "names",
    ["data art x", "nodes links x", "edges graph elements", "source target x", "columns data x"],
)
def test_a_vertex_may_have_the_name_of_a_key_of_json(save, names):
    G = nx.path_graph(names.split())
    assert nx.utils.edges_equal(read(json.dumps(save(G))).edges, G.edges)


@pytest.mark.parametrize(
    "more",
    [
        {"graph": {"nodes": 3, "edges": 2}}, {"graph": {"nodes": ["x"], "edges": [["x", "y"]]}},
        {"data": [1, 2]}, {"source": "a survey", "target": "print"},
    ],
)  # fmt: skip
def test_an_attribute_of_the_graph_may_have_the_name_of_a_key_of_json(more):
    data = {"nodes": [{"id": v, "data": 1, "links": 2} for v in "abc"], "links": [AB, BC]}
    assert list(read(json.dumps(data | more)).edges) == [("a", "b"), ("b", "c")]


@pytest.mark.parametrize("n", [28, 60])
def test_graph6_may_begin_with_any_two_characters(n):
    code = nx.to_graph6_bytes(nx.empty_graph(n), header=False)
    for second in range(63, 127):
        data = code[:1] + bytes([second]) + code[2:]
        G = na.read_graph(io.BytesIO(data))
        assert nx.utils.edges_equal(G.edges, nx.from_graph6_bytes(data.strip()).edges)
