"""A goal's amount as a number in a file."""

from scp.instance import Instance, exact_values
from scp.instance.costs import as_written
from scp.instance.goals import AtLeast
from scp.support.numbers import plain


def written_amount(instance: Instance, goal: AtLeast) -> int | float:
    """A number that the same solutions reach. A share can give one that no file holds."""
    values, amount = exact_values(instance), goal.amount
    if values.are_decimal and (as_written(float(amount)) != amount or amount < 1):
        return plain(float(values.lifted(amount))) if values.grain else plain(float(amount))
    return plain(float(amount))
