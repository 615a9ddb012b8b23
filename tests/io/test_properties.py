"""Whatever the bytes, the answer is a simple graph or one clear line. Sound files round-trip."""

import csv
import gzip
import io
import re

import networkx as nx
from hypothesis import given, settings
from hypothesis import strategies as st

import netalliance as na
from netalliance.io import FORMATS

SOUND = [
    'Title\nsource,target,w\n"a b",c,1\nc,007,2\n# note\n',
    "4 3\n0 1\n1 2\n2 5\n",
    'graph [\n node [ id 1 label "a" ]\n node [ id 2 ]\n edge [ source 1 target 2 ]\n]\n',
    '<graphml><key id="k" attr.name="name"/><graph>\n<node id="n0"><data key="k">a</data></node>\n'
    '<node id="n1"/>\n<edge source="n0" target="n1"/></graph></graphml>',
    '<gexf><graph><node id="1" label="a"/>\n<edge source="1" target="1"/></graph></gexf>',
    '*Vertices 3 1\n1 "a"\n*Arcs\n1 2 1\n*Edgeslist\n2 1 3\n*Matrix\n0 1\n',
    "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 1.5\n2 3 0\n",
    "%%MatrixMarket matrix array real symmetric\n2 2\n0\n1\n0\n",
    "3 2 1\n2 5\n1 5 3 5\n2 5\n",
    "c note\np edge 3 2\ne 1 2\ne 2 3\n",
    ",a,b,c\na,0,1,x\nb,1,0,\nc,2.5,,0\n",
    "1 1 0 0\n0 1 1 0\n1 0 0 1\n",
    "t,i,j,w\n10,0,1,2\n20,1,2,0.5\n30,2,0,1\n",
    "Name,Friend 1,Friend 2\na,b,c\nb,a,\nc,a,b\n",
    "0 1 2 3\n1 2\n2 3\n3\n",
    "0 2\n1 {}\n2 {'weight': 3}\n1 0\n",
    "0 0 1 2 3\n1 2 2 3 0\n",
    'a,"b, c"\nb,"a, c"\nc,"a, b"\n',
    "a: b, c\nb: a\n",
    "id,name\n1,a (pp) b\n2,b (pp) c\n",
    "a pp b c\nb pp c\nd\n",
    '{"nodes": [{"id": 1}, {"id": "b"}],\n"links": [{"source": 1, "target": "b", "weight": 2}]}',
    "dl n=3 format=edgelist1\nlabels embedded\ndata:\na b 2\nb c\n",
    "dl nr=1 nc=2\nrow labels:\na\ndata:\n1 0\n",
    ">>graph6<<Bw\n",
    ":Fa@x^\n",
    "# a\nb 1\n# b\nc 2\n# c\n",
    "1 a\n2 b\n#\n1 2\n",
]
PIECES = st.sampled_from(
    [*"\n\n\r\t  ,,;\"'#%*[]<>/{}=&-.0123é²\0", "", "9" * 40, "9" * 5000, "node", "id ", "u", "to"]
)
OPTIONS = st.one_of(
    st.just({}),
    st.fixed_dictionaries({"format": st.sampled_from(FORMATS)}),
    st.fixed_dictionaries(
        {}, optional={"header": st.booleans(), "delimiter": st.sampled_from(" ,;\t#a")}
    ),
    st.fixed_dictionaries(
        {},
        optional={
            "weight": st.sampled_from([True, 2, "w"]),
            "two_mode": st.booleans(),
            "missing": st.sampled_from(["", "a", "0"]),
            "comment": st.sampled_from(["", "a"]),
            "normalize": st.booleans(),
        },
    ),
    st.fixed_dictionaries({"source": st.just(1), "target": st.sampled_from([0, "w", [0, 2]])}),
    st.fixed_dictionaries({"encoding": st.sampled_from(["ascii", "utf-16", "utf-7", "idna"])}),
)


@st.composite
def damaged(draw):
    text = draw(st.sampled_from(SOUND))
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(text)))
        text = text[:at] + draw(PIECES) + text[at + draw(st.integers(0, 6)) :]
    return text.encode()


@st.composite
def damaged_gzip(draw):
    data = gzip.compress(draw(st.sampled_from(SOUND)).encode(), mtime=0)
    at = draw(st.integers(0, len(data)))
    return data[:at] + draw(st.binary(max_size=2)) + data[at + 1 :]


@settings(max_examples=400)
@given(
    st.one_of(damaged(), st.lists(PIECES, max_size=30).map("".join), damaged_gzip(), st.binary()),
    OPTIONS,
)
def test_any_input_gives_a_simple_graph_or_a_clear_error(read, content, options):
    try:
        G = read(content, **options)
    except na.GraphFileError as error:
        message = str(error)
        assert "network.txt" in message and "\n" not in message
        assert error.line is None or (error.line >= 1 and f"line {error.line}: " in message)
    else:
        assert type(G) is nx.Graph and not nx.number_of_selfloops(G)
        assert set(map(type, G)) <= {int, str}


NAMES = st.one_of(
    st.integers(-3, 30),
    st.text("ab é,;'\"#%{}0", min_size=1, max_size=5)
    .map(str.strip)
    .filter(lambda name: name not in ("", "0")),
)


@given(st.lists(st.tuples(NAMES, NAMES), min_size=1, max_size=8), st.sampled_from(",;\t "))
def test_any_table_that_csv_writes_comes_back_exactly(read, pairs, listed, delimiter):
    file = io.StringIO()
    table = csv.writer(file, delimiter=delimiter, quoting=csv.QUOTE_NONNUMERIC)
    table.writerows([("Source", "Target"), *listed])
    try:
        G = read(file.getvalue())
    except na.GraphFileError as error:  # among numbers, a word may be a footer and -1 a gap
        assert re.search("has a word|'-1' may stand for a gap", str(error))
        G = read(file.getvalue(), format="edgelist", missing="")
    assert set(G) == {v for edge in listed for v in edge}
    assert pairs(G.edges) == pairs((u, v) for u, v in listed if u != v)


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=1, max_size=9))
def test_no_row_of_a_bare_edge_list_is_dropped_in_silence(read, pairs, listed):
    text = "".join(f"{u} {v}\n" for u, v in listed)
    try:
        G = read(text)
    except na.GraphFileError as error:
        assert re.search("header=False|format='edgelist'|two_mode=False", str(error))
        G = read(text, header=False, two_mode=False)
    if "count line" in G.graph["notes"]:
        listed = listed[1:]
    assert pairs(G.edges) == pairs((u, v) for u, v in listed if u != v)
