"""Small files as real tools save them. ``files/expected.csv`` says what each must give."""

import csv
from pathlib import Path

import pytest
from advice import answers, choices

import netalliance as na

FOLDER = Path(__file__).with_name("files")
with open(FOLDER / "expected.csv", encoding="utf-8") as listing:
    EXPECTED = {row["file"]: row for row in csv.DictReader(listing)}
# Where the file's own graph is kept, the vertices that the note's advice must bring out.
MEANT = {
    "cyto.graphml": {"Ann", "Jo"},
    "igraph_names.gml": {"Ann", "Jo"},
    "igraph_numbered_names.gml": {1, 10},
    "savetxt_edges.txt": {0, 9},
}


def read(name, **options):
    if name.endswith(".xlsx"):
        pytest.importorskip("openpyxl")
    return na.read_graph(FOLDER / name, **options)


def is_right(G, name):
    return (len(G), G.size()) == (int(EXPECTED[name]["vertices"]), int(EXPECTED[name]["edges"]))


def wanting(*wants):
    return [name for name, row in EXPECTED.items() if row["want"] in wants]


@pytest.mark.parametrize("name", wanting("read"))
def test_a_clear_file_is_read_and_prepared_alike(name):
    G = read(name)
    assert is_right(G, name)
    ours, theirs = na.prepare(FOLDER / name), na.prepare(G)
    assert (list(ours), ours._indices.tolist()) == (list(theirs), theirs._indices.tolist())


@pytest.mark.parametrize("name", wanting("ask", "refuse"))
def test_any_other_is_read_or_the_first_advice_reads_it(name):
    try:
        assert is_right(read(name), name)
    except na.GraphFileError as error:
        if offered := choices(str(error)):
            assert is_right(read(name, **offered[0]), name)
        else:
            assert EXPECTED[name]["want"] == "refuse"
            assert "DOT" in str(error) or "needs quotes" in str(error)


@pytest.mark.parametrize("name", wanting("note"))
def test_a_note_names_the_option_for_the_graph_that_was_probably_meant(name):
    literal = read(name)
    assert not (is_right(literal, name) and MEANT[name] <= set(literal))
    G = read(name, **choices(literal.graph["notes"], "to change that")[-1])
    assert is_right(G, name) and MEANT[name] <= set(G)


@pytest.mark.parametrize(
    "change",
    [
        lambda text: "Ties within the club, spring 2024\n" + text,
        lambda text: "Our club\n\n" + text,
        lambda text: "\n" + text.replace("\n", "\n\n"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace(",", ";"),
        str.upper,
    ],
    ids=["title", "short title", "empty rows", "utf-16", "semicolons", "upper case"],
)
def test_a_variant_gives_the_same_graph_or_an_error(change):
    for name in wanting("read", "ask", "refuse"):
        # Below a title with a comma, which passes for a header, pandas's 0,1 can only be an edge.
        if not name.endswith((".xlsx", ".bz2", ".zip", ".npz", "default_noindex.csv")):
            graphs = answers(change((FOLDER / name).read_text("utf-8")), name)[1]
            assert all(is_right(G, name) for G in graphs[:1]), name
