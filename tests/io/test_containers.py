"""Archives, workbooks and NumPy's files."""

import gzip
import io
import pickle
import re
import sys
import tarfile
import zipfile

import numpy as np
import pytest
from advice import answers, read
from packing import saved, workbook, zipped
from scipy import sparse

import netalliance as na
from netalliance.io import limits

EDGES = "source,target\n0,1\n1,2\n"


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


def with_part(data, name, change):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {part: archive.read(part) for part in archive.namelist()}
    return zipped(parts | {name: change(parts[name])})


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
        (lambda xml: xml.replace(b"<sheetData>", b"<a>" * 200 + b"<sheetData>"), "cannot be read"),
        (lambda xml: xml.replace(b'<row r="1"', b'<row r="99999999999"'), "expands past the limit"),
        (lambda xml: xml.replace(b"<v>2</v>", b"<f>A1+1</f><v/>"), "B1 holds a formula"),
        (lambda xml: xml + b" " * limits.FREE_BYTES, "expands past the limit"),
        (lambda xml: xml[:-30], "cannot be read"),
    ],
)
def test_a_workbook_is_held_to_the_limits(monkeypatch, change, cause):
    monkeypatch.setattr(limits, "FREE_ITEMS", 0)
    with pytest.raises(na.GraphFileError, match=cause):
        read(with_part(workbook(Data=[[1, 2]]), "xl/worksheets/sheet2.xml", change))


def test_a_workbook_cannot_have_one_part_read_again_and_again(monkeypatch):
    def repeated(xml):
        return re.sub(rb'<sheet [^>]*name="Data"[^>]*>', lambda sheet: sheet[0] * 200, xml)

    monkeypatch.setattr(limits, "FREE_ITEMS", 0)
    data = workbook(Data=[[v, v + 1] for v in range(200)])
    assert read(data).size() == 200
    with pytest.raises(na.GraphFileError, match="expands past the limit"):
        read(with_part(data, "xl/workbook.xml", repeated))


def test_the_empty_rows_of_all_sheets_count_towards_one_limit(monkeypatch):
    monkeypatch.setattr(limits, "FREE_ITEMS", 0)
    data = workbook(A=[[1]], B=[[1]], C=[[1, 2]])

    def lowered(data, part):
        return with_part(data, part, lambda xml: xml.replace(b'<row r="1"', b'<row r="30000"'))

    data = lowered(data, "xl/worksheets/sheet2.xml")
    assert read(data).size() == 1
    with pytest.raises(na.GraphFileError, match="expands past the limit"):
        read(lowered(data, "xl/worksheets/sheet3.xml"))


def tar_header(name, dialect=tarfile.PAX_FORMAT, **fields):
    member = tarfile.TarInfo(name)
    for field, value in fields.items():
        setattr(member, field, value)
    return member.tobuf(dialect)


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        (tar_header("b", tarfile.GNU_FORMAT, size=-512), "damaged"),
        (tar_header("b", pax_headers={"size": "-1536"}), "damaged"),
        (tar_header("b", pax_headers={"comment": "1" * 40_000}), "expands past the limit"),
        (tar_header("b", tarfile.GNU_FORMAT, type=tarfile.GNUTYPE_SPARSE), "sparse file"),
        (tar_header("_node" * 1000), "path .* is past the limit"),
    ],
    ids=range(5),
)
def test_a_tar_archive_is_not_believed(header, cause):
    # Newer Pythons refuse a negative size themselves, or end the archive there.
    cause += "|cannot be read|0 data files" * (cause == "damaged")
    with pytest.raises(na.GraphFileError, match=cause):
        read(tar_header("README") + header + bytes(1024))


def test_a_workbook_without_openpyxl_names_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ImportError, match="pip install openpyxl"):
        read(zipped({"xl/workbook.xml": ""}))


class Tripwire:
    def __reduce__(self):
        return pytest.fail, ("a pickle was loaded",)


CSR = {"format": "csr", "shape": [2, 2], "data": [1], "indices": [1], "indptr": [0, 1, 1]}
NO_ENTRIES = CSR | {"data": np.zeros(0), "indices": np.zeros(0, int)}


def with_header(text):
    return b"\x93NUMPY\1\0" + len(text).to_bytes(2, "little") + text.encode()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (pickle.dumps(Tripwire()), "a pickle"),
        (saved(np.save, np.array([Tripwire()])), "pickle"),
        (saved(np.savez, **CSR | {"data": np.array([Tripwire()])}), "pickle"),
        (npy_header((10**6, 10**6)), "not a valid"),
        (saved(sparse.save_npz, sparse.coo_matrix((9 * 10**6,) * 2)), "claims 9,000,000"),
        (saved(np.savez, **CSR | {"indices": [7]}), "corrupt"),
        (saved(np.savez, a=[1], b=[2]), "not what save_npz writes"),
        (saved(np.save, np.zeros((2, 2, 2))), "no matrix"),
        (saved(sparse.save_npz, sparse.eye(2, 3).tocsr()), "two_mode=True"),
        (gzip.compress(gzip.compress(b"\n" * (limits.FREE_BYTES + 1))), "expands past the limit"),
        (tarred({"a.zip": zipped({"b.tgz": tarred({"c": "1 2"})})}), "nested past the limit"),
        (b"PAR1\x15\x04", "Parquet"),
        (saved(np.savez, **NO_ENTRIES | {"indptr": [0, 10**8, 0]}), "do not start in order"),
        (saved(np.savez, **CSR | {"indices": [0.5]}), "not integers"),
        (saved(np.savez, **CSR | {"format": "bsr", "data": np.ones((1, 0, 0))}), "not a valid"),
        (saved(np.savez, **CSR | {"format": "lil"}), "format lil"),
        (with_header("{'shape': ("), "not a valid"),
        (with_header("-" * 9000 + "1"), "not a valid"),
        (with_header("'\\q'"), "not a valid"),
        (saved(np.save, [[1, np.inf], [2, 3], [4, 5]]), "neither square nor a list"),
    ],
    ids=range(20),
)
@pytest.mark.filterwarnings("error")
def test_what_cannot_be_read_safely_is_refused(data, cause):
    with pytest.raises(na.GraphFileError, match=cause):
        read(data)


@pytest.mark.parametrize("layout", ["csr", "csc", "bsr", "coo", "dia"])
@pytest.mark.parametrize("shape", [(6, 6), (4, 8), (8, 4)])
def test_every_sparse_layout_gives_the_entries_that_scipy_sees(layout, shape):
    rng = np.random.default_rng(0)
    # Diagonals are stored with entries that lie outside the matrix.
    matrix = sparse.dia_matrix((rng.integers(0, 4, (4, 7)), [-3, 0, 1, 5]), shape).asformat(layout)
    G = read(saved(sparse.save_npz, matrix), two_mode=True, weight=True)
    found = np.zeros(shape)
    for row, column, weight in G.edges(data="weight"):
        found[int(row.removeprefix("row:")), int(column.removeprefix("column:"))] = weight
    assert np.array_equal(found, matrix.toarray())


@pytest.mark.parametrize(
    "name",
    [
        "citations.csv", "citation.csv", "citation_network/ties.txt", "citation-graph.txt",
        "licensees.txt", "license_holders.csv", "readme_ties.tsv", "rel.csv", "ent.tsv",
    ],
)  # fmt: skip
def test_a_name_that_begins_like_packaging_is_data(name):
    beside = dict.fromkeys(["README.txt", "CITATION.cff", "LICENSE-MIT", "meta.json"], "x y")
    assert list(read(zipped({name: EDGES} | beside)).edges) == [(0, 1), (1, 2)]
    asked, graphs = answers(zipped({name: EDGES, "papers.csv": "5,6\n"}))
    assert (asked, [list(G) for G in graphs]) == (True, [[0, 1, 2], [5, 6]])


@pytest.mark.parametrize("pack", [zipped, tarred])
@pytest.mark.parametrize("shadow", ["n/._{}", "__MACOSX/n/._{}"])
@pytest.mark.parametrize(
    "members",
    [
        {"edges.csv": EDGES, "nodes.csv": "id\n0\n1\n2\n3\n"},
        {"ties.npy": saved(np.save, np.diag([1, 1, 0], 1))},
    ],
)
def test_the_shadows_that_macos_adds_are_no_members(pack, shadow, members):
    shadows = {shadow.format(name): b"\0\5\26\7" for name in members}
    G = read(pack(shadows | {f"n/{name}": content for name, content in members.items()}))
    assert (list(G), G.size()) == ([0, 1, 2, 3], 2)


def test_of_several_tables_of_vertices_only_the_one_named_like_the_edges_is_used():
    tables = {"may_nodes.csv": "id\n0\n1\n2\n7\n", "june_nodes.csv": "id\n0\n1\n2\n8\n"}
    assert list(read(zipped({"may_edges.csv": EDGES} | tables))) == [0, 1, 2, 7]
    asked, graphs = answers(zipped({"edges.csv": EDGES} | tables))
    assert (asked, list(map(list, graphs))) == (True, [[0, 1, 2]])


def with_values(rows, *values):
    """A workbook whose formulas have these values stored, and which asks to be computed."""
    left = iter(values)

    def store(xml):
        return re.sub(rb"<v ?/>|<v></v>", lambda _: b"<v>%d</v>" % next(left), xml)

    return with_part(workbook(Data=rows), "xl/worksheets/sheet2.xml", store)


@pytest.mark.parametrize(
    "rows",
    [
        [["from", "to"], ["a", "=A3"], ["b", "c"]],
        [[None, "from", "to", "weight"], [None, "a", "b", "=1+1"], [None, "b", "c", 3]],
        [[None, "a", "b", "c"], ["a", 0, "=B3", 1], ["b", 1, 0, 1], ["c", 1, 1, 0]],
    ],
)
def test_a_zero_that_stands_in_for_a_formulas_value_is_refused(rows):
    with pytest.raises(na.GraphFileError, match=r"#[B-D]2 holds a formula that was never"):
        read(with_values(rows, 0), weight=True if len(rows[0]) > 2 else None)


def test_formulas_that_were_computed_or_are_not_needed_do_no_harm():
    rows = [["from", "to", "weight"], ["a", "b", "=1+1"], ["b", "c", "=1-1"]]
    assert read(with_values(rows, 0, 0)).size() == 2
    assert list(read(with_values(rows, 2, 0), weight=True).edges(data="weight")) == [("a", "b", 2)]
    fresh = with_part(
        with_values(rows, 0, 0),
        "xl/workbook.xml",
        lambda x: x.replace(b"fullCalcOnLoad", b"calcOnSave"),
    )
    assert read(fresh, weight=True).size() == 0


def test_a_formula_with_no_value_is_seen_behind_a_prefix():
    def prefixed(xml):
        return re.sub(rb"<(/?)(?=[a-z])", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")

    data = with_part(workbook(Data=[[1, 2, "=4+5"]]), "xl/worksheets/sheet2.xml", prefixed)
    with pytest.raises(na.GraphFileError, match="#C1 holds a formula"):
        read(data, weight=2)


@pytest.mark.parametrize("state", [b"hidden", b"veryHidden"])
def test_a_hidden_sheet_never_wins_over_one_that_is_shown(state):
    def hiding_old(**sheets):
        def hide(xml):
            return re.sub(rb'(name="Old[^>]*state=")visible', rb"\1" + state, xml)

        return with_part(workbook(**sheets), "xl/workbook.xml", hide)

    assert list(read(hiding_old(Old=[[1, 2]], New=[[3, 4]]))) == [3, 4]
    assert list(read(hiding_old(**{"Old links": [[1, 2]], "Links": [[3, 4]]}))) == [3, 4]
    asked, graphs = answers(hiding_old(**{"Old links": [[1, 2]], "New": [[3, 4]]}))
    assert (asked, list(map(list, graphs))) == (True, [[3, 4], [1, 2]])
    assert "hidden sheet 'Old'" in read(hiding_old(Old=[[1, 2]])).graph["notes"]


def test_strict_open_xml_is_read():
    usual = rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/"
    with zipfile.ZipFile(io.BytesIO(workbook(Data=[["from", "to"], ["a", 7]]))) as book:
        parts = {
            name: re.sub(usual, rb"purl.oclc.org/ooxml/\1/", book.read(name))
            for name in book.namelist()
        }
    assert b"purl" in parts["xl/workbook.xml"]
    assert list(read(zipped(parts)).edges) == [("a", 7)]
