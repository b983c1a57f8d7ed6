"""A sheet of an Excel workbook as typed cells, through openpyxl."""

import io
import warnings
from typing import Any
from xml.etree import ElementTree

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from scp.errors import InputError, unknown_name
from scp.inputs.cells import Cell, ListGrid, Row, is_filled
from scp.inputs.limits import check_limit
from scp.inputs.messages import quoted

_MAX_ROWS = 2**20  # as in Excel
_MAX_CELLS = 20_000_000
_MAX_LETTERS = 100_000_000
_TOO_MANY_CELLS = "cells for xlsx, with the blank ones between; save it as CSV"


class SheetGrid(ListGrid):
    def __init__(self, rows: list[Row], title: str) -> None:
        super().__init__(rows)
        self.title = title

    def place(self, line: int) -> str:
        return f"sheet {quoted(self.title)}, row {line}"


def grid_of_sheet(data: bytes, name: str | None, advice: str) -> SheetGrid:
    """The named sheet, or the only one with content. ``advice`` says how to choose one."""
    try:
        with warnings.catch_warnings(action="ignore"):  # of the features that it does not keep
            reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            reader.read()
            sheet = _chosen_sheet(reader.wb.worksheets, name, advice)
            rows = _rows(sheet, _awaits_calculation(reader))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged part
        cause = f"the workbook is damaged ({quoted(str(error), 120)})"
        raise InputError(f"{cause}; if a spreadsheet opens it, save it as CSV") from None
    if not rows:
        raise InputError(f"sheet {quoted(sheet.title)} is empty")
    return SheetGrid(rows, sheet.title)


def _chosen_sheet(sheets: list[Any], name: str | None, advice: str) -> Any:
    if name is not None:
        for sheet in sheets:
            if sheet.title.strip().casefold() == name.strip().casefold():
                return sheet
        raise InputError(unknown_name("sheet", name, (sheet.title for sheet in sheets)))
    filled = [sheet for sheet in sheets if _has_content(sheet)]
    filled = [sheet for sheet in filled if sheet.sheet_state == "visible"] or filled
    if not filled:
        raise InputError("the workbook is empty")
    if len(filled) > 1:
        titles = ", ".join(quoted(sheet.title) for sheet in filled[:20])
        raise InputError(f"the workbook has the sheets {titles}; {advice}")
    return filled[0]


def _has_content(sheet: Any) -> bool:
    with sheet._get_source() as source:
        rows = WorkSheetParser(source, sheet._shared_strings, data_only=True).parse()
        return any(cell["value"] not in (None, "") for _, cells in rows for cell in cells)


def _awaits_calculation(reader: Any) -> bool:
    """Whether the program that wrote the workbook asks a spreadsheet to calculate it."""
    # openpyxl's own view of this flag is true wherever the file leaves it out.
    book = ElementTree.fromstring(reader.archive.read(reader.parser.workbook_part_name))
    return any(own.get("fullCalcOnLoad") in ("1", "true") for own in book.findall("{*}calcPr"))


class _Parser(WorkSheetParser):
    awaits_calculation = False

    def parse_cell(self, element: Any) -> Any:
        cell = super().parse_cell(element)
        if cell["value"] in (None, 0, "0") and element.find(FORMULA_TAG) is not None:
            # A formula may come to the empty text. XlsxWriter stores 0 for one that it cannot tell.
            is_text = element.get("t") == "str" and element.find(VALUE_TAG) is not None
            if self.awaits_calculation or (cell["value"] is None and not is_text):
                name = f"{get_column_letter(cell['column'])}{cell['row']}"
                cause = f"cell {name} holds a formula that was never calculated"
                raise InputError(f"{cause}; open the workbook in a spreadsheet, and save it")
        return cell


def _rows(sheet: Any, awaits_calculation: bool) -> list[Row]:
    book, by_line, count, letters = sheet.parent, {}, 0, 0
    with sheet._get_source() as source:
        dates = book.epoch, book._date_formats, book._timedelta_formats
        parser = _Parser(source, sheet._shared_strings, True, *dates)
        parser.awaits_calculation = awaits_calculation
        for line, cells in parser.parse():
            check_limit(line, _MAX_ROWS, "rows in a sheet")
            filled = {own["column"] - 1: _cell(own["value"]) for own in cells}
            if filled := {at: cell for at, cell in filled.items() if cell != ""}:
                check_limit(count := count + max(filled) + 1, _MAX_CELLS, _TOO_MANY_CELLS)
                by_line[line] = [filled.get(at, "") for at in range(max(filled) + 1)]
                letters += sum(len(cell) for cell in filled.values() if type(cell) is str)
                check_limit(letters, _MAX_LETTERS, "letters for xlsx; save it as CSV")
    width = max(map(len, by_line.values()), default=0)
    check_limit(width * max(by_line, default=0), _MAX_CELLS, _TOO_MANY_CELLS)
    for cells in by_line.values():
        cells += [""] * (width - len(cells))
    if parser.merged_cells:
        _fill_merged(by_line, parser.merged_cells.mergeCell)
    return [Row(line, by_line[line]) for line in sorted(by_line)]


def _cell(value: Any) -> Cell:
    if type(value) in (int, float):
        return value
    return "" if value is None else str(value).strip()


def _fill_merged(by_line: dict[int, list[Cell]], ranges: list[Any]) -> None:
    """A merged cell's value holds for its whole range, unless the range is only for looks.

    It is that where it spans a row or a column with nothing else in it, and in a title.
    """
    is_used = [is_filled(list(column)) for column in zip(*by_line.values(), strict=True)]
    counts = {line: len(cells) - cells.count("") for line, cells in by_line.items()}
    work = 0
    for merged in ranges:
        left, top, right, bottom = merged.bounds
        if top not in by_line or left > len(is_used) or (value := by_line[top][left - 1]) == "":
            continue
        is_title = counts[top] == 1 and isinstance(value, str)
        right = left if is_title else min(right, len(is_used))
        check_limit(
            work := work + (right - left + 1) * (bottom - top + 1), _MAX_CELLS, "merged cells"
        )
        for line in filter(by_line.__contains__, range(top, bottom + 1)):
            for at in filter(is_used.__getitem__, range(left - 1, right)):
                by_line[line][at] = value
