"""The store on file systems that lack locks or shared memory maps, as on many clusters."""

import errno
import os
import platform
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import PurePosixPath, PureWindowsPath

import pytest

from scp.errors import InputError
from scp.harness.store.database import address
from scp.harness.store.writing import open_store
from tests.helpers import ROOT

# Takes a feature away from the one process that loads it.
SHIM = r"""
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#define FAIL(name, value) if (getenv(name)) { errno = atoi(getenv(name)); return value; }
#define NEXT(type, name) ((type (*)()) dlsym(RTLD_NEXT, name))
int flock(int file, int how) { FAIL("NO_LOCKS", -1) return NEXT(int, "flock")(file, how); }
int fcntl64(int file, int what, ...) {
    __builtin_va_list rest;
    __builtin_va_start(rest, what);
    if (what == F_SETLK || what == F_SETLKW || what == F_GETLK) FAIL("NO_LOCKS", -1)
    return NEXT(int, "fcntl64")(file, what, __builtin_va_arg(rest, void *));
}
void *mmap64(void *at, size_t size, int access, int flags, int file, off64_t offset) {
    if (file >= 0 && (flags & MAP_SHARED)) FAIL("NO_MAPS", MAP_FAILED)
    return NEXT(void *, "mmap64")(at, size, access, flags, file, offset);
}
"""

WRITE_AND_READ = """
import sys
from pathlib import Path
import scp
from scp.harness.execution.messages import Outcome
from scp.harness.plan import make_plan
from scp.harness.store import load_campaign
from scp.harness.store.writing import open_store
from scp.harness.study import InstanceEntry, Study, solver_entries

folder = Path(sys.argv[1])
plan = make_plan(Study("t", (InstanceEntry("cyc:k=3"),), solver_entries(["highs"]), (1, 2), 1, 0))
for run in plan.runs():
    with open_store(folder) as store:
        store.adopt(plan, False)
        store.commit(run, Outcome(scp.Result((0,), 1.0, None, ((0.0, 1.0),), 0.0)))
        print(len(load_campaign(folder).runs), (folder / "store.sqlite-wal").exists())
"""


@pytest.fixture(scope="module")
def shim(tmp_path_factory):
    if platform.libc_ver()[0] != "glibc" or not shutil.which("cc"):
        pytest.skip("imitating a file system needs glibc and a C compiler")
    library = tmp_path_factory.mktemp("shim") / "shim.so"
    command = ["cc", "-std=gnu11", "-shared", "-fPIC", "-o", library, "-x", "c", "-", "-ldl"]
    subprocess.run(command, input=SHIM, text=True, check=True)
    return library


@pytest.mark.parametrize(
    "lacks",
    [
        {"NO_MAPS": errno.ENODEV},
        {"NO_LOCKS": errno.ENOLCK},
        {"NO_LOCKS": errno.ENOSYS, "NO_MAPS": errno.ENODEV},
    ],
)
def test_a_store_is_written_resumed_and_read_meanwhile(shim, tmp_path, lacks):
    variables = {name: str(value) for name, value in {**lacks, "LD_PRELOAD": shim}.items()}
    done = subprocess.run(
        [sys.executable, "-c", WRITE_AND_READ, tmp_path],
        env=os.environ | variables,
        cwd=ROOT,
        capture_output=True,
        text=True,
        timeout=50,
    )
    assert done.stdout.splitlines() == ["1 False", "2 False"], done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="Windows always has locks")
def test_without_locks_a_marker_keeps_a_second_campaign_out(tmp_path, monkeypatch):
    monkeypatch.setattr("scp.harness.store.writing.has_locks", lambda path: False)
    marker = tmp_path / ".running"
    marker.write_text(f"{platform.node()} {2**30}")  # a process that has died
    with open_store(tmp_path), pytest.raises(InputError, match="another campaign"):
        open_store(tmp_path).__enter__()
    assert not marker.exists()
    marker.write_text(f"elsewhere {2**30}")
    with pytest.raises(InputError, match=r"has no locks.*delete .*\.running"):
        open_store(tmp_path).__enter__()


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        (PureWindowsPath(r"\\server\share\a b\s"), "file:////server/share/a%20b/s"),
        (PureWindowsPath(r"C:\results\s"), "file:///C:/results/s"),
        (PurePosixPath("/a?b#c%/s"), "file:///a%3Fb%23c%25/s"),
    ],
)
def test_an_address_names_no_host(path, expected):
    assert address(path) == expected


@pytest.mark.skipif(sys.platform == "win32", reason="it takes a local folder for a network share")
def test_sqlite_opens_the_address_of_a_unc_path(tmp_path):
    with closing(sqlite3.connect(address(PureWindowsPath(f"/{tmp_path}/s")), uri=True)) as store:
        store.execute("CREATE TABLE t (x)")
    assert (tmp_path / "s").exists()
