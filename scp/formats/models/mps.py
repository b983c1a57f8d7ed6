"""MPS, free or fixed, as HiGHS reads it. It is written free, with fields aligned as in fixed."""

import math
import re
from collections.abc import Iterator
from itertools import chain

from scp.errors import InputError
from scp.formats.interface import Content, Fit, Format, signed
from scp.formats.models.covering import as_instance
from scp.formats.models.highs_reader import check_model_size, read_model
from scp.formats.models.textbook import textbook
from scp.formats.plain.numeric import lists_from_one
from scp.formats.text.tokens import real_number
from scp.inputs.limits import MIB
from scp.inputs.messages import at_line, line_of, note, quoted
from scp.instance import Instance
from scp.instance.conditions import PosedInstance
from scp.support.wording import printable

# HiGHS takes a line that starts with one of these for a new section, even when it is indented.
_SECTION_WORDS = "NAME|OBJSENSE|QSECTION|QCMATRIX|CSECTION"
_FLAGS = re.IGNORECASE | re.MULTILINE
_START = re.compile(
    rb"\s*+(?:\*.*+\s++)*+(?:(?:NAME|OBJSENSE|OBJNAME)\b(?:.*+\s++){1,40}?)?ROWS[ \t\r]*+(?:\n|\Z)",
    re.IGNORECASE,
)
_ROW = re.compile(rb"^[ \t]*[NGLE][ \t]+(\S.*?)[ \t\r]*$", re.MULTILINE)
_BOUNDS = re.compile(rb"\n[ \t]*BOUNDS[ \t\r]*(?=\n)", _FLAGS)
_BOUND = re.compile(rb"\n[ \t]*(BV|FX|LO|UP|LI|UI)[ \t]+(\S+)[ \t]+(\S+)[ \t]*(\S*)[ \t\r]*(?=\n)")
_COLUMNS = re.compile(rb"^[ \t]*COLUMNS[ \t\r]*$", _FLAGS)
_ROWS = re.compile(rb"^(?=[ \t]*ROWS[ \t\r]*$)", _FLAGS)
_MISTAKEN_COLUMN = re.compile(rf"\n[ \t]*({_SECTION_WORDS})[ \t]+\S+[ \t]+\S".encode(), _FLAGS)
_SENSE = re.compile(rb"\n[ \t]*OBJSENSE\s+(MAX|MIN)\w*", _FLAGS)
_OBJECTIVE_NAME = re.compile(rb"^OBJNAME\s+(\S.*?)[ \t\r]*\n", _FLAGS)
_FREE_ROW = re.compile(rb"^[ \t]*N[ \t]+(\S.*?)[ \t\r]*\n", re.MULTILINE)
_LAZY = re.compile(rb"^LAZYCONS[ \t\r]*\n", _FLAGS)
_END = re.compile(rb"\n[ \t]*ENDATA", _FLAGS)
_PULP_MAXIMUM = re.compile(rb"\s*\*SENSE:Max", _FLAGS)
_FIXED_NUMBER = re.compile(rb" {2,}+[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?")
_UNSAFE_NAME = re.compile(rf"(?:{_SECTION_WORDS}|'MARKER'|)\Z|[*$]", re.IGNORECASE)


def _fit(content: Content) -> Fit:
    return signed(_START.match(content.data), "it does not start with NAME or ROWS")


def _read(content: Content) -> PosedInstance:
    data = content.data
    check_model_size(data, "mps")
    columns = _COLUMNS.search(data)
    if columns is None:
        raise InputError("there is no COLUMNS section, so it is not MPS, or is cut short")
    if mistaken := _MISTAKEN_COLUMN.search(data, columns.end()):
        cause = f"HiGHS takes the name {quoted(mistaken[1])} for a section; rename it"
        raise at_line(line_of(data, mistaken.end()), cause)
    if not _END.search(data, columns.end()):
        raise at_line(line_of(data, len(data.rstrip())), "the file ends without ENDATA")
    _check_row_names(data, columns.start())
    # A cover must meet lazy rows like any others.
    head = _objective_first(_LAZY.sub(b"", data[: columns.start()]))
    # HiGHS overlooks MAXIMIZE on OBJSENSE's own line, and PuLP's comment that stands for it.
    text, senses = _SENSE.subn(rb"\nOBJSENSE\n    \1", b"\n" + head + data[columns.start() :])
    if not senses and _PULP_MAXIMUM.match(text):
        text = _ROWS.sub(b"OBJSENSE\n    MAX\n", text, count=1)
    model = read_model(_with_binary_bounds_joined(text.lstrip(b"\n")), "mps")
    if model.is_fixed_mps:
        _check_fixed_numbers(data, columns.end())
    return as_instance(model)


def _write(instance: Instance) -> Iterator[str]:
    model = textbook(instance, "mps", _repair)
    total, columns = model.total, model.columns
    titles = "VALUE" if model.maximises else "COST", "RHS", "BOUND"
    objective, side, bound = map(model.unused, titles)
    yield "NAME          COVER\n" + "OBJSENSE\n    MAX\n" * model.maximises
    yield f"ROWS\n N  {objective}\n"
    yield from (f" G  {row}\n" for row in model.rows)
    if total:
        yield f" {'L' if total.is_limit else 'G'}  {total.name}\n"
    yield "COLUMNS\n    MARKER    'MARKER'                 'INTORG'\n"
    ones = ["", *(f"{row:8}  1\n" for row in model.rows)]
    covered = lists_from_one(instance.column_starts, instance.column_rows)
    entries = chain(
        ([ones[number] for number in numbers] for numbers in covered),
        ([f"{row:8}  -1\n"] for row in model.rows if total),
    )
    for at, own in enumerate(entries):
        if total and total.coefficients[at]:
            own.append(f"{total.name:8}  {total.coefficients[at]}\n")
        start = f"    {columns[at]:8}  "
        yield start + start.join([f"{objective:8}  {model.objective[at]}\n", *own])
    yield "    MARKER    'MARKER'                 'INTEND'\nRHS\n"
    for row, need in zip(model.rows, model.needs, strict=True):
        yield f"    {side:8}  {row:8}  {need}\n" * bool(need)
    if total:
        yield f"    {side:8}  {total.name:8}  {total.side}\n"
    yield "BOUNDS\n"
    required = set(instance.required)
    for at, column in enumerate(columns):
        yield f" {'FX' if at in required else 'UP'} {bound:8}  {column:8}  1\n"
    yield "ENDATA\n"


def _check_row_names(data: bytes, end: int) -> None:
    seen = set()
    for row in _ROW.finditer(data, 0, end):
        if row[1] in seen:
            cause = f'two rows have the same name "{printable(row[1].decode()[:60])}"'
            loss = "MPS tells rows by name, so the file does not say which of them a column is in"
            advice = "name the rows apart, or write the model as LP"
            raise at_line(line_of(data, row.start()), f"{cause}. {loss}; {advice}")
        seen.add(row[1])


def _with_binary_bounds_joined(text: bytes) -> bytes:
    """Gurobi fixes a binary column by FX and then BV, and HiGHS would take only the first."""
    section = _BOUNDS.search(text)
    if section is None or b"BV" not in (lines := text[section.end() :]):
        return text
    others = {bound[3] for bound in _BOUND.finditer(lines) if bound[1] != b"BV"}
    bounds = [bound for bound in _BOUND.finditer(lines) if bound[3] in others] if others else []
    ranges = {bound[3]: [0.0, 1.0] for bound in bounds if bound[1] == b"BV"}
    for kind, _, column, value in (bound.groups() for bound in bounds if bound[3] in ranges):
        if kind != b"BV" and math.isnan(real_number(value)):
            return text
        if kind in (b"FX", b"LO", b"LI"):
            ranges[column][0] = max(ranges[column][0], real_number(value))
        if kind in (b"FX", b"UP", b"UI"):
            ranges[column][1] = min(ranges[column][1], real_number(value))

    def joined(bound: re.Match[bytes]) -> bytes:
        if bound[3] not in ranges:
            return bound[0]
        limits = zip((b"LI", b"UI"), ranges[bound[3]] if bound[1] == b"BV" else (), strict=False)
        return b"".join(
            b"\n %s %-8s  %-8s  %g" % (kind, bound[2], bound[3], at) for kind, at in limits
        )

    return text[: section.end()] + _BOUND.sub(joined, lines) if ranges else text


def _objective_first(head: bytes) -> bytes:
    """HiGHS takes the first N row for the objective, whatever OBJNAME says, and drops others."""
    rows = _ROWS.search(head)
    free = list(_FREE_ROW.finditer(head, rows.end())) if rows else []
    if named := _OBJECTIVE_NAME.search(head):
        chosen = next((row for row in free if row[1] == named[1]), None)
        if chosen is None:
            cause = f"OBJNAME names {quoted(named[1])}, which is not a row of type N"
            raise at_line(line_of(head, named.start(1)), cause)
        first = free[0].start()
        head = head[:first] + chosen[0] + head[first : chosen.start()] + head[chosen.end() :]
        return _OBJECTIVE_NAME.sub(b"", head)
    if len(free) > 1:
        note(f"{len(free)} rows are of type N; the first, {quoted(free[0][1])}, gives the costs")
    return head


def _check_fixed_numbers(data: bytes, start: int) -> None:
    """In fixed columns HiGHS reads ``2,5`` as 2 and ``abc`` as 0, and says nothing."""
    for number, line in enumerate(data[start:].split(b"\n"), line_of(data, start)):
        if line.startswith(b" ") and b"'MARKER'" not in line:
            for field in (line[22:39].rstrip(), line[47:].rstrip()):
                if field and not _FIXED_NUMBER.fullmatch(field):
                    cause = "is not a number in its place, columns 25 to 36 or 50 to 61"
                    raise at_line(number, f"{quoted(field.strip())} {cause}")


def _repair(name: str) -> str:
    name = re.sub(r"[\s\x00-\x1f]", "_", name)
    return f"_{name}" if _UNSAFE_NAME.match(name) else name


FORMAT = Format("mps", _fit, _read, 512 * MIB, _write, holds_goals=True)
