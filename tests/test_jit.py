"""The kernel cache, in real processes."""

import os
import subprocess
import sys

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
