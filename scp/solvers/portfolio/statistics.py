"""Each method's work, time and improvements, in one thread."""

from collections import defaultdict
from dataclasses import dataclass

from scp.running.run import Run
from scp.solvers.toolkit.incumbent import Incumbent
from scp.solvers.toolkit.pacing import Answer, Pausable


@dataclass
class Tally:
    work: int = 0
    seconds: float = 0
    improvements: int = 0
    """How often it lowered the cost of the thread's best cover."""
    gain: int = 0
    """By how much in all, in whole costs."""


class Statistics:
    """What a helper does is counted for the helper alone, so the tallies add up to the run."""

    def __init__(self, run: Run, incumbent: Incumbent) -> None:
        self.tallies: defaultdict[str, Tally] = defaultdict(Tally)
        self._run, self._incumbent = run, incumbent
        self._current = Tally()
        self._since = run.elapsed(), incumbent.improvements, incumbent.gain
        self._is_counted = False

    def measure(self, name: str, pauses: Pausable[Answer]) -> Pausable[Answer]:
        tally = self.tallies[name]
        while True:
            outer, self._is_counted = self._switch_to(tally), False
            try:
                work = next(pauses)
            except StopIteration as stop:
                answer: Answer = stop.value
                return answer
            finally:
                self._switch_to(outer)
            if not self._is_counted:
                tally.work += work
                self._is_counted = True
            yield work

    def report(self) -> None:
        """Add the tallies to the run's counters."""
        for name, tally in self.tallies.items():
            self._run.count(f"{name}.work", tally.work)
            self._run.count(f"{name}.microseconds", round(1e6 * tally.seconds))
            self._run.count(f"{name}.improvements", tally.improvements)

    def _switch_to(self, tally: Tally) -> Tally:
        last, (seconds, improvements, gain) = self._current, self._since
        now = self._run.elapsed(), self._incumbent.improvements, self._incumbent.gain
        last.seconds += now[0] - seconds
        last.improvements += now[1] - improvements
        last.gain += now[2] - gain
        self._current, self._since = tally, now
        return last
