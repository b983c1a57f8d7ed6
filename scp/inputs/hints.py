"""The options that a refusal suggests. Each is tried first, and offered only if the input fits."""

import shlex
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from scp.errors import InputError
from scp.inputs.messages import Hint, Refusal, quietly
from scp.inputs.options import ReadingOptions, flag
from scp.support.wording import printable

_MOST_HINTS = 8
_MOST_TRIALS = 60
_MOST_STEPS = 5


class Example(NamedTuple):
    """An option's value that only the user knows. ``value`` stands in for it in the trial."""

    shown: str
    value: Any


ANY_RADIUS = Example("R", 1.0)


def as_flags(options: Mapping[str, Any]) -> str:
    words = []
    for name, value in options.items():
        for item in value if name == "ignore" else [value]:
            text = item.shown if isinstance(item, Example) else shlex.quote(str(item))
            words += [flag(name)] if item is True else [flag(name), text]
    return printable(" ".join(words))


def as_keywords(options: Mapping[str, Any]) -> str:
    return ", ".join(
        f"{name}={value.shown if isinstance(value, Example) else repr(value)}"
        for name, value in options.items()
    )


def with_hints(
    refusal: Refusal,
    read: Callable[[ReadingOptions], object],
    options: ReadingOptions,
    spell: Callable[[Mapping[str, Any]], str] = as_flags,
) -> str:
    """The refusal's cause, and those of its hints with which ``read`` succeeds."""
    trials = _Trials(read, options)
    with quietly():
        fitting = list(trials.fitting(refusal.hints, Hint("", {}), _MOST_STEPS))
    # Taking a table literally is the last resort, so it goes after the other readings.
    fitting.sort(key=lambda hint: "as_given" in hint.options)
    lines = [f"if {hint.condition}, give {spell(hint.options)}" for hint in fitting[:_MOST_HINTS]]
    if not lines and trials.first_fault and trials.first_fault[1] != refusal.cause:
        lines = ["if {}, there is this fault too: {}".format(*trials.first_fault)]
    return ("\n  " if len(lines) > 1 else "; ").join([refusal.cause, *lines])


class _Trials:
    def __init__(self, read: Callable[[ReadingOptions], object], options: ReadingOptions) -> None:
        self._read, self._options = read, options
        self._tried = [options]
        self.first_fault: tuple[str, str] | None = None

    def fitting(self, hints: Sequence[Hint], earlier: Hint, steps: int) -> Iterator[Hint]:
        """A hint that meets a further doubt is joined with each answer to that one."""
        further = []
        # An answer that changes an option of the earlier hint takes that hint back.
        hints = [own for own in hints if earlier.options.keys() & own.options.keys() <= {"ignore"}]
        for hint in (_joined(earlier, own) if earlier.options else own for own in hints):
            try:
                if self._reads_anew(hint):
                    yield hint
            except InputError as error:
                if isinstance(error, Refusal) and error.hints and steps > 1:
                    further.append((error.hints, hint))
                elif hint == hints[0] and not earlier.options and "as_given" not in hint.options:
                    self.first_fault = hint.condition, getattr(error, "cause", str(error))
        for answers, hint in further:
            yield from self.fitting(answers, hint, steps - 1)

    def _reads_anew(self, hint: Hint) -> bool:
        values = {k: v.value if isinstance(v, Example) else v for k, v in hint.options.items()}
        options = self._options.with_more(values)
        if options in self._tried or len(self._tried) > _MOST_TRIALS:
            return False
        self._tried.append(options)
        self._read(options)
        return True


def _joined(first: Hint, second: Hint) -> Hint:
    options = {**first.options, **second.options}
    if "ignore" in options:
        options["ignore"] = [*first.options.get("ignore", ()), *second.options.get("ignore", ())]
    return Hint(", and ".join(filter(None, [first.condition, second.condition])), options)
