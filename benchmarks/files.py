"""A CSV file beside pandas, read_graph beside networkx, DataFrames, and a DIMACS header."""

import io
import json
import subprocess
import sys
import tempfile
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import netalliance as na
from benchmarks.common import table, timed

EDGES, QUICK_EDGES = 5_000_000, 5_000
MEAN_DEGREE = 10
REPEATS = 3
PACE_EDGES = 300_000
LIBRARIES = ("pandas", "polars")
# Each runs in a process of its own, imports included, and ends by printing its peak memory.
PEAK = """
import os, re
status = open("/proc/self/status").read() if os.path.exists("/proc/self/status") else "VmHWM: 0"
print(int(re.search(r"VmHWM:\\s*(\\d+)", status)[1]) // 1024)
"""
COMMAND = """
import sys
from netalliance.cli import main
assert main(["find", sys.argv[1], "--containing", sys.argv[2], "--json"]) == 0
"""
PANDAS = """
import sys
import numpy as np, pandas as pd
from scipy import sparse
frame = pd.read_csv(sys.argv[1])
codes, names = pd.factorize(pd.concat([frame["source"], frame["target"]]))
m, n = len(frame), len(names)
sparse.coo_array((np.ones(m, np.int8), (codes[:m], codes[m:])), (n, n)).tocsr()
"""
# These time the call alone, since both end in a networkx graph and only one imports SciPy.
READER = """
import sys, time, netalliance, networkx
started = time.perf_counter()
G = {}
print(time.perf_counter() - started)
"""
READERS = (
    "netalliance.read_graph(sys.argv[1])",
    "networkx.read_edgelist(sys.argv[1], delimiter=',')",
)


def write(path: Path, edges: int, prefix: str, seed: int) -> str:
    """Random edges, and a triangle that hangs on by one. Returns a corner of the triangle."""
    n = 2 * edges // MEAN_DEGREE
    rng = np.random.default_rng(seed)
    names = np.array([f"{prefix}{v}" for v in rng.permutation(4 * n)[: n + 3].tolist()], object)
    triangle = [(n, n + 1), (n + 1, n + 2), (n + 2, n), (n, 0)]
    ends = np.vstack([rng.integers(n, size=(edges - len(triangle), 2)), triangle])
    with path.open("w", encoding="utf-8") as file:
        file.write("source,target\n")
        file.writelines(f"{u},{v}\n" for u, v in zip(*names[ends.T], strict=True))
    return names[n]


def measure(script: str, *arguments: object, repeats: int = 1) -> tuple[float, str, list[str]]:
    """The least of several times, the peak memory, and what else the script printed."""
    command = [sys.executable, "-c", script + PEAK, *map(str, arguments)]
    runs = [
        timed(subprocess.run, command, capture_output=True, text=True, check=True)
        for _ in range(repeats)
    ]
    *printed, peak = runs[0][0].stdout.splitlines()
    return min(seconds for _, seconds in runs), f"{peak} MiB" if int(peak) else "-", printed


def least(repeats: int, make_input: Callable[[], object]) -> float:
    return min(timed(na.prepare, make_input())[1] for _ in range(repeats))


def from_frames(path: Path, repeats: int) -> list[str]:
    """The seconds to prepare the file's DataFrame, in each library that is installed."""
    seconds = []
    for library in LIBRARIES:
        frame = import_module(library).read_csv(path) if find_spec(library) else None
        seconds.append("-" if frame is None else f"{least(repeats, lambda f=frame: f):.2f} s")
    return seconds


def with_header(edges: int, repeats: int, seed: int) -> list[str]:
    """The same edges as a bare list, and below the ``p`` line of PACE."""
    n = 2 * edges // MEAN_DEGREE
    ends = np.random.default_rng(seed).integers(1, n + 1, (edges, 2)).tolist()
    body = "".join(f"{u} {v}\n" for u, v in ends).encode()
    bare, pace = (
        least(repeats, partial(io.BytesIO, top + body))
        for top in (b"", b"p ds %d %d\n" % (n, edges))
    )
    return [f"{edges:,}", f"{pace:.3f} s", f"{bare:.3f} s", f"{pace / bare:.2f}"]


def run(options: Namespace) -> list[str]:
    edges, repeats = (QUICK_EDGES, 1) if options.quick else (EDGES, REPEATS)
    sizes = [edges] if options.quick else [edges // 5, edges]
    finding, reading, frames = [], [], []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        for kind, prefix in (("numbers", ""), ("names", "user_")):
            for size in sizes:
                vertex = write(path, size, prefix, options.seed)
                ours, memory, printed = measure(COMMAND, path, vertex, repeats=repeats)
                assert json.loads(printed[0])["size"] <= 3
                theirs, their_memory, _ = measure(PANDAS, path, repeats=repeats)
                times = [f"{ours:.2f} s", f"{theirs:.2f} s", f"{ours / theirs:.2f}"]
                finding.append([kind, f"{size:,}", *times, memory, their_memory])
                if size == sizes[-1]:
                    frames.append([kind, f"{size:,}", *from_frames(path, repeats)])
                if size == sizes[0]:
                    scripts = map(READER.format, READERS)
                    ours, theirs = (float(measure(script, path)[2][0]) for script in scripts)
                    times = [f"{ours:.2f} s", f"{theirs:.2f} s", f"{ours / theirs:.2f}"]
                    reading.append([kind, f"{size:,}", *times])
    return [
        table(
            ["vertices", "edges", "netalliance find", "pandas to CSR", "ratio", "memory", "pandas"],
            finding,
        ),
        table(["vertices", "edges", "read_graph", "nx.read_edgelist", "ratio"], reading),
        table(["vertices", "edges", *(f"prepare, from {name}" for name in LIBRARIES)], frames),
        table(
            ["edges", "with a p line", "without", "ratio"],
            [with_header(min(edges, PACE_EDGES), repeats, options.seed)],
        ),
    ]
