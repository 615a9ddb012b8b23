"""A picture fits into the caller's figure and style, and takes the caller's data as it comes."""

import io
from xml.dom import minidom

import networkx as nx
import numpy as np
import pytest

import netalliance as na

matplotlib = pytest.importorskip("matplotlib")
style, colors = (pytest.importorskip(f"matplotlib.{name}") for name in ("style", "colors"))
Figure = pytest.importorskip("matplotlib.figure").Figure

KARATE = nx.karate_club_graph()
POS = {v: (v % 6, v // 6) for v in KARATE}
FIRST, SECOND = {5, 6, 16}, {24, 25, 31}
SHORT = {"kind": "offensive", "dominating": True, "need": 1}


def contrast(*colours):
    linear = np.array(list(map(colors.to_rgb, colours))) ** 2.2
    low, high = sorted(linear @ (0.2126, 0.7152, 0.0722) + 0.05)
    return high / low


def draw_annealing(ax):
    run = na.anneal(KARATE, betas=[0, 1], sweeps=1, seed=0)
    for theory in (na.theory.regular(5), None, None):
        na.plot.annealing(run, theory, ax=ax)


@pytest.mark.parametrize("by_style", [True, False])
@pytest.mark.parametrize(
    "draw",
    [
        lambda ax: na.plot.alliance(KARATE, FIRST, containing=5, ax=ax),
        lambda ax: na.plot.alliance(KARATE, FIRST, **SHORT, ax=ax),
        lambda ax: na.plot.support(KARATE, FIRST, **SHORT, ax=ax),
        lambda ax: na.plot.support(KARATE, FIRST, need=dict.fromkeys(KARATE, 2), ax=ax),
        lambda ax: na.plot.entropy(na.theory.regular(5), ax=ax),
        draw_annealing,
    ],
)
def test_every_mark_line_and_name_shows_on_a_dark_ground(draw, by_style):
    with style.context("dark_background" if by_style else "default"):
        ax = Figure(facecolor="black").subplots(subplot_kw={"facecolor": "black"})
        draw(ax)
    for marks in ax.collections:
        inks = [*marks.get_facecolor()[:1], *marks.get_edgecolor()[:1]]
        assert not inks or max(contrast(ink, "black") for ink in inks) >= 3, marks.get_label()
    assert all(contrast(line.get_color(), "black") >= 3 for line in ax.lines)
    for text in ax.texts:
        halos = [effect._gc["foreground"] for effect in text.get_path_effects() or ()]
        assert all(contrast(text.get_color(), ground) >= 4.5 for ground in ["black", *halos])


@pytest.mark.parametrize("extent", [(0, 8, 8, 0), (8, 0, 0, 8), (0, 8, 0, 8)])
def test_a_map_keeps_its_orientation_and_stays_in_sight(extent):
    ax = Figure().subplots()
    ax.imshow(np.eye(9), extent=extent)
    before = ax.xaxis_inverted(), ax.yaxis_inverted()
    na.plot.alliance(KARATE, FIRST, pos=POS, ax=ax)
    assert (ax.xaxis_inverted(), ax.yaxis_inverted()) == before
    assert ax.viewLim.contains(0, 0) and ax.viewLim.contains(8, 8)


def all_in_sight(axes):
    for ax in axes:
        ax.apply_aspect()  # the only step of drawing that moves the limits
    marks = [(ax, c) for ax in axes for c in ax.collections if type(c).__name__ == "PathCollection"]
    assert {ax for ax, _ in marks} == set(axes)
    return all(ax.viewLim.contains(*point) for ax, c in marks for point in c.get_offsets())


@pytest.mark.parametrize("shared", [(True, True), (True, False), (False, True)])
@pytest.mark.parametrize("order", [1, -1])
def test_shared_axes_keep_every_panel_in_sight(shared, order):
    pos, hubs = nx.kamada_kawai_layout(KARATE), {0, 11, 33}
    for draws in (
        [lambda ax, s=s: na.plot.alliance(KARATE, s, pos=pos, ax=ax) for s in (FIRST, SECOND)],
        [lambda ax, s=s: na.plot.support(KARATE, s, ax=ax) for s in ({16}, hubs)],
        [
            lambda ax: na.plot.alliance(KARATE, FIRST, pos=pos, ax=ax),
            lambda ax: ax.scatter(*np.transpose(list(pos.values()))),
        ],
    ):
        axes = Figure().subplots(1, 2, sharex=shared[0], sharey=shared[1])
        for ax, draw in zip(axes, draws[::order], strict=True):
            draw(ax)
        assert all_in_sight(axes)


def drawn(G=KARATE, nodes=FIRST, **options):
    ax = na.plot.alliance(G, nodes, ax=Figure().subplots(), **options)
    return [t.get_text() for t in ax.texts], [c.get_facecolor().tolist() for c in ax.collections]


@pytest.mark.parametrize(
    ("option", "two"), [("labels", ["NY", "CA"]), ("node_color", ["C1", "C2"])]
)
def test_any_column_or_iterable_is_taken_as_a_list_is(option, two):
    pd, pl, values = pytest.importorskip("pandas"), pytest.importorskip("polars"), two * 17
    series, mapping = pd.Series(values, dtype="string"), dict(enumerate(values))
    expected = drawn(**{option: values})
    for given in (
        series[::-1], series.values, pd.Index(values), pd.Categorical(values), pl.Series(values),
        mapping.values(), mapping.items(), iter(values), enumerate(values),
    ):  # fmt: skip
        assert drawn(**{option: given}) == expected, type(given)


def test_a_mapping_that_names_no_node_is_refused():
    with pytest.raises(ValueError, match="keys such as 0, and none is a node"):
        drawn(nx.path_graph("ab"), ["a"], labels={0: "Ann", 1: "Bo"})


@pytest.mark.filterwarnings("ignore:Glyph")
def test_any_name_gives_a_well_formed_picture():
    names = ["c\x1bd", "\0", "Ann\ud83d", "\uffff", "a--b", "\n"]
    G, figure, picture = nx.cycle_graph(["a", *names, "d"]), Figure(), io.BytesIO()
    axes = figure.subplots(2, 2).flat
    na.plot.alliance(G, ["a", *names], ax=axes[0])
    na.plot.alliance(G, names, labels=dict(zip(names, names[::-1], strict=True)), ax=axes[1])
    na.plot.support(G, names, ax=axes[2])
    na.plot.annealing(na.anneal(G, betas=[0], sweeps=1, seed=0), label=" ".join(names), ax=axes[3])
    figure.savefig(picture, format="svg")
    assert minidom.parseString(picture.getvalue()).documentElement.tagName == "svg"
