"""Which format a file is in, by its content alone.

Each format says how strongly the file's looks speak for it. Those with the strongest evidence read
the whole file, and if all of them fail, the next strongest do. Two readings with different
meanings are refused.
"""

import logging
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from scp.errors import InputError
from scp.formats.interface import Content, Evidence, Fit, Format
from scp.formats.known_formats import FORMATS
from scp.formats.solutions import cover_table
from scp.inputs.cells import Grid
from scp.inputs.incidence import Incidence
from scp.inputs.limits import check_limit
from scp.inputs.messages import note, quietly, quoted
from scp.inputs.options import flag
from scp.instance import from_incidence
from scp.instance.conditions import PosedInstance

_WEB_PAGE = re.compile(rb"\s*+<(?:!doctype|html|\?xml|head|body)", re.IGNORECASE)
_MOST_BYTES_TRIED = 2**20
_TRIED = (Evidence.SIGNATURE, Evidence.STRONG, Evidence.WEAK)


class Reading(NamedTuple):
    format: Format
    posed: PosedInstance
    roles: Mapping[str, list[str]]
    """For each role that is not obvious, the rows or columns that were given it."""


def read_detected(content: Content) -> Reading:
    fits = _fits(content)
    faults: dict[str, str] = {}
    for evidence in _TRIED:
        readings, new_faults = [], {}
        for format in _with_evidence(fits, evidence):
            try:
                readings.append(_read(format, content))
            except InputError as error:
                new_faults[format.name] = str(error)
        if readings:
            return _only_meaning(readings, content, fits)
        if new_faults and evidence == Evidence.SIGNATURE:
            raise InputError(_joined(new_faults))
        faults = new_faults or faults
    if _WEB_PAGE.match(content.data):
        raise InputError("this is a web page, not an instance; did a download fail?")
    if cover_table.has_all_titles(content.data):
        raise InputError("this is a saved cover, not an instance; verify takes the instance first")
    raise _with_advice(_joined(faults) if faults else _unknown(content), fits, content)


def read_as(format: Format, content: Content) -> Reading:
    """Read in the format that the user named."""
    signed = _with_evidence(_fits(content), Evidence.SIGNATURE)
    other = next(iter(signed), None) if format not in signed else None
    advice = f"it seems to be {other.name}, which needs no --format" if other else ""
    if format not in signed and (format.is_binary or (other and other.is_binary)):
        cause = format.fit(content).reason if format.is_binary else "it is not text"
        raise InputError("; ".join(filter(None, [f"not {format.name}: {cause}", advice])))
    try:
        reading = _read(format, content)
    except InputError as error:
        raise InputError("; ".join(filter(None, [str(error), advice]))) from None
    if format.doubt and (doubt := format.doubt(content)):
        note(f"it is read as {format.name}, although {doubt}")
    elif other:
        note(f"it is read as {format.name}, although it seems to be {other.name}")
    return reading


def read_grid(content: Content) -> Grid:
    """The cells of a file in any format that has them."""
    fits = {format: format.fit(content).evidence for format in FORMATS if format.grid}
    format = max(fits, key=fits.__getitem__)
    if is_binary(content) and not format.is_binary:
        fits[format] = Evidence.NONE
    if format.grid is None or not fits[format]:
        raise InputError(f"points are read from {', '.join(own.name for own in fits)}")
    _check_bytes(format, len(content.data))
    return format.grid(content)


def is_binary(content: Content) -> bool:
    return any(format.is_binary and format.fit(content).evidence for format in FORMATS)


def check_start(start: Content, size: int, format: Format | None) -> None:
    """Refuse a file of ``size`` bytes or more from its first lines, if no format could read it."""
    fits = {} if format else _fits(start)
    candidates = [format] if format else _with_evidence(fits, Evidence.SIGNATURE)
    candidates = candidates or _with_evidence(fits, Evidence.STRONG, Evidence.WEAK)
    faults = []
    for candidate in candidates:
        try:
            _check_bytes(candidate, size)
            if candidate.check_start:
                candidate.check_start(start)
        except InputError as error:
            faults.append(str(error))
    if faults and len(faults) == len(candidates):
        raise _with_advice(faults[0], fits)


def _fits(content: Content) -> dict[Format, Fit]:
    is_text = not is_binary(content)
    fits = {}
    for format in FORMATS:
        fit = format.fit(content) if is_text or format.is_binary else Fit(Evidence.NONE, "not text")
        if fit.evidence < Evidence.SIGNATURE and (option := _foreign_option(format, content)):
            fit = Fit(Evidence.NONE, f"{flag(option)} does not apply to it")
        logging.getLogger("scp").debug("as %s: %s %s", format.name, fit.evidence.name, fit.reason)
        fits[format] = fit
    return fits


def _with_evidence(fits: dict[Format, Fit], *wanted: Evidence) -> list[Format]:
    return [format for format, fit in fits.items() if fit.evidence in wanted]


def _foreign_option(format: Format, content: Content) -> str | None:
    obeyed = ("transpose", *format.options)
    return next((name for name in content.options.given() if name not in obeyed), None)


def _check_bytes(format: Format, size: int) -> None:
    check_limit(size, format.max_bytes, f"bytes for {format.name}, unpacked")


def _read(format: Format, content: Content) -> Reading:
    if option := _foreign_option(format, content):
        takers = ", ".join(other.name for other in FORMATS if option in other.options)
        raise InputError(f"{flag(option)} does not apply to {format.name}, only to {takers}")
    _check_bytes(format, len(content.data))
    read = format.read(content)
    if isinstance(read, Incidence):
        return Reading(format, PosedInstance(from_incidence(read)), read.roles)
    return Reading(format, read if isinstance(read, PosedInstance) else PosedInstance(read), {})


def _only_meaning(
    readings: Sequence[Reading], content: Content, fits: dict[Format, Fit]
) -> Reading:
    if any(format.doubt is None for format, *_ in readings):
        # Such a format reads a file only one way, so a doubtful reading gives way to it.
        readings = [r for r in readings if not (r.format.doubt and r.format.doubt(content))]
    first, *others = readings
    if any(other.posed.given != first.posed.given for other in others):
        names = " and as ".join(reading.format.name for reading in readings)
        raise InputError(f"it reads as {names}, with different meanings; choose with --format")
    doubts = [format.doubt and format.doubt(content) for format, *_ in readings]
    if all(doubts):
        name = first.format.name
        advice = f"to read it as {name} all the same, give --format {name}"
        raise _with_advice(f"{doubts[0]}; {advice}", fits, content)
    return first


def _joined(faults: dict[str, str]) -> str:
    if len(set(faults.values())) == 1:
        return next(iter(faults.values()))
    causes = "".join(f"\n  as {name}, {fault}" for name, fault in faults.items())
    return f"it fits none of the plain-number layouts:{causes}"


def _unknown(content: Content) -> str:
    if content.options.sheet is not None:
        return "--sheet applies only to an Excel workbook, and this is not one"
    start = quoted(next(iter(content.sample_lines), b"").strip())
    flags = " and ".join(flag(name) for name in content.options.given() if name != "transpose")
    return f"not an instance in any format{f' that takes {flags}' * bool(flags)}: it starts {start}"


def _would_read(format: Format, fit: Fit, content: Content | None) -> bool:
    if fit.trial is None or content is None or len(content.data) > _MOST_BYTES_TRIED:
        return True
    with quietly(), suppress(InputError):
        return bool(_read(format, Content(content.data, fit.trial)))
    return False


def _with_advice(cause: str, fits: dict[Format, Fit], content: Content | None = None) -> InputError:
    offered = (item for item in fits.items() if item[1].evidence == Evidence.ON_REQUEST)
    advice = [fit.reason for format, fit in offered if _would_read(format, fit, content)]
    is_long = "\n" in cause or len(advice) > 1
    return InputError(("\n  " if is_long else "; ").join([cause, *advice]))
