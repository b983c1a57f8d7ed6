"""What our JSON instances and solutions share: strict parsing, and the version."""

import json
from typing import Any

import numpy as np

from scp.errors import InputError
from scp.inputs.limits import MAX_NAMES, MIB, check_limit
from scp.inputs.messages import at_line, quoted
from scp.support.numbers import plain

VERSION = 1
MAX_JSON_BYTES = 256 * MIB
_MAX_VALUES = 25_000_000
_OWN_PARTS = 10  # room for the lists and keys round the sets


def parse_document(data: bytes, newest: int = VERSION) -> Any:
    document = parse_json(data)
    version = document.get("version", VERSION) if isinstance(document, dict) else VERSION
    if version not in range(VERSION, newest + 1):
        known = " and ".join(map(str, range(VERSION, newest + 1)))
        raise InputError(f'its "version" is {quoted(version)}, and this scpbench reads {known}')
    return document


def parse_json(data: bytes) -> Any:
    check_limit(len(data), MAX_JSON_BYTES, "bytes for json, unpacked")
    if len(data) > MAX_NAMES:
        _check_counts(data)
    try:
        # JSON has one type of number, so 3.0 is the whole number 3.
        return json.loads(data.decode(), object_pairs_hook=_without_repeats, parse_float=plain)
    except json.JSONDecodeError as error:
        raise at_line(error.lineno, f"not valid JSON: {error.msg} (column {error.colno})") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("the JSON holds a number that is too long") from None


def is_name(value: object) -> bool:
    """Whether JSON holds this label as it is: text or a whole number."""
    return type(value) in (str, int)


def _check_counts(data: bytes) -> None:
    """Count the punctuation outside quotes, to refuse a document before it is built."""
    text = np.frombuffer(data.replace(b"\\\\", b"").replace(b'\\"', b""), dtype=np.uint8)
    counts, quotes = np.zeros(256, dtype=np.int64), 0
    for start in range(0, len(text), MIB):
        block = text[start : start + MIB]
        is_quote = block == ord('"')
        is_outside = np.logical_xor.accumulate(is_quote) == bool(quotes % 2)
        counts += np.bincount(block[is_outside], minlength=256)
        quotes += int(np.count_nonzero(is_quote))
        check_limit(counts[ord(",")], _MAX_VALUES, "values for json")
        check_limit(counts[ord("[")] + counts[ord("{")] - _OWN_PARTS, MAX_NAMES, "lists for json")
        check_limit(counts[ord(":")] - _OWN_PARTS, 2 * MAX_NAMES, "keys for json")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key in members:
            raise InputError(f"the key {quoted(key)} is given twice")
        members[key] = value
    return members
