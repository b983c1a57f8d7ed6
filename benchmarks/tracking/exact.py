"""Proofs: building and solving the ILP through HiGHS and PuLP, and our own `exact`."""

from . import common

_BUILDERS = {
    "highs": ("baselines.highs", "build_model"),
    "pulp": ("baselines.pulp_solvers", "build_problem"),
}
# python-sat is an extra, which asv's environments lack, so the MaxSAT engine is not tracked.
_PROVED = {
    "tree-weighted": "random:rows=400,columns=4000,density=0.05",
    "tree-unicost": "random:rows=100,columns=300,density=0.05,max_cost=1",
    "bit-sets": "random:rows=150,columns=150,density=0.28,max_cost=1",
}


class Building(common.Timed):
    params = (list(_BUILDERS),)
    param_names = ("interface",)

    def setup(self, interface: str) -> None:
        home, builder = _BUILDERS[interface]
        self.build = getattr(common.module(home), builder)
        try:
            models_of = common.module("baselines.model").models_of
            self.describe = lambda instance: next(models_of(instance))
        except NotImplementedError:  # earlier releases built from the objective alone
            self.describe = common.module("baselines.objective").objective_of
        self.instance = common.instance("like-A.1")

    def time_build(self, interface: str) -> None:
        self.build(self.describe(self.instance))


class Solving(common.Timed):
    params = (["highs", "pulp-highs", "pulp-cbc"],)
    param_names = ("solver",)

    def setup(self, solver: str) -> None:
        common.module("baselines.pulp_solvers")
        self.solver, self.instance = common.solver(solver), common.instance("random-weighted")

    def time_prove(self, solver: str) -> None:
        if common.solve(self.instance, self.solver).status != "optimal":
            raise RuntimeError(f"{solver} proved nothing")


class Proving(common.Timed):
    """The time and the nodes that `exact` needs."""

    params = (list(_PROVED),)
    param_names = ("engine",)

    def setup(self, engine: str) -> None:
        common.module("scp.solvers.portfolio.exact")
        self.solver, self.instance = common.solver("exact"), common.generated(_PROVED[engine])
        self._prove()  # engines are loaded when first needed

    def _prove(self) -> int:
        result = common.solve(self.instance, self.solver)
        if result.status != "optimal":
            raise RuntimeError("exact proved nothing")
        return int(result.counters["nodes"])

    def time_prove(self, engine: str) -> None:
        self._prove()

    def track_nodes(self, engine: str) -> int:
        return self._prove()

    track_nodes.unit = "nodes"  # type: ignore[attr-defined]
