import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure

import scp.report
from scp import InputError
from scp.harness.records import ExactRecord
from scp.report import (
    plot_convergence,
    plot_gaps,
    plot_grid,
    plot_profile,
    plot_time_to_target,
    save_plots,
)
from scp.report.plots.gallery import Plot, rendered
from scp.report.plots.grid import grids
from scp.report.plots.standings import plot_standings
from scp.report.statistics.analysis import Analysis
from tests.helpers import ROOT
from tests.report.campaigns import (
    AWKWARD,
    DEGENERATE,
    FAILED,
    NO_COVER,
    awkward,
    campaign,
    grid,
    instance,
    on_one,
    race,
    run,
)

PLOTS = [plot_convergence, plot_time_to_target, plot_profile, plot_gaps]


def line(ax, solver):
    (found,) = (line for line in ax.lines if line.get_label() == solver)
    return found


def height(ax, solver, x):
    """Where a solver's steps stand at x."""
    return [y for at, y in line(ax, solver).get_xydata() if at <= x][-1]


def test_convergence_is_the_median_over_all_seeds_with_reference_and_bound():
    exact = ExactRecord("feasible", 100, 90, 1, 1)
    traces = [[(1, 120), (4, 100)], [(2, 110), (8, 104)], FAILED]
    ax = plot_convergence(on_one(instance("i", exact=exact), a=traces))
    assert ax.get_xscale() == "log"
    assert line(ax, "a").get_xdata()[0] == 2  # until then, most runs have no cover
    assert [height(ax, "a", time) for time in (2, 4, 9)] == pytest.approx([20, 10, 4])
    levels = [other.get_ydata()[0] for other in ax.lines if other is not line(ax, "a")]
    assert sorted(levels) == pytest.approx([-10, 0])
    assert {text.get_text() for text in ax.texts} == {"best found 100", "lower bound 90"}


def test_a_time_of_zero_and_a_far_bound_do_not_stretch_the_axes():
    exact = ExactRecord("feasible", 100, 60, 1, 1)
    trial = on_one(instance("i", exact=exact), a=[[(0, 120), (0.5, 100)]], b=[[(0, 100)]])
    ax = plot_convergence(trial)
    assert 0.1 < ax.get_xlim()[0] < 0.5
    assert height(ax, "a", ax.get_xlim()[0]) == pytest.approx(20)
    assert ax.get_ylim()[0] > -10
    assert "lower bound 60, off the scale" in ax.texts[0].get_text()
    ax = plot_time_to_target(trial)
    assert 0.1 < ax.get_xlim()[0] < 0.5
    assert height(ax, "b", ax.get_xlim()[0]) == 100


def test_misses_keep_the_time_to_target_below_the_top():
    trial = on_one(instance("i", 100), a=[[(1, 100)], [(3, 100)], [(2, 102)], FAILED, NO_COVER])
    ax = plot_time_to_target(trial, "i")
    assert [height(ax, "a", time) for time in (0.9, 1, 3, 1e9)] == pytest.approx([0, 20, 40, 40])
    assert height(plot_time_to_target(trial, within_pct=2), "a", 1e9) == pytest.approx(60)


def test_the_profile_counts_instances_that_nobody_solves():
    a = [[(1, 100)], [(6, 100)], [(1, 100)], 101]
    b = [[(2, 100)], [(2, 100)], 101, 101]
    ax = plot_profile(race({"a": a, "b": b}))
    assert [height(ax, "a", ratio) for ratio in (1, 2.9, 3, 99)] == [50, 50, 75, 75]
    assert [height(ax, "b", ratio) for ratio in (1, 2, 99)] == [25, 50, 50]


def test_final_gaps_show_a_cross_and_no_mean_for_a_solver_that_failed():
    ax = plot_gaps(on_one(instance("i", 100), a=[101, 105], b=[100, FAILED]))
    assert list(line(ax, "a").get_xdata()) == [3]
    assert list(line(ax, "b").get_xdata()) == []
    (cross,) = (drawn for drawn in ax.lines if drawn.get_marker() == "x")
    assert cross.get_color() == line(ax, "b").get_color()


def test_the_heat_map_orders_numbers_by_size_and_leaves_a_hole():
    ax = plot_grid(grid({(10, 0.5): 1, (10, 1.0): 2, (2, 0.5): 3, (2, 1.0): None}))
    assert (ax.get_ylabel(), ax.get_xlabel()) == ("alpha", "p")
    assert [text.get_text() for text in ax.get_yticklabels()] == ["2", "10"]
    assert [text.get_text() for text in ax.texts] == ["3.00", "-", "1.00", "2.00"]
    assert [text.get_text() for text in ax.texts if text.get_fontweight() == "bold"] == ["1.00"]


def test_a_grid_varies_in_two_parameters_and_nothing_else():
    assert not grids(grid({(1, 1): 0, (2, 1): 0, (3, 1): 0}))
    square = grid({(1, 1): 0, (1, 2): 0, (2, 1): 0, (2, 2): 0})
    assert list(grids(square)) == ["grasp"]
    first, *others = square.solvers
    longer = replace(first, parameters={**first.parameters, "iterations": 99})
    for odd in (longer, replace(first, time_limit=5)):
        assert not grids(replace(square, solvers=(odd, *others)))


def test_a_solver_keeps_its_colour_in_every_plot_on_the_callers_axes():
    runs = [run("other", "a", 1, 5), run("i", "b", 1, 5), run("other", "b", 1, 5)]
    trial = campaign([instance("other"), instance("i")], runs)
    axes = Figure().subplots(4)
    assert plot_convergence(trial, "i", ax=axes[0]) is axes[0]
    for plot, ax in zip(PLOTS[1:], axes[1:], strict=True):
        assert plot(trial, ax=ax) is ax
    assert len({line(ax, "b").get_color() for ax in axes}) == 1
    assert line(axes[1], "a").get_color() != line(axes[1], "b").get_color()


@pytest.mark.parametrize("plot", [plot_convergence, plot_gaps])
def test_names_appear_as_typed(plot):
    trial = awkward(["$i$", *AWKWARD], n_instances=1)
    svg = ElementTree.fromstring(rendered(Plot("", "", lambda: plot(trial)), "svg"))
    texts = [element.text for element in svg.iterfind(".//{*}text")]
    assert set(AWKWARD) <= set(texts)
    assert texts.count("$i$") == 2  # as an instance and as a solver


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("case", DEGENERATE)
def test_degenerate_campaigns_draw_without_warnings(case):
    trial = DEGENERATE[case]
    drawn = [plot(trial) for plot in PLOTS[1:]]
    for ax in drawn + [plot_convergence(trial, each.name) for each in trial.instances]:
        low, high = ax.get_xlim()
        assert low < high
        ax.figure.draw_without_rendering()


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (plot_convergence, "name the instance"),
        (lambda trial: plot_time_to_target(trial, "i00"), "did you mean 'i0'"),
        (lambda trial: plot_profile(trial, within_pct=-1), "0 or more"),
        (lambda trial: save_plots(trial, __file__), "not a folder"),
        (plot_grid, "exactly two parameters"),
        (lambda trial: save_plots(trial, "unused", "bmp"), "choose from svg, pdf, png"),
    ],
)
def test_bad_arguments_are_named(draw, message):
    with pytest.raises(InputError, match=message):
        draw(race({"a": [100, 100]}))


@pytest.mark.parametrize(
    ("format", "start"), [("svg", b"<?xml"), ("pdf", b"%PDF"), ("png", b"\x89PNG")]
)
def test_plots_are_saved_inside_the_folder_and_apart(tmp_path, format, start):
    runs = [run("../a", "s", 1, 5), run("..|A", "t", 1, 5)]
    paths = save_plots(campaign([instance("../a"), instance("..|A")], runs), tmp_path / "p", format)
    assert len({path.name.lower() for path in paths}) == 5
    assert sorted(paths) == sorted(path for path in tmp_path.rglob("*") if path.is_file())
    assert all(path.read_bytes().startswith(start) for path in paths)


def test_the_public_names_all_load():
    assert all(callable(getattr(scp.report, name)) for name in scp.report.__all__)


def test_the_callers_matplotlib_is_left_alone(tmp_path):
    script = """
import sys, scp.report
from scp.report.renderers.terminal import print_report
from tests.report.campaigns import race
print_report(trial := race({"a": [100], "b": [101]}))
assert not {"matplotlib", "pandas", "scipy.stats"} & set(sys.modules)
import matplotlib
matplotlib.use("pdf")
matplotlib.rcParams.update({"font.size": 20, "text.usetex": True})
before = dict(matplotlib.rcParams)
assert scp.report.save_plots(trial, sys.argv[1])
assert dict(matplotlib.rcParams) == before and "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script, tmp_path], cwd=ROOT, check=True)


def test_the_standings_show_each_mean_gap_within_its_interval():
    analysis = Analysis(race({"b": [102, 106] * 3, "a": [100, 101] * 3}))
    ax = plot_standings(analysis)
    assert [text.get_text() for text in ax.get_yticklabels()] == ["a", "b"]
    assert [line.get_xdata()[0] for line in ax.lines[:2]] == [0.5, 4]
    bars = [tuple(bar.get_segments()[0][:, 0]) for bar in ax.collections]
    assert bars == [analysis.intervals["a"], analysis.intervals["b"]]
    assert 2 < bars[1][0] < 4 < bars[1][1] < 6
    assert not plot_standings(Analysis(race({"a": [100, 101]}))).collections
