"""``scpbench check``: the quality gate."""

from pathlib import Path
from typing import Annotated

from scp.cli.parameters import Option
from scp.errors import InputError


def command(
    baseline: Annotated[
        Path | None,
        Option(metavar="FILE", help="The baseline. [default: benchmarks/quality-baseline.json]"),
    ] = None,
    update: Annotated[
        bool, Option("--update", help="Measure the solvers anew, and write the baseline.")
    ] = False,
    solver: Annotated[
        list[str] | None,
        Option(
            metavar="SPEC",
            help="Run only this solver, with these parameters on top of the baseline's. "
            "May be repeated.",
        ),
    ] = None,
) -> None:
    """Exit with 1 if a solver's covers are worse than the baseline's."""
    from scp.harness.gate.baseline import default_path
    from scp.harness.gate.suite import PACKAGED

    path = baseline or default_path()
    if not update:
        raise SystemExit(_check(path, solver or []))
    if PACKAGED in path.parents:
        raise InputError("the installed baseline is not rewritten; name your own with --baseline")
    _update(path, solver or [])


def _check(path: Path, texts: list[str]) -> int:
    from scp.cli import check_output
    from scp.harness.gate import checking
    from scp.harness.gate.baseline import read_baseline
    from scp.harness.gate.suite import measure

    baseline = read_baseline(path)
    specs = checking.chosen_solvers(baseline, texts, update=False)
    print(check_output.heading(baseline), flush=True)
    worse = 0
    for spec in specs:
        costs = measure(spec, checking.CHECK_SEEDS, baseline[spec.name].costs)
        judgement = checking.judge(costs, baseline[spec.name].costs, len(baseline))
        print(*check_output.judgement_lines(spec, judgement), sep="\n", flush=True)
        worse += judgement.worse
    print(f"failed: {worse} of {len(specs)} got worse" if worse else "passed: nothing got worse")
    return int(worse > 0)


def _update(path: Path, texts: list[str]) -> None:
    from scp.cli import check_output
    from scp.harness.gate import checking
    from scp.harness.gate.baseline import read_baseline, write_baseline
    from scp.support.files import check_writable

    baseline = read_baseline(path) if path.exists() else {}
    specs = checking.chosen_solvers(baseline, texts, update=True)
    check_writable(path)
    # New instances come in only when every solver is measured anew.
    updated = {spec.name for spec in specs}
    kept = [entry for name, entry in baseline.items() if name not in updated]
    for spec in specs:
        baseline[spec.name] = checking.new_entry(spec, kept)
        print(check_output.entry_line(spec, baseline[spec.name].costs), flush=True)
    write_baseline(baseline, path)
    print(f"wrote {path}")
