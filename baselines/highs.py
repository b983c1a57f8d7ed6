"""The paper's ILP, solved by HiGHS: minimise c·x subject to A·x ≥ 1, with x binary."""

import threading
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from baselines.objective import Objective, chosen_cover, objective_of
from baselines.versions import adapter_version
from scp.errors import SolverError
from scp.instance import Instance
from scp.running.protocol import Solver
from scp.running.run import Run

__all__ = ["Highs"]

_STATUS = highspy.HighsModelStatus
_STOPPED = (_STATUS.kTimeLimit, _STATUS.kInterrupt)
_PATIENCE = 0.5  # seconds that Ctrl-C waits for the bound


@dataclass(frozen=True)
class Highs(Solver):
    """The ILP through highspy, to a proved optimum or the limit."""

    def solve(self, instance: Instance, run: Run) -> None:
        objective = objective_of(instance)
        search(build_model(objective), objective, run)

    def version(self) -> str:
        return adapter_version(self, "highspy")


def build_model(objective: Objective) -> highspy.Highs:
    instance = objective.instance
    model = highspy.Highs()
    _set_options(model, output_flag=False)
    status = model.passModel(
        instance.n_columns,
        instance.n_rows,
        instance.n_entries,
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        objective.weights,
        np.zeros(instance.n_columns),
        np.ones(instance.n_columns),
        np.ones(instance.n_rows),
        np.full(instance.n_rows, highspy.kHighsInf),
        instance.column_starts.view(np.int32),
        instance.column_rows.view(np.int32),
        np.ones(instance.n_entries),
        np.full(instance.n_columns, int(highspy.HighsVarType.kInteger), dtype=np.int32),
    )
    _require(status, "take the model")
    return model


def search(model: highspy.Highs, objective: Objective, run: Run) -> None:
    """Solve a model whose variables are the instance's columns, in their order.

    HiGHS gets a thread of its own. It holds Ctrl-C back, for many seconds in presolve and the
    root LP; and the size of its pool of workers, once set, is fixed for the thread that called it.
    """
    stop = threading.Event()
    pool = ThreadPoolExecutor(max_workers=1, thread_name_prefix="highs")
    try:
        searching = pool.submit(_search, model, objective, run, stop)
        try:
            while not wait([searching], timeout=_PATIENCE).done:
                pass
        except KeyboardInterrupt:
            stop.set()
            model.setOptionValue("time_limit", 0.0)  # the one thing that presolve looks at
            wait([searching], timeout=_PATIENCE)
            raise
        searching.result()
    finally:
        stop.set()
        pool.shutdown(wait=False)


def _search(model: highspy.Highs, objective: Objective, run: Run, stop: threading.Event) -> None:
    def keep(values: ArrayLike) -> Any:
        cover = chosen_cover(objective.instance, np.asarray(values))
        if cover is not None:
            run.record(cover)
        return cover

    # The default gaps let HiGHS call a cover optimal that is not.
    _set_options(model, mip_rel_gap=0.0, mip_abs_gap=0.0, threads=1, random_seed=run.seed)
    _set_options(model, time_limit=run.remaining())
    model.cbMipImprovingSolution.subscribe(lambda event: keep(event.data_out.mip_solution))
    model.cbMipInterrupt.subscribe(
        lambda event: event.interrupt(stop.is_set() or run.should_stop())
    )
    _require(model.run(), "solve the model")
    status, info = model.getModelStatus(), model.getInfo()
    if status != _STATUS.kOptimal and status not in _STOPPED:
        raise SolverError(f"HiGHS ended with the status {model.modelStatusToString(status)!r}")
    run.count("nodes", max(info.mip_node_count, 0))
    has_cover = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    cover = keep(model.getSolution().col_value) if has_cover else None
    objective.report(run, cover, info.mip_dual_bound, proved=status == _STATUS.kOptimal)


def _set_options(model: highspy.Highs, **options: Any) -> None:
    for name, value in options.items():
        _require(model.setOptionValue(name, value), f"set {name}")


def _require(status: highspy.HighsStatus, action: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError(f"HiGHS could not {action}")
