"""From a path or an open file to bytes, through the compression and archives that they announce.

Everything happens in memory.
"""

import bz2
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import PurePath
from typing import Any, NamedTuple

from netalliance.io import limits, members
from netalliance.io.errors import GraphFileError, quoted, refusing
from netalliance.io.reading import Reading

CHUNK_BYTES = 2**20
# As many as in a compressed tar archive of compressed files, inside a zip archive.
MAX_WRAPPINGS = 4
# Listing a member of a tar archive takes as long as reading this many items.
MEMBER_ITEMS = 50
_STREAMS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_COMPRESSED_SUFFIXES = (".gz", ".bz2", ".xz", ".zip")
_NOT_READ = {
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a": "packed with Zstandard, 7z or RAR: unpack it first",
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook (.xls): save it as .xlsx or CSV",
    rb"\x80[\x02-\x05]": "a pickle, which could run any code: load it yourself if you trust it",
    rb"PAR1\x15": "Parquet, which is not read: load it as a DataFrame",
    rb"ARROW1\x00": "Arrow or Feather, which is not read: load it as a DataFrame",
    rb"MATLAB \d\.\d MAT": "a MATLAB file, which is not read: load it with scipy.io.loadmat",
    rb"\x89HDF": "HDF5, which is not read: save the edges as CSV",
    rb"RD[AX]\d\n|X\n\x00\x00\x00": "R data, which is not read: save the edges as CSV",
    rb"SQLite format 3\x00": "an SQLite database, which is not read: save the edges as CSV",
    rb"\xe2\x9b\xbe gt": "graph-tool's binary format, which is not read: save it as GraphML",
    rb"%PDF-\d|\x89PNG|\xff\xd8\xff": "a document or a picture, and not a network",
}


class Content(NamedTuple):
    data: bytes | str  # text only from a file that the caller opened as text
    name: str  # of the file, or of the archive's member
    suffix: str  # of that name, under any compression
    kind: str  # "text", "xlsx" or "npz"
    vertices: bytes | None  # the table of vertices that an archive holds beside it


def load(file: Any, name: str, reading: Reading) -> Content:
    data, vertices, kind = _read(file, reading), None, "text"
    reading.size = len(data)
    if isinstance(data, bytes):
        with refusing("the compressed data cannot be read"):
            data, name, kind, vertices = _unwrap(data, name, reading)
        for magic, what in _NOT_READ.items():
            if re.match(magic, data):
                raise GraphFileError(f"the file is {what}")
    path = PurePath(name.lower())
    suffix = (PurePath(path.stem) if path.suffix in _COMPRESSED_SUFFIXES else path).suffix
    return Content(data, name, suffix, kind, vertices)


def _read(file: Any, reading: Reading) -> bytes | str:
    past = f"the file is past the limit of {limits.MAX_BYTES:,} bytes"
    if hasattr(file, "read"):
        with refusing("open the file in binary mode", UnicodeError):
            return _whole(file, limits.MAX_BYTES, past, reading)
    with open(file, "rb") as opened:
        if (size := os.fstat(opened.fileno()).st_size) > limits.MAX_BYTES:
            raise GraphFileError(past)
        return opened.read() if size else _whole(opened, limits.MAX_BYTES, past, reading)  # a pipe


def _whole(stream: Any, limit: int, past: str, reading: Reading) -> Any:
    chunks, size = [], 0
    while chunk := stream.read(CHUNK_BYTES):
        if (size := size + len(chunk)) > limit:
            raise GraphFileError(past)
        chunks.append(chunk)
        reading.report("loading", size / limit)
    return chunks[0][:0].join(chunks) if chunks else b""


def _unwrap(data: bytes, name: str, reading: Reading) -> tuple[bytes, str, str, bytes | None]:
    limit = min(limits.MAX_BYTES, max(limits.FREE_BYTES, limits.MAX_EXPANSION * len(data)))
    past = f"the content expands past the limit of {limit:,} bytes for a file of {len(data):,}"
    asked, vertices = reading.member, None
    for _ in range(MAX_WRAPPINGS + 1):
        if opener := next((_STREAMS[magic] for magic in _STREAMS if re.match(magic, data)), None):
            reading.spend(len(data) / 4)  # it may be nothing but empty streams
            data, reading.is_packed = _whole(opener(io.BytesIO(data)), limit, past, reading), True
            continue
        files = _files(data, reading)
        kind = "npz" if data.startswith(b"\x93NUMPY") else members.kind(files or ())
        if files is None or kind != "text":
            for open_part in (files or {}).values():  # before another library expands them
                limit -= len(_whole(open_part(), limit, past, reading))
            if asked is not None:
                raise GraphFileError(f"the file is no archive, so it has no member {asked!r}")
            return data, name, kind, vertices
        name, beside = members.choose(files, asked, reading)
        data, asked, reading.is_packed = _whole(files[name](), limit, past, reading), None, True
        vertices = _whole(files[beside](), limit, past, reading) if beside else None
    raise GraphFileError(f"the packing is nested past the limit of {MAX_WRAPPINGS} levels")


def _files(data: bytes, reading: Reading) -> dict[str, Callable[[], Any]] | None:
    """How to open each file of an archive, by its name. None if this is no archive."""

    class Member(tarfile.TarInfo):
        @classmethod
        def frombuf(cls, buf: Any, encoding: str, errors: str) -> Any:
            # tarfile may take time with the square of an extended header's size.
            info = super().frombuf(buf, encoding, errors)
            reading.spend(MEMBER_ITEMS + (0 if info.isfile() else info.size**2 / 500))
            return info

    found: dict[str, Callable[[], Any]]
    if re.match(rb"(?s).{257}ustar[\x00 ]", data):
        tar = tarfile.TarFile(fileobj=io.BytesIO(data), tarinfo=Member)
        for member in tar:
            reading.spend(len(member.pax_headers))  # the archive's own are copied to each
            if member.size < 0:  # tarfile would go in circles
                raise ValueError("a header is damaged")
            if member.issparse():  # tarfile does not check the map of its holes
                raise GraphFileError("the tar archive holds a sparse file: unpack it first")
        found = {m.name: partial(tar.extractfile, m) for m in tar if m.isfile()}
    elif data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        reading.spend(len(data) / 4)  # it may be nothing but empty members
        archive = zipfile.ZipFile(io.BytesIO(data))
        found = {info.filename: partial(archive.open, info) for info in archive.infolist()}
        if any(info.compress_type not in (0, zipfile.ZIP_DEFLATED) for info in archive.infolist()):
            # zipfile expands the other methods without a bound, however little is asked for.
            raise GraphFileError("the zip archive uses a method other than deflate: unpack it")
    else:
        return None
    if len(longest := max(found, key=len, default="")) > limits.MAX_PATH:
        cause = f"the path {quoted(longest)} is past the limit of {limits.MAX_PATH:,} characters"
        raise GraphFileError(cause)
    return found
