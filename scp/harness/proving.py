"""Which exact solves a campaign still needs, and for how long each may run."""

from scp.harness.plan import PlannedRun
from scp.harness.records import Campaign
from scp.result import Result

# Once an optimum is proved, a later exact solver only checks it. It gets the longest of these.
CHECK_SHARE_OF_LIMIT = 0.1
CHECK_TIMES_THE_PROOF = 5.0
LEAST_CHECK_SECONDS = 1.0


class ExactSolves:
    def __init__(self, stored: Campaign) -> None:
        self._stored = {
            (instance.fingerprint, solve.solver): solve
            for instance in stored.instances
            for solve in instance.exact_solves
        }
        self._proof_seconds: dict[str, float] = {}
        for (fingerprint, _), solve in self._stored.items():
            if solve.status == "optimal" and solve.trusted_bounds:
                self._note_proof(fingerprint, solve.total_time)

    def is_needed(self, run: PlannedRun) -> bool:
        """A stored solve stands, unless it failed, or is unproved and would now get more time."""
        solve = self._stored.get((run.instance.record.fingerprint, run.solver.record.label))
        if solve is None or solve.status == "failed":
            return True
        return solve.status != "optimal" and solve.time_limit < self.time_limit(run)

    def time_limit(self, run: PlannedRun) -> float:
        limit = run.solver.record.time_limit
        assert limit is not None
        if (proof := self._proof_seconds.get(run.instance.record.fingerprint)) is None:
            return limit
        enough = CHECK_SHARE_OF_LIMIT * limit, CHECK_TIMES_THE_PROOF * proof, LEAST_CHECK_SECONDS
        return min(limit, round(max(enough), 1))

    def add(self, run: PlannedRun, result: Result) -> None:
        if result.status == "optimal" and run.solver.record.trusted_bounds:
            self._note_proof(run.instance.record.fingerprint, result.total_time)

    def _note_proof(self, fingerprint: str, seconds: float) -> None:
        self._proof_seconds[fingerprint] = min(
            seconds, self._proof_seconds.get(fingerprint, seconds)
        )
