"""How costs are written."""


def plain(value: float | str) -> int | float:
    """Give a whole number as an int, so that it prints as 429 and not as 429.0."""
    number = float(value)
    return int(number) if number.is_integer() and abs(number) <= 2**53 else number
