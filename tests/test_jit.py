"""The kernel cache: never stale, and never fatal."""

import errno
import os
import subprocess
import sys
from importlib import import_module

import pytest

from scp.support import jit

CALLER = """
from scp.support.jit import kernel
from sample.callee import answer

@kernel
def ask():
    return answer()
"""
CALLEE = """
from scp.support.jit import inlined

@inlined
def answer():
    return {}
"""
PROGRAM = "from sample.caller import ask; print(ask(), sum(ask.stats.cache_hits.values()))"


def answer_and_cache_hits(folder, answer, cache):
    (folder / "sample").mkdir(exist_ok=True)
    for name, text in (("caller", CALLER), ("callee", CALLEE.format(answer))):
        file = folder / "sample" / f"{name}.py"
        if not file.exists() or file.read_text() != text:
            file.write_text(text)
    environment = {**os.environ, "SCPBENCH_CACHE": str(cache)}
    output = subprocess.check_output(
        [sys.executable, "-B", "-c", PROGRAM], cwd=folder, env=environment
    )
    return tuple(map(int, output.split()))


def test_an_edit_to_a_callee_in_another_file_is_seen(tmp_path):
    assert answer_and_cache_hits(tmp_path, 1, tmp_path / "cache") == (1, 0)
    assert answer_and_cache_hits(tmp_path, 1, tmp_path / "cache") == (1, 1)
    assert answer_and_cache_hits(tmp_path, 2, tmp_path / "cache") == (2, 0)


def test_kernels_run_without_a_writable_cache(tmp_path):
    (tmp_path / "file").touch()
    assert answer_and_cache_hits(tmp_path, 3, tmp_path / "file" / "cache") == (3, 0)


@pytest.fixture
def fresh_kernel(tmp_path, monkeypatch):
    """Makes the same kernel anew, as a later process would find it."""
    (tmp_path / "doubling.py").write_text("def double(x):\n    return 2 * x\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("SCPBENCH_CACHE", str(tmp_path / "cache"))
    jit._writable_folder.cache_clear()
    yield lambda: jit.kernel(import_module("doubling").double)
    del sys.modules["doubling"]


def was_cached(compiled):
    assert compiled(21) == 42
    return bool(compiled.stats.cache_hits)


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_truncated_cache_file_is_replaced(fresh_kernel, tmp_path, suffix, kept):
    assert not was_cached(fresh_kernel())
    (file,) = tmp_path.rglob(f"*.{suffix}")
    os.truncate(file, int(kept * file.stat().st_size))
    assert not was_cached(fresh_kernel())
    assert was_cached(fresh_kernel())


def test_a_full_disk_costs_only_a_compilation(fresh_kernel, tmp_path, monkeypatch):
    def no_room(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as disk:
        disk.setattr("numba.core.caching.IndexDataCacheFile._save_data", no_room)
        assert not was_cached(fresh_kernel())
        assert not list(tmp_path.rglob("*.nbi"))
        disk.setattr("os.makedirs", no_room)
        assert not was_cached(fresh_kernel())
        assert not list(tmp_path.rglob("*.nbi"))
    assert not was_cached(fresh_kernel())
    assert was_cached(fresh_kernel())
