"""Plug-in solvers for the campaign tests: quick ones, and ones that misbehave on request."""

import ctypes
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import scp


@dataclass(frozen=True)
class Pick(scp.Solver):
    """Covers each row by a random column. From seed `hold_from` on it waits for the file `gate`."""

    seconds: float = 0.0
    gate: str = ""
    hold_from: int = 0
    preparation: float = 0.0

    def prepare(self):
        time.sleep(self.preparation)

    def version(self):
        return os.environ.get("STAND_IN_VERSION", "1")

    def solve(self, instance, run):
        time.sleep(self.seconds)
        if self.gate and run.seed >= self.hold_from and not Path(self.gate).exists():
            Path(f"{self.gate}.held.{os.getpid()}").touch()
            while not Path(self.gate).exists():
                time.sleep(0.02)
        random = np.random.default_rng(run.seed)
        run.record([random.choice(instance.row(row)) for row in range(instance.n_rows)])


@dataclass(frozen=True)
class Faulty(Pick):
    """Commits its fault unless the file `cure` exists."""

    fault: str = "raise"
    cure: str = ""
    child: str = ""
    """A file for the id of a child process, which is started first and in a session of its own."""

    def solve(self, instance, run):
        if self.child:
            sleeper = [sys.executable, "-c", "import time; time.sleep(300)"]
            child = subprocess.Popen(sleeper, start_new_session=True)
            Path(f"{self.child}.part").write_text(str(child.pid))
            Path(f"{self.child}.part").replace(self.child)
        if not (self.cure and Path(self.cure).exists()):
            getattr(self, f"_{self.fault}")(instance, run)
        if self.fault != "nothing":
            super().solve(instance, run)

    def _raise(self, instance, run):
        raise RuntimeError("out of luck \udcff")

    def _refuse(self, instance, run):
        raise scp.InputError("it needs a time limit")

    def _quit(self, instance, run):
        sys.exit(0)

    def _exit(self, instance, run):
        print("my last words", file=sys.stderr, flush=True)
        os._exit(7)

    def _segfault(self, instance, run):
        ctypes.string_at(0)

    def _hang(self, instance, run):
        ctypes.PyDLL(None).sleep(300)  # holds the GIL

    def _miss(self, instance, run):
        run.record([0])

    def _forge(self, instance, run):
        run._result = lambda: scp.Result((0,), 1.0, None, ((0.0, 1.0),), 0.0)

    def _boast(self, instance, run):
        super().solve(instance, run)
        run.record_bound(run.best_cost)

    def _chatter(self, instance, run):
        os.write(1, b"chatter\n" * 20_000)
        os.write(2, b"chatter\n" * 20_000)
        assert sys.stdin.read() == ""
        assert os.environ["OMP_NUM_THREADS"] == os.environ["NUMBA_NUM_THREADS"] == "1"

    def _nothing(self, instance, run):
        pass


@dataclass(frozen=True)
class Thrifty(scp.Solver):
    goals = ("budget",)

    def solve(self, instance, run):
        run.record(instance.required)
