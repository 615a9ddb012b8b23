"""From a path to bytes, through whatever compression the bytes themselves announce."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import PurePath
from typing import Any

from netalliance.io import limits
from netalliance.io.errors import GraphFileError, quoted

CHUNK_BYTES = 2**20
_STREAMS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_COMPRESSED_SUFFIXES = (".gz", ".bz2", ".xz", ".zip")
_NOT_READ = {
    rb"(?s).{257}ustar[\x00 ]": "a tar archive: unpack it first",
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a": "not gzip, bzip2, xz or zip: unpack it first",
    rb"\xd0\xcf\x11\xe0": "a spreadsheet: save the edges as CSV first",
}
# What archives carry beside their data.
_PACKAGING = re.compile(r"(?i)(^|/)(__MACOSX/|\.|readme|licen[cs]e)|/$")
# Everything that the standard library raises for damaged, encrypted or exotic compressed data.
_DAMAGE = (
    OSError, EOFError, ValueError, RuntimeError, OverflowError,
    zlib.error, lzma.LZMAError, zipfile.BadZipFile,
)  # fmt: skip


def load(path: str) -> tuple[bytes, str]:
    """The file's content, and the suffix of its name under any compression."""
    with open(path, "rb") as file:
        past = GraphFileError(f"the file is past the limit of {limits.MAX_BYTES:,} bytes")
        if os.fstat(file.fileno()).st_size > limits.MAX_BYTES:
            raise past
        data = b"".join(_chunks(file, limits.MAX_BYTES, past))  # a pipe has no size to check
    try:
        data, path = _decompress(data, path)
    except GraphFileError:
        raise
    except _DAMAGE as error:
        raise GraphFileError(f"the compressed data cannot be read: {error}") from None
    for magic, what in _NOT_READ.items():
        if re.match(magic, data):
            raise GraphFileError(f"the file is {what}")
    name = PurePath(path.lower())
    return data, (PurePath(name.stem) if name.suffix in _COMPRESSED_SUFFIXES else name).suffix


def _decompress(data: bytes, name: str) -> tuple[bytes, str]:
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            member = _only_member(archive)
            return _expand(lambda: archive.open(member), len(data)), member.filename
    for magic, opener in _STREAMS.items():
        if re.match(magic, data):
            return _expand(lambda: opener(io.BytesIO(data)), len(data)), name  # noqa: B023
    return data, name


def _only_member(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        raise GraphFileError("the file is a spreadsheet or a document: save the edges as CSV first")
    members = [member for member in archive.infolist() if not _PACKAGING.search(member.filename)]
    if len(members) != 1:
        names = quoted(", ".join(member.filename for member in members))
        raise GraphFileError(
            f"the zip archive holds {len(members)} data files ({names}), not one: unpack it first"
        )
    if members[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # zipfile expands the other methods without a bound, however little is asked for.
        raise GraphFileError("the zip archive uses a method other than deflate: unpack it first")
    return members[0]


def _expand(open_stream: Callable[[], Any], compressed_bytes: int) -> bytes:
    limit = limits.expansion_limit(compressed_bytes)
    past = GraphFileError(
        f"the content expands past the limit of {limit:,} bytes "
        f"for a compressed file of {compressed_bytes:,}"
    )
    with open_stream() as stream:  # measure first, so that a refusal costs no memory
        size = sum(map(len, _chunks(stream, limit, past)))
    with open_stream() as stream:
        return stream.read(size)


def _chunks(stream: Any, limit: int, past: GraphFileError) -> Iterator[bytes]:
    while chunk := stream.read(CHUNK_BYTES):
        limit -= len(chunk)
        if limit < 0:
            raise past
        yield chunk
