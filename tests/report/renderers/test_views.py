import csv
import io
import re
import shutil
import subprocess
from dataclasses import replace
from html import unescape

import pytest
from markdown_it import MarkdownIt

from scp.harness.metrics import GapReference
from scp.harness.records import ExactRecord, Invocation, SolverRecord
from scp.report.content.cells import instance_cells
from scp.report.content.solver_tables import standings_table
from scp.report.content.text import bound_text, cost_text, gap_text, mean_text
from scp.report.renderers.csv_tables import runs_csv, summary_csv
from scp.report.renderers.latex import latex
from scp.report.renderers.markdown import markdown
from scp.report.renderers.terminal import print_report, print_summary
from scp.report.statistics.analysis import Analysis
from tests.report.campaigns import (
    AWKWARD,
    DEGENERATE,
    FAILED,
    awkward,
    campaign,
    instance,
    on_one,
    race,
    run,
)

PAPERS = instance("mine", catalogue_name="scp51", published_value=34, published_kind="best_known")


@pytest.fixture
def printed(capsys):
    def text(trial):
        print_report(trial)
        return capsys.readouterr().out

    return text


def parsed(text):
    return list(csv.DictReader(io.StringIO(text, newline="")))


def markdown_cells(trial):
    html = MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(markdown(trial))
    return re.findall(r"<t[dh](?: [^>]*)?>(.*?)</t[dh]>", html)


def test_numbers_show_whole():
    costs = [5e-8, 0.625, 4e9, 100000044.0, 0.1 + 0.2]
    assert list(map(cost_text, costs)) == ["5e-08", "0.625", "4000000000", "100000044", "0.3"]
    assert mean_text(4e9 + 1 / 3, 4e9) == "4000000000.333"
    assert mean_text(16e-8 / 3, 5e-8) == "5.3333e-08"
    assert mean_text(0.123456789, 0.123456789) == "0.123456789"
    assert list(map(gap_text, [0.0, 1e-6, -2.5, None])) == ["0", "1e-06", "-2.50", "-"]
    assert bound_text(GapReference(430, "best_found", 428.999999999, 430)) == "428.99999"


def test_the_terminal_gives_the_papers_metrics_beside_reference_and_bound(printed):
    known = replace(PAPERS, exact=ExactRecord("feasible", 36, 30, 30.0, 30.0))
    text = printed(on_one(known, grasp=[[(2, 35)], [(4, 36)]]))
    rows = [" ".join(line.split()) for line in text.splitlines()]
    assert rows[-6:] == [
        "mine 20 x 30 reference 34 (best known) lower bound 30 proved by highs",
        "highs: 36, not proved in 30.0 s",
        "solver M.R M.R* T.M.R T.M.R* T.T.M Gap Gap* Max Hits",
        "grasp 35 35.5 2.00 3.00 10.0 2.94 4.41 14.29 0/2",
        "paper -O 37 37.2 3 42.6 227.4",
        "paper -M 79 82.4 401 341.8 948.4",
    ]


def test_the_summary_is_the_verdict_and_a_line_for_each_solver(printed, capsys):
    trial = race({"b": [103, 105] * 4, "a": [100] * 7 + [102]})
    print_summary(trial)
    summary = capsys.readouterr().out
    assert [" ".join(line.split()) for line in summary.splitlines()[:5]] == [
        "a has the lowest mean gap, 0.25%, and beats b.",
        "",
        "solver mean gap 95% interval hits s per run",
        "a 0.25% 0 to 0.75 21/24 10.0",
        "b 4.00% 3.25 to 4.75 0/24 10.0",
    ]
    assert "M.R" not in summary
    whole = printed(trial)
    assert whole.startswith(summary)
    assert re.search(r"\n  b +3.75 .* 8/0/0 .* beaten\n", whole)
    assert whole.index("the best and the mean cost") < whole.index("i0  20 x 30")


def test_of_many_solvers_each_line_says_how_it_fares(printed):
    text = printed(race({f"s{n}": [100 + n] * 12 for n in range(5)} | {"twin": [100] * 12}))
    assert re.search(r"\n  twin .* equal\n  s1 .* beaten\n", text)
    assert "Beaten: it is significantly worse." in " ".join(text.split())


@pytest.mark.parametrize("view", [markdown, latex])
def test_the_published_figures_belong_to_unit_costs(view):
    assert "227.4" in view(on_one(PAPERS, grasp=[35]))
    assert "227.4" not in view(on_one(replace(PAPERS, unit_costs=False), grasp=[35]))


@pytest.mark.parametrize("cost", [5e-8, 0.625, 4e9, 123456789012345.0, 1.23456789012345e-200])
@pytest.mark.parametrize("solver", ["a", "grasp:alpha=0.8,iterations=50,max_flips=2000,p=0.5"])
def test_nothing_is_cut_off_at_80_columns(printed, cost, solver):
    text = printed(on_one(instance("i", cost), **{solver: [cost], "other": [cost * 1e7]}))
    assert max(map(len, text.splitlines())) <= 80
    words = text.split()
    assert solver in words
    assert words.count(cost_text(cost)) == 4  # reference, bound, M.R and M.R*
    assert words.count(cost_text(cost * 1e7)) == 2


def test_the_best_is_neither_a_lucky_mean_nor_a_quick_poor_cover():
    trial = on_one(instance("i", 5), flaky=[5, FAILED], quick=[[(0.1, 9)]], steady=[[(3, 6)]])
    cells = instance_cells(Analysis(trial), "i")
    assert cells["flaky"]["M.R*"].text == "(5)"
    best = {title: [s for s in cells if cells[s][title].best] for title in cells["flaky"]}
    assert best["M.R"] == best["T.M.R"] == ["flaky"]
    assert best["M.R*"] == best["T.M.R*"] == ["steady"]


def test_times_that_a_program_reported_are_marked(printed):
    trial = campaign([instance("i")], [run("i", "a", 1, 5, self_timed=True), run("i", "b", 1, 5)])
    text = printed(trial)
    assert text.count("1.00~") == 2
    assert "reported itself" in text
    assert "reported itself" in markdown(trial)
    assert [row["self_timed"] for row in parsed(runs_csv(trial))] == ["true", "false"]


def test_the_terminal_shows_names_as_typed_and_obeys_none(printed):
    text = printed(awkward([*AWKWARD, ":x:", "\x1b[2J\nx"]))
    for name in [*AWKWARD, ":x:", r"\x1b[2J\nx"]:
        assert f"\n  {name} " in text
    assert "\x1b" not in text


@pytest.mark.parametrize("view", [runs_csv, summary_csv])
def test_csv_holds_no_formula_and_keeps_other_names(view):
    formulas = ["=1+1", "+a", "-a", "@a", "\t=a", "\r=a", " =a"]
    others = ['a,"b"', "a\rb", "a\nb", "é字"]
    rows = parsed(view(awkward(formulas + others)))
    expected = {*(f"'{name}" for name in formulas), *others}
    assert {row["instance"] for row in rows} == expected
    # In a later cell, a spreadsheet that splits at tabs or line ends would not see the quotes.
    later = {name.replace("\t=", "\t'=").replace("\r=", "\r'=") for name in expected}
    assert {row["solver"] for row in rows} == later
    assert not any(value.startswith("=") for row in rows for value in row.values())


def test_csv_numbers_are_exact_and_a_negative_one_stays_a_number():
    (row,) = parsed(summary_csv(on_one(PAPERS, a=[17, 17 + 1 / 3])))
    assert (row["best"], row["gap_pct"], row["lower_bound"]) == ("17", "-50", "")
    assert float(row["mean"]) == (17 + (17 + 1 / 3)) / 2


def test_markdown_renders_names_as_typed():
    names = [*AWKWARD, "`x`", "~~x~~", "[a](b)", "&amp;", "a\\|b"]
    plain_cells = {unescape(cell) for cell in markdown_cells(awkward(names)) if "<" not in cell}
    assert set(names) <= plain_cells
    assert {f"{name} M.R*" for name in names} <= plain_cells
    assert r"\$x\$" in markdown(awkward())


def test_markdown_marks_the_best_and_what_is_not_proved():
    cells = markdown_cells(on_one(PAPERS, a=[35], b=[36]))
    assert {"<strong>35</strong>", "36", "<em>34</em>", "<em>best known</em>"} <= set(cells)


@pytest.mark.parametrize("case", DEGENERATE)
def test_every_view_gets_through_a_degenerate_campaign(printed, case):
    trial = DEGENERATE[case]
    assert len(parsed(runs_csv(trial))) == len(trial.runs)
    for text in (printed(trial), markdown(trial), latex(trial), summary_csv(trial)):
        assert text.strip()
        assert not re.search(r"\b(nan|inf|None)\b", text)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")
def test_latex_compiles_with_booktabs_alone_and_shows_names_as_typed(tmp_path):
    names = [
        *AWKWARD,
        '"q"',
        "(x)",
        "Groß",
        "αλ",
        "字",
        "grasp:alpha=0.8,iterations=50,max_flips=2000",
    ]
    large = race({"a": [100] * 100, "b": [101] * 100}, seeds=1)
    body = [
        latex(trial)
        for trial in (awkward(names), awkward(["(x)"]), large, DEGENERATE["all failed"])
    ]
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs}\begin{document}"
        + "\\clearpage\n".join(body)
        + r"\end{document}",
        encoding="utf-8",
    )
    options = {"cwd": tmp_path, "capture_output": True, "text": True, "errors": "replace"}
    built = subprocess.run(["pdflatex", "-interaction=nonstopmode", "paper.tex"], **options)
    assert built.returncode == 0, built.stdout
    assert "Float too large" not in built.stdout
    text = subprocess.run(["pdftotext", "paper.pdf", "-"], **options).stdout
    for name in [*names[:-2], "[U+5B57]", "max_flips=2000", "i99"]:
        assert name in text.replace(" ", "")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("size", ["10pt", "12pt"])
def test_latex_tables_fit_the_text_width_of_an_article(tmp_path, size):
    variants = ["grasp", "grasp-dual", "grasp-random2", "grasp-random3"]
    settings = [f"grasp:alpha=0.{n},iterations=50,max_flips=2000" for n in range(5)]
    trials = [
        race({name: [100 + n, 97, 131] * 2 for n, name in enumerate(names)}, seeds=5)
        for names in (variants, settings)
    ]
    trials += [
        on_one(instance("i" * 50), a=[123456789012.25, 123456789013.5], b=[923456789012.25]),
        on_one(PAPERS, grasp=[35, 36, 36]),
    ]
    # No paragraph can hold a word that is longer than a line, so these names get only tables.
    unbroken = latex(awkward(["W" * 40, "M%" * 20, "字" * 12]))
    body = "\\clearpage\n".join([*map(latex, trials), unbroken[unbroken.index(r"\begin{table}") :]])
    (tmp_path / "paper.tex").write_text(
        rf"\documentclass[{size}]{{article}}\usepackage{{booktabs}}\begin{{document}}"
        rf"{body}\end{{document}}",
        encoding="utf-8",
    )
    options = {"cwd": tmp_path, "capture_output": True, "text": True, "errors": "replace"}
    built = subprocess.run(["pdflatex", "-interaction=nonstopmode", "paper.tex"], **options)
    assert built.returncode == 0, built.stdout
    assert not re.findall("Overfull.*|Float too large.*", built.stdout)
    assert "123456789012.25" in body
    assert "tab:scp-paper-grasp-2" not in body  # the published figures stay beside ours


def test_how_to_reproduce_has_every_machine_limit_and_failed_exact_solve():
    reasons = {"i": "no memory", "j": "overran", "k": "no memory"}
    trial = campaign(
        [
            instance(name, exact=ExactRecord("failed", None, None, 0, 30, "1", reason))
            for name, reason in reasons.items()
        ],
        [run("i", "a", 1, 5), run("i", "b", 1, 5)],
        [SolverRecord("a", "a", {}, "1", 2.5), SolverRecord("b", "b", {}, "1")],
        invocations=(Invocation(("run",), "today", 0, {"numpy": "1"}, {"host": "login"}),),
        machines=({"host": "node1"}, {"host": "node2"}),
        versions=({"numpy": "2"}, {"numpy": "3"}),
    )
    opening, closing = markdown(trial).replace("*", "").split("How to reproduce this")
    assert re.findall("(?m)^- (.*)", closing)[2:] == [
        "a: a 1; time limit 2.5 s",
        "b: b 1; no time limit",
        "Exact solver highs: 1; time limit 30 s",
        "Exact solve failed: highs on i and k: no memory",
        "Exact solve failed: highs on j: overran",
        "Started: today",
        "Machine: host: node1",
        "Machine: host: node2",
        "Versions: numpy 2",
        "Versions: numpy 3",
    ]
    assert "the exact solve by highs on i and k: no memory" in opening
    assert "the exact solve by highs on j: overran" in opening


def test_times_that_read_the_same_are_marked_alike():
    runs = [
        run("i", solver, 1, [(seconds, 5)], total_time=10 + seconds)
        for solver, seconds in {"a": 0.10001, "b": 0.10004, "c": 0.2}.items()
    ]
    cells = instance_cells(Analysis(campaign([instance("i", 5)], runs)), "i")
    for title in ("T.M.R", "T.M.R*", "T.T.M", "ERT", "PI"):
        assert [cells[solver][title].best for solver in "abc"] == [True, True, False]


def test_the_standings_explain_the_charge_for_a_run_without_a_cover():
    note = "counts as 100 points worse"
    assert note in standings_table(Analysis(race({"a": [100], "b": [FAILED]}))).notes[1]
    assert note not in str(standings_table(Analysis(race({"a": [100], "b": [101]}))).notes)
