import bz2
import contextlib
import gzip
import json
import lzma
import subprocess
import sys
import time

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


@pytest.mark.parametrize(
    "text",
    [
        "(1, 2)\n" * 300 + "(" + "1, " * 200_000,
        "/* a */ " * 100 + "x",
        "dl n=2 labels" + " " * 200_000 + "x\ndata:",
        "dl n=2 labels:" + "\n" * 200_000 + "x data:",
        "graph [ a" + " " * 200_000 + "]",
        ("1 2 " * 200_000 + "\n") * 2,
    ],
    ids=range(6),
)
def test_no_pattern_backtracks_over_a_long_run(read, text):
    started = time.process_time()
    with contextlib.suppress(na.GraphFileError):
        read(text)
    assert time.process_time() - started < 5  # a square law would take minutes


@pytest.mark.parametrize(("limit", "noun"), [("MAX_VERTICES", "vertices"), ("MAX_EDGES", "edges")])
def test_a_file_with_no_header_is_stopped_at_the_limit(read, monkeypatch, limit, noun):
    monkeypatch.setattr(limits, limit, 3)
    assert len(read("0 1\n1 2\n2 0\n")) == 3
    with pytest.raises(na.GraphFileError, match=f"5 {noun} are past the limit of 3"):
        read("0 1\n1 2\n2 0\n2 3\n3 4\n")
