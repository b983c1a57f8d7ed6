"""runs.csv and summary.csv, safe to open in a spreadsheet."""

from collections.abc import Iterable, Sequence
from dataclasses import fields

from scp.harness.metrics import RunRow, SummaryRow, run_rows, summary_rows
from scp.harness.records import Campaign
from scp.support.numbers import plain
from scp.support.spreadsheets import csv_line


def runs_csv(campaign: Campaign) -> str:
    return _table(RunRow, run_rows(campaign))


def summary_csv(campaign: Campaign) -> str:
    return _table(SummaryRow, summary_rows(campaign))


def _table(kind: type[RunRow | SummaryRow], rows: Sequence[RunRow | SummaryRow]) -> str:
    names = [field.name for field in fields(kind)]
    return _line(names) + "".join(_line(getattr(row, name) for name in names) for row in rows)


def _line(values: Iterable[object]) -> str:
    return csv_line(map(_cell, values))


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return plain(value)
    return value
