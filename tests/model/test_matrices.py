"""One matrix is one graph, however it is stored."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import netalliance as na

LAYOUTS = ("coo", "csr", "csc", "bsr", "lil", "dok", "dia")


def stored(A):
    return [A, *(sparse.coo_array(A).asformat(layout) for layout in LAYOUTS)]


def totals(G, **options):
    prepared = na.prepare(G, **options)
    return [row["total"] for row in na.support(prepared, prepared).values()]


@pytest.mark.parametrize("direction", [None, "in", "out"])
@pytest.mark.parametrize("repeats", [None, "sum", "max", "count"])
def test_a_symmetric_matrix_is_its_undirected_graph(direction, repeats):
    G = nx.karate_club_graph()
    options = {"weight": "weight", "direction": direction, "repeats": repeats}
    for A in stored(nx.to_numpy_array(G) + np.diag(range(34))):
        assert totals(A, **options) == totals(G, **options)


@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_a_matrix_that_rounding_has_left_unsymmetric_counts_each_weight_once(kind):
    A = nx.to_numpy_array(nx.karate_club_graph()).astype(kind)
    roots = np.sqrt(A.sum(axis=1))
    scaled = A / roots / roots[:, None]
    assert (scaled != scaled.T).any()
    assert totals(scaled, weight="weight") == totals(scaled.T, weight="weight")
    assert totals(scaled, weight="weight") == pytest.approx(scaled.sum(axis=1), rel=1e-5)


@pytest.mark.parametrize(("forth", "back"), [(1.5, 1.5001), (1e15, 1e15 + 1), (10**17, 10**17 + 1)])
def test_unequal_entries_are_opposite_arcs(forth, back):
    A = np.array([[0, forth], [back, 0]])
    assert totals(A, weight="weight") == pytest.approx([forth + back] * 2)
    assert totals(A, weight="weight", direction="out") == [forth, back]


@pytest.mark.parametrize("gap", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize("weight", [None, "weight"])
def test_nan_and_infinity_are_no_edge(gap, weight):
    G = nx.karate_club_graph()
    for A in stored(nx.to_numpy_array(G, nonedge=gap)):
        assert totals(A, weight=weight) == totals(G, weight=weight)


@pytest.mark.parametrize("direction", [None, "in"])
@pytest.mark.parametrize("repeats", ["sum", "max", "count"])
def test_repeated_entries_add_up_before_anything_else(direction, repeats):
    options = {"direction": direction, "repeats": repeats}
    for values in ([1, 2, 3], [1, 2, 5], [1, -1, 5], [1, np.nan, 2], [True] * 3):
        A = sparse.coo_array((values, ([0, 0, 1], [1, 1, 0])), (2, 2))
        assert totals(A, **options) == totals(A.toarray(), **options)


def test_repeated_integers_do_not_wrap_around():
    def twice(value):
        return sparse.coo_array((np.array([value] * 2), ([0, 0], [1, 1])), (2, 2))

    assert totals(twice(np.uint8(128)), weight="weight") == [256, 256]
    with pytest.raises(ValueError, match="past 64 bits"):
        na.prepare(twice(np.uint64(2**63)))


def test_complex_entries_are_edges_but_no_weights():
    for A in stored(np.array([[0, 1j], [0, 0]])):
        assert totals(A) == [1, 1]
        with pytest.raises(TypeError, match="complex"):
            na.prepare(A, weight="weight")
