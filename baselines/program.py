"""Any program as a solver."""

import hashlib
import math
import re
import shutil
import signal
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from baselines.answers import Answers
from baselines.child import Child
from scp import formats
from scp.errors import InputError, SolverError, unknown_name
from scp.formats.known_formats import format_named
from scp.formats.writing import output_format
from scp.instance import Instance
from scp.instance.goals import COVER_ALL, GOAL_NAMES, Goal
from scp.running.protocol import Solver
from scp.running.run import Run
from scp.support.numbers import plain

__all__ = ["Program"]

_PLACEHOLDER = re.compile(r"\{(file|seed|seconds)\}")
_SCRIPTS = (".jar", ".jl", ".js", ".pl", ".py", ".r", ".rb", ".sh")
_SUCCESSES = (0, 10, 30)  # SAT and MaxSAT solvers exit with 10 and 30 when they have an answer
_DEFAULT_GRACE = 2.0
_PATIENCE = 2.0  # seconds from SIGTERM to SIGKILL


@dataclass(frozen=True)
class Program(Solver):
    """Any program that prints o and v lines, or a PACE solution."""

    command: tuple[str, ...] = ()
    """Its arguments, with ``{file}``, ``{seed}`` and ``{seconds}``. No shell reads them."""
    format: str = "orlib"
    grace: float | None = None
    """Seconds past the limit until SIGTERM: by default 2 if it is told ``{seconds}``, else 0."""
    goals: tuple[str, ...] | None = None  # type: ignore[assignment, misc]
    """The goals that it takes. By default only ``cover_all``."""

    def __post_init__(self) -> None:
        if not self.command or isinstance(self.command, str):
            raise ValueError("give its arguments, as in 'program:command=./solver {file} {seed}'")
        if self.grace is not None and self.grace < 0:
            raise ValueError("grace must be 0 or more")
        output_format("", self.format)
        for name in self.goals or ():
            if name not in GOAL_NAMES:
                raise ValueError(unknown_name("goal", name, GOAL_NAMES))
            if name != COVER_ALL.name and not format_named(self.format).holds_goals:
                raise ValueError(f"format {self.format} cannot hold {name}; json, lp and mps can")

    def takes(self, goal: Goal) -> bool:
        return goal.name in (self.goals or Solver.goals)

    def version(self) -> str:
        """A digest of the executable, and of the scripts among its arguments."""
        scripts = (Path(word) for word in self.command[1:] if word.lower().endswith(_SCRIPTS))
        digest = hashlib.sha256()
        for path in (Path(self._executable()), *filter(Path.is_file, scripts)):
            digest.update(path.read_bytes())
        return digest.hexdigest()[:16]

    def solve(self, instance: Instance, run: Run) -> None:
        if self._takes("seconds") and run.time_limit is None:
            raise InputError("the program's command holds {seconds}, so it needs a time limit")
        if self.format == "hgr" and not instance.has_unit_costs:
            raise InputError("hgr cannot hand the program these costs; use --unicost, or orlib")
        answers = Answers(instance)
        with Child(run) as child:
            self._start(child, instance, run)
            try:
                _follow(child.lines(self._deadline(run)), answers, run, to_target=True)
                _follow(child.stop(signal.SIGTERM, _PATIENCE), answers, run)
            except KeyboardInterrupt:
                _follow(child.stop(signal.SIGTERM, 0.5), answers, run)
                raise
            finally:
                if answers.cover is not None:
                    run.record_history(answers.cover, answers.history, answers.self_timed)
            self._judge(child, answers)

    def _start(self, child: Child, instance: Instance, run: Run) -> None:
        file = child.folder / f"instance.{'txt' if self.format == 'orlib' else self.format}"
        with run.off_the_clock():
            executable = self._executable()
            formats.write(instance, file, self.format)
        values = {"file": file, "seed": run.seed, "seconds": plain(run.time_limit or 0)}
        arguments = (_PLACEHOLDER.sub(lambda m: str(values[m[1]]), w) for w in self.command[1:])
        child.start([executable, *arguments], None if self._takes("file") else file)

    def _judge(self, child: Child, answers: Answers) -> None:
        if failure := child.failure(_SUCCESSES):
            raise SolverError(f"the program {failure}")
        answers.require_whole(cut_short=child.signalled)
        if answers.cover is not None:
            return
        if answers.history:
            advice = "; it was ended first, so give it more grace" if child.signalled else ""
            raise SolverError(f"the program printed costs but no cover{advice}")
        if answers.stray_line is not None and not child.signalled:
            raise SolverError(
                f"the program printed no v line or PACE solution, but {answers.stray_line!r}"
            )

    def _deadline(self, run: Run) -> float:
        usual = _DEFAULT_GRACE if self._takes("seconds") else 0.0
        return (run.time_limit or math.inf) + (usual if self.grace is None else self.grace)

    def _takes(self, placeholder: str) -> bool:
        return any(f"{{{placeholder}}}" in word for word in self.command[1:])

    def _executable(self) -> str:
        if found := shutil.which(self.command[0]):
            return found
        raise InputError(f"the program {self.command[0]!r} is not found, or is not executable")


def _follow(lines: Iterable[str], answers: Answers, run: Run, to_target: bool = False) -> None:
    for line in lines:
        answers.hear(line, run.elapsed())
        # An o line alone is no reason to stop: the program might die without giving its cover.
        if to_target and answers.suffices(run):
            return
