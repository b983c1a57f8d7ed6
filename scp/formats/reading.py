"""Read an instance: unpack the file, decode it, and parse it in the format given or detected."""

import os
from functools import partial

from scp.errors import InputError
from scp.formats import detection
from scp.formats.detection import Reading
from scp.formats.interface import Content, Format
from scp.formats.known_formats import format_named
from scp.formats.text.encoding import as_utf8, evident_encoding
from scp.formats.text.unpacking import read_bytes
from scp.inputs.messages import about_file, note
from scp.inputs.options import ReadingOptions
from scp.instance import Instance, transposed
from scp.instance.conditions import PosedInstance
from scp.support.files import path_text
from scp.support.wording import counted


def read(
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    transpose: bool = False,
    set_column: str | None = None,
    element_column: str | None = None,
    cost_column: str | None = None,
    split: str | None = None,
    within: float | None = None,
    problem: str | None = None,
    sheet: str | None = None,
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
        within: The file holds distances, and a set covers what is at most this far away.
        problem: The file is a graph, and this is ``"dominating-set"`` or ``"vertex-cover"``.
        sheet: The name of the sheet to read from a workbook.

    Returns:
        The instance. If an LP or MPS file fixes columns, those fixed at 0 are left out, and each
        one fixed at 1 gets a row that only it covers.

    Raises:
        InputError: The file cannot be read, can be read in two ways, is over a limit, or does
            not hold set covering. The message gives the place and the cause.

    Example:
        ```python
        instance = scp.read("instances/examples/depots.csv")
        print(instance.column_labels, instance.costs)
        ```
    """
    options = ReadingOptions(
        bool(transpose), set_column, element_column, cost_column, split, within, problem, sheet
    )
    posed = read_posed(path, format, options).posed
    with about_file(path):
        note_equivalent(posed)
    return posed.equivalent


def read_posed(
    path: str | os.PathLike[str], format: str | None, options: ReadingOptions
) -> Reading:
    """``read``, for a caller that shows the format and the side conditions."""
    path = path_text(path, "read")
    named = None if format is None else format_named(format)
    with about_file(path):
        content = Content(read_bytes(path, partial(_check_start, named, options)), options)
        if not (detection.is_binary(content) or (named and named.is_binary)):
            content = Content(as_utf8(content.data), options)
        reading = detection.read_as(named, content) if named else detection.read_detected(content)
        if options.transpose and "transpose" not in reading.format.options:
            return reading._replace(posed=with_roles_swapped(reading.posed))
        return reading


def with_roles_swapped(posed: PosedInstance) -> PosedInstance:
    if posed.required or posed.forbidden:
        raise InputError("--transpose would make elements of the sets that its bounds fix")
    return PosedInstance(transposed(posed.given))


def note_equivalent(posed: PosedInstance) -> None:
    """Tell a caller that keeps only the equivalent instance how it differs from the given one."""
    if posed.required:
        note(f"{counted(len(posed.required), 'row')} added, one to force each required set")
    if posed.forbidden:
        note(f"leaving out {counted(len(posed.forbidden), 'forbidden set')}")


def _check_start(format: Format | None, options: ReadingOptions, head: bytes, size: int) -> None:
    start = Content(head, options)
    if not detection.is_binary(start):
        text = head.decode(evident_encoding(head) or "ascii", errors="replace").lstrip("\ufeff")
        text = text.replace("\r", "\n") if "\n" not in text else text
        # A cut number or word would mislead, unless the first line is all that there is.
        end = text.rfind("\n") + 1 or len(text)
        start = Content(text[:end].encode(), options)
    detection.check_start(start, size, format)
