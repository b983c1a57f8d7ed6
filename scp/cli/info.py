"""``scpbench info``: the sizes of instances, with the columns of the paper's Table 1."""

import json
from typing import TYPE_CHECKING, Annotated, Any

from scp.cli.console import print_rows
from scp.cli.options import INSTANCE_HELP, AsJson, Format, Unicost, load, with_instance_options
from scp.cli.parameters import Argument
from scp.errors import InfeasibleError, InputError
from scp.support.numbers import amount_text, plain

if TYPE_CHECKING:
    from scp.instance.conditions import PosedInstance

_HEADER = (
    "instance",
    "rows",
    "columns",
    "entries",
    "density %",
    "ones per row",
    "costs",
    "type",
    "reference",
)


@with_instance_options
def command(
    sources: Annotated[list[str], Argument(metavar="INSTANCE...", help=INSTANCE_HELP)],
    unicost: Unicost = False,
    format: Format = None,
    as_json: AsJson = False,
    **options: Any,
) -> None:
    """Describe instances: their size, costs and reference, and how each file was understood."""
    from scp.cli.symmetry_facts import symmetry_facts, symmetry_text
    from scp.cli.understanding import goal_rows, understanding, understanding_rows

    if sources.count("-") > 1:
        raise InputError("standard input can be read only once")
    described, goals, faults = [], [], []
    for source in sources:
        loaded = load(source, format, unicost, options)
        facts = {"instance": loaded.name, **understanding(loaded), **_describe(loaded.posed)}
        described.append(facts | symmetry_facts(loaded.posed.given))
        goals.append([*_value_rows(loaded.posed), *goal_rows(loaded.posed)])
        try:
            loaded.posed.require_feasible()
        except InfeasibleError as error:
            faults.append(f"{loaded.name}: {error}")
    if as_json:
        print(*map(json.dumps, described), sep="\n")
    else:
        print_rows([_HEADER, *map(_cells, described)])
        for facts, goal in zip(described, goals, strict=True):
            print()
            rows = [("instance", facts["instance"]), *understanding_rows(facts), *goal]
            print_rows([*rows, ("symmetry", symmetry_text(facts))])
    if faults:
        raise InfeasibleError("; ".join(faults))


def _value_rows(posed: "PosedInstance") -> list[tuple[str, str]]:
    has_values = posed.given.values is not None
    return [("total value", amount_text(posed.total_value))] if has_values else []


def _describe(posed: "PosedInstance") -> dict[str, Any]:
    import numpy as np

    from scp.library.catalogue import entry_for

    instance, entry = posed.given, entry_for(posed.equivalent)
    reference = entry.match(posed.equivalent) if entry else None
    bound = reference.least_cost if reference else None
    sizes, costs = np.diff(instance.row_starts), instance.costs
    return {
        "entries": instance.n_entries,
        "density_pct": 100 * instance.n_entries / max(1, instance.n_rows * instance.n_columns),
        "min_ones_per_row": int(sizes.min()) if len(sizes) else None,
        "max_ones_per_row": int(sizes.max()) if len(sizes) else None,
        "min_cost": plain(costs.min()) if len(costs) else None,
        "max_cost": plain(costs.max()) if len(costs) else None,
        "type": entry.type if entry else None,
        "reference": plain(reference.value) if reference else None,
        "reference_kind": reference.kind if reference else None,
        "reference_checked": reference.checked if reference else None,
        "reference_bound": None if bound is None else plain(bound),
    }


def _cells(facts: dict[str, Any]) -> list[object]:
    from scp.report.content.text import KINDS, MISSING

    def span(key: str) -> str:
        least, most = facts[f"min_{key}"], facts[f"max_{key}"]
        return MISSING if least is None else str(least) if least == most else f"{least} to {most}"

    reference = MISSING
    if facts["reference"] is not None:
        words = [KINDS[facts["reference_kind"]]]
        if facts["reference_bound"] not in (None, facts["reference"]):
            words.append(f"lower bound {facts['reference_bound']}")
        if not facts["reference_checked"]:
            words.append("unchecked")
        reference = f"{facts['reference']} ({', '.join(words)})"
    return [
        *(facts[key] for key in _HEADER[:4]),
        f"{facts['density_pct']:.3g}",
        span("ones_per_row"),
        span("cost"),
        facts["type"] or MISSING,
        reference,
    ]
