"""An instance as the textbook's integer programme, for the LP and MPS writers.

Each set has a binary column, and each element a row. Where elements may be left out, each also has
a binary column that its row keeps at 0 unless it is covered, and one more row holds the total.
"""

from collections.abc import Callable
from typing import NamedTuple

from scp.formats.text.amounts import written_amount
from scp.formats.text.storable_names import names_or_numbers, unused_name
from scp.instance import Instance
from scp.instance.goals import AtLeast, Budget, Times
from scp.support.numbers import plain


class Total(NamedTuple):
    """The row of the budget, or of the value to reach."""

    name: str
    coefficients: list[float]
    is_limit: bool
    side: float


class Textbook(NamedTuple):
    """Coefficients are listed for the sets' columns, and then for the elements'."""

    rows: list[str]
    needs: list[int]
    sets: list[str]
    elements: list[str]
    objective: list[float]
    maximises: bool = False
    total: Total | None = None

    @property
    def columns(self) -> list[str]:
        return self.sets + self.elements

    def unused(self, name: str) -> str:
        return unused_name(name, {*self.rows, *self.columns})


def textbook(instance: Instance, format: str, repair: Callable[[str], str]) -> Textbook:
    goal, count = instance.goal, instance.n_rows
    rows = names_or_numbers(instance.row_labels, count, "row", format, repair, "r")
    sets = names_or_numbers(
        instance.column_labels, instance.n_columns, "column", format, repair, "x"
    )
    costs: list[float] = list(map(plain, instance.costs.tolist()))
    if not isinstance(goal, AtLeast | Budget):
        needs = goal.times.tolist() if isinstance(goal, Times) else [1] * count
        return Textbook(rows, needs, sets, [], costs)
    taken = {*rows, *sets}
    elements = [unused_name(f"y{number}", taken) for number in range(1, count + 1)]
    values = [1] * count if instance.values is None else map(plain, instance.values.tolist())
    cost, value = [*costs, *[0] * count], [*[0] * len(sets), *values]
    if isinstance(goal, Budget):
        total = Total(unused_name("budget", taken), cost, True, plain(goal.budget))
        return Textbook(rows, [0] * count, sets, elements, value, True, total)
    total = Total(unused_name("at_least", taken), value, False, written_amount(instance, goal))
    return Textbook(rows, [0] * count, sets, elements, cost, False, total)
