"""Read an instance: unpack the file, decode it, and parse it in the format given or detected."""

import os
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from scp.errors import InputError
from scp.formats import detection
from scp.formats.detection import Reading
from scp.formats.interface import Content, Format
from scp.formats.known_formats import format_named
from scp.formats.text.encoding import as_utf8, evident_encoding
from scp.formats.text.unpacking import read_bytes
from scp.inputs.messages import about_file, note
from scp.inputs.options import ReadingOptions
from scp.instance import Instance, name_rows, transposed
from scp.instance.conditions import PosedInstance
from scp.support.files import path_text
from scp.support.wording import counted

if TYPE_CHECKING:
    from scp.inputs.tables.points import Points


def read(
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    transpose: bool = False,
    set_column: str | None = None,
    element_column: str | None = None,
    cost_column: str | None = None,
    split: str | None = None,
    within: float | str | None = None,
    problem: str | None = None,
    sheet: str | None = None,
    cost_row: str | None = None,
    distance_column: str | None = None,
    ignore: str | Sequence[str] = (),
    no_header: bool = False,
    as_given: bool = False,
    coordinates: str | Sequence[str] | None = None,
    sites: str | os.PathLike[str] | None = None,
    value_column: str | None = None,
    times_column: str | None = None,
    require: Iterable[Hashable] | None = None,
    forbid: Iterable[Hashable] | None = None,
    skip_uncoverable: bool = False,
    times: Any = None,
    budget: float | None = None,
    at_least: float | str | None = None,
) -> Instance:
    """Read an instance from a file, which may be compressed.

    Anything that is assumed or left out is told in a warning on the logger ``scp``.

    Args:
        path: The file, or ``"-"`` for standard input.
        format: A format's name, such as ``"rail"``. By default the content tells it.
        transpose: Swap sets and elements, as for a matrix that has the sets in its rows.
        set_column: The title of a table's column of sets, in any letter case.
        element_column: The title of a table's column of elements.
        cost_column: The title of a table's column of costs.
        split: What separates the elements, if a cell lists several.
        within: The file holds distances or points, and a set covers what is at most this far
            away. For latitudes and longitudes, give text with a unit, such as ``"10km"``.
        problem: The file is a graph, and this is ``"dominating-set"`` or ``"vertex-cover"``.
        sheet: The name of the sheet to read from a workbook.
        cost_row: The title of a matrix's row of costs.
        distance_column: The title of the column of distances in a list of trips.
        ignore: The titles of rows and columns to leave out.
        no_header: The first line is data, and the columns are called 1, 2, ...
        as_given: Take a table literally. Nothing is mended, and no line is doubted.
        coordinates: The titles of latitude and longitude, or of x and y, as in ``"lat,lon"``.
        sites: A file of points that are the candidate sites. By default every point is one.
        value_column: The title of the column that says what each element is worth.
        times_column: The title of the column that says how often to cover each element.
        require: The sets that a cover must hold: their names, or positions if they have none.
        forbid: The sets that a cover must not hold.
        skip_uncoverable: Leave out the elements that no allowed set covers.
        times: Give the instance this goal, as in ``scp.solve``: cover each element so many times.
        budget: Or this one: cover the most value that this cost allows.
        at_least: Or this one: cover a share of the value, such as ``"95%"``, or an amount.

    Returns:
        The instance. Forbidden sets are left out. Each required set gets a row that only it
        covers, or under a goal is listed in ``required``. An LP or MPS file forbids or requires
        a column by fixing it at 0 or 1.

    Raises:
        InputError: The file cannot be read, can be read in two ways, is over a limit, or does
            not hold set covering. The message gives the place and the cause.

    Example:
        ```python
        instance = scp.read("depots.csv")
        print(instance.column_labels, instance.costs)
        ```
    """
    options = ReadingOptions(
        *(transpose, set_column, element_column, cost_column, split, within, problem, sheet),
        *(cost_row, distance_column, ignore, no_header, as_given, coordinates, sites),
        *(value_column, times_column),
    )
    posed = read_posed(path, format, options).posed
    with about_file(path):
        posed = posed.with_conditions(require, forbid, skip_uncoverable, first_number=0)
        posed = posed.with_goal(times, budget, at_least)
        note_equivalent(posed)
    return posed.equivalent


def read_posed(
    path: str | os.PathLike[str], format: str | None, options: ReadingOptions
) -> Reading:
    """``read``, for a caller that shows the format and the side conditions."""
    path = path_text(path, "read")
    named = None if format is None else format_named(format)
    sites = None if options.sites is None else _read_sites(options.sites, options)
    with about_file(path):
        content = Content(_data(path, named, options), options, sites)
        reading = detection.read_as(named, content) if named else detection.read_detected(content)
        if options.transpose and "transpose" not in reading.format.options:
            return reading._replace(posed=with_roles_swapped(reading.posed))
        return reading


def _data(path: str, format: Format | None, options: ReadingOptions) -> bytes:
    data = read_bytes(path, partial(_check_start, format, options))
    is_binary = detection.is_binary(Content(data, options)) or (format and format.is_binary)
    return data if is_binary else as_utf8(data)


def _read_sites(path: str | os.PathLike[str], options: ReadingOptions) -> "Points":
    from scp.inputs.tables import read_sites

    path, options = path_text(path, "read"), replace(options, sheet=None)
    with about_file(path):
        return read_sites(
            detection.read_grid(Content(_data(path, None, options), options)), options
        )


def with_roles_swapped(posed: PosedInstance) -> PosedInstance:
    if posed.required or posed.forbidden:
        raise InputError("--transpose would make elements of the sets that its bounds fix")
    return PosedInstance(transposed(posed.given))


def note_equivalent(posed: PosedInstance) -> None:
    """Tell a caller that keeps only the equivalent instance how it differs from the given one."""
    if posed.equivalent._stand_ins:
        note(f"{counted(len(posed.required), 'row')} added, one to force each required set")
    if posed.forbidden:
        note(f"leaving out {counted(len(posed.forbidden), 'forbidden set')}")
    if len(posed.dropped_rows):
        note(f"skipping {name_rows(posed.given, posed.dropped_rows)}, which nothing covers")
    if len(short := posed.short_rows):
        note(f"too few sets cover {name_rows(posed.given, short)}, so all of those are taken")


def _check_start(format: Format | None, options: ReadingOptions, head: bytes, size: int) -> None:
    start = Content(head, options)
    if not detection.is_binary(start):
        text = head.decode(evident_encoding(head) or "ascii", errors="replace").lstrip("\ufeff")
        text = text.replace("\r", "\n") if "\n" not in text else text
        # A cut number or word would mislead, unless the first line is all that there is.
        end = text.rfind("\n") + 1 or len(text)
        start = Content(text[:end].encode(), options)
    detection.check_start(start, size, format)
