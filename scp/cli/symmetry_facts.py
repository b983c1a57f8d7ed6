"""What ``info`` says of an instance's symmetry."""

from typing import Any

from scp.cli.console import spinner
from scp.instance import Instance
from scp.solvers.symmetry.automorphisms import Group, WorkLimit, find_group
from scp.solvers.symmetry.colours import MOST_ENTRIES, colour_columns
from scp.solvers.toolkit.pacing import finish

# About a tenth of a second, and a second.
_LIMIT = WorkLimit(without_generator=100_000_000, in_all=1_000_000_000)
_MOST_DIGITS_IN_JSON, _MOST_DIGITS_SHOWN = 300, 12


def symmetry_facts(instance: Instance) -> dict[str, Any]:
    """The keys for ``info --json``. All are None unless the whole group is found quickly."""
    group = _quickly_found_group(instance)
    if group is None:
        return dict.fromkeys(("column_orbits", "group_size", "group_size_log10"))
    return {
        "column_orbits": group.n_orbits,
        "group_size": group.order if group.log10_order < _MOST_DIGITS_IN_JSON else None,
        "group_size_log10": round(group.log10_order, 6),
    }


def symmetry_text(facts: dict[str, Any]) -> str:
    n_orbits, log_size = facts["column_orbits"], facts["group_size_log10"]
    if n_orbits is None:
        return "not determined"
    if facts["group_size"] == 1:
        return "none"
    if log_size < _MOST_DIGITS_SHOWN:
        size = f"{facts['group_size']:,}"
    else:
        digits, _, carry = f"{10 ** (log_size % 1):.1e}".partition("e")
        size = f"{digits}e{int(log_size) + int(carry)}"
    return f"{n_orbits:,} column orbit{'s' * (n_orbits > 1)}, under a group of size {size}"


def _quickly_found_group(instance: Instance) -> Group | None:
    if not 0 < instance.n_entries <= MOST_ENTRIES:
        return None
    colouring = finish(colour_columns(instance))
    needs_kernels = colouring.n_colours < instance.n_columns
    with spinner("looking for symmetry; the first time, this compiles code", needs_kernels):
        group = finish(find_group(instance, _LIMIT, colouring))
    return group if group.complete else None
