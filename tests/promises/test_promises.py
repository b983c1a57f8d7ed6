"""Programs written against a release keep working, and what it stored still opens."""

import csv
import io
import json
import shutil
from importlib import import_module
from pathlib import Path

import pytest

import scp
from scp.harness.store import load_campaign
from scp.support.moved import NEW_PATHS
from tests.promises.snapshot import command, contents, interface

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.txt"))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def stored(request, tmp_path):
    return Path(shutil.copytree(request.param, tmp_path / "stored"))


def part_like(now, then):
    """What ``now`` has under the keys of ``then``: a later release may add keys."""
    if isinstance(then, dict) and isinstance(now, dict):
        return {key: part_like(now[key], then[key]) for key in then if key in now}
    if isinstance(then, list) and isinstance(now, list) and len(now) == len(then):
        return list(map(part_like, now, then))
    return now


def test_names_signatures_flags_and_output_keys_stay(stored):
    then = set((stored / "interface.txt").read_text().splitlines())
    now = set(interface(stored))
    assert sorted(fact for fact in then - now if " requires " not in fact) == []
    # What was released may come to need less, but never more.
    released = {fact.partition(" takes ")[0] for fact in then}
    demands = (fact for fact in now - then if " requires " in fact)
    assert sorted(fact for fact in demands if fact.partition(" requires ")[0] in released) == []


def test_a_store_opens_whole(stored):
    then = json.loads((stored / "campaign.json").read_text())
    assert part_like(contents(stored), then) == then


@pytest.mark.parametrize(("view", "file"), [("csv", "summary.csv"), ("runs-csv", "runs.csv")])
def test_a_store_gives_the_same_tables(stored, view, file):
    then = list(csv.DictReader(io.StringIO((stored / file).read_text("utf-8"))))
    now = list(csv.DictReader(io.StringIO(command("report", stored, "--as", view)[1])))
    assert part_like(now, then) == then


def test_a_study_names_the_same_runs_and_resumes_its_store(stored):
    def runs():
        return [(r.instance, r.solver, r.seed, r.status) for r in load_campaign(stored).runs]

    before = runs()
    assert command("run", stored / "study.toml", "--out", stored, "--redo-changed")[0] == 0
    assert (runs(), load_campaign(stored).pending) == (before, 0)


def test_a_quality_baseline_still_judges(stored):
    baseline = stored / "quality.json"
    assert command("check", "--baseline", baseline)[0] == 0
    data = json.loads(baseline.read_text())
    costs = data["solvers"]["greedy"]["costs"]
    costs.update({name: [min(runs)] * len(runs) for name, runs in costs.items()})
    baseline.write_text(json.dumps(data))
    assert command("check", "--baseline", baseline)[0] == 1


def test_a_json_instance_and_its_solution_still_fit(stored):
    instance = scp.read(stored / "instance.json")
    assert instance.column_labels == ("North", "São Bento", "West, upper", "South")
    assert instance.costs.tolist() == [4, 2.5, 3, 6]
    assert (instance.n_rows, instance.n_entries) == (4, 9)
    solution = stored / "solution.json"
    code, out = command("verify", stored / "instance.json", solution)
    assert code == 0
    assert str(json.loads(solution.read_text())["cost"]) in out


@pytest.mark.parametrize("path", NEW_PATHS)
def test_a_moved_module_keeps_its_import_path(path):
    assert import_module(path) is import_module(NEW_PATHS[path])
