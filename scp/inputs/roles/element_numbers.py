"""The lines with a number for each element: what it is worth, or how often it must be covered."""

from collections.abc import Mapping

from scp.inputs import other_problems
from scp.inputs.cells import Cell, text_of
from scp.inputs.messages import Hint, Refusal, at_line, note, quoted
from scp.inputs.numerals import possible_values
from scp.inputs.options import ReadingOptions
from scp.inputs.roles.titles import Meaning, folded, meaning
from scp.inputs.verdicts import FAR, NEAR, Marks

MOST_LIKELY_TIMES = 5


def times_in(cell: Cell) -> float | None:
    """The number in a cell of a right-hand side, such as ``2``, ``>= 2`` or ``yes``."""
    number = cell.removeprefix(">=").removeprefix("≥").strip() if isinstance(cell, str) else cell
    # Nobody asks for thousands of sets, so 2.000 is two.
    if values := possible_values(number):
        return min(values, key=abs)
    return {NEAR: 1.0, FAR: 0.0}.get(Marks()[number])


def is_right_side(
    subject: str, title: str, lines: Mapping[Cell, int], options: ReadingOptions, is_sure: bool
) -> bool:
    """Judge a line that is titled like a right-hand side, by where its distinct cells first are.

    True if it gives the times, and False if it is all ones. ``is_sure`` says that signs precede it.
    """
    odd = sorted((line, text_of(cell)) for cell, line in lines.items() if times_in(cell) != 1)
    if not odd:
        note(f"{subject} is taken as the right-hand side")
        return False
    line, cell = odd[0]
    hints = [*number_hints(subject, title, options), unwanted(subject, title)]
    if options.times_column:
        raise at_line(line, f"{subject} may be a second right-hand side", *hints)
    if meaning(title) is Meaning.VALUE:
        cause = f"{subject} may say what each element is worth, or how often to cover it"
        raise at_line(line, cause, *hints)
    if not is_sure and max(times_in(cell) or 0 for cell in lines) <= 1:
        cause = f"{subject} seems to be the right-hand side, but holds {quoted(cell)} and no more"
        raise at_line(line, f"{cause} than 1; rename it if it is something else", *hints[-2:])
    note(f"{subject} is taken as the right-hand side: how often to cover each element")
    return True


def number_hints(subject: str, title: str, options: ReadingOptions) -> list[Hint]:
    """The options that are still free to give a line of numbers a role."""
    values = Hint(f"{subject} holds the elements' values", {"value_column": title})
    times = Hint(f"{subject} says how often to cover each element", {"times_column": title})
    return [values] * (not options.value_column) + [times] * (not options.times_column)


def unwanted(subject: str, title: str) -> Hint:
    return Hint(f"{subject} is not wanted", {"ignore": [title]})


def two_right_sides(subject: str, title: str, line: int) -> Refusal:
    return at_line(line, f"{subject} is a second right-hand side", unwanted(subject, title))


def advice_on_unused(title: Cell, options: ReadingOptions) -> str:
    """The end of the note that a column is not used."""
    if other_problems.is_capacity(str(title)):
        return f"; {other_problems.CAPACITIES}"
    if folded(title) == "times" and not options.times_column:
        return "; to cover each element that often, give --times-column"
    may_weigh = meaning(title, True) is Meaning.VALUE and not options.value_column
    return "; to weigh the elements by it, give --value-column" * may_weigh


def check_is_no_capacity(subject: str, title: str, line: int) -> None:
    """Beside the elements' demands, a capacity is meant to bind."""
    if other_problems.is_capacity(title):
        cause = f"{subject} seems to limit what a set serves; {other_problems.CAPACITIES}"
        raise at_line(line, cause, unwanted(subject, title))
