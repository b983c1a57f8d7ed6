"""How the views write numbers and names."""

import re
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from scp.harness.direction import Direction
from scp.harness.metrics import GapReference
from scp.harness.records import ExactRecord
from scp.running.spec import spell
from scp.support.numbers import plain
from scp.support.wording import printable

MISSING = "-"
KINDS = {"optimal": "optimal", "best_known": "best known", "best_found": "best found", None: "none"}


def broken(text: str, width: int) -> list[str]:
    """Lines of at most this many letters, which end after a separator where there is one."""
    return re.findall(rf".{{1,{width}}}(?:(?<=[,:/ ])|$)|.{{{width}}}", printable(text))


def listed(names: list[str], most: int = 4) -> str:
    """``a, b and c``, or ``a, b, c and 5 others``."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} others"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def cost_text(cost: float | None) -> str:
    """A cost in full, less the noise of binary fractions."""
    if cost is None:
        return MISSING
    number = plain(cost)
    return str(number) if isinstance(number, int) or number >= 1e13 else f"{number:.15g}"


def mean_text(mean: float | None, best: float | None) -> str:
    """A mean with three decimals or five digits, and no fewer decimals than the best cost."""
    if mean is None:
        return MISSING
    best_decimals = -int(Decimal(cost_text(best or 0)).as_tuple().exponent)
    return cost_text(round(mean, max(3, 4 - Decimal(mean).adjusted(), best_decimals)))


def bound_text(reference: GapReference) -> str:
    return loosened_text(reference.bound, reference.direction, reference.kind == "optimal")


def loosened_text(bound: float | None, direction: Direction, is_optimum: bool) -> str:
    """A bound. A long fraction is rounded outwards, so that it stays a bound."""
    text = cost_text(bound)
    if bound is None or is_optimum:
        return text
    digits = max(8, Decimal(text).adjusted() + 4)
    rounding = ROUND_FLOOR if direction.sign > 0 else ROUND_CEILING
    return cost_text(float(Context(digits, rounding).create_decimal(text)))


def gap_text(gap: float | None) -> str:
    """A percentage. Only a gap that is zero reads as zero."""
    if gap is None:
        return MISSING
    if gap == 0:
        return "0"
    return f"{gap:.2f}" if abs(gap) >= 0.01 else f"{gap:.1g}"


def time_text(seconds: float | None) -> str:
    if seconds is None:
        return MISSING
    if seconds == float("inf"):
        return "never"
    for least, decimals in ((100, 0), (10, 1), (1, 2), (0.01, 3), (0.0001, 4)):
        if seconds >= least:
            return f"{seconds:.{decimals}f}"
    return f"{seconds:.1g}"


def p_text(p_value: float | None) -> str:
    return MISSING if p_value is None else f"{p_value:.3g}"


def interval_text(interval: tuple[float, float] | None) -> str:
    if interval is None:
        return "too few"
    return "no spread" if interval[0] == interval[1] else " to ".join(map(gap_text, interval))


def exact_text(exact: ExactRecord | None) -> str:
    """How an exact solve ended."""
    if exact and exact.status == "optimal" and not exact.trusted_bounds:
        return "claimed"
    words = {"optimal": "proved", "feasible": "not proved", "no_solution": "no cover"}
    return "not run" if exact is None else words.get(exact.status, exact.status)


def setting_text(value: object) -> str:
    """A parameter's value as a SPEC writes it. The store gives a tuple back as a list."""
    return spell(tuple(map(str, value)) if isinstance(value, list) else value)
