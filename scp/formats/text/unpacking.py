"""From a path or a pipe to its bytes, through any compression or one-file archive."""

import bz2
import gzip
import io
import lzma
import os
import sys
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

from scp.errors import InputError
from scp.inputs.limits import MAX_BYTES, check_limit
from scp.inputs.messages import quoted

_MAX_LAYERS = 4
_HEAD_BYTES = 512  # a tar header
_SPOOL_BYTES = 2**27
_PIECE_BYTES = 2**20
_CHECK_EVERY_BYTES = 2**25
_ZIP_STARTS = (b"PK\3\4", b"PK\5\6")
_MAX_ZIP_MEMBERS = 100_000

_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile)
_FOREIGN = {
    b"\x28\xb5\x2f\xfd": "Zstandard is not read; unpack it first",
    b"7z\xbc\xaf": "7-Zip is not read; unpack it first",
    b"\xd0\xcf\x11\xe0": "this is an old or encrypted Office file; save it as xlsx or CSV",
}

HeadCheck = Callable[[bytes, int], None]
"""Given the first bytes of the unpacked file and a size that it has at least, it may refuse it."""


def read_bytes(
    path: str | os.PathLike[str], check_head: HeadCheck = lambda head, size: None
) -> bytes:
    """Unpack a file, or ``-``. Workbooks and NumPy's archives stay zipped."""
    try:
        if path == "-":
            if sys.stdin is None:
                raise InputError("it is closed")
            return _unpack(sys.stdin.buffer, check_head)
        with Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            _check_length(size)
            return _unpack(file, check_head, size=size)
    except OSError as error:
        if error.errno is not None:
            raise InputError(f"cannot read it: {error.strerror}") from None
        raise _damaged(error) from None
    except _DAMAGE as error:
        raise _damaged(error) from None


def _damaged(error: Exception) -> InputError:
    return InputError(f"the packed file is damaged or cut short ({error})")


def _check_length(size: int) -> None:
    check_limit(size, MAX_BYTES, "bytes, unpacked")


class _Rewound(io.RawIOBase):
    """A stream with its head put back, which ends in an error at the limit."""

    def __init__(self, head: bytes, rest: Any) -> None:
        self._head, self._rest, self._count = io.BytesIO(head), rest, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        size = self._head.readinto(buffer) or self._rest.readinto(buffer)
        self._count += size
        _check_length(self._count)
        return size


def _unpack(source: Any, check_head: HeadCheck, depth: int = 0, size: int = 0) -> bytes:
    if depth > _MAX_LAYERS:
        raise InputError(f"it is packed more than {_MAX_LAYERS} times over")
    head = b""
    while len(head) < _HEAD_BYTES and (piece := source.read1(8 * _HEAD_BYTES)):
        head += piece
        if b"\n" in head[:100].partition(b"\0")[0]:  # text, and not the name that starts a tar
            check_head(head, 0)
    stream: Any = io.BufferedReader(_Rewound(head, source))

    def inner(member: Any) -> bytes:
        with member:
            return _unpack(member, check_head, depth + 1)

    if head.startswith(b"\x1f\x8b"):
        return inner(gzip.open(stream))
    if head.startswith(b"\xfd7zXZ\0"):
        return inner(lzma.open(stream))
    if head.startswith(b"BZh") and head[4:10] in (b"1AY&SY", b"\x17rE8P\x90"):
        return inner(bz2.open(stream))
    if head.startswith(_ZIP_STARTS):
        return _from_zip(_drain(stream, _check_length), inner)
    if head[257:262] == b"ustar" and b"\0" in head:
        return _from_tar(stream, inner)
    if head[:4] in _FOREIGN:
        raise InputError(_FOREIGN[head[:4]])
    if size and source.seekable():
        if size > _CHECK_EVERY_BYTES:
            check_head(head, size)
        source.seek(0)
        return source.read()
    return _drain(stream, lambda size: check_head(head, size))


def _drain(stream: Any, check_size: Callable[[int], None]) -> bytes:
    # Spooled, so that an endless input reaches the limit without filling the memory.
    with tempfile.SpooledTemporaryFile(_SPOOL_BYTES) as spool:
        checked = 0
        while piece := stream.read(_PIECE_BYTES):
            spool.write(piece)
            if spool.tell() > checked + _CHECK_EVERY_BYTES:
                check_size(checked := spool.tell())
        spool.seek(0)
        return spool.read()


def _from_tar(stream: Any, unpack: Callable[[Any], bytes]) -> bytes:
    names: list[str] = []
    data = b""
    with tarfile.open(fileobj=stream, mode="r|") as archive:
        for member in archive:
            if member.isfile() and not _is_litter(member.name):
                names.append(member.name)
                _require_one(names)
                _check_length(member.size)
                data = unpack(archive.extractfile(member))
    _require_one(names)
    while stream.read(_PIECE_BYTES):  # the compression's checksum comes last
        pass
    return data


def _from_zip(data: bytes, unpack: Callable[[Any], bytes]) -> bytes:
    with opened_zip(data) as archive:
        names = [name for name in archive.namelist() if not _is_litter(name)]
        if is_workbook(names) or is_numpy_archive(archive.namelist()):
            return data
        if "[Content_Types].xml" in names or "mimetype" in names:
            raise InputError("this is an office file, but no xlsx workbook; save it as xlsx or CSV")
        _require_one(names)
        member = archive.getinfo(names[0])
        _check_length(member.file_size)
        return unpack(archive.open(member))


@contextmanager
def opened_zip(data: bytes) -> Iterator[zipfile.ZipFile]:
    """A zip archive. Damage that shows within the block becomes an ``InputError``."""
    check_limit(data.count(b"PK\1\2"), _MAX_ZIP_MEMBERS, "files in an archive")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if any(member.flag_bits & 1 for member in archive.infolist()):
                raise InputError("the archive has a password; unpack it first")
            yield archive
    except InputError:
        raise
    except (*_DAMAGE, ValueError, NotImplementedError, OverflowError, OSError) as error:
        if isinstance(error, OSError) and error.errno is not None:
            raise
        raise _damaged(error) from None


def zip_member_names(data: bytes) -> list[str]:
    """Empty for what is not a whole zip archive."""
    if not data.startswith(_ZIP_STARTS):
        return []
    try:
        with opened_zip(data) as archive:
            return archive.namelist()
    except InputError:
        return []


def is_workbook(member_names: list[str]) -> bool:
    return "xl/workbook.xml" in member_names


def is_numpy_archive(member_names: list[str]) -> bool:
    return bool(member_names) and all(name.endswith(".npy") for name in member_names)


def _is_litter(name: str) -> bool:
    """Whether a member is a folder, or what macOS adds to an archive."""
    return name.endswith("/") or PurePosixPath(name).name.startswith(("._", ".DS_Store"))


def _require_one(names: list[str]) -> None:
    if not names:
        raise InputError("the archive holds no file")
    if len(names) > 1:
        both = f"{quoted(names[0])} and {quoted(names[1])}"
        raise InputError(f"the archive holds more than one file, such as {both}; unpack it first")
