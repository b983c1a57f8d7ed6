"""The check that a generator's parameters are within their ranges."""

import math

from scp.errors import InputError


def require(**ranges: tuple[float, ...]) -> None:
    """Each keyword holds a value, the least that it may be, and perhaps the most."""
    for key, (value, least, *most) in ranges.items():
        if not least <= value <= min(most, default=math.inf):
            span = f"from {least} to {most[0]}" if most else f"at least {least}"
            raise InputError(f"{key} must be {span}, not {value}")
