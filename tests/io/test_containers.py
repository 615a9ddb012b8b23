"""Archives, workbooks and NumPy's files."""

import gzip
import io
import pickle
import sys
import tarfile
import zipfile

import numpy as np
import pytest
from advice import answers, read
from scipy import sparse

import netalliance as na

EDGES = "source,target\n0,1\n1,2\n"


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def tarred(members, mode="w:gz"):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode=mode) as archive:
        link = tarfile.TarInfo("links.txt")
        link.type, link.linkname = tarfile.SYMTYPE, "elsewhere.txt"
        archive.addfile(link)
        for name, content in members.items():
            data = content.encode() if isinstance(content, str) else content
            info = tarfile.TarInfo(name)
            info.size = len(data)
            archive.addfile(info, io.BytesIO(data))
    return file.getvalue()


def workbook(**sheets):
    book = pytest.importorskip("openpyxl").Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def with_part(data, name, change):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {part: archive.read(part) for part in archive.namelist()}
    return zipped(parts | {name: change(parts[name])})


def saved(save, *arrays, **named):
    file = io.BytesIO()
    save(file, *arrays, **named)
    return file.getvalue()


def npy_header(shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    return saved(np.lib.format.write_array_header_1_0, header)


@pytest.mark.parametrize("pack", [zipped, tarred, lambda members: tarred(members, "w")])
@pytest.mark.parametrize(
    "members",
    [
        {"club/out.club": EDGES, "club/meta.club": "a: b", "club/ent.club.person.name": "x\n"},
        {"club.edges": EDGES, "club.node_labels": "1\n2\n", "readme.html": "<html>"},
        {"./data/ties.txt.gz": gzip.compress(EDGES.encode()), "LICENSE": "free"},
        {"../../escape.csv": EDGES},
    ],
)
def test_the_one_network_in_an_archive_is_read_in_memory(tmp_path, monkeypatch, pack, members):
    (tmp_path / "a" / "b").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "a" / "b")
    assert list(read(pack(members)).edges) == [(0, 1), (1, 2)]
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_the_table_of_vertices_in_an_archive_adds_the_lone_ones_and_their_attributes():
    nodes = "# index, name, fee\n0,Ann,1\n1,Bo,2\n2,Cy,3\n3,Di,4\n"
    G = read(zipped({"edges.csv": EDGES, "nodes.csv": nodes}), names="name", cost="fee")
    assert dict(G.nodes(data="cost")) == {"Ann": 1, "Bo": 2, "Cy": 3, "Di": 4}


@pytest.mark.parametrize(
    "make",
    [
        lambda: zipped({"a.csv": "1,2\n", "b.csv": "3,4\n"}),
        lambda: workbook(May=[[1, 2]], June=[[3.0, 4]]),
    ],
)
def test_several_networks_in_one_file_are_a_question(make):
    asked, graphs = answers(make())
    assert (asked, [list(G) for G in graphs]) == (True, [[1, 2], [3, 4]])


def test_a_sheet_is_a_table_like_any_other():
    matrix = [
        ["Ties"],
        [],
        [None, "a, b", "007", 7],
        ["a, b", 0, 2.5],
        ["007", 2.5, 0, 1],
        [7, 0, 1],
    ]
    G = read(workbook(Notes=[["by hand"]], Adjacency=matrix), weight=True)
    assert list(G.edges(data="weight")) == [("a, b", "007", 2.5), ("007", 7, 1)]
    indented = read(workbook(Adjacency=[[None, None, *row] for row in matrix]), weight=True)
    assert list(indented.edges(data="weight")) == list(G.edges(data="weight"))
    with pytest.raises(na.GraphFileError, match="line 4: expected two vertices"):
        read(workbook(Data=[[1, 2], [], [2, 3], [None, 4]]))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda xml: b'<!DOCTYPE x [<!ENTITY e "ha">]>' + xml, "entity"),
        (lambda xml: xml.replace(b"<sheetData>", b"<a>" * 200 + b"<sheetData>"), "nesting"),
        (lambda xml: xml.replace(b'<row r="1"', b'<row r="99999999999"'), "limit on rows"),
        (lambda xml: xml.replace(b"<v>2</v>", b"<f>A1+1</f><v/>"), "B1 holds a formula"),
        (lambda xml: xml + b" " * 2**26, "expands past the limit"),
        (lambda xml: xml[:-30], "cannot be read"),
    ],
)
def test_a_workbook_is_held_to_the_limits(change, cause):
    with pytest.raises(na.GraphFileError, match=cause):
        read(with_part(workbook(Data=[[1, 2]]), "xl/worksheets/sheet2.xml", change))


def test_a_workbook_without_openpyxl_names_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ImportError, match="pip install openpyxl"):
        read(zipped({"xl/workbook.xml": ""}))


class Tripwire:
    def __reduce__(self):
        return pytest.fail, ("a pickle was loaded",)


CSR = {"format": "csr", "shape": [2, 2], "data": [1], "indices": [1], "indptr": [0, 1, 1]}


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (pickle.dumps(Tripwire()), "a pickle"),
        (saved(np.save, np.array([Tripwire()])), "a pickle"),
        (saved(np.savez, **CSR | {"data": np.array([Tripwire()])}), "a pickle"),
        (npy_header((10**6, 10**6)), "claims the shape"),
        (saved(sparse.save_npz, sparse.coo_matrix((9 * 10**6,) * 2)), "claims 9,000,000"),
        (saved(np.savez, **CSR | {"indices": [7]}), "not a valid"),
        (saved(np.savez, a=[1], b=[2]), "not what save_npz writes"),
        (saved(np.save, np.zeros((2, 2, 2))), "no matrix"),
        (saved(sparse.save_npz, sparse.eye(2, 3).tocsr()), "two_mode=True"),
        (gzip.compress(gzip.compress(b"\n" * 2**26)), "expands past the limit"),
        (tarred({"a.zip": zipped({"b.tgz": tarred({"c": "1 2"})})}), "nested past the limit"),
        (b"PAR1\x15\x04", "Parquet"),
    ],
    ids=range(12),
)
def test_what_cannot_be_read_safely_is_refused(data, cause):
    with pytest.raises(na.GraphFileError, match=cause):
        read(data)
