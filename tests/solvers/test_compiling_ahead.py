"""`scpbench compile` leaves nothing for a later command to compile."""

import os
import subprocess
import sys

from scp.solvers.portfolio.plans import AUTO, EXACT, WEIGHTING
from scp.support.jit.batches import kernels_in
from scp.support.jit.signatures import declared_types
from tests.helpers import ROOT

SOLVE_ALL_KINDS = """
import scp
from scp.library.sources import load
from scp.support.jit import loading, signatures
from tests.helpers import circuit, random_instance

def checked_load(kernel, types, load=loading.load):
    print(kernel.name, types == signatures.declared_types(kernel))
    return load(kernel, types)

loading.load = checked_load
sources = ["cyc:k=9", "rail:rows=80,columns=4000", "random:rows=50,columns=300,density=0.1"]
sources += ["disks:points=12000", "routes:customers=60,columns=1500", "steiner:k=4"]
instances = [load(source).instance for source in sources]
instances += [circuit(1, 30, 1500), random_instance(1, 12000, 12000, 4, 9)]
for instance in instances:
    for solver, threads in ("auto", 1), ("auto", 2), ("exact", 2):
        scp.solve(instance, solver, time_limit=0.25, threads=threads)
for solver in "grasp", "grasp-dual":
    scp.solve(instances[2], f"{solver}:iterations=1")
"""


def test_every_kernel_declares_its_types():
    assert [kernel.name for kernel in kernels_in(["scp"]) if not declared_types(kernel)] == []


def test_solvers_call_their_kernels_with_the_declared_types():
    output = subprocess.check_output([sys.executable, "-c", SOLVE_ALL_KINDS], cwd=ROOT, text=True)
    loaded = [line.split() for line in output.splitlines()]
    assert loaded
    assert [name for name, as_declared in loaded if as_declared != "True"] == []


def test_the_command_finds_a_full_cache_and_the_reason_why_one_cannot_be_kept(tmp_path):
    command = [sys.executable, "-m", "scp", "compile"]
    assert subprocess.check_output(command, text=True).endswith(", 0 compiled now\n")
    (tmp_path / "file").touch()
    unwritable = os.environ | {"SCPBENCH_CACHE": str(tmp_path / "file")}
    refusal = subprocess.run(command, env=unwritable, text=True, capture_output=True, check=False)
    assert refusal.returncode == 2
    assert "set SCPBENCH_CACHE" in refusal.stderr
    assert "Compiling" not in refusal.stderr


def test_every_name_in_a_plans_batches_has_kernels():
    names = {name for plan in (AUTO, EXACT, WEIGHTING) for batch in plan.batches for name in batch}
    assert names
    assert [name for name in names if not kernels_in([name])] == []
