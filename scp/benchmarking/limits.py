"""What limits a campaign's runs: said at its start, and again if one goes on long with none."""

from collections.abc import Iterator, Sequence
from time import monotonic

from scp.harness.campaign import source_of
from scp.harness.plan import PlannedRun
from scp.report.content.text import listed
from scp.running import run as running


def limits_text(runs: Sequence[PlannedRun], option: str) -> str:
    """``option`` is how the user sets a time limit."""
    labels: dict[float | None, dict[str, None]] = {}
    for run in runs:
        if not run.exact:
            labels.setdefault(run.time_limit, {})[run.solver.record.label] = None
    parts = []
    for limit, own in labels.items():
        which = "a run" if len(labels) == 1 else f"a run of {listed(list(own))}"
        if limit is None:
            parts.append(f"{which} has no time limit ({option}), and ends when its solver does")
        else:
            parts.append(f"{which} has up to {limit:g} s")
    if exact := [run.time_limit or 0.0 for run in runs if run.exact]:
        parts.append(f"an exact solve has up to {max(exact):g} s")
    return "; ".join(parts)


class UnlimitedRuns:
    """The runs under way that have no time limit. Each solver is warned of once."""

    def __init__(self, option: str) -> None:
        self._option = option
        self._started: dict[int, tuple[PlannedRun, float]] = {}
        self._warned: set[str] = set()

    def start(self, run: PlannedRun) -> None:
        if run.time_limit is None:
            self._started[id(run)] = run, monotonic()

    def finish(self, run: PlannedRun) -> None:
        self._started.pop(id(run), None)

    def restart_clocks(self) -> None:
        for run, _ in list(self._started.values()):
            self.start(run)

    def warnings(self) -> Iterator[str]:
        for run, started in self._started.values():
            label = run.solver.record.label
            if monotonic() - started > running.LONG_SECONDS and label not in self._warned:
                self._warned.add(label)
                yield self._warning(run)

    def _warning(self, run: PlannedRun) -> str:
        text = (
            f"warning: {source_of(run)} has run for {running.LONG_SECONDS:g} s on "
            f"{run.instance.record.name!r}, with no time limit. "
        )
        if not run.solver.record.trusted_bounds:
            text += "A solver that waits for run.should_stop() may then never end. "
        return f"{text}To set a limit, press Ctrl-C and give {self._option}"
