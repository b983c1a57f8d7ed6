"""What an outside program says: ``o`` and ``v`` lines as NuSC prints them, or a PACE solution."""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from baselines.objective import meets_target
from scp.errors import SolverError
from scp.instance import Instance, distinct_columns
from scp.running.run import Run


class Answers:
    """Reads the output line by line, and keeps the best cover. Other lines are passed over."""

    def __init__(self, instance: Instance) -> None:
        self.cover: NDArray[np.intp] | None = None
        self.score = Fraction(0)
        self.history: list[tuple[float, float]] = []
        self.self_timed = False
        self.stray_line: str | None = None
        self._instance = instance
        self._ideal = instance.goal.ideal(instance)
        self._flags = ""
        self._listed: list[int] = []
        self._speaks_pace = True
        self._pace_fault: SolverError | None = None

    def hear(self, line: str, seconds: float) -> None:
        first, *rest = line.split() or ["c"]
        if first == "o" and (claim := _amounts(rest[:2])):
            self.self_timed |= len(claim) == 2
            self.history.append((claim[1] if len(claim) == 2 else seconds, claim[0]))
        elif first == "v":
            self._hear_flags("".join(rest), seconds)
        elif not rest and first.isdecimal() and len(first) < 20:
            self._hear_number(int(first), seconds)
        elif first != "c":
            self.stray_line = line.strip()[:80]

    def require_whole(self, cut_short: bool) -> None:
        """Raise for a wrong or unfinished answer, but not for one that we broke off ourselves."""
        if self._speaks_pace and self._pace_fault:
            raise self._pace_fault
        if cut_short and self.cover is not None:
            return
        if self._flags:
            raise self._wrong_length()
        if self._speaks_pace and self._listed:
            size, *columns = self._listed
            raise SolverError(f"the program announced {size} columns and listed {len(columns)}")

    def _hear_flags(self, flags: str, seconds: float) -> None:
        self._speaks_pace = False
        if flags.strip("01"):
            raise SolverError("the program's v line must hold a 0 or 1 for each column")
        self._flags += flags
        if len(self._flags) > self._instance.n_columns:
            raise self._wrong_length()
        if len(self._flags) == self._instance.n_columns:
            chosen = np.frombuffer(self._flags.encode(), dtype=np.uint8) == ord("1")
            self._flags = ""
            self._keep(np.flatnonzero(chosen), seconds)

    def _hear_number(self, number: int, seconds: float) -> None:
        self._listed.append(number)
        if self._speaks_pace and len(self._listed) > self._listed[0]:
            columns, self._listed = self._listed[1:], []
            try:
                self._keep(self._from_one(columns), seconds)
            except SolverError as error:
                # If a v line follows, these numbers were only chatter.
                self._pace_fault = self._pace_fault or error

    def _from_one(self, columns: list[int]) -> NDArray[np.intp]:
        last = self._instance.n_columns
        for column in columns:
            if not 1 <= column <= last:
                raise SolverError(f"the program chose column {column}, outside 1 to {last}")
        return np.array(columns, dtype=np.intp) - 1

    def _keep(self, cover: NDArray[np.intp], seconds: float) -> None:
        instance, goal = self._instance, self._instance.goal
        cover = distinct_columns(instance, cover)
        if fault := goal.fault(instance, cover):
            raise SolverError(f"the program's answer is not {goal.solution}: it {fault}")
        score = goal.score(instance, cover)
        if self.cover is None or (score > self.score if goal.maximises else score < self.score):
            self.cover, self.score = cover, score
            self.history.append((seconds, float(score)))

    def suffices(self, run: Run) -> bool:
        """Whether there is a cover that meets the target, or that nothing can beat."""
        if self.cover is None:
            return False
        return self.score == self._ideal or meets_target(self._instance, self.score, run)

    def _wrong_length(self) -> SolverError:
        given, wanted = len(self._flags), self._instance.n_columns
        return SolverError(f"the program's v line holds {given} values for {wanted} columns")


def _amounts(words: list[str]) -> list[float]:
    """The leading words that are finite numbers of 0 or more."""
    amounts = []
    for word in words:
        try:
            amount = float(word)
        except ValueError:
            break
        if not 0 <= amount < math.inf:
            break
        amounts.append(amount)
    return amounts
