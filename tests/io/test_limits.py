import bz2
import gzip
import io
import json
import lzma
import subprocess
import sys
import zlib

import pytest

import netalliance as na
from netalliance.io import limits

MEBIBYTE = 2**20
# Far less than any of the hostile files would take if it were believed.
HEADROOM = 100 * MEBIBYTE
CAPPED_READER = f"""
import json, resource, sys
import netalliance as na

with open("/proc/self/statm") as status:
    cap = int(status.read().split()[0]) * resource.getpagesize() + {HEADROOM}
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for path in sys.argv[1:]:
    try:
        outcome = str(na.read_graph(path))
    except (na.GraphFileError, MemoryError) as error:
        outcome = f"{{type(error).__name__}}: {{error}}"
    print(json.dumps(outcome))
"""
HEADERS = {
    "net": "*Vertices {0}\n*Edges\n1 2\n",
    "graph": "{0} 1\n2\n1\n",
    "dl": "dl n={0} format=edgelist1\ndata:\n1 2\n",
    "gr": "p sp {0} 1\na 1 2 1\n",
    "mtx": "%%MatrixMarket matrix coordinate pattern general\n{0} {0} 1\n1 2\n",
    "dense.mtx": "%%MatrixMarket matrix array real general\n{0} {0}\n1\n",
}


def hostile_files():
    """Each file's content, and the cause that its refusal must give."""
    for suffix, layout in HEADERS.items():
        yield f"billions.{suffix}", layout.format(4 * 10**9), "vertices are past the limit"
        yield f"millions.{suffix}", layout.format(9 * 10**6), "header claims 9,000,000 vertices"
    yield "edges.gr", "p sp 2 4000000000\na 1 2 1\n", "edges are past the limit"
    yield "dense.mtx", HEADERS["dense.mtx"].format(50_000), "promises 2,500,000,000 entries"
    block = bytes([2, 0, 0x21, 1, 40, 0, 0, 0])  # the header of one whose dictionary takes 4 GiB
    xz = lzma.compress(b"1 2\n")
    greedy = xz[:12] + block + zlib.crc32(block).to_bytes(4, "little") + xz[24:]
    yield "greedy.xz", greedy, "cannot be read"
    yield "deep.gml", "graph [" + " a [" * 10**6, "nesting"
    yield "deep.json", "[" * 10**6, "nesting"
    yield "billions.s6", ">>sparse6<<:~~~~~~~~", "vertices are past the limit"
    yield "deep.graphml", "<graphml>" + "<a>" * 10**6, "nesting"
    laughs = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(10))
    for root in ("graphml", "gexf"):
        body = f'<{root}><graph><node id="&e10;"/></graph></{root}>'
        yield f"laughs.{root}", f'<!DOCTYPE x [<!ENTITY e0 "ha">{laughs}]>{body}', "entity"
    # Streams joined end to end are one stream, so a gigabyte costs only a mebibyte to make.
    for suffix, module in (("gz", gzip), ("bz2", bz2), ("xz", lzma)):
        copies = 300 if module is gzip else 1024
        yield f"bomb.{suffix}", module.compress(b"\n" * MEBIBYTE) * copies, "expands past the limit"


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
def test_hostile_files_are_refused_under_a_cap_on_memory(tmp_path):
    expected = {}
    for name, content, cause in hostile_files():
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        expected[name] = ("GraphFileError", cause)
    with open(tmp_path / "huge.txt", "wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    expected["huge.txt"] = ("GraphFileError", "file is past the limit")
    # This one is within the limits and does not fit, which shows that the cap holds.
    (tmp_path / "allowed.net").write_text(HEADERS["net"].format(limits.FREE_VERTICES))
    expected["allowed.net"] = ("MemoryError", "")

    command = [sys.executable, "-c", CAPPED_READER, *(tmp_path / name for name in expected)]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    for (kind, cause), line in zip(expected.values(), printed.splitlines(), strict=True):
        assert json.loads(line).startswith(kind)
        assert cause in line


@pytest.mark.parametrize(("limit", "noun"), [("MAX_VERTICES", "vertices"), ("MAX_EDGES", "edges")])
def test_a_file_with_no_header_is_stopped_at_the_limit(read, monkeypatch, limit, noun):
    monkeypatch.setattr(limits, limit, 3)
    assert len(read("0 1\n1 2\n2 0\n")) == 3
    with pytest.raises(na.GraphFileError, match=f"5 {noun} are past the limit of 3"):
        read("0 1\n1 2\n2 0\n2 3\n3 4\n")


def test_default_values_count_towards_the_limit_on_growth(read, monkeypatch):
    monkeypatch.setattr(limits, "FREE_ITEMS", 0)

    def graphml(keys):
        defaults = "".join(f'<key id="k{i}"><default>1</default></key>' for i in range(keys))
        nodes = "".join(f'<node id="{v}"/>' for v in range(500))
        return f"<graphml>{defaults}<graph>{nodes}</graph></graphml>"

    assert len(read(graphml(20), cost="k7")) == 500
    with pytest.raises(na.GraphFileError, match="expands past the limit"):
        read(graphml(1000))


HUGE = "9" * 400


@pytest.mark.parametrize("reader", [na.read_graph, na.prepare])
@pytest.mark.parametrize(
    ("text", "options"),
    [
        (f"[[1, 2, {HUGE}], [1, 2, 0.5]]", {"weight": True}),
        (f"[[0, 2, {HUGE}], [1, 0, 0.5], [1, 1, 0]]", {"weight": True}),
        (f'{{"nodes": [{{"id": 1, "c": {HUGE}}}], "edges": []}}', {"cost": "c"}),
    ],
    ids=range(3),
)
def test_an_integer_that_no_float_holds_is_refused(reader, text, options):
    with pytest.raises(na.GraphFileError, match="finite"):
        reader(io.StringIO(text), **options)


def test_repeated_edges_that_add_up_to_more_than_a_float_are_refused(read):
    with pytest.raises(na.GraphFileError, match="add up to more than a float"):
        read(json.dumps([[1, 2, 10**308], [1, 2, 10**308], [2, 1, 0.5], [3, 4, 1]]), weight=True)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (f"from,to,w\na,b,{2**62 + 1}\na,c,{2**62 + 2}\n", {"weight": True}),
        ('{"nodes": [{"c": 1.7e308}, {"c": 1.6e308}], "edges": []}', {"cost": "c"}),
    ],
)
def test_amounts_that_a_search_cannot_add_up_are_the_files_fault(tmp_path, text, options):
    (path := tmp_path / "heavy.txt").write_text(text)
    with pytest.raises(na.GraphFileError, match=r"heavy\.txt: .*add up"):
        na.prepare(path, **options)


@pytest.mark.parametrize(
    "text",
    [
        "#\n" * 50_000,
        "a,b,c\n" + "a," * 50_000,
        "1 2\n" * 50_000,
        "~?N?" + "@" * (960 * 959 // 12),
        "graph [" + "a 1 " * 50_000,
        'graph [ a "' + "&#65;" * 50_000,
        '[["' + "\\n" * 50_000,
        "<graphml>" + "<a/>" * 50_000,
        "[" + "[1,2]," * 50_000,
        "*Vertices 2\n*Edgeslist\n1" + " 2" * 50_000,
    ],
    ids=["comments", "one row", "edges", "graph6", "gml", "&", "\\", "xml", "json", "pajek"],
)
def test_a_compressed_file_may_hold_only_so_many_items_for_its_size(read, monkeypatch, text):
    monkeypatch.setattr(limits, "FREE_ITEMS", 10_000)
    with pytest.raises(na.GraphFileError, match=r"limit of 10,000 items.*unpack it first"):
        read(gzip.compress(text.encode()))
