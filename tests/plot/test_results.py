"""A picture of a result judges it by its own question, and says whether it is proved."""

import dataclasses
import pickle

import networkx as nx
import pytest

import netalliance as na

Figure = pytest.importorskip("matplotlib.figure").Figure
KARATE = nx.karate_club_graph()
PICTURES = pytest.mark.parametrize("draw", [na.plot.alliance, na.plot.support])


def title(draw, nodes, G=KARATE, **options):
    return draw(G, nodes, ax=Figure().subplots(), **options).get_title().splitlines()


@PICTURES
@pytest.mark.parametrize(
    ("asked", "last"),
    [
        ({"kind": "offensive", "dominating": True, "need": 1}, "proved smallest"),
        ({"kind": "powerful", "fraction": dict.fromkeys(KARATE, 0.3)}, "proved smallest"),
        ({"containing": 0, "weight": "weight"}, "proved smallest around its seed"),
        (
            {"containing": [5, 26], "connected": True},
            "proved smallest around its seeds in one piece",
        ),
        ({"excluding": 0}, "proved smallest, of those allowed"),
        ({"cost": dict.fromkeys(KARATE, 1.5)}, "cost 4.5, proved cheapest"),
    ],
)
def test_a_result_is_drawn_under_its_question(draw, asked, last):
    result = na.solve(KARATE, **asked)
    rule = {
        k: v for k, v in asked.items() if k not in ("containing", "connected", "excluding", "cost")
    }
    lines = title(draw, result.nodes, **rule)
    assert "lliance of" in lines[0]
    assert title(draw, result) == title(draw, result, **rule) == [*lines, last]


@PICTURES
def test_an_unproved_result_shows_its_bound(draw):
    result = dataclasses.replace(na.solve(KARATE, need=3), lower_bound=3)
    assert title(draw, result)[-1] == "may not be the smallest: lower bound 3"


def test_no_proof_is_claimed_for_another_question_or_graph():
    result, draw = na.solve(KARATE, need=3, containing=0), na.plot.alliance
    others = {"need": 2}, {"weight": "weight"}, {"cost": KARATE.degree}
    for options in (*others, {"G": KARATE.subgraph(range(20))}):
        lines = title(draw, result, **options)
        assert lines[0].startswith("Alliance") and not any("proved" in line for line in lines)


def test_a_pickled_result_with_its_function_given_again_is_still_proved():
    weigh = lambda u, v, data: data["weight"]  # noqa: E731
    result = pickle.loads(pickle.dumps(na.solve(KARATE, weight=weigh)))
    assert title(na.plot.alliance, result, weight=weigh)[-1] == "proved smallest"


def test_the_seeds_of_a_result_are_ringed():
    def rings(result, **options):
        ax = na.plot.alliance(KARATE, result, ax=Figure().subplots(), **options)
        return sum(len(c.get_offsets()) for c in ax.collections if c.get_label() == "seed")

    result = na.solve(KARATE, containing=iter([5, 26]))
    assert (rings(result), rings(result, containing=5), rings(result, containing=None)) == (2, 1, 0)
    assert rings(na.alliances_by_vertex(KARATE, [4, 5], full_output=True)[5]) == 1
