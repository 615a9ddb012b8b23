import networkx as nx
import pytest

import netalliance as na

KARATE = nx.karate_club_graph()
COVERS = {
    "itself": lambda view: view,
    "subgraph": lambda view: view.subgraph(range(30)),
    "directed": lambda view: view.to_directed(as_view=True),
    "reversed": lambda view: view.to_directed(as_view=True).reverse(copy=False),
    "and back": lambda view: view.to_directed(as_view=True).to_undirected(as_view=True),
}
REFUSAL = r"shows the edge \(0, 1\) but hides \(1, 0\)"


def without(hidden, kind=nx.Graph):
    return nx.subgraph_view(kind(KARATE), filter_edge=lambda u, v, *key: (u, v) not in hidden)


@pytest.mark.parametrize("weight", [None, "weight"])
@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
@pytest.mark.parametrize("cover", COVERS)
def test_searches_and_checks_refuse_an_edge_that_shows_from_one_end(cover, kind, weight):
    view = COVERS[cover](without({(1, 0)}, kind))
    with pytest.raises(ValueError, match=REFUSAL):
        na.solve(view, weight=weight)
    for end in (0, 1):
        with pytest.raises(ValueError, match=REFUSAL):
            na.is_strong_defensive_alliance(view, [end], weight=weight)


@pytest.mark.parametrize("cover", COVERS)
@pytest.mark.parametrize(
    "view",
    [
        *(without({(0, 1), (1, 0)}, kind) for kind in (nx.Graph, nx.MultiGraph)),
        *(without({(1, 0), (2, 0), (0, 2)}, kind) for kind in (nx.DiGraph, nx.MultiDiGraph)),
    ],
)
def test_any_other_view_means_what_its_copy_does(cover, view):
    view = COVERS[cover](view)
    expected = na.deficits(view.copy(), [0, 1, 2], fraction=1)
    assert na.deficits(view, [0, 1, 2], fraction=1) == expected
    assert na.deficits(na.prepare(view), [0, 1, 2], fraction=1) == expected


@pytest.mark.parametrize("private", ["_graph", "_EDGE_OK"])
def test_the_refusal_does_not_need_the_private_names_of_networkx(private):
    view = without({(1, 0)})
    delattr(view, private)
    for call in (na.prepare, lambda G: na.deficits(G, [0])):
        with pytest.raises(ValueError, match=REFUSAL):
            call(view)
