import bz2
import gzip
import lzma
import zipfile

import pytest
from packing import zipped

import netalliance as na

EDGES = [("José", "Zoë Müller"), ("Zoë Müller", "Œ’s")]
CSV = "source,target\n" + "".join(f"{u},{v}\n" for u, v in EDGES)
METIS = "4 1\n3\n\n1\n\n"


COMPRESSORS = [
    gzip.compress,
    bz2.compress,
    lzma.compress,
    lambda data: zipped({"a/edges": data, "a/README.txt": "hello", "__MACOSX/a/._edges": ""}),
]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_utf8_or_a_marked_encoding_and_line_end_give_the_same_graph(edges, pairs, encoding, end):
    assert edges(CSV.replace("\n", end).encode(encoding)) == pairs(EDGES)
    assert edges(METIS.replace("\n", end).encode(encoding), "a.graph") == pairs([(1, 3)])


def test_an_accent_is_the_same_however_it_is_composed(read):
    assert list(read("a,Jos\u00e9\nb,Jose\u0301\n")) == ["a", "Jos\u00e9", "b"]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ('graph [ node [ id "e&#769;" ] node [ id 1 ] edge [ source "é" target 1 ] ]', None),
        ('<graphml><graph><node id="e&#769;"/><node id="1"/></graph></graphml>', None),
        ('<gexf><graph><node id="0" label="e&#769;"/><node id="1"/></graph></gexf>', None),
        ('{"nodes": [{"id": 0, "name": "e\\u0301"}, {"id": 1}], "links": []}', "name"),
    ],
)
def test_an_escaped_accent_is_composed_too(read, text, names):
    assert list(read(text, names=names)) == ["\u00e9", 1]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("José", "cp1252"), ("Işık", "cp1254"), ("Мария", "cp1251"), ("東京", "shift_jis")],
)
def test_a_code_page_is_a_question_until_it_is_named(read, name, encoding):
    data = f"a,b\nb,{name}\n".encode(encoding)
    with pytest.raises(na.GraphFileError, match=r"line 2: .*encoding='cp1252' or encoding="):
        read(data)
    assert name in read(data, encoding=encoding)


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf16_without_its_mark_is_a_question(read, encoding):
    data = "a,b\nb,c\n".encode(encoding)
    with pytest.raises(na.GraphFileError, match="encoding="):
        read(data)
    assert list(read(data, encoding=encoding)) == ["a", "b", "c"]


def test_one_name_in_two_encodings_does_not_become_two_vertices(read):
    with pytest.raises(na.GraphFileError, match=r"line 2: .*encoding="):
        read("a,José\n".encode() + "b,José\n".encode("cp1252"))


@pytest.mark.parametrize(("declared", "saved"), [("koi8-r", "koi8-r"), ("utf-8", "utf-16")])
def test_xml_is_decoded_by_its_mark_or_else_its_declaration(read, declared, saved):
    text = f'<?xml version="1.0" encoding="{declared}"?><graphml><graph><node id="Юля"/></graph>'
    assert list(read((text + "</graphml>").encode(saved))) == ["Юля"]


@pytest.mark.parametrize("compress", COMPRESSORS)
def test_compression_is_known_by_content_and_damage_is_refused(read, edges, pairs, compress):
    data = compress(CSV.encode())
    assert edges(data) == pairs(EDGES)
    with pytest.raises(na.GraphFileError, match="compressed data"):
        read(data[:-9])


def test_the_suffix_under_the_compression_names_the_format(read):
    assert read(gzip.compress(b"5 1\n2\n1"), "A.GRAPH.GZ").graph["format"] == "metis"
    assert read(zipped({"a.graph": "5 1\n2\n1"}), "b.zip").graph["format"] == "metis"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "no edges"),
        (b"1 2\n\x00\x01\x02\x03", "line 2: .*binary"),
        (zipped({"a.csv": "1,2", "b.csv": "3,4"}), "2 data files"),
        (zipped({"a.csv": "1,2"}, zipfile.ZIP_BZIP2), "other than deflate"),
        (zipped({"[Content_Types].xml": ""}), "spreadsheet"),
    ],
    ids=["empty", "binary", "two files", "bzip2 in zip", "workbook"],
)
def test_what_is_not_one_text_file_is_refused(read, data, cause):
    with pytest.raises(na.GraphFileError, match=cause):
        read(data)


def test_a_missing_file_is_an_os_error_and_a_descriptor_is_not_a_path(tmp_path):
    with pytest.raises(FileNotFoundError):
        na.read_graph(tmp_path / "absent.txt")
    with pytest.raises(TypeError, match="path"):
        na.read_graph(0)
