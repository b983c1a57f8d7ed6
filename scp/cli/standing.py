"""How a verified cover stands against its bound and the catalogue, for ``solve`` and ``verify``."""

from scp.errors import ScpError
from scp.harness.direction import at_most, bound_gap_pct, gap_pct
from scp.library.catalogue import Reference
from scp.report.content.text import KINDS, cost_text, gap_text


def gap_to_bound(score: float | None, lower: float | None, upper: float | None) -> float | None:
    """The distance to whichever bound there is, as a percentage of the larger number."""
    return bound_gap_pct(score, lower) if upper is None else bound_gap_pct(upper, score)


def reference_text(reference: Reference) -> str:
    unchecked = "" if reference.checked else ", matched by its sizes alone"
    kind = f"{KINDS[reference.kind]} for {reference.name}{unchecked}"
    if reference.lower_bound is not None:
        kind += f"; proved lower bound {cost_text(reference.lower_bound)}"
    return f"{cost_text(reference.value)} ({kind})"


def is_below_catalogue(reference: Reference | None, cost: float | None) -> bool:
    return reference is not None and reference.kind == "best_known" and _beats(reference, cost)


def reference_rows(reference: Reference | None, cost: float | None) -> list[tuple[str, str]]:
    if reference is None:
        return []
    rows = [("reference", reference_text(reference))]
    if (gap := gap_pct(cost, reference.value)) is not None:
        rows.append(("gap to reference", f"{gap_text(gap)}%"))
    if is_below_catalogue(reference, cost):
        rows.append(("note", "this verified cover is lower than the catalogue's value"))
    return rows


def require_consistent(
    reference: Reference | None, cost: float | None, lower_bound: float | None = None
) -> None:
    if reference is None or not reference.checked:
        return
    least = reference.least_cost
    if cost is not None and least is not None and not at_most(least, cost):
        raise ScpError(
            f"this verified cover costs {cost_text(cost)}, below the reference "
            f"{reference_text(reference)}: the catalogue is wrong"
        )
    if lower_bound is not None and not at_most(lower_bound, reference.value):
        raise ScpError(
            f"the solver's lower bound, {cost_text(lower_bound)}, is above the reference "
            f"{reference_text(reference)}: one of them is wrong"
        )


def _beats(reference: Reference, cost: float | None) -> bool:
    return reference.checked and cost is not None and not at_most(reference.value, cost)
