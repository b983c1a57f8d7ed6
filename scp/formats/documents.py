"""What our JSON instances and solutions share: strict parsing, and the version."""

import json
from typing import Any

from scp.errors import InputError
from scp.formats.messages import at_line, quoted
from scp.support.numbers import plain

VERSION = 1


def parse_document(data: bytes) -> Any:
    try:
        # JSON has one type of number, so 3.0 is the whole number 3.
        document = json.loads(data.decode(), object_pairs_hook=_without_repeats, parse_float=plain)
    except json.JSONDecodeError as error:
        raise at_line(error.lineno, f"not valid JSON: {error.msg} (column {error.colno})") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("the JSON holds a number that is too long") from None
    version = document.get("version", VERSION) if isinstance(document, dict) else VERSION
    if version != VERSION:
        raise InputError(f'its "version" is {quoted(version)}, and this scpbench reads {VERSION}')
    return document


def is_name(value: object) -> bool:
    """Whether JSON holds this label as it is: text or a whole number."""
    return type(value) in (str, int)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key in members:
            raise InputError(f"the key {quoted(key)} is given twice")
        members[key] = value
    return members
