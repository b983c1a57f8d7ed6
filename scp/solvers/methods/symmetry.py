"""Look for symmetry. Most instances fail a quick test, and need nothing more."""

from scp.solvers.methods.context import Context
from scp.solvers.presolve.part import Part
from scp.solvers.symmetry.detection import find_useful_group
from scp.solvers.toolkit.pacing import Pausable


def work(context: Context) -> Pausable[None]:
    """Try the presolved instance, and the original if it is small and presolve left half of it.

    Presolve removes symmetry that is of no use, such as that of dominated columns, and can reveal
    some. But where it has to choose among equals, it can also break the symmetry.
    """
    instance, parts = context.facts.instance, [context.facts.part]
    presolved = parts[0].instance
    if presolved.n_entries == instance.n_entries:
        parts = [Part.whole(instance)]  # it was at most renumbered, which the orbits do not gain by
    elif (
        instance.n_entries <= context.settings.orbits.most_entries_tried_twice
        and instance.n_columns <= 2 * presolved.n_columns
    ):
        parts.append(Part.whole(instance))
    for part in parts:
        if group := (yield from find_useful_group(part.instance)):
            context.shared.learn(symmetry=(part, group))
            return
