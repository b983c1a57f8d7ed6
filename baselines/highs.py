"""The ILP, solved by HiGHS."""

import threading
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from baselines.model import IlpSolver, Model
from baselines.objective import Objective, chosen_cover
from baselines.versions import adapter_version
from scp.errors import SolverError
from scp.running.run import Run

__all__ = ["Highs"]

_STATUS = highspy.HighsModelStatus
_STOPPED = (_STATUS.kTimeLimit, _STATUS.kInterrupt)
_PATIENCE = 0.5  # seconds that Ctrl-C waits for the bound


@dataclass(frozen=True)
class Highs(IlpSolver):
    """The ILP through highspy, to a proved optimum or the limit."""

    def _solve_model(self, model: Model, run: Run) -> bool:
        return search(build_model(model), model.objective, run)

    def version(self) -> str:
        return adapter_version(self, "highspy")


def build_model(ilp: Model) -> highspy.Highs:
    model = highspy.Highs()
    _set_options(model, output_flag=False)
    status = model.passModel(
        len(ilp.weights),
        len(ilp.needs),
        len(ilp.variables),
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        ilp.weights,
        ilp.lower,
        ilp.upper,
        ilp.needs,
        np.full(len(ilp.needs), highspy.kHighsInf),
        ilp.starts,
        ilp.variables,
        ilp.coefficients,
        np.full(len(ilp.weights), int(highspy.HighsVarType.kInteger), dtype=np.int32),
    )
    _require(status, "take the model")
    return model


def search(model: highspy.Highs, objective: Objective, run: Run) -> bool:
    """Solve a model whose first variables are the columns. Say whether its answer is valid.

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
        return searching.result()
    finally:
        stop.set()
        pool.shutdown(wait=False)


def _search(model: highspy.Highs, objective: Objective, run: Run, stop: threading.Event) -> bool:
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
    return cover is not None


def _set_options(model: highspy.Highs, **options: Any) -> None:
    for name, value in options.items():
        _require(model.setOptionValue(name, value), f"set {name}")


def _require(status: highspy.HighsStatus, action: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError(f"HiGHS could not {action}")
