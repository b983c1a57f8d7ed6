"""How far a proof has got, in seconds. It is only shown, and decides nothing."""

import math
from collections.abc import Callable

from scp.running.run import Run
from scp.solvers.proofs.proof import TREE, Proof

_RENEWAL_SECONDS = 0.05


class Forecaster:
    """Gives the run an outlook while branch and bound leads on every open component."""

    def __init__(self, run: Run) -> None:
        self._run, self._began, self._due = run, run.elapsed(), 0.0

    def renew(self, tree_work: int, open_proofs: Callable[[], list[Proof]]) -> None:
        """``tree_work`` is that of all components, threads and workers, in this run."""
        if (now := self._run.elapsed()) < self._due:
            return
        self._due, proofs, outlook = now + _RENEWAL_SECONDS, open_proofs(), None
        tree_leads = all(proof.forecasts.get(TREE) == proof.forecast for proof in proofs)
        if proofs and tree_leads and tree_work:
            trees = [proof.tree_outlook() for proof in proofs]
            work = sum(tree.work_left for tree in trees)
            slowest = max(trees, key=lambda tree: tree.work_left)
            if math.isfinite(work):
                outlook = slowest.share_done, work / tree_work * (now - self._began)
        self._run._outlook = outlook
