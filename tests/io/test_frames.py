"""pandas and Polars DataFrames are tables whose vertices keep their values."""

import datetime
import io
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from advice import choices, read

import netalliance as na

MISERABLES = nx.les_miserables_graph()
ARCS = [("a", "b", 0.1 + 0.2), ("b", "c", 1 / 3), ("c", "a", 2.0), ("c", "d", 1e-300)]


@pytest.fixture
def pd():
    return pytest.importorskip("pandas")


@pytest.fixture(params=["pandas", "polars"])
def frame(request):
    """Make a DataFrame from its columns."""
    library = pytest.importorskip(request.param)
    return lambda **columns: library.DataFrame({k: list(v) for k, v in columns.items()})


def weights(G):
    return {(u, v): w for u, v, w in G.edges(data="weight")}


def typed(G):
    return {(type(v), v) for v in G}


def arrays(graph):
    take = graph._weights and graph._weights.take.tolist()
    return list(graph), graph._indptr.tolist(), graph._indices.tolist(), take


def followed(table, **options):
    """The graph that the first advice gives."""
    with pytest.raises(na.GraphFileError) as caught:
        na.read_graph(table, **options)
    return na.read_graph(table, **options | choices(str(caught.value))[0])


@pytest.mark.parametrize(
    "titles", ["source target weight", "weight target source", "n from_id to_id", "who whom n"]
)
def test_ends_weights_and_direction_are_found_and_floats_keep_every_digit(frame, titles):
    us, vs, ws = zip(*ARCS, strict=True)
    kinds = {"weight": ws, "n": ws, "source": us, "from_id": us, "who": us}
    table = frame(**{title: kinds.get(title, vs) for title in titles.split()})
    G = na.read_graph(table, weight=True, directed=True)
    assert weights(G) == {(u, v): w for u, v, w in ARCS}
    assert G.graph == {"format": "edgelist", "notes": ""}


@pytest.mark.parametrize(
    "names",
    [
        [3, 1, 2, 10**18], ["3", "1", "2", "007"], [1.0, 2.0, 0.1, 1e300], [True, False],
        [" a", "a", "a\n", "\0"], ["NA", "None", "nan", "-"], ["#a", "%b", 'c"', "d,e"],
        ["source", "target", "x", "y"], ["é", "e\u0301", "(a)", "'a'"], ["a # b", "a", "{}", "->"],
        [datetime.date(2024, 3, day) for day in (1, 2, 3)],
    ],
    ids=range(11),
)  # fmt: skip
def test_vertices_keep_their_types_and_values(frame, names):
    table = frame(n=range(1, len(names)), source=names[:-1], target=names[1:])
    options = {"missing": ""} if "NA" in names else {}
    G = na.read_graph(table, **options)
    assert typed(G) == typed(names) and list(G.edges) == list(nx.utils.pairwise(names))
    assert arrays(na.prepare(table, **options)) == arrays(na.prepare(G))


def test_tuples_and_values_that_print_alike_are_vertices_of_their_own(pd):
    names = [(0, 1), "(0, 1)", 7, "7", 7.5, "7.5", frozenset([1]), b"x"]
    table = pd.DataFrame({"source": names[:-1], "target": names[1:]})
    G = na.read_graph(table, normalize=False)
    assert typed(G) == typed(names) and G.size() == 7
    assert len(na.read_graph(table, normalize=True)) == 5
    assert arrays(na.prepare(table, normalize=False)) == arrays(na.prepare(G))


def test_a_number_and_its_string_are_a_question(pd):
    assert len(followed(pd.DataFrame({"source": [1, 2, 3], "target": ["2", "3", "1"]}))) == 3


def test_normalize_takes_values_that_are_equal_and_print_differently(pd):
    table = pd.DataFrame({"source": ["1", "x"], "target": [True, False]})
    assert len(na.read_graph(table, normalize=True)) == 3


def test_a_gap_is_an_error_at_its_row_whose_advice_keeps_the_other_end(frame):
    table = frame(source=[1, 2, 3, 4], target=[None, 3, None, 1])
    with pytest.raises(na.GraphFileError, match=r"^row 0 of the DataFrame.*expected two vertices"):
        na.prepare(table)
    G = followed(table)
    assert typed(G) == typed([1, 2, 3, 4]) and G.size() == 2


@pytest.mark.parametrize("bad", [-1.0, np.inf])
def test_a_bad_weight_is_refused_at_its_row_and_a_missing_one_is_a_question(frame, bad):
    ends = {"source": "ab", "target": "bc"}
    with pytest.raises(na.GraphFileError, match=r"^row 1 .*weight of edge \('b', 'c'\)"):
        na.read_graph(frame(**ends, weight=[1.0, bad]), weight=True)
    G = followed(frame(**ends, weight=[np.nan, 2.5]), weight=True)
    assert list(weights(G).values()) == [1, 2.5]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("when,who,whom\n2024-03-01,a,b\n2024-03-02,b,c\n2024-03-03,c,a\n", {}),
        ("a,b,calls,minutes\n1,2,3,0.5\n2,3,4,1.5\n", {"weight": "minutes"}),
        ("a,b,calls,minutes\n1,2,3,0.5\n2,3,4,1.5\n", {"source": 1, "target": 0, "weight": 2}),
        ("from,to\na,b\nb,a\nb,c\n", {"repeats": "count"}),
        ("Source,Target,Type\na,b,Undirected\nb,c,Directed\n", {"directed": True}),
        ("userId,movieId\n1,1\n1,2\n2,1\n", {"two_mode": True}),
        ("Name,Friend 1,Friend 2\na,b,c\nb,a,\nc,a,b\n", {}),
        ("name,friends\n" + "".join(f'n{v},"n{(v + 1) % 20}, n{v // 2}"\n' for v in range(20)), {}),
        ("who,a,b,c\na,0,2,0\nb,2,0,1\nc,0,1,0\n", {"weight": True}),
        ("id,1,2,3\n1,0,2,0\n2,0,0,1\n3,0,0,0\n", {"weight": True, "directed": True}),
        ("Name,Golf,Chess,Choir\nAnn,1,0,1\nBob,0,1,1\nCy,1,1,0\nDee,0,0,1\n", {}),
        ('from,to,tonnes\na,b,"1,250.5"\nb,c,7\n', {"weight": True}),
    ],
    ids=range(12),
)
@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_frame_gives_the_graph_of_its_file(library, text, options):
    table = pytest.importorskip(library).read_csv(io.StringIO(text))
    G, wanted = na.read_graph(table, **options), read(text, **options)
    assert (typed(G), weights(G)) == (typed(wanted), weights(wanted))


@pytest.mark.parametrize(
    "edges",
    [
        [(3, 2), (0, 1), (1, 2)], [(0, 1), (2, 0)], [("x", "y"), (1, 2), (2, 3), (3, 1)],
        [("Manager", "Employee"), ("a", "b"), ("b", "c")], [(0, 1, 5), (1, 2, 6), (2, 0, 7)],
    ],
)  # fmt: skip
@pytest.mark.parametrize("titled", [False, True])
def test_no_row_is_taken_for_a_header_or_a_count(pd, edges, titled):
    table = pd.DataFrame(edges, columns=["p", "q", "r"][: len(edges[0])] if titled else None)
    assert list(na.read_graph(table, directed=True).edges) == [edge[:2] for edge in edges]


def test_a_header_in_the_wrong_place_is_mended(pd):
    assert na.read_graph(pd.DataFrame([("source", "target"), ("a", "b")])).size() == 1
    eaten = pd.read_csv(io.StringIO("a,b\nb,c\nc,a\n"))
    assert followed(eaten).size() == 3


@pytest.mark.parametrize(
    "G",
    [
        MISERABLES, nx.karate_club_graph(), nx.grid_2d_graph(2, 3), nx.path_graph([5, 9, 2]),
        nx.path_graph(["1", "0"]), nx.Graph([(0, 1, {"weight": 5})]), nx.path_graph(3),
        nx.DiGraph([("source", "target", {"weight": 2.5}), ("target", "x")]),
    ],
    ids=range(8),
)  # fmt: skip
@pytest.mark.parametrize("nothing", [0.0, np.nan])
def test_a_labelled_matrix_is_its_graph_in_any_order_of_rows(pd, G, nothing):
    matrix = nx.to_pandas_adjacency(G, nonedge=nothing)
    for table in (matrix, matrix.iloc[::-1]):
        H = na.read_graph(table, weight=True, directed=G.is_directed())
        assert (typed(H), H.size()) == (typed(G), G.size())
        assert all(H[u][v]["weight"] == w for u, v, w in G.edges(data="weight", default=1))


def test_a_matrix_from_read_csv_goes_by_its_index(pd):
    table = pd.read_csv(io.StringIO(",1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n"), index_col=0)
    assert list(na.read_graph(table).edges) == [(1, 2), (2, 3)]


def test_an_index_may_hold_the_ends_and_is_not_counted_among_the_positions(pd):
    table = pd.DataFrame(ARCS, columns=["source", "target", "n"])
    wanted = weights(na.read_graph(table, weight=True, directed=True))
    for indexed in (
        table.set_index(["source", "target"]),
        table.set_index("source"),
        table.set_axis(list("wxyz")),
        table.iloc[::-1],
    ):
        assert weights(na.read_graph(indexed, weight=True, directed=True)) == wanted
    dated = table.set_axis(pd.date_range("2024", periods=4))
    assert weights(na.read_graph(dated, source=0, target=1, weight=2, directed=True)) == wanted


def test_advice_names_the_frames_own_columns(pd):
    table = pd.DataFrame([("a", "b", 2, 0.5), ("b", "c", 7, 1.5)], index=["x", "y"])
    assert list(weights(followed(table, weight=True)).values()) == [2, 7]


def test_a_cross_table_has_two_kinds_of_vertex(pd):
    people, clubs = ["Ann", "Ann", "Bo", "Cy", "Cy"], ["golf", "chess", "chess", "choir", "golf"]
    G = na.read_graph(pd.crosstab(pd.Series(people), pd.Series(clubs)))
    assert nx.utils.edges_equal(G.edges, zip(people, clubs, strict=True))


def test_lists_in_cells_are_neighbours_or_are_refused(frame):
    G = na.read_graph(frame(name=[1, 2, 3, 4], friends=[[2, 3], [1, 3], [1, 2, 4], [3]]))
    assert (typed(G), G.size()) == (typed([1, 2, 3, 4]), 4)
    with pytest.raises(na.GraphFileError, match="explode"):
        na.read_graph(frame(source="ab", target=[["x", "y"], ["z"]]))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"delimiter": ","}, "delimiter is for files"),
        ({"format": "gml"}, "cannot be 'gml'"),
        ({"weight": "mass"}, "no one column is called 'mass'"),
        ({"cost": "fee"}, "no vertex has the attribute 'fee'"),
    ],
)
def test_an_option_that_does_not_fit_a_frame_is_refused(frame, options, cause):
    with pytest.raises(ValueError, match=cause):
        na.prepare(frame(source="ab", target="bc"), **options)
    with pytest.raises(na.GraphFileError, match="empty"):
        na.prepare(frame(source=[], target=[]))


def test_a_prepared_frame_takes_weights_direction_and_costs(frame):
    us, vs, ws = zip(*MISERABLES.edges(data="weight"), strict=True)
    amounts = {"weight": "weight", "direction": "in", "cost": MISERABLES.degree}
    table = frame(source=us, target=vs, weight=ws)
    D = nx.DiGraph()
    D.add_weighted_edges_from(zip(us, vs, ws, strict=True))
    graph, wanted = na.prepare(table, **amounts), na.prepare(D, **amounts)
    assert arrays(graph) == arrays(wanted)
    assert graph._costs.given.tolist() == wanted._costs.given.tolist()


def test_neither_library_is_imported_for_a_file():
    code = (
        "import io, sys, netalliance as na;"
        "na.solve(na.prepare(io.StringIO('1 2')), cost={1: 1, 2: 1});"
        "sys.exit(bool({'pandas', 'polars'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


LONG_IDS = [1_610_000_000_000_000_007 + 9_876_543_211 * v for v in range(4)]


def test_long_ids_beside_a_gap_stay_exact_or_are_refused_once_rounded(pd):
    polars = pytest.importorskip("polars")
    columns = {"source": LONG_IDS, "target": [*LONG_IDS[1:], None]}
    for table in (pd.DataFrame(columns, dtype="Int64"), polars.DataFrame(columns)):
        assert typed(na.read_graph(table, missing="")) == typed(LONG_IDS)
    with pytest.raises(na.GraphFileError, match="has rounded its id"):
        na.read_graph(pd.DataFrame(columns).dropna())


def test_a_mark_for_a_gap_is_a_question_and_may_be_in_digits(frame):
    assert list(followed(frame(source="abc", target=["b", "NA", "NA"])).edges) == [("a", "b")]
    for zero in (0, "0"):
        ends = [type(zero)(v) for v in (1, 2, 3)]
        assert na.read_graph(frame(source=ends, target=[*ends[1:], zero]), missing="0").size() == 2


def test_a_pivot_is_a_matrix_whether_or_not_it_names_its_values(pd):
    table = pd.DataFrame(ARCS, columns=["giver", "taker", "hours"])
    for values in ({}, {"values": "hours"}):
        pivot = table.pivot(index="giver", columns="taker", **values)
        assert weights(na.read_graph(pivot, weight=True, directed=True)) == {
            (u, v): w for u, v, w in ARCS
        }


def test_the_unnamed_levels_of_joined_frames_are_no_ends(pd):
    edges = pd.DataFrame(list(MISERABLES.edges), columns=["u", "v"])
    G = na.read_graph(pd.concat({"may": edges[:100], "june": edges[100:]}))
    assert nx.utils.edges_equal(G.edges, MISERABLES.edges)


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize(
    "text", ["0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n", "from,to\nAnn,Bo\nBo,Cy\nCy,Ann\n"]
)
def test_the_names_that_any_polars_gives_to_columns_are_no_header(text, first):
    table = pytest.importorskip("polars").read_csv(text.encode(), has_header=False)
    table.columns = [f"column_{first + at}" for at in range(table.width)]
    assert list(na.read_graph(table).edges) == list(read(text).edges)


@pytest.mark.parametrize(("other", "options"), [("2,5", {}), (2.5, {"decimal": ","})])
def test_a_float_has_no_marks_of_thousands(pd, other, options):
    table = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "weight": [1.125, other]})
    assert list(weights(na.read_graph(table, weight=True, **options)).values()) == [1.125, 2.5]
