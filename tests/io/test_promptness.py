"""No file takes time with the square of its length."""

import contextlib
import json
import time
import unicodedata

import numpy as np
import pytest
from advice import read
from packing import saved, zipped

import netalliance as na

N = 30_000
ACCENTS = "a" + "\u0301" * 3 * N + "\u0316" * 3 * N  # in the wrong order


FILES = {
    "an open tuple": lambda: "(1, 2)\n" * 300 + "(" + "1, " * 200_000,
    "comments of DOT": lambda: "/* a */ " * 100 + "x",
    "spaces in DL": lambda: "dl n=2 labels" + " " * 200_000 + "x\ndata:",
    "blank lines in DL": lambda: "dl n=2 labels:" + "\n" * 200_000 + "x data:",
    "spaces in GML": lambda: "graph [ a" + " " * 200_000 + "]",
    "long rows": lambda: ("1 2 " * 200_000 + "\n") * 2,
    "digits in a title": lambda: "1" * 2 * N + "a1,b\nc,d\nd,c\n",
    "spaces in a name": lambda: "a,b\nb,c" + " " * 5 * N + "d\n",
    "accents": lambda: f"a b\nb {ACCENTS}",
    "escaped accents in JSON": lambda: json.dumps([[ACCENTS, "b"]]),
    "escaped accents in GML": lambda: (
        f'graph [ node [ id "{ACCENTS.encode("ascii", "xmlcharrefreplace").decode()}" ] ]'
    ),
    "punycode": lambda: '<?xml encoding="punycode"?>' + "x" * 10**6 + "-" + "a" * 10**6,
    "empty columns": lambda: json.dumps({"from": [1] * N, "to": [2] * N} | dict.fromkeys(range(N))),
    "a long title": lambda: json.dumps({"columns": ["from", [0] * N], "data": [[1, 2]] * N}),
    "a long name in JSON": lambda: json.dumps({"é" * 20 * N: ["b"] * N, "b": []}),
    "a long name in LGL": lambda: f"# {'a' * 20 * N}\n" + "b 2\n" * N + "# b\n# c\n",
    "keys of dicts": lambda: "".join(f"{v} {v + 1} {{'k{v}': 'a'}}\n" for v in range(N)),
    "a wide table of vertices": lambda: zipped(
        {
            "edges.csv": "1,2,3\n2,3,4\n",
            "nodes.csv": "id" + ",a" * N + "\n" + "".join(f"{v},a\n" for v in range(N)),
        }
    ),
    "one array by many entries": lambda: zipped(
        [("a.npy", "")] * 5000 + [("a.npy", saved(np.save, np.zeros((1000, 1000))))]
    ),
    "empty diagonals": lambda: saved(
        np.savez, format="dia", shape=[10**5] * 2, data=np.zeros((10**5, 0)), offsets=range(10**5)
    ),
}


@pytest.mark.parametrize("kind", FILES)
def test_a_file_that_repeats_one_thing_is_read_or_refused_promptly(kind):
    content = FILES[kind]()
    started = time.process_time()
    with contextlib.suppress(na.GraphFileError):
        read(content, weight=True)
    assert time.process_time() - started < 5  # and each should take under a tenth of that


def test_accents_are_composed_wherever_they_stand_in_a_long_text():
    names = [f"{'한é' * (v % 7 + 1)}{v}" for v in range(1000)]
    text = "from,to\n" + "".join(f"hub,{name}\n" for name in names)
    assert list(read(unicodedata.normalize("NFD", text))) == ["hub", *names]
