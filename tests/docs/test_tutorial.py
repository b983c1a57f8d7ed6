"""The tutorial and the gate's recipe, taken from their pages and run in an empty folder."""

import re
import shlex
import shutil
import subprocess
import sys

from tests.docs.pages import blocks
from tests.helpers import scpbench

TUTORIAL, RECIPE = "docs/tutorial.md", "docs/quality-gate.md"


def test_the_tutorial_prints_what_its_page_shows(tmp_path):
    (tmp_path / "tutorial.py").write_text("\n".join(blocks(TUTORIAL, "python")))
    command = [sys.executable, "-W", "error::RuntimeWarning", "tutorial.py"]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=900)
    assert ran.returncode == 0, ran.stderr
    for shown in blocks(TUTORIAL, "text"):
        assert shown in ran.stdout
    assert ran.stdout.count("(optimal)") == 8
    assert re.findall(r"(\d+) runs .*to do", ran.stderr) == ["48", "24"]
    assert "pruned" in (tmp_path / "results/tutorial/report.html").read_text("utf-8")
    assert (tmp_path / "gaps.png").read_bytes().startswith(b"\x89PNG")


def test_the_gates_recipe_passes_a_harmless_change_and_fails_a_harmful_one(tmp_path):
    (measure,), (workflow,) = blocks(RECIPE, "sh"), blocks(RECIPE, "yaml")
    # The gate itself takes ten lines. The optional kernel cache is two more blocks.
    caching = r"(?m)^( +)(env:|- uses: actions/cache@.*)\n(\1 .*\n)+"
    essential, blocks_for_the_cache = re.subn(caching, "", workflow)
    assert blocks_for_the_cache == 2
    assert len((measure + essential).splitlines()) <= 10
    check = workflow.splitlines()[-1].partition("run: ")[2]
    source = blocks(TUTORIAL, "python")[0]
    (laptop := tmp_path / "laptop").mkdir()
    (laptop / "noisy_greedy.py").write_text(source)
    assert scpbench(*shlex.split(measure)[1:], cwd=laptop).returncode == 0
    runner = shutil.move(laptop, tmp_path / "runner")

    def checked(old, new):
        assert old in source
        (runner / "noisy_greedy.py").write_text(source.replace(old, new))
        done = scpbench(*shlex.split(check)[1:], cwd=runner)
        return done.returncode, done.stdout.splitlines()[1].split()[0]

    assert checked("default_rng(run.seed)", "default_rng(run.seed + 1000)") == (0, "ok")
    assert checked("uniform(1, 1.3,", "uniform(1, 4,") == (1, "WORSE")
