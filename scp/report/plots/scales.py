"""Logarithmic axes, of time and of ratios."""

import math
from collections.abc import Callable, Iterable

from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, FuncFormatter, NullLocator

SHORTEST_TIME = 1e-6  # a logarithmic axis has no zero


def log_axis(ax: Axes, low: float, high: float, write: Callable[[float], str]) -> None:
    """A logarithmic x axis with few, plainly written ticks."""
    first, last = math.floor(math.log10(low)), math.ceil(math.log10(high))
    span = math.log10(high / low)
    steps = (1, 2, 5) if span < 2.2 else (1,)
    ticks = [
        step * 10.0**power for power in range(first, last + 1, 1 + int(span / 8)) for step in steps
    ]
    ax.set_xscale("log")
    ax.xaxis.set_major_locator(FixedLocator(ticks))
    ax.xaxis.set_minor_locator(NullLocator())
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: write(value)))
    ax.set_xlim(low, high)


def time_axis(ax: Axes, times: Iterable[float]) -> float:
    """Fit the x axis to these seconds, and give its right end."""
    # A program with a coarse clock reports 0, which would stretch the axis by decades.
    shown = [time for time in times if SHORTEST_TIME < time < math.inf] or [1.0]
    high = max(shown) * 1.5
    log_axis(ax, min(min(shown) / 1.5, high / 10), high, _seconds)
    return high


def _seconds(value: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3)):
        if value >= size * 0.999:
            return f"{value / size:g} {unit}"
    return f"{value * 1e6:g} µs"
