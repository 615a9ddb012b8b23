"""What counts as a weight: repeated edges, marked thousands, gaps, and writers' bookkeeping."""

import io
import json

import networkx as nx
import numpy as np
import pytest
from advice import answers, read

import netalliance as na

LISTED = [(1, 2, 5), (2, 1, 3), (2, 3, 7), (1, 2, 4)]
MERGED = {"sum": [12, 7], "max": [5, 7], "count": [3, 1]}
MERGED_ARCS = {"sum": [9, 3, 7], "max": [5, 3, 7], "count": [2, 1, 1]}


def saved(kind, edges, name="weight"):
    """Arcs between the vertices 1 to 5, each with one attribute, or with none for None."""
    G = nx.empty_graph(range(1, 6), nx.MultiDiGraph)
    G.add_edges_from((u, v, {} if w is None else {name: w}) for u, v, w in edges)
    if kind == "table":
        return f"from,to,{name}\n" + "".join(f'{u},{v},"{w}"\n' for u, v, w in edges)
    if kind == "json":
        return json.dumps([{"source": u, "target": v, name: w} for u, v, w in edges])
    if kind == "dicts":
        return "".join(f"{u} {v} { ({name: w})!r}\n" for u, v, w in edges)
    getattr(nx, f"write_{kind}")(G, file := io.BytesIO())
    return file.getvalue()


def weights(G):
    return [w for *_, w in sorted(G.edges(data="weight"))]


def arrays(graph):
    return list(graph), graph._indices.tolist(), graph._weights.take.tolist()


@pytest.mark.parametrize("kind", ["table", "json", "dicts", "gml", "graphml", "gexf", "pajek"])
@pytest.mark.parametrize("repeats", MERGED)
def test_repeated_edges_add_up_or_keep_their_largest_weight_or_are_counted(kind, repeats):
    content = saved(kind, LISTED)
    assert weights(read(content, repeats=repeats)) == MERGED[repeats]
    G = read(content, weight=True, repeats=repeats, directed=True)
    assert weights(G) == MERGED_ARCS[repeats]


@pytest.mark.parametrize("direction", [None, "in", "out"])
@pytest.mark.parametrize("repeats", MERGED)
def test_prepare_merges_a_file_and_a_multigraph_as_read_graph_does(repeats, direction):
    listed = np.random.default_rng(0).integers(1, 9, (200, 3)).tolist()
    text, M = saved("table", listed), nx.MultiDiGraph()
    M.add_weighted_edges_from(listed)
    G = read(text, repeats=repeats, directed=direction is not None)
    wanted = arrays(na.prepare(G, weight="weight", direction=direction))
    for given in (io.StringIO(text), M):
        assert arrays(na.prepare(given, repeats=repeats, direction=direction)) == wanted


@pytest.mark.parametrize("G", [nx.path_graph(2), io.StringIO("1 2 3")])
def test_an_unknown_way_to_merge_is_refused(G):
    with pytest.raises(ValueError, match="repeats must be one of 'sum', 'max', 'count'"):
        na.prepare(G, repeats="mean")


@pytest.mark.parametrize("kind", ["table", "json", "dicts", "graphml"])
def test_pairs_that_are_listed_both_ways_with_one_weight_are_a_question(kind):
    content = saved(kind, [(1, 2, 4), (2, 3, 5), (2, 1, 4), (3, 2, 5)])
    asked, graphs = answers(content, weight=True)
    assert (asked, list(map(weights, graphs))) == (True, [[4, 5], [8, 10]])
    assert read(content).size() == 2
    assert weights(read(content, weight=True, directed=True)) == [4, 4, 5, 5]
    with pytest.raises(na.GraphFileError, match="repeats='max' or repeats='sum'"):
        na.prepare(io.BytesIO(content if kind == "graphml" else content.encode()), weight=True)


def test_opposite_arcs_with_their_own_weights_add_up():
    content = saved("table", [(1, 2, 4), (2, 3, 5), (2, 1, 4), (3, 2, 1)])
    assert weights(read(content, weight=True)) == [8, 6]


@pytest.mark.parametrize("weight", [True, "weight"])
@pytest.mark.parametrize(
    "content",
    [
        "Source,Target\n1,2\n2,1\n2,3\n1,2\n",
        "".join(f"{u} {v} {1_600_000_000 + w}\n" for u, v, w in LISTED),
        "".join(f"{u},{v},2024-03-0{w}\n" for u, v, w in LISTED),
        "1: 2, 2\n2: 1, 3\n",
        saved("json", LISTED, "timestamp"),
        saved("gexf", [(u, v, None) for u, v, _ in LISTED]),
    ],
    ids=range(6),
)
def test_a_log_with_no_weights_is_advised_to_count(content, weight):
    asked, graphs = answers(content, weight=weight)
    assert asked and weights(graphs[0]) == [3, 1]


def test_counting_is_not_advised_where_nothing_repeats():
    assert answers("1 2\n2 3\n", weight=True) == (True, [])


def path(values):
    return [(v, v + 1, w) for v, w in enumerate(values, 1)]


@pytest.mark.parametrize("kind", ["table", "json", "gml", "graphml"])
@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (["1,250.5", "980.25", "12,400"], [1250.5, 980.25, 12400]),
        (["1,250", "0.5"], [1250, 0.5]),
        (["1,250", "2,000,000", "7"], [1250, 2_000_000, 7]),
        (["1.250,5", "12.400", "7"], [1250.5, 12400, 7]),
        (["1.250", "3.000.000"], [1250, 3_000_000]),
        (["1 250", "12\u202f400,5", "1'000"], [1250, 12400.5, 1000]),
        (["1,250", "0,5"], [1.25, 0.5]),
        (["1.250", "2.125"], [1.25, 2.125]),
    ],
)
def test_marked_thousands_are_told_from_decimals_by_the_other_weights(kind, written, meant):
    assert weights(read(saved(kind, path(written), "tonnes"), weight=True)) == meant


@pytest.mark.parametrize(
    "content",
    [
        saved("table", path(["7", "1,250"])),
        saved("json", path(["7", "1,250"])),
        ";1;2;3\n1;0;7;0\n2;7;0;1,250\n3;0;1,250;0\n",
        "source;1;2;1;1;1;1;1\ntarget;2;3;1;1;1;1;1\nweight;7;1,250;1;1;1;1;1\n",
        "*Vertices 3\n*Edges\n1 2 7\n2 3 1,250\n",
    ],
    ids=range(5),
)
def test_a_comma_that_reads_both_ways_is_a_question(content):
    asked, graphs = answers(content, weight=True)
    assert asked and list(map(weights, graphs)) == [[7, 1250], [7, 1.25]]


def test_marked_thousands_are_seen_far_down_a_column_and_in_a_matrix():
    assert weights(read(saved("table", path(["0.5"] * 3000 + ["1,250"])), weight=True))[-1] == 1250
    matrix = ',a,b,c\na,0,"1,250.5",0\nb,"1,250.5",0,"2,000"\nc,0,"2,000",0\n'
    assert weights(read(matrix, weight=True)) == [1250.5, 2000]
    with pytest.raises(na.GraphFileError, match=r"line 3002: the comma in '1,250'"):
        read(saved("table", path(["7"] * 3000 + ["1,250"])), weight=True)


@pytest.mark.parametrize("between", ";\t")
def test_a_point_among_whole_numbers_is_a_question_where_it_may_mark_thousands(between):
    text = "von;nach;weight\na;b;1.251\nb;c;980\n"
    asked, graphs = answers(text.replace(";", between), weight=True)
    assert (asked, list(map(weights, graphs))) == (True, [[1251, 980], [1.251, 980]])
    assert weights(read(text.replace(";", ","), weight=True)) == [1.251, 980]


def test_a_weight_that_its_comma_split_is_refused():
    with pytest.raises(na.GraphFileError, match=r"line 3: .*needs quotes"):
        read("from,to,tonnes\na,b,980\nb,c,1,250.5\n", weight="tonnes")


@pytest.mark.parametrize(
    "content",
    [
        *(saved(kind, path([None, 2, 1.5])) for kind in ("json", "dicts")),
        *(saved("table", path([blank, 2, 1.5])) for blank in ("", "NA", "NULL")),
        "1 2\n2 3 2\n3 4 1.5\n",
    ],
    ids=range(6),
)
def test_a_blank_weight_is_a_question(content):
    asked, graphs = answers(content, weight=True)
    assert (asked, list(map(weights, graphs))) == (True, [[1, 2, 1.5], [2, 1.5]])
    assert weights(read(content, weight=True, blank_weight=0.25)) == [0.25, 2, 1.5]


@pytest.mark.parametrize("kind", ["gml", "graphml", "gexf"])
def test_an_edge_without_the_attribute_weighs_one_as_in_networkx(kind):
    assert weights(read(saved(kind, path([None, 2, 1.5])), weight=True)) == [1, 2, 1.5]


@pytest.mark.parametrize("kind", ["table", "json", "dicts", "graphml", "gexf"])
@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("index", [2, 0, 1]), ("_igraph_index", [2, 0, 1]), ("SUID", [90, 91, 95]),
        ("edge_id", [4, 8, 6]), ("selected", [0, 1, 0]), ("seen", [False, True, False]),
        ("position", [0, 1, 2]), ("year", [1999, 2004, 2001]),
    ],
)  # fmt: skip
def test_bookkeeping_is_no_weight_unless_it_is_named(kind, name, values):
    content = saved(kind, path(values), name)
    with pytest.raises(na.GraphFileError, match="no edge has a weight"):
        read(content, weight=True)
    if name != "seen":
        assert weights(read(content, weight=name)) == [value for value in values if value]


@pytest.mark.parametrize("name", ["jaccard_index", "travel_time", "calls"])
def test_a_measure_beside_bookkeeping_is_the_weight(name):
    edges = [{"source": v, "target": v + 1, "index": v, name: v + 0.5} for v in range(3)]
    assert weights(read(json.dumps(edges), weight=True)) == [0.5, 1.5, 2.5]
