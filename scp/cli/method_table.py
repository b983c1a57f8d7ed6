"""What `solve --verbose` prints: each method's work, time and improvements."""

from collections.abc import Iterator

from scp.result import Result
from scp.support.wording import printable

_MEASURES = "work", "microseconds", "improvements"


def method_table(result: Result) -> Iterator[str]:
    """The methods that ran, those that did not, and then the solver's other counters."""
    others = {printable(name): count for name, count in result.counters.items()}
    methods = [name.removesuffix(".work") for name in others if name.endswith(".work")]
    width = max(map(len, ["method", *methods, *result._unused, *others.keys() - _keys(methods)]))
    if methods:
        yield f"{'method':{width}}  {'work':>15}  {'seconds':>9}  improvements"
    for name in methods:
        work, microseconds, improvements = (others.pop(key, 0) for key in _keys([name]))
        yield f"{name:{width}}  {work:15,}  {microseconds / 1e6:9.3f}  {improvements:12,}"
    for name, reason in result._unused.items():
        yield f"{name:{width}}  did not run: {reason}"
    for name, count in others.items():
        yield f"{name:{width}}  {count:15,}"
    if not (result.counters or result._unused):
        yield "The solver gave no counts of its work."


def _keys(methods: list[str]) -> list[str]:
    return [f"{name}.{measure}" for name in methods for measure in _MEASURES]
