"""Excel workbooks. One sheet is read like any table."""

import re
import zipfile
from contextlib import suppress

from scp.errors import InputError
from scp.formats.interface import Content, Fit, Format, signed
from scp.formats.tables import text_table
from scp.formats.text.unpacking import is_workbook, opened_zip, zip_member_names
from scp.inputs.cells import Grid
from scp.inputs.incidence import Incidence
from scp.inputs.limits import MIB, check_limit

_MAX_BYTES = 256 * MIB
# openpyxl makes an object of each XML element, and a much larger one of each style.
_MAX_XML_ELEMENTS = 8_000_000
_MAX_OTHER_XML_ELEMENTS = 500_000

_CELL_DATA = re.compile(rb"<(?:\w+:)?(?:worksheet|sst|pivotCacheRecords|calcChain)\b")


def _fit(content: Content) -> Fit:
    return signed(is_workbook(zip_member_names(content.data)), "it is not a zipped workbook")


def _read(content: Content) -> Incidence:
    from scp.formats.tables.grids import read_grid

    return read_grid(_sheet(content, content.options.sheet, "choose one with --sheet"), content)


def _grid_of_sites(content: Content) -> Grid:
    with suppress(InputError):
        return _sheet(content, "sites", "")
    return _sheet(content, None, "name the one with the sites 'sites'")


def _sheet(content: Content, name: str | None, advice: str) -> Grid:
    from scp.formats.tables.sheets import grid_of_sheet

    with opened_zip(content.data) as archive:
        _check_sizes(archive)
    return grid_of_sheet(content.data, name, advice)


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


_OPTIONS = (*text_table.OPTIONS, "sheet")
FORMAT = Format(
    "xlsx", _fit, _read, _MAX_BYTES, options=_OPTIONS, is_binary=True, grid=_grid_of_sites
)
