"""What ``scpbench check`` prints."""

from collections.abc import Iterator
from statistics import fmean

from scp.harness.gate.baseline import Baseline
from scp.harness.gate.checking import CHECK_SEEDS, Change, Judgement, mean_gaps, share_optimal
from scp.harness.gate.suite import Costs
from scp.running.spec import Spec
from scp.support.wording import printable

_REPEATS = "unchanged"


def heading(baseline: Baseline) -> str:
    counts = sorted({len(runs) for entry in baseline.values() for runs in entry.costs.values()})
    before = " or ".join(map(str, counts))
    return (
        f"Mean gap to the proved optimum: baseline ({before} seeds) -> now ({len(CHECK_SEEDS)})\n"
        "Means over different seeds differ by chance, even for the same code.\n"
        "p is the chance of a result this bad if nothing changed.\n"
        f"'{_REPEATS}' marks a solver whose every run cost what it did in the baseline."
    )


def judgement_lines(spec: Spec, judgement: Judgement) -> Iterator[str]:
    word = "WORSE" if judgement.worse else "better" if judgement.overall.better else "ok"
    repeats = f"  ({_REPEATS})" * judgement.repeats
    yield f"{word:<6} {_figures(judgement.overall)}  {printable(str(spec))}{repeats}"
    for name, change in judgement.by_instance.items() if judgement.worse else ():
        if change.after > change.before or change.worse:
            yield f"{'':<6} {_figures(change)}    on {name}"


def entry_line(spec: Spec, costs: Costs) -> str:
    gap, optimal = fmean(gap for _, gap in mean_gaps(costs)), share_optimal(costs)
    advice = "; a smaller budget would show a loss sooner" if optimal > 0.9 else ""
    return f"{printable(str(spec))}: mean gap {gap:.2f}%, optimal in {optimal:.0%} of runs{advice}"


def _figures(change: Change) -> str:
    difference = change.after - change.before
    gaps = f"{change.before:6.2f}% -> {change.after:6.2f}%"
    return f"{gaps} {difference:+7.2f}  p={change.p_value:<8.2g}"
