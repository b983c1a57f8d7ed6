"""How costs, values and shares are written."""

from typing import SupportsFloat


def plain(value: float | str) -> int | float:
    """Give a whole number as an int, so that it prints as 429 and not as 429.0."""
    number = float(value)
    return int(number) if number.is_integer() and abs(number) <= 2**53 else number


def amount_text(amount: SupportsFloat) -> str:
    """For a reader: ``17,400,000`` or ``0.25``."""
    number = plain(float(amount))
    return f"{number:,}" if isinstance(number, int) else f"{number:,.15g}"


def share_text(part: SupportsFloat, whole: SupportsFloat) -> str:
    """A percentage that is rounded down, so that ``95%`` and ``100%`` are never overstated."""
    if float(part) == float(whole):
        return "100%"
    hundredths = min(9999, int(float(part) / float(whole) * 10_000 + 1e-9))
    return f"{hundredths / 100:g}%"
