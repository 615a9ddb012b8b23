"""What the fuzzer's bytes mean as a file and options, the first such inputs, and their changes."""

import ast
import bz2
import gzip
import io
import json
import lzma
import random
import re
import tarfile
import zipfile
import zlib
from pathlib import Path

import numpy as np
from packing import saved, zipped
from scipy import sparse

import netalliance as na
from netalliance.io import FORMATS

SAMPLES = Path(__file__).parents[1] / "io"
STRETCHED_BYTES = 40_000

# An input is a byte that picks a packing, one for a suffix, four for options, and then the content.
HEAD = 6
PARTS = b"\n=====\n"  # between the members of an archive
SUFFIXES = [
    ".txt", ".sif", ".adjlist", ".gml", ".graphml", ".gexf", ".paj", ".mtx", ".graph", ".dimacs",
    ".g6", ".lgl", ".tgf",
]  # fmt: skip
CHOICES = {
    "format": FORMATS,
    "weight": [True, True, True, "weight", "w", 0, 2, 3, 50],
    "repeats": ["sum", "max", "count"],
    "decimal": ".,",
    "directed": [True] * 4,
    "header": [True, False] * 2,
    "two_mode": [True, False] * 2,
    "normalize": [True, False],
    "blank_weight": [0, 1.5],
    "delimiter": " ,;\t|#a0'→\xa0",
    "comment": ["", "#", "# ", "a", "→", "//"],
    "missing": ["", "NA", "a", "0", "1"],
    "encoding": ["ascii", "cp1251", "utf-16", "utf-32-be", "utf-7", "shift_jis"],
    "names": ["id", "name", "label"],
    "cost": ["weight", "label", "name"],
    "member": ["edges.csv", "nodes.csv"],
    "sheet": [0, 1, "Sheet"],
}
ENDS = [(0, 1), (1, 0), (1, 2), (0, 45), (0, [1, 2]), (2, [0, 0]), ("source", "target"), ("a", 1)]
SETTINGS = [
    {},
    *({name: value} for name, values in CHOICES.items() for value in values),
    *({"source": source, "target": target} for source, target in ENDS),
]
PIECES = [
    "nan", "inf", "-0", "1e999", "1e-999", "1.7e308", "4294967296", "9223372036854775807", "1,000",
    "1.250,5", "7.0", *"²٣İßé",
    *"\x85\xa0\u2028\u3000\ufeff“”→✓", "9" * 19, "9" * 31, "\\ud800", "&#0;", " -> ", " (pp) ",
    "", "0", "1", "2", "3", "-1", "9" * 99, "9" * 320, "NA", "[]", "{}", "null", "true",
]  # fmt: skip
# The tests make most of their JSON as they run, so it is not among their strings.
EDGE = {"source": 0, "target": 1, "weight": 2}
JSON = [
    [EDGE],
    {"a": EDGE},
    [[0, 1, 2], [1, 0, 0], [0.5, 0, 0]],
    [[0, 1, 2, 3], [1, 2, 3, 0]],
    {"source": [0, 1], "target": [1, 2]},
    {"columns": ["from", "to"], "data": [[0, 1]]},
    {"elements": [{"data": {"id": 0}}, {"data": {"id": 1}}, {"data": EDGE}]},
    {"graph": {"directed": True, "nodes": {"0": {"label": "a"}, "1": {}}, "edges": [EDGE]}},
    {"nodes": [{"name": "a", "weight": 1}, {"name": "b", "weight": 2}], "links": [EDGE]},
    {"nodes": [{"id": 0}, {"id": 1}], "adjacency": [[{"id": 1, "weight": 2}], [{"id": 0}]]},
    {"options": {"type": "mixed"}, "edges": [EDGE | {"undirected": True, "weight": None}]},
    {"a": ["b"], "b": {"a": 1, "c": {"weight": 2}}},
]


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def tarred(data):
    member = tarfile.TarInfo("edges.csv")
    member.size = len(data)
    return member.tobuf() + data + bytes(-len(data) % tarfile.BLOCKSIZE)


def with_checksums(data):
    """The content as a tar archive, with its checksums mended so that the headers are read."""
    blocks = bytearray(data)
    for at in range(0, len(data) - 511, 512):
        if blocks[at + 257 : at + 262] == b"ustar":
            blocks[at + 148 : at + 156] = b" " * 8
            blocks[at + 148 : at + 155] = b"%06o\0" % sum(blocks[at : at + 512])
    return bytes(blocks)


def members(*names, beside=None):
    """A packing that deals the content out to a zip archive's members, with sound checksums."""

    def pack(data):
        dealt = dict(zip(names, data.split(PARTS), strict=False))
        return zipped((beside or {}) | dealt, zipfile.ZIP_STORED)

    return pack


WORKBOOK = unzipped((SAMPLES / "files" / "edges.xlsx").read_bytes())
SHEET = "xl/worksheets/sheet1.xml"
ARRAYS = [
    f"{name}.npy"
    for name in ("format", "shape", "data", "indices", "indptr", "row", "col", "offsets")
]
PACKINGS = {
    "none": bytes,
    "gzip": lambda data: gzip.compress(data, 1, mtime=0),
    "bzip2": lambda data: bz2.compress(data, 1),
    "xz": lambda data: lzma.compress(data, preset=0),
    "tar": tarred,
    "zip": members("edges.csv", "nodes.csv", "more.txt"),
    "xlsx": members(SHEET, "xl/workbook.xml", beside=WORKBOOK),
    "npz": members(*ARRAYS),
    "utf-16": lambda data: data.decode(errors="replace").encode("utf-16"),
    "open as text": lambda data: data.decode(errors="surrogateescape"),
    "costs": bytes,
    "tar headers": with_checksums,
}


def strings(path):
    values = (getattr(node, "value", None) for node in ast.walk(ast.parse(path.read_bytes())))
    return [value for value in values if isinstance(value, str)]


def seeds():
    """The tests' files and strings, and a few of them in every packing and with every option."""
    texts = [path.read_bytes() for path in sorted((SAMPLES / "files").iterdir())]
    for path in sorted(SAMPLES.glob("*.py")):
        texts += [s.encode(errors="replace") for s in strings(path) if "\n" in s]
    texts += [b"source,0,1,2,3\ntarget,1,2,3,0\n", b'<gexf><graph><node id="1"/></graph></gexf>']
    texts += [json.dumps(data).encode() for data in JSON]
    table = b"source,target,w\na,b,2\nb,c,3\n" + PARTS + b"id,name,weight\na,x,1\nb,y,2\nc,z,3\n"
    packed = [("zip", table), ("xlsx", WORKBOOK[SHEET] + PARTS + WORKBOOK["xl/workbook.xml"])]
    packed += [(packing, table.split(PARTS)[0]) for packing in PACKINGS] + [("costs", b"a,1\n")]
    packed += [("costs", b'Fees\n,id,cost,age\n0,1,"1,250",3\n1,2,0.5,4\n')]
    formula = WORKBOOK[SHEET].replace(b"</row>", b'<c r="C1"><f>1</f><v>0</v></c></row>', 1)
    packed += [("xlsx", formula + PARTS + WORKBOOK["xl/workbook.xml"])]
    for dialect in (tarfile.GNU_FORMAT, tarfile.PAX_FORMAT):
        packed.append(("tar headers", tarfile.TarInfo("é" * 60).tobuf(dialect) + tarred(table)))
    matrix = np.array([[0, 1, 2], [1, 0, 0], [0.5, 0, 0]])
    for layout in ("csr", "csc", "bsr", "coo", "dia"):
        arrays = unzipped(saved(sparse.save_npz, sparse.coo_array(matrix).asformat(layout)))
        spare = arrays["shape.npy"]  # the indices that a layout lacks must still be integers
        packed.append(("npz", PARTS.join(arrays.get(name, spare) for name in ARRAYS)))
    for array in (matrix, matrix > 0, matrix[:2].astype(int), matrix.astype(">c8")):
        texts.append(saved(np.save, array))
    texts += [data for p, content in packed if isinstance(data := PACKINGS[p](content), bytes)]
    rng = random.Random(0)
    for packing, content in [*packed, *(("none", text) for text in texts)]:
        for options in (bytes(4), bytes([rng.randrange(len(SETTINGS)), 0, 0, 0])):
            yield bytes([list(PACKINGS).index(packing), 0]) + options + content


def dictionary():
    """The short strings in the readers' source, which are the words that they know."""
    words = set(PIECES) - {""}
    for path in Path(na.io.__file__).parent.rglob("*.py"):
        words.update(s for s in strings(path) if re.fullmatch(r"\S{2,16}", s))
    escaped = ("".join(f"\\x{byte:02x}" for byte in word.encode()) for word in sorted(words))
    return "".join(f'"{word}"\n' for word in escaped)


def mutated(data, longest, seed, change_bytes):
    """Half of the changes are to bytes. The rest are to options, words and lines."""
    rng = random.Random(seed)
    head, body = bytearray(data[:HEAD].ljust(HEAD, b"\0")), data[HEAD:]
    kind = rng.random()
    if kind < 0.5 or not body:
        return change_bytes(data, longest)
    if kind < 0.6:
        head[rng.randrange(2, HEAD)] = rng.randrange(len(SETTINGS)) * rng.randrange(2)
    else:
        parts = body.splitlines(True) if kind < 0.7 else re.findall(rb"(?s)[\w.]+|.", body)
        at = rng.randrange(len(parts))
        word = rng.choice(parts) if rng.random() < 0.6 else rng.choice(PIECES).encode()
        if rng.random() < 0.2:
            parts = [word if part == parts[at] else part for part in parts]
        else:
            parts[at : at + rng.choice([0, 1, 1, 1, 2])] = [word]
        body = b"".join(parts)
    return (bytes(head) + body)[:longest]


def stretched(data):
    rng = random.Random(zlib.crc32(data))
    if rng.random() < 0.3 and (lines := data[HEAD:].splitlines(keepends=True)):
        start = data.index(piece := rng.choice(lines), HEAD)
    else:
        start = rng.randint(HEAD, len(data))
        piece = data[start : start + rng.choice([1, 1, 2, 3, 5, 8, 20, 50])] or b" "
    # Copies that count are so many different vertices, titles or attributes.
    mark = rng.choice([b"\0", b"1", b"a"])
    count = STRETCHED_BYTES // (len(piece) + 4 * piece.count(mark))
    copies = (piece.replace(mark, mark + b"%d" % number) for number in range(count))
    return data[:start] + b"".join(copies) + data[start:]


def pick(choices, byte):
    """Most bytes give the first choice, which is the plain one."""
    return choices[byte if byte < len(choices) else 0]


def meaning(data):
    """An input's packing, its content so packed, its suffix and its options."""
    packing = pick(list(PACKINGS), data[0])
    options = {name: value for byte in data[2:HEAD] for name, value in pick(SETTINGS, byte).items()}
    return packing, PACKINGS[packing](data[HEAD:]), pick(SUFFIXES, data[1]), options
