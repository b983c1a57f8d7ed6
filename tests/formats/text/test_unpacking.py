import bz2
import gzip
import io
import lzma
import subprocess
import sys
import tarfile
import zipfile

import pytest

import scp
from scp.formats.text import unpacking
from tests.helpers import build

TEXT = "2 3\n4 5 6\n2 1 3\n1 2\n"
INSTANCE = build([[0, 2], [1]], [4, 5, 6])


def tarred(data, names=("a",), mode="w"):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode=mode) as archive:
        for name in names:
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return buffer.getvalue()


def zipped(data, names=("a",)):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


PACKERS = {
    "gz": lambda data: gzip.compress(data, mtime=0),
    "xz": lzma.compress,
    "bz2": bz2.compress,
    "tar.xz": lambda data: tarred(data, ("._a", "a"), "w:xz"),
    "zip": lambda data: zipped(data, ("d/", "d/a", "__MACOSX/d/._a")),
}
packers = pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)


@packers
def test_packed_files_are_told_by_content(read, pack):
    assert read(pack(TEXT.encode())) == INSTANCE


@packers
def test_damage_to_a_packed_file_is_refused_or_harmless(read, refusal, pack):
    data = pack(TEXT.encode())
    assert "damaged or cut short" in refusal(data[:-3])
    for place in range(len(data)):
        try:
            assert read(data[:place] + bytes([data[place] ^ 0x81]) + data[place + 1 :]) == INSTANCE
        except scp.InputError:
            continue


@packers
def test_the_unpacked_size_is_limited(refusal, monkeypatch, pack):
    monkeypatch.setattr(unpacking, "MAX_BYTES", 50_000)
    assert "over the limit of 50,000 bytes" in refusal(pack(b" " * 60_000))


@pytest.mark.parametrize("pack", [tarred, zipped])
def test_an_archive_holds_one_file(refusal, pack):
    assert "more than one file, such as 'a' and 'b'" in refusal(pack(TEXT.encode(), "ab"))
    assert "holds no file" in refusal(pack(b"", ["._a"]))


def test_a_workbook_is_named(refusal):
    assert "save it as CSV" in refusal(zipped(b"", ["[Content_Types].xml", "xl/workbook.xml"]))


def test_packing_does_not_nest_for_ever(refusal):
    data = TEXT.encode()
    for _ in range(9):
        data = gzip.compress(data)
    assert "packed more than" in refusal(data)


@pytest.mark.parametrize("header", [b"70000000 5\n", b"c big\np hs 5 70000000\n"])
def test_a_pipe_is_refused_at_its_header_while_still_open(header):
    command = [sys.executable, "-m", "scp", "info", "-"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdin.write(header)
        process.stdin.flush()
        assert process.wait(120) == 2
        assert b"70,000,000 rows are over the limit" in process.stderr.read()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"])
def test_encodings(read, encoding):
    assert read(TEXT.replace("\n", "\r\n").encode(encoding)) == INSTANCE


def test_damaged_text_is_not_taken_for_a_code_page(refusal):
    data = "set,element\nSão,é\n".encode() + b"caf\xe9,x\n"
    assert refusal(data).startswith("line 3: byte 0xe9 is not UTF-8")
    assert refusal(b"1 1\n1\n1 \0\0\0").startswith("line 3: a NUL byte")


def test_what_is_no_file(tmp_path):
    for path, cause in (
        (tmp_path, "directory"),
        (tmp_path / "x", "No such file"),
        (3, "a file's path"),
    ):
        with pytest.raises(scp.InputError, match=cause):
            scp.read(path)
    with pytest.raises(scp.InputError, match="did you mean 'orlib'"):
        scp.read(tmp_path, "orlb")
