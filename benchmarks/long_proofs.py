"""What long proofs cost, and how well they are foreseen: python -m benchmarks.long_proofs PART"""

import argparse
import tempfile
import time
from unittest import mock

import numpy as np

import scp
from scp.library.sources import load
from scp.running.solving import solve_watched
from scp.solvers.portfolio.outlook import Forecaster

SHORT_PROOFS = (
    "random:rows=165,columns=825,density=0.028,max_cost=1,seed=202",
    "random:rows=230,columns=400,density=0.026,max_cost=1,seed=203",
    "random:rows=230,columns=400,density=0.026,max_cost=1,seed=204",
    "random:rows=850,columns=8000,density=0.02,seed=203",
    "random:rows=850,columns=8000,density=0.02,seed=204",
    "random:rows=620,columns=5500,density=0.09,seed=201",
    "random:rows=620,columns=5500,density=0.09,seed=203",
    "random:rows=370,columns=1850,density=0.03,max_cost=10,seed=202",
)
LONG_PROOF = "random:rows=165,columns=825,density=0.028,max_cost=1,seed=201"
MOMENTS = 0.02, 0.1, 0.25, 0.5, 0.9


def estimates(sources: list[str], seconds: float) -> None:
    """The time left that was shown, over the true one. Proofs of under 0.5 s are left out."""
    shown: list[tuple[float, float]] = []
    renew, ratios = Forecaster.renew, []

    def watched(forecaster: Forecaster, *arguments: object) -> None:
        renew(forecaster, *arguments)  # type: ignore[arg-type]
        run = forecaster._run
        shown.append((run.elapsed(), run._outlook[1] if run._outlook else np.nan))

    for source in sources:
        shown.clear()
        with mock.patch.object(Forecaster, "renew", watched):
            result = solve_watched(load(source).instance, "exact", time_limit=seconds)
        print(source, result.status, f"{result.total_time:.1f} s", flush=True)
        if result.status == "optimal" and (total := result.total_time) >= 0.5:
            times, guesses = np.array(shown).T
            places = np.minimum(np.searchsorted(times, total * np.array(MOMENTS)), len(times) - 1)
            ratios.append(guesses[places] / (total - times[places]))
    print("| Share of the time gone | Proofs with an estimate | Least | Median | Greatest |")
    for moment, column in zip(MOMENTS, np.array(ratios).T, strict=True):
        if len(known := column[~np.isnan(column)]):
            figures = " | ".join(f"{one:.2g}" for one in np.quantile(known, [0, 0.5, 1]))
            print(f"| {moment:.0%} | {len(known)} of {len(column)} | {figures} |")


def cluster(sources: list[str], seconds: float) -> None:
    """One thread with a checkpoint, and then two worker processes."""
    import distributed

    from scp.long_proofs.cluster import DaskCrew

    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    for source in sources:
        instance = load(source).instance
        with tempfile.TemporaryDirectory() as folder:
            alone = scp.solve(instance, "exact", time_limit=seconds, checkpoint=folder)
        saving = alone.counters["checkpoint_microseconds"] / 1e6 / alone.total_time
        print(f"{source}\none thread: {_summary(alone)}, {saving:.2%} saving", flush=True)
        receiving = mock.patch.object(
            DaskCrew, "_receive", autospec=True, side_effect=DaskCrew._receive
        )
        with distributed.LocalCluster(n_workers=2, **local) as workers:
            address = workers.scheduler_address
            scp.solve(instance, "exact", time_limit=2, scheduler=address)  # workers load kernels
            with receiving as receipts:
                began = time.process_time()  # this process holds the scheduler too
                spread = scp.solve(instance, "exact", time_limit=seconds, scheduler=address)
                cpu = time.process_time() - began
        sizes = [len(call.args[2] or b"") for call in receipts.call_args_list]
        print(f"two workers: {_summary(spread)}, {alone.total_time / spread.total_time:.2f} times")
        print(f"{len(sizes)} reports of {np.mean(sizes) / 1e3:.0f} kB, {cpu:.1f} s of CPU here")


def _summary(result: scp.Result) -> str:
    nodes = result.counters["nodes"]
    return f"{result.status} {result.cost:g} in {result.total_time:.1f} s and {nodes:,} nodes"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["estimates", "cluster"])
    parser.add_argument("sources", nargs="*")
    parser.add_argument("--seconds", type=float, default=200, help="the limit of each proof")
    arguments = parser.parse_args()
    if arguments.part == "estimates":
        estimates(arguments.sources or list(SHORT_PROOFS), arguments.seconds)
    else:
        cluster(arguments.sources or [LONG_PROOF], arguments.seconds)


if __name__ == "__main__":
    main()
