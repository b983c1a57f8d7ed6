"""Excel workbooks, through openpyxl. One sheet is written out as CSV, and read like any table."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from scp.errors import InputError, unknown_name
from scp.formats.interface import Content, Fit, Format, signed
from scp.formats.tables import text_table
from scp.formats.text.unpacking import is_workbook, opened_zip, zip_member_names
from scp.inputs.limits import MIB, check_limit
from scp.inputs.messages import quoted
from scp.instance import Instance

_MAX_BYTES = 256 * MIB
# openpyxl makes an object of each XML element, and a much larger one of each style.
_MAX_XML_ELEMENTS = 8_000_000
_MAX_OTHER_XML_ELEMENTS = 500_000
_MAX_ROWS = 2**20  # as in Excel
_MAX_CELLS = 20_000_000
_MAX_LETTERS = 100_000_000

_CELL_DATA = re.compile(rb"<(?:\w+:)?(?:worksheet|sst|pivotCacheRecords|calcChain)\b")
_UNCALCULATED = re.compile(
    rb'<c (?![^>]*t="str")[^>]*?r="(\w+)"[^>]*+><f[^>]*+>(?:[^<]*+</f>)?(?:<v ?/>|<v></v>)?</c>'
)


def _fit(content: Content) -> Fit:
    return signed(is_workbook(zip_member_names(content.data)), "it is not a zipped workbook")


def _read(content: Content) -> Instance:
    with opened_zip(content.data) as archive:
        _check_sizes(archive)
        title, text = _sheet_as_csv(content, archive)
    try:
        return text_table.read(Content(text, content.options), delimiters=",")
    except InputError as error:
        raise InputError(
            f"sheet {quoted(title)}, {error}".replace(", line ", ", row ", 1)
        ) from None


def _check_sizes(archive: zipfile.ZipFile) -> None:
    members = archive.infolist()
    check_limit(sum(member.file_size for member in members), _MAX_BYTES, "bytes for xlsx, unpacked")
    in_cells = in_others = 0
    for member in members:
        with archive.open(member) as file:
            xml = file.read(member.file_size + 1)
        if not xml.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<"):
            continue
        if b"<!ENTITY" in xml.replace(b"\0", b""):
            raise InputError("the workbook defines XML entities, which no spreadsheet does")
        count = xml.count(b"<") - xml.count(b"</")
        if _CELL_DATA.search(xml, 0, 1000):
            in_cells += count
        else:
            in_others += count
        check_limit(in_cells, _MAX_XML_ELEMENTS, "XML elements for xlsx; save it as CSV")
        check_limit(in_others, _MAX_OTHER_XML_ELEMENTS, "styles and drawings; save it as CSV")


def _sheet_as_csv(content: Content, archive: zipfile.ZipFile) -> tuple[str, bytes]:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # of the features that it does not keep
            file = io.BytesIO(content.data)
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            sheet = _chosen_sheet(book.worksheets, content.options.sheet)
            _require_calculated(sheet, archive)
            return sheet.title, _as_csv(sheet)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged part
        cause = f"the workbook is damaged ({quoted(str(error), 120)})"
        raise InputError(f"{cause}; if a spreadsheet opens it, save it as CSV") from None


def _chosen_sheet(sheets: list[Any], name: str | None) -> Any:
    if name is not None:
        for sheet in sheets:
            if sheet.title.strip().casefold() == name.strip().casefold():
                return sheet
        raise InputError(unknown_name("sheet", name, (sheet.title for sheet in sheets)))
    filled = [sheet for sheet in sheets if any(map(any, _rows(sheet)))]
    filled = [sheet for sheet in filled if sheet.sheet_state == "visible"] or filled
    if not filled:
        raise InputError("the workbook is empty")
    if len(filled) > 1:
        titles = ", ".join(quoted(sheet.title) for sheet in filled[:20])
        raise InputError(f"the workbook has the sheets {titles}; choose one with --sheet")
    return filled[0]


def _require_calculated(sheet: Any, archive: zipfile.ZipFile) -> None:
    """A formula that no spreadsheet has calculated would look like a blank cell."""
    if formula := _UNCALCULATED.search(archive.read(sheet._worksheet_path)):
        cause = f"cell {formula[1].decode()} holds a formula that was never calculated"
        raise InputError(f"{cause}; open the workbook in a spreadsheet, and save it")


def _rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # the size that a sheet declares is often wrong
    cells = 0
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        check_limit(number, _MAX_ROWS, "rows in a sheet")
        cells += len(row)
        check_limit(
            cells, _MAX_CELLS, "cells for xlsx, with the blank ones between; save it as CSV"
        )
        yield ["" if value is None else _text(value) for value in row]


def _text(value: Any) -> str:
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _as_csv(sheet: Any) -> bytes:
    rows, size = [], 0
    for row in _rows(sheet):
        while row and not row[-1]:
            row.pop()
        rows.append(row)
        size += sum(map(len, row))
        check_limit(size, _MAX_LETTERS, "letters for xlsx; save it as CSV")
    width = max(map(len, rows), default=0)
    if not width:
        raise InputError(f"sheet {quoted(sheet.title)} is empty")
    check_limit(
        width * len(rows), _MAX_CELLS, "cells for xlsx, with the blank ones; save it as CSV"
    )
    text = io.BytesIO()
    file = io.TextIOWrapper(text, "utf-8", errors="replace", newline="", write_through=True)
    csv.writer(file).writerows(row + [""] * (width - len(row)) for row in rows)
    return text.getvalue()


FORMAT = Format(
    "xlsx", _fit, _read, _MAX_BYTES, options=(*text_table.OPTIONS, "sheet"), is_binary=True
)
