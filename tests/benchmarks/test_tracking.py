"""asv passes over a skipped benchmark in silence, so a rename could end a history unseen."""

import inspect
from importlib import import_module
from itertools import product

import pytest

import scp
from benchmarks.tracking import common, heuristics
from scp.running.registry import OWN_SOLVERS, solver_class


def cases():
    for name in ("exact", "goals", "grasp_parts", "memory", "reading", "start_up"):
        module = import_module(f"benchmarks.tracking.{name}")
        for title, benchmark in inspect.getmembers(module, inspect.isclass):
            if not title.startswith("_") and hasattr(benchmark, "params"):
                yield pytest.param(benchmark, id=title)


@pytest.mark.parametrize("benchmark_class", list(cases()))
def test_this_commit_skips_nothing(benchmark_class):
    for params in product(*benchmark_class.params):
        benchmark = benchmark_class()
        benchmark.setup(*params)
        getattr(benchmark, "teardown", lambda *_: None)(*params)


def test_every_heuristic_of_ours_is_tracked():
    assert set(common.SPECS) == set(OWN_SOLVERS) - {"exact"}
    for name, spec in common.SPECS.items():
        assert type(common.solver(name)) is solver_class(name)
        # asv compares covers across commits, so a budget must count work and not time.
        instance = common.instance("cyc-unicost")
        tracked = common.solve(instance, common.solver(name))
        assert tracked.cover == scp.solve(instance, spec, seed=1, time_limit=600).cover


def test_what_a_commit_lacks_is_skipped_but_a_broken_import_fails(tmp_path, monkeypatch):
    with pytest.raises(NotImplementedError):
        common.module("scp.not_yet.here")
    (tmp_path / "broken_module.py").write_text("import no_such_dependency")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(ModuleNotFoundError):
        common.module("broken_module")


def test_the_metrics_are_the_papers():
    experiments = {("grasp", "scp41"): [(40, 0.1, 1.0), (38, 0.5, 2.0), (38, 0.3, 6.0)]}
    arguments = experiments, "grasp", "scp41"
    metrics, gaps = heuristics.PaperMetrics(), heuristics.PaperInstances()
    metrics.setup(*arguments)
    gaps.setup(*arguments)
    names = "best", "mean", "time_to_best", "mean_time_to_best", "mean_total_time"
    values = [getattr(metrics, f"track_{name}")(*arguments) for name in names]
    assert values == pytest.approx([38, 116 / 3, 0.3, 0.3, 3])
    assert gaps.track_gap_to_frozen_reference(*arguments) == pytest.approx(100 * (2 / 3) / 38)
