"""runs.csv and summary.csv, safe to open in a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import fields

from scp.harness.metrics import RunRow, SummaryRow, run_rows, summary_rows
from scp.harness.records import Campaign
from scp.support.numbers import plain


def runs_csv(campaign: Campaign) -> str:
    return _table(RunRow, run_rows(campaign))


def summary_csv(campaign: Campaign) -> str:
    return _table(SummaryRow, summary_rows(campaign))


def _table(kind: type[RunRow | SummaryRow], rows: Sequence[RunRow | SummaryRow]) -> str:
    names = [field.name for field in fields(kind)]
    return _line(names) + "".join(_line(getattr(row, name) for name in names) for row in rows)


def _line(values: Iterable[object]) -> str:
    # The writer quotes a carriage return only while its own lines end with one.
    line = io.StringIO()
    csv.writer(line).writerow(map(_cell, values))
    return line.getvalue().removesuffix("\r\n") + "\n"


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return plain(value)
    if isinstance(value, str) and (
        value.startswith(("\t", "\r", "\n")) or value.lstrip().startswith(("=", "+", "-", "@"))
    ):
        return f"'{value}"
    return value
