"""A table's text as records: trimmed cells with their line, and no empty rows."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice

from scp.errors import InputError
from scp.formats.text.blocks import substituted
from scp.inputs.cells import Row
from scp.inputs.limits import MAX_LINE_BYTES, check_limit
from scp.inputs.messages import at_line

DELIMITERS = ",;\t|"
_SAMPLE_LINES = 200
# A wide table's sample is cut short: to so many bytes, or else to so many lines.
_SAMPLE_BYTES, _FEW_LINES = 2**18, 8

_LINE = re.compile(rb"[^\r\n]*+(?:\r\n?|\n)?")
_LINE_END = re.compile(r"\r\n?|\n")


def records(
    data: bytes, delimiter: str, first_line: int = 1, trim: bool = True, numbered_from: int = 1
) -> Iterator[Row]:
    """The records from ``first_line`` on. ``numbered_from`` is the number of the data's first."""
    has_quotes = b'"' in data
    if has_quotes and (b' "' in data or b'" ' in data):
        # Spaces round a quoted cell would make its quotes part of the name, or an error.
        edge = rf"[^{re.escape(delimiter)}\r\n]"
        padded = re.compile(rf'(?<!{edge}) *+("(?:[^"]++|"")*+") *+(?!{edge})'.encode())
        data = substituted(padded, rb"\1", data)
    file = io.TextIOWrapper(io.BytesIO(data), "utf-8", errors="replace", newline="")
    lines: Iterator[str] = islice(file, first_line - 1, None)
    record_size = 0

    def measured(lines: Iterator[str]) -> Iterator[str]:
        """Quotes can join any number of lines into one record."""
        nonlocal record_size
        for text in lines:
            record_size += len(text)
            check_limit(record_size, MAX_LINE_BYTES + 2, "letters in a row; is a quote unclosed?")
            yield text

    reader = csv.reader(measured(lines) if has_quotes else lines, delimiter=delimiter, strict=True)
    line = first_line = first_line + numbered_from - 1
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells):
                yield Row(line, cells if trim else row)
            line, record_size = first_line + reader.line_num, 0
    except csv.Error as error:
        raise at_line(
            line, f"a quote is unclosed or misplaced, or a cell is huge ({error})"
        ) from None


def first_records(data: bytes, delimiter: str) -> list[Row]:
    """The first records, each read by itself, so that a stray quote in a title hides nothing."""
    lines: list[bytes] = []
    for line in islice(_LINE.finditer(data), _SAMPLE_LINES):
        is_enough = len(lines) >= _FEW_LINES and line.start() > _SAMPLE_BYTES
        if is_enough or line.end() > 2 * MAX_LINE_BYTES:
            break
        lines.append(line[0])
    sample, start = [], 0
    while start < len(lines):
        end = start + 1
        # A cell with line breaks in it, as a wrapped heading has, runs on to its closing quote.
        is_open = lines[start].count(b'"') % 2
        for piece in (lines[start:end], lines[start:] if is_open else []):
            with suppress(InputError):
                for _, cells in islice(records(b"".join(piece), delimiter, trim=False), 1):
                    sample.append(Row(start + 1, [cell.strip() for cell in cells]))
                    end += len(_LINE_END.findall(delimiter.join(cells)))
                break
        start = end
    return sample


@contextmanager
def long_cells_allowed() -> Iterator[None]:
    """A cell that lists a set's elements may pass the csv module's own limit of 128 KiB."""
    before = csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_BYTES))
    try:
        yield
    finally:
        csv.field_size_limit(before)
