import pickle
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import netalliance as na
from netalliance.model import arguments, graph
from netalliance.model.prepared import to_labels

KARATE = nx.karate_club_graph()


def edges(G):
    g = na.prepare(G)
    rows = np.split(g._indices, g._indptr[1:-1])
    assert all(np.all(np.diff(row) > 0) for row in rows)
    return {(u, v) for u, row in zip(g, rows, strict=True) for v in to_labels(g, row)}


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil", "dok", "bsr"])
@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.csr_matrix])
def test_any_sparse_format_and_either_triangle_give_the_graph(layout, kind):
    upper = kind(sparse.triu(nx.to_scipy_sparse_array(KARATE))).asformat(layout)
    assert edges(upper) == set(KARATE.to_directed().edges)


@pytest.mark.parametrize("width", [np.int32, np.int64])
def test_a_read_only_unsorted_matrix_is_accepted_and_not_touched(width):
    A = sparse.csr_array((3, 3))
    A.data, A.indices = np.array([1.0, -1, 5, 1]), np.array([2, 1, 0, 0], width)
    A.indptr = np.array([0, 3, 4, 4], width)
    for array in (A.data, A.indices, A.indptr):
        array.flags.writeable = False
    assert edges(A) == {(0, 1), (1, 0), (0, 2), (2, 0)}
    assert A.indices.tolist() == [2, 1, 0, 0]


def test_a_stored_zero_is_not_an_edge():
    assert edges(sparse.coo_array(([0, 1], ([0, 1], [1, 2])), (3, 3))) == {(1, 2), (2, 1)}


def test_a_corrupt_matrix_is_refused():
    A = sparse.csr_array(np.ones((3, 3)))
    A.indices[0] = 10**6
    with pytest.raises(ValueError, match="corrupt"):
        na.prepare(A)


@pytest.mark.parametrize(
    ("G", "error", "words"),
    [
        ([(0, 1)], TypeError, "not list"),
        (np.ones((5, 2)), ValueError, "must be square"),
        (np.full((2, 2), "a"), TypeError, "must hold numbers"),
        (sparse.coo_array((2, 3)), ValueError, "square"),
        (sparse.coo_array((3 * 10**9,) * 2), ValueError, "past the limit of 100,000,000"),
    ],
)
def test_what_is_not_a_graph_or_too_large_is_refused(G, error, words):
    with pytest.raises(error, match=words):
        na.prepare(G)


def test_too_many_edges_are_refused(monkeypatch):
    monkeypatch.setattr(graph, "MAX_EDGES", 77)
    with pytest.raises(ValueError, match="78 edges are past the limit"):
        na.prepare(KARATE)


def test_a_prepared_graph_is_an_immutable_picklable_snapshot():
    G = nx.les_miserables_graph()
    prepared, before = na.prepare(G), edges(G)
    G.clear()
    assert edges(pickle.loads(pickle.dumps(prepared))) == before
    with pytest.raises(AttributeError, match="immutable"):
        prepared._labels = ()
    with pytest.raises(ValueError, match="read-only"):
        prepared._indices[0] = 1


def test_the_order_of_insertion_does_not_change_the_numbering():
    labels = ["b", 2, (1, "a"), (1, 2), frozenset("xy"), 0.5, b"z", "a"]
    labels += [np.float32(3), np.longdouble(4), np.uint8(5), Decimal(6), Fraction(1, 3)]
    assert list(na.prepare(nx.empty_graph(labels))) == list(
        na.prepare(nx.empty_graph(labels[::-1]))
    )


def test_labels_without_an_order_follow_the_graph_under_a_view():
    labels = [object() for _ in range(50)]
    assert list(na.prepare(nx.path_graph(labels).subgraph(labels[:20]))) == labels[:20]


def test_the_rows_of_a_matrix_are_its_only_nodes():
    prepared = na.prepare(sparse.eye(3))
    assert np.int8(2) in prepared
    assert not any(node in prepared for node in (-1, 3, 0.5, "0", None, [0], float("nan")))


def test_repeated_entries_are_summed_first():
    assert edges(sparse.coo_array(([1, -1], ([0, 0], [1, 1])), (2, 2))) == set()


def test_repeats_that_cancel_in_compressed_rows_are_no_edge():
    A = sparse.csr_array(([1, -1, 1], [1, 1, 2], [0, 3, 3, 3]), (3, 3))
    assert repr(na.prepare(A)) == "PreparedGraph(3 vertices, 1 edges)"


@pytest.mark.parametrize("form", [np.array, sparse.coo_array, sparse.csr_array])
@pytest.mark.parametrize("kind", [bool, np.uint8, np.int8, np.uint64, np.float32, np.longdouble])
def test_entries_of_any_type_are_weights(form, kind):
    A = form(nx.to_numpy_array(nx.star_graph(6)).astype(kind))
    assert na.deficits(A, [0, 1], weight="weight", direction="in") == {0: 2}


@pytest.mark.parametrize("frozen", [False, True])
@pytest.mark.parametrize("own", [None, "text", nx.path_graph(2), "itself"])
def test_a_subclass_with_its_own_graph_attribute_keeps_its_vertices(own, frozen):
    G = type("Mine", (nx.Graph,), {})(nx.grid_2d_graph(3, 3))
    G._graph = G if own == "itself" else own
    assert list(na.prepare(nx.freeze(G) if frozen else G)) == sorted(G)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", [np.float16, np.float32, np.float64, np.longdouble])
def test_a_numpy_scalar_does_wherever_a_number_does(kind):
    G = nx.star_graph(10)
    assert na.deficits(G, [0], fraction=kind("0.3")) == {0: 3}
    assert na.deficits(G, [0], need=kind(2.5), weight=lambda *edge: kind(2)) == {0: 3}
    assert na.solve(
        G, k=np.int8(0), time_limit=kind(1), n_jobs=np.uint8(1), seed=np.int16(1)
    ).optimal


@pytest.mark.parametrize("name", ["time_limit", "k", "fraction", "seed", "n_jobs"])
def test_a_span_of_time_is_no_number(name):
    with pytest.raises(TypeError, match=f"^{name} "):
        na.solve(KARATE, **{name: np.timedelta64(1, "ns")})


@pytest.mark.parametrize("make", [np.random.RandomState, np.random.default_rng, int])
@pytest.mark.parametrize("decorate", [nx.utils.py_random_state, nx.utils.np_random_state])
def test_a_random_state_that_networkx_passes_on_is_a_seed(decorate, make):
    draw = decorate("seed")(lambda seed: arguments.draw_seed(seed))
    assert draw(make(1)) == draw(make(1)) != draw(make(2))
