"""Downloads go to a server on loopback, or to a closed port there, and nowhere else."""

import gzip
import socket
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

import scp
from scp.library import catalogue, download
from scp.library.fingerprint import fingerprint
from tests.helpers import build, scpbench

TEXT = b"2 3\n4 5 6\n2 1 2\n2 2 3\n"
INSTANCE = build([[0, 1], [1, 2]], [4, 5, 6])
ENTRY = replace(
    catalogue.find("scp41"),
    name="tiny",
    file="tiny.txt",
    n_rows=2,
    n_columns=3,
    site=None,
    weighted=catalogue.Reference("tiny", 5, "optimal", fingerprint(INSTANCE)),
)


@pytest.fixture(autouse=True)
def offline(tmp_path, monkeypatch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("SCPBENCH_MIRROR", f"http://127.0.0.1:{closed.getsockname()[1]}")
        monkeypatch.setenv("SCPBENCH_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("SCPBENCH_DATA", raising=False)
        yield


@pytest.fixture
def mirror(monkeypatch):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            body = server.files.get(self.path)
            self.send_response(404 if body is None else 200)
            self.send_header("Content-Length", str(len(body or b"") + server.missing_bytes))
            self.end_headers()
            self.wfile.write(body or b"")

        def log_message(self, *arguments):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.asked, server.missing_bytes = {}, [], 0
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("SCPBENCH_MIRROR", f"http://127.0.0.1:{server.server_port}/files/")
        yield server
        server.shutdown()


@pytest.mark.parametrize(
    ("file", "body"), [("tiny.txt", TEXT), ("tiny.gz", gzip.compress(TEXT, mtime=0))]
)
def test_a_file_is_downloaded_once(mirror, file, body):
    mirror.files[f"/files/{file}"] = body
    for _ in range(2):
        found = download.obtain(replace(ENTRY, file=file))
        assert found == (download.download_folder() / file, INSTANCE)
    assert mirror.asked == [f"/files/{file}"]


@pytest.mark.parametrize(
    ("body", "missing_bytes", "reason"),
    [
        (b"<html>Moved</html>", 0, "what arrived is not tiny"),
        (TEXT.replace(b"5", b"7"), 0, "what arrived is not tiny"),
        (TEXT.replace(b"4 5 6", b"1 1 1"), 0, "what arrived is not tiny"),
        (TEXT, 9, "the transfer broke off"),
        (None, 0, "the server answered 404"),
    ],
)
def test_a_bad_download_leaves_nothing_in_the_cache(mirror, body, missing_bytes, reason):
    mirror.files["/files/tiny.txt"], mirror.missing_bytes = body, missing_bytes
    with pytest.raises(scp.InputError, match=reason):
        download.obtain(ENTRY)
    assert not list(download.download_folder().iterdir())


def test_the_data_folder_comes_first_and_is_checked_too(mirror, tmp_path, monkeypatch):
    monkeypatch.setenv("SCPBENCH_DATA", str(tmp_path))
    file = tmp_path / "tiny.txt"
    file.write_bytes(TEXT.replace(b"\n", b"  \r\n"))
    assert download.obtain(ENTRY) == (file, INSTANCE)
    file.write_bytes(TEXT.replace(b"5", b"7"))
    with pytest.raises(scp.InputError, match="not those of tiny; remove or replace"):
        download.obtain(ENTRY)
    assert not mirror.asked


def test_a_file_with_no_known_address_says_where_to_put_it(monkeypatch):
    monkeypatch.delenv("SCPBENCH_MIRROR")
    with pytest.raises(scp.InputError, match=r"no download address.*Put tiny\.txt in"):
        download.obtain(ENTRY)


@pytest.mark.parametrize("name", ["4.1", "paper", "scp4*"])
def test_with_no_network_the_message_says_which_file_to_put_where(name):
    done = scpbench("fetch", name)
    assert (done.returncode, done.stdout) == (2, "")
    assert f"no connection. Put scp41.txt in {download.download_folder()}" in done.stderr
    assert "Traceback" not in done.stderr


def test_fetch_checks_every_name_before_it_downloads(mirror):
    done = scpbench("fetch", "scp41", "scpcyc7")
    assert done.returncode == 2
    assert "did you mean 'scpcyc07'" in done.stderr
    assert not mirror.asked
