import json
import os
import shutil
import signal
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np
import pytest

import scp
from scp.errors import InputError, Interrupted
from scp.long_proofs import keeping
from scp.long_proofs.checkpoint import FILE_NAME, Checkpoint, held_checkpoint
from scp.solvers.proofs.tree.tree import Tree
from tests.helpers import build, random_instance, scpbench

HARD = random_instance(0, 170, 260, 10, most_cost=2)
TREE_ONLY = "exact:without=maxsat+bit-sets"


def solve(instance, folder, solver=TREE_ONLY, **options):
    return scp.solve(instance, solver, checkpoint=folder, **options)


def rows_of(instance, shift=0):
    return [instance.row(row) + shift for row in range(instance.n_rows)]


@pytest.fixture
def strike(monkeypatch):
    """Make something happen in the midst of the tree's work, after so many chunks."""
    advance = Tree.advance

    def arrange(chunks, action):
        numbers = count(1)

        def struck(tree):
            work = advance(tree)
            if next(numbers) == chunks:
                action()
            return work

        monkeypatch.setattr(Tree, "advance", struck)

    return arrange


def stopped(strike, instance, folder, chunks=12, number=signal.SIGINT, **options):
    strike(chunks, lambda: signal.raise_signal(number))
    with pytest.raises(Interrupted) as stop:
        solve(instance, folder, **options)
    return stop.value.result


def open_subtrees(folder, instance):
    proofs = Checkpoint(folder, instance).read().components.values()
    return [len(proof.trees.full.subtrees) for proof in proofs if proof.trees]


@pytest.fixture(scope="module")
def unbroken():
    return scp.solve(HARD, TREE_ONLY)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_saves_and_the_next_run_goes_on(number, strike, tmp_path, unbroken):
    handler = signal.getsignal(number)
    first = stopped(strike, HARD, tmp_path, 25, number)
    assert (first.status, signal.getsignal(number)) == ("feasible", handler)
    second = solve(HARD, tmp_path, seed=7, threads=3)
    assert (second.status, second.cost) == ("optimal", unbroken.cost)
    assert second.trace[0][1] == first.cost
    assert second.counters["nodes"] < unbroken.counters["nodes"] - first.counters["nodes"] / 2


def test_a_finished_checkpoint_answers_without_any_method_or_cluster(tmp_path, unbroken):
    first = solve(HARD, tmp_path)
    assert (first.cover, first.counters["nodes"]) == (unbroken.cover, unbroken.counters["nodes"])
    second = solve(HARD, tmp_path, scheduler="no-such-scheme://")
    assert (second.status, second.cover, second.counters) == ("optimal", first.cover, {})


def test_a_crash_leaves_the_last_regular_save(strike, tmp_path, unbroken, monkeypatch):
    monkeypatch.setattr(keeping, "SAVE_SECONDS", 0)
    monkeypatch.setattr(keeping, "_SAVING_SHARE", 1)
    strike(3, lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        solve(HARD, tmp_path)
    assert open_subtrees(tmp_path, HARD)
    monkeypatch.undo()
    (tmp_path / f".{FILE_NAME}.0a.part").write_text("half a save")
    assert solve(HARD, tmp_path).cost == unbroken.cost
    assert {path.name for path in tmp_path.iterdir()} <= {FILE_NAME, ".lock"}


def test_a_run_that_ends_before_its_tree_begins_loses_nothing(strike, tmp_path):
    first = stopped(strike, HARD, tmp_path)
    before = open_subtrees(tmp_path, HARD)
    second = solve(HARD, tmp_path, time_limit=1e-9)
    assert (second.cost, second.lower_bound) == (first.cost, first.lower_bound)
    assert open_subtrees(tmp_path, HARD) == before != []


def test_each_component_keeps_its_own_tree_also_with_decimal_costs(strike, tmp_path, unbroken):
    other = random_instance(2, 170, 260, 10, most_cost=2)
    rows = rows_of(HARD) + rows_of(other, 260) + rows_of(HARD, 520)
    instance = build(rows, np.concatenate([HARD.costs, other.costs, HARD.costs]) / 10)
    stopped(strike, instance, tmp_path, chunks=60)
    assert len(Checkpoint(tmp_path, instance).read().components) == 2
    result = solve(instance, tmp_path)
    optimum = (2 * unbroken.cost + scp.solve(other, TREE_ONLY).cost) / 10
    assert (result.status, result.cost, len(result.notes)) == ("optimal", optimum, 1)


def test_another_presolve_gets_the_cover_and_the_bound_but_no_tree(strike, tmp_path, unbroken):
    instance = build([*rows_of(HARD), [260]], [*HARD.costs, 1])
    stopped(strike, instance, tmp_path, solver=f"{TREE_ONLY}+small")
    checkpoint = Checkpoint(tmp_path, instance)
    standing = checkpoint.read()
    (proof,) = standing.components.values()
    checkpoint.write(standing._replace(components={"other": proof._replace(lower=10**6)}))
    result = solve(instance, tmp_path)
    assert (result.status, result.cost) == ("optimal", unbroken.cost + 1)
    assert "began anew" in result.notes[-1]


@pytest.mark.parametrize("goal", [{"times": 2}, {"budget": 9.5}, {"at_least": "90%"}])
def test_the_other_goals_keep_their_solution_and_bound(goal, tmp_path):
    first = solve(HARD, tmp_path, "exact:steps=3000", **goal)
    second = solve(HARD, tmp_path, "exact", time_limit=1e-9, **goal)
    assert first.bound is not None
    assert (second.score, second.bound) == (first.score, first.bound)


def test_a_checkpoint_of_the_first_version_resumes(tmp_path):
    folder = shutil.copytree(Path(__file__).parent / "version-1", tmp_path / "stored")
    instance = scp.read(folder / "instance.json")
    assert open_subtrees(folder, instance)
    result = solve(instance, folder, "exact:without=small")
    assert (result.status, result.cost) == ("optimal", scp.solve(instance, "exact").cost)


SMALL = build([[0, 1], [1, 2], [0, 2]], [1, 2, 3])


@pytest.mark.parametrize(
    ("instance", "options"),
    [
        (replace(SMALL, costs=np.array([1.0, 2, 4])), {}),
        (SMALL, {"times": 2}),
        (SMALL, {"budget": 1}),
        (SMALL, {"forbid": [0]}),
        (SMALL, {"require": [2]}),
    ],
)
def test_another_question_is_refused(instance, options, tmp_path):
    solve(SMALL, tmp_path)
    with pytest.raises(InputError, match="of another instance or goal"):
        solve(instance, tmp_path, **options)
    assert solve(SMALL, tmp_path).cost == 3


def test_damage_anywhere_is_refused_and_left_as_it_is(tmp_path):
    solve(SMALL, tmp_path)
    file = tmp_path / FILE_NAME
    sound = file.read_bytes()
    flipped = (sound[:at] + bytes([sound[at] ^ 1]) + sound[at + 1 :] for at in range(len(sound)))
    for damaged in (*flipped, *(sound[:end] for end in range(0, len(sound), 20)), b"[]", b"\xff"):
        file.write_bytes(damaged)
        with pytest.raises(InputError, match="is damaged; delete it"):
            Checkpoint(tmp_path, SMALL).read()
    with pytest.raises(InputError, match="is damaged"):
        solve(SMALL, tmp_path)
    assert file.read_bytes() == b"\xff"


def test_a_newer_version_is_refused(tmp_path):
    (tmp_path / FILE_NAME).write_text(json.dumps({"format": "scpbench checkpoint", "version": 2}))
    with pytest.raises(InputError, match="from a newer release"):
        solve(SMALL, tmp_path)


def test_a_second_process_is_refused(tmp_path):
    scp.write(SMALL, tmp_path / "small.json")
    arguments = "solve", tmp_path / "small.json", "--solver", "exact", "--checkpoint", tmp_path
    with held_checkpoint(tmp_path, SMALL):
        second = scpbench(*arguments)
    assert second.returncode == 2
    assert "error: another proof is running" in second.stderr


def test_a_full_disk_is_told_once_and_the_proof_goes_on(tmp_path, monkeypatch, caplog, unbroken):
    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(keeping, "SAVE_SECONDS", 0)
    monkeypatch.setattr(os, "fsync", full)
    assert solve(HARD, tmp_path).cost == unbroken.cost
    assert caplog.text.count("No space left") == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"solver": "auto", "checkpoint": "new"}, "--checkpoint is for proofs"),
        ({"solver": "greedy", "scheduler": "x"}, "--scheduler is for proofs"),
        ({"scheduler": "x", "times": 2}, "spreads no proof under the goal"),
        ({"scheduler": 8786}, "takes an address"),
        ({"checkpoint": 3}, "path, not int"),
        ({"checkpoint": ""}, "not a file's name"),
        ({"checkpoint": "file"}, "it is a file"),
    ],
)
def test_bad_options(options, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("file").touch()
    with pytest.raises(InputError, match=message):
        scp.solve(SMALL, **{"solver": "exact"} | options)
    assert [path.name for path in tmp_path.iterdir()] == ["file"]
