"""The command from start to finish, with its kernels cached and without."""

import os
import subprocess
import sys
import tempfile

from . import common


def _scpbench(*arguments: str, **variables: str) -> None:
    command = [sys.executable, "-P", "-m", "scp", *arguments]
    subprocess.run(command, env=os.environ | variables, capture_output=True, check=True)


def _solve(solver: str, **variables: str) -> None:
    file = common.QUALITY / "cyc-unicost.txt"
    _scpbench("solve", str(file), "--solver", common.SPECS[solver], **variables)


class Help(common.Timed):
    def time_help(self) -> None:
        _scpbench("--help")


class _Start(common.Timed):
    param_names = ("solver",)

    def setup(self, solver: str) -> None:
        common.module("scp.cli.solve")
        common.solver(solver)


class WarmStart(_Start):
    params = (["grasp", "auto"],)

    def setup(self, solver: str) -> None:
        super().setup(solver)
        common.solve(common.instance("cyc-unicost"), common.solver(solver))  # fills the cache

    def time_solve(self, solver: str) -> None:
        _solve(solver)


class ColdStart(_Start):
    params = (["grasp", "auto"],)
    rounds = 1
    repeat = (1, 1, 0)

    def time_solve(self, solver: str) -> None:
        with tempfile.TemporaryDirectory() as empty:
            _solve(solver, SCPBENCH_CACHE=empty)


class SmallInstance(common.Timed):
    """The README's example, which needs no kernel."""

    rounds = 1

    def time_solve_with_empty_cache(self) -> None:
        with tempfile.TemporaryDirectory() as empty:
            file = common.ROOT / "instances" / "examples" / "depots.csv"
            _scpbench("solve", str(file), SCPBENCH_CACHE=empty)
