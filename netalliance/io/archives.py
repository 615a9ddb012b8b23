"""The files in a zip or tar archive, without trusting what the archive says of them."""

import io
import re
import tarfile
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from netalliance.io import limits
from netalliance.io.errors import GraphFileError, quoted

Opener = Callable[[], Any]

# Real members have a handful. An archive's own are copied to each, so many would fill the memory.
MAX_PAX_HEADERS = 100
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_TAR = re.compile(rb"(?s).{257}ustar[\x00 ]")


def files(data: bytes) -> dict[str, Opener] | None:
    """How to open each file, by its name. None if this is no archive."""
    found: dict[str, Opener]
    if data.startswith(_ZIP):
        archive = zipfile.ZipFile(io.BytesIO(data))
        found = {info.filename: partial(_open_zipped, archive, info) for info in archive.infolist()}
    elif _TAR.match(data):
        tar = tarfile.TarFile(fileobj=io.BytesIO(data))
        found = {info.name: partial(_open_tarred, tar, info) for info in _tarred(tar)}
    else:
        return None
    if len(longest := max(found, key=len, default="")) > limits.MAX_PATH:
        cause = f"the path {quoted(longest)} is past the limit of {limits.MAX_PATH:,} characters"
        raise GraphFileError(cause)
    return found


def _tarred(tar: tarfile.TarFile) -> Iterator[tarfile.TarInfo]:
    last = -1
    for info in tar:
        # tarfile may follow a negative size backwards, round and round.
        if info.offset <= last or info.size < 0 or len(info.pax_headers) > MAX_PAX_HEADERS:
            raise GraphFileError(f"the tar archive is damaged at {quoted(info.name)}")
        last = info.offset
        if info.isfile():
            yield info


def _open_tarred(tar: tarfile.TarFile, info: tarfile.TarInfo) -> Any:
    if info.issparse():  # tarfile does not check the map of its holes
        raise GraphFileError("the tar archive holds a sparse file: unpack it first")
    return tar.extractfile(info)


def _open_zipped(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> Any:
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # zipfile expands the other methods without a bound, however little is asked for.
        raise GraphFileError("the zip archive uses a method other than deflate: unpack it first")
    return archive.open(info)
