import networkx as nx
import pytest

import netalliance as na
from netalliance.plot import spreading

matplotlib = pytest.importorskip("matplotlib")
Figure = pytest.importorskip("matplotlib.figure").Figure
KARATE = nx.karate_club_graph()
POS = {v: (v, v * v % 7) for v in KARATE}


def draw(nodes, picture=na.plot.cascade, **options):
    return picture(KARATE, nodes, ax=Figure().subplots(), **{"pos": POS} | options)


def marks(ax, name):
    return next(marks for marks in ax.collections if marks.get_label() == name)


def test_each_vertex_has_the_colour_of_its_round_or_holds_out():
    rounds, ax = na.cascade(KARATE, [0, 1], fraction=0.4), draw([0, 1], fraction=0.4)
    joins = marks(ax, "joins")
    assert sorted(joins.get_offsets()[:, 0]) == sorted(rounds)
    for (v, _), colour in zip(joins.get_offsets(), joins.get_facecolors(), strict=True):
        assert tuple(colour) == matplotlib.colormaps["viridis"](rounds[v] / max(rounds.values()))
    assert set(marks(ax, "holds out").get_offsets()[:, 0]) == set(KARATE) - set(rounds) != set()
    assert set(marks(ax, "seed").get_offsets()[:, 0]) == {0, 1}


@pytest.mark.parametrize("picture", [na.plot.cascade, na.plot.alliance])
def test_a_target_set_spreads_by_its_own_question_and_is_called_proved(picture):
    result = na.target_set(KARATE, fraction=0.4, weight="weight", full_output=True)
    first, second = draw(result, picture).get_title().splitlines()
    assert "to all 34" in first and second == "proved smallest"


def test_a_proof_is_claimed_only_for_the_question_that_was_asked():
    result = na.target_set(KARATE, reach=0.5, full_output=True)
    assert draw(result).get_title().endswith("to reach 50%: proved smallest")
    for other in ({"fraction": 0.1}, {"rounds": 0}, {"weight": "weight"}):
        assert "proved" not in draw(result, **other).get_title()


def test_of_a_large_graph_only_the_holdouts_at_the_border_are_shown(monkeypatch):
    monkeypatch.setattr(spreading, "MOST_WHOLE", 10)
    assert draw([16], pos=None).get_title().endswith("33 hold out, of whom 2 shown")


def test_a_lone_vertex_and_arcs_can_be_drawn():
    for G, options in (nx.empty_graph(1), {}), (nx.path_graph(3, nx.DiGraph), {"direction": "in"}):
        ax = na.plot.cascade(G, 0, ax=Figure().subplots(), **options)
        assert f"to all {len(G)}" in ax.get_title()
