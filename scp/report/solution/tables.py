"""The tables of a solution's page. Each is None where it has nothing to say."""

import numpy as np

from scp.curve import Curve
from scp.formats.solutions.contributions import Contribution
from scp.instance.goals import Times
from scp.report.content.table import Cell, Column, Table
from scp.report.solution.subject import Subject
from scp.report.solution.worths import RankedWorth, ranked_worths
from scp.result import Result
from scp.support.numbers import amount_text

_MOST_SETS = 5000
_MOST_ELEMENTS = 500

Shares = list[tuple[int, Contribution]]
"""The chosen columns with what each contributes, the most first."""


def chosen_table(subject: Subject, shares: Shares) -> Table | None:
    instance, elements = subject.instance, f"{subject.element}s"
    has_costs, has_values = not instance.has_unit_costs, subject.has_values
    columns = [
        _text(subject.set),
        *[Column("Cost")] * has_costs,
        Column(f"{elements} covered".capitalize()),
    ]
    if has_values:
        columns += [
            Column(f"{subject.value.capitalize()} {what}") for what in ("covered", "relying on it")
        ]
    columns += [Column(f"{elements} relying on it".capitalize()), _text("namely")]
    required, rows = set(subject.posed.required), []
    for column, own in shares[:_MOST_SETS]:
        name = subject.set_name(column) + " (required)" * (column in required)
        numbers = [*[instance.costs[column]] * has_costs, len(own.rows)]
        numbers += [*[own.value, own.own_value] * has_values, len(own.own_rows)]
        names = subject.element_names(own.own_rows, most=3 if subject.geography else 6)
        rows.append([Cell(name), *map(_number, numbers), Cell(names)])
    fate = "left short" if isinstance(instance.goal, Times) else "uncovered"
    notes = [
        f"The {elements} that rely on a {subject.set} would be {fate} if it were simply dropped."
    ]
    notes += _cut(len(shares), _MOST_SETS, "CSV")
    return (
        Table("chosen", f"Chosen {subject.set}s ({len(shares):,})", columns, rows, notes)
        if rows
        else None
    )


def uncovered_table(subject: Subject, result: Result) -> Table | None:
    instance, goal, cover = subject.instance, subject.instance.goal, result.cover or ()
    short = subject.most_valuable_first(np.flatnonzero(subject.is_short(cover)))
    columns = [_text(subject.element), *[Column(subject.value.capitalize())] * subject.has_values]
    numbers: list[np.ndarray] = [] if instance.values is None else [instance.values]
    if isinstance(goal, Times):
        columns += [Column("Needs"), Column("Has")]
        numbers += [goal.times, subject.counts(cover)]
    forbidden, rows = list(subject.posed.forbidden), []
    for row in short[:_MOST_ELEMENTS].tolist():
        sets = np.setdiff1d(instance.row(row), forbidden).tolist()
        helpers = subject.set_names(sets, most=3) or f"no {subject.set}"
        figures = (_number(own[row]) for own in numbers)
        rows.append([Cell(subject.element_name(row)), *figures, Cell(helpers)])
    notes = ["The most valuable come first."] * subject.has_values
    notes += _cut(len(short), _MOST_ELEMENTS, "JSON")
    title = "Left short" if isinstance(goal, Times) else "Left uncovered"
    columns.append(_text("could be covered by"))
    return Table("uncovered", f"{title} ({len(short):,})", columns, rows, notes) if rows else None


def worth_table(subject: Subject, result: Result) -> Table | None:
    has_budget = subject.instance.goal.maximises

    def cells(worth: RankedWorth) -> list[Cell]:
        entry, score, harm = worth
        verdict = "in every optimal solution" if entry.essential else ""
        if score is None:
            figures = [Cell("no solution" if entry.proved else "none found"), Cell("")]
        else:
            sign = "" if not harm else "\N{MINUS SIGN}" if has_budget else "+"
            figures = [_number(score), Cell(sign + amount_text(harm), harm)]
            verdict = verdict or "can be replaced at no loss" * (not harm)
        verdict = "required" if entry.column in subject.posed.required else verdict
        proof = (
            Cell("proved", kind="optimal")
            if entry.proved
            else Cell("not proved", kind="best_found")
        )
        return [Cell(subject.set_name(entry.column)), *figures, proof, Cell(verdict)]

    measure = "Covered" if has_budget else "Cost"
    columns = [_text(subject.set), Column(f"{measure} without it"), Column("Change")]
    columns += [_text("figure"), _text("verdict")]
    rows = list(map(cells, ranked_worths(subject.instance.goal, result)[:_MOST_SETS]))
    notes = [
        f"Each figure is that of the best solution found with this {subject.set} forbidden, and "
        "all others free to change. Where it is not proved, the true loss may be smaller.",
        *_cut(len(result.sets), _MOST_SETS, "JSON"),
    ]
    return (
        Table("worth", f"What each {subject.set} is worth", columns, rows, notes) if rows else None
    )


def alternatives_table(subject: Subject, result: Result) -> Table | None:
    own, rows = set(result.cover or ()), []
    for number, other in enumerate(result.alternatives, 1):
        added, dropped = sorted(set(other) - own), sorted(own - set(other))
        names = (Cell(subject.set_names(columns, most=12)) for columns in (added, dropped))
        rows.append(
            [_number(number), _number(len(other)), _number(len(other) - len(added)), *names]
        )
    columns = [Column("No."), Column(f"{subject.set}s".capitalize()), Column("Shared")]
    columns += [_text("takes"), _text("in place of")]
    rest = (
        "It is proved that there are no more."
        if result.alternatives_complete
        else "There may be more."
    )
    notes = [f"Each is as good as the answer above. {rest}"]
    return Table("alternatives", "Alternatives", columns, rows, notes) if rows else None


def curve_table(subject: Subject, curve: Curve) -> Table | None:
    reached = curve.milestones().items()
    has_costs = not subject.instance.has_unit_costs
    rows = [
        [
            *map(_number, (point.budget, *[point.cost] * has_costs, len(point.cover))),
            _number(point.covered),
            Cell(subject.share(point.covered), point.covered),
            Cell("proved" if point.proved else amount_text(point.upper_bound), point.upper_bound),
            Cell(", ".join(name for name, first in reached if first is point)),
            Cell(subject.set_names(point.cover, most=4)),
        ]
        for point in curve.points
    ]
    sets = f"{subject.set}s".capitalize()
    titles = "Budget", *["Cost"] * has_costs, sets, "Covered", "Share", "At most"
    columns = [*map(Column, titles), _text("reaches"), _text("chosen")]
    notes = ['No choice within the budget covers more than "At most".']
    return Table("points", "Each budget", columns, rows, notes) if rows else None


def _text(title: str) -> Column:
    return Column(title.capitalize(), numeric=False)


def _number(number: float) -> Cell:
    return Cell(amount_text(number), float(number))


def _cut(count: int, most: int, file: str) -> list[str]:
    return [f"The first {most:,} are shown; saved as {file}, the solution lists them all."] * (
        count > most
    )
