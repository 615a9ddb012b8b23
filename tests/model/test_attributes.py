"""A pandas Series or a view of the nodes serves wherever a mapping does."""

import networkx as nx
import numpy as np
import pytest

import netalliance as na
from netalliance.model.rule import make_rule
from netalliance.theory.profiles import read_profile

G = nx.les_miserables_graph()
VALUES = {
    "cost": {v: 1 + len(v) / 4 for v in G},
    "need": {v: (d + 2) // 3 for v, d in G.degree},
    "fraction": {v: len(v) % 4 / 10 + 0.3 for v in G},
}


@pytest.fixture
def pd():
    return pytest.importorskip("pandas")


def outcome(**given):
    return na.solve(G, containing="Marius", seed=0, **given).cost, na.deficits(
        G, [*G][::2], **given
    )


@pytest.mark.parametrize("name", VALUES)
def test_a_series_is_matched_by_its_index(pd, name):
    series = pd.Series(VALUES[name]).sort_index()
    wanted = outcome(**{name: VALUES[name]})
    for given in (series, series.convert_dtypes(), series.reindex([*G, "nobody"])):
        assert outcome(**{name: given}) == wanted


def test_a_fraction_in_single_precision_means_what_it_shows(pd):
    shares = pd.Series(0.3, range(11), "float32")
    assert na.deficits(nx.star_graph(10), [0], fraction=shares) == {0: 3}


@pytest.mark.parametrize("name", ["cost", "need"])
def test_a_view_of_the_nodes_is_a_mapping(name):
    D = G.to_directed()
    nx.set_node_attributes(D, dict(G.degree), "fee")
    wanted = outcome(**{name: dict(G.degree)})
    for view in (G.degree, D.in_degree, D.nodes(data="fee")):
        assert outcome(**{name: view}) == wanted


@pytest.mark.parametrize("name", VALUES)
def test_a_series_with_a_gap_or_a_repeated_node_is_refused_by_that_node(pd, name):
    series = pd.Series(VALUES[name])
    for given in (
        series.where(series.index != "Javert"),
        series.convert_dtypes().where(series.index != "Javert"),
        series.drop("Javert"),
        pd.concat([series, series[["Javert"]]]),
    ):
        with pytest.raises((TypeError, ValueError), match=f"{name}.*'Javert'"):
            na.solve(G, **{name: given})


def test_a_series_with_no_index_is_refused():
    with pytest.raises(TypeError, match="no index"):
        na.solve(G, cost=pytest.importorskip("polars").Series(np.ones(len(G))))


def shares(profile):
    return pytest.approx(read_profile(profile, make_rule())[0])


def test_degrees_by_node_and_shares_by_degree_are_both_profiles(pd):
    H = nx.barabasi_albert_graph(200, 3, seed=0)
    degrees = pd.Series(dict(H.degree))
    for profile in (
        H.degree, degrees, degrees[::-1], degrees.rename(index=str), degrees.value_counts(),
        degrees.value_counts(normalize=True), pd.Series(np.ravel(H.edges)).value_counts(),
    ):  # fmt: skip
        assert read_profile(profile, make_rule())[0] == shares(H)
    with pytest.raises(ValueError, match=r"profile.to_dict\(\)"):
        na.theory.ensemble(pd.Series({5: 1, 6: 1}))


@pytest.mark.parametrize("kind", ["float16", "float32", "Float32", "category", "Sparse[float32]"])
@pytest.mark.parametrize("gap", [False, True])
def test_a_narrow_float_in_any_series_means_what_it_prints_as(pd, kind, gap):
    shares = pd.Series([0.3] * 11 + [None] * gap, dtype="float32").astype(kind)
    assert na.deficits(nx.star_graph(10), [0], fraction=shares) == {0: 3}
