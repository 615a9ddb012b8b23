import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

import netalliance as na

PATH = nx.path_graph(10)
LINE = {v: (v, 0) for v in PATH}


def drawn(picture, nodes, G=PATH, **options):
    ax = picture(G, nodes, pos=LINE, ax=Figure().subplots(), **options)
    return ax.get_title(), {collection.get_label(): collection for collection in ax.collections}


def colours(dots):
    return dict(zip(dots.get_offsets()[:, 0], map(tuple, dots.get_facecolors()), strict=True))


def test_each_vertex_takes_the_colour_of_its_nearest_member():
    title, parts = drawn(
        na.plot.dominating_set, na.dominating_set(PATH, radius=2, full_output=True)
    )
    members, covered = colours(parts["member"]), colours(parts["covered"])
    assert title == "Dominating set of 2\nproved smallest" and members[2] != members[7]
    assert covered == {v: members[2 if v < 5 else 7] for v in PATH if v not in members}
    assert len(parts["ways"].get_segments()) == 8


def test_a_rule_that_is_given_wins_and_drops_the_verdict():
    result = na.dominating_set(PATH, radius=2, full_output=True)
    title, parts = drawn(na.plot.dominating_set, result, radius=1)
    assert title == "Set of 2, 4 not covered"
    assert parts["not covered"].get_offsets()[:, 0].tolist() == [0, 4, 5, 9]
    assert drawn(na.plot.dominating_set, result, radius=3)[0] == "Dominating set of 2"


def test_parallel_edges_and_lengths_of_zero_are_followed():
    G = nx.MultiGraph([(0, 1, {"km": 0}), (1, 2, {"km": 2}), (1, 2, {"km": 2}), (2, 3, {"km": 1})])
    _, parts = drawn(na.plot.dominating_set, [0], G, radius=2, distance="km")
    assert sorted(colours(parts["covered"])) == [1, 2] and len(parts["ways"].get_segments()) == 2


def test_the_edges_that_a_set_misses_are_marked():
    title, parts = drawn(na.plot.vertex_cover, [1, 3, 5, 7])
    assert title == "Set of 4, 1 edge not covered"
    assert np.array_equal(parts["not covered"].get_segments(), [[(8, 0), (9, 0)]])


@pytest.mark.parametrize("function", [na.dominating_set, na.vertex_cover])
def test_the_picture_of_an_alliance_draws_a_cover_under_its_own_question(function):
    result = function(PATH, cost=PATH.degree, full_output=True)
    assert drawn(na.plot.alliance, result)[0].endswith(f"cost {result.cost}, proved cheapest")
    assert "short" in drawn(na.plot.alliance, result, need=2)[0]


def test_an_empty_answer_is_drawn():
    G = nx.empty_graph(3)
    assert drawn(na.plot.vertex_cover, na.vertex_cover(G), G)[0] == "Vertex cover of 0"
    assert drawn(na.plot.dominating_set, [], G)[0] == "Set of 0, 3 not covered"
