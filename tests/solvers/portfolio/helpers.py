"""Plans with other settings or methods, for tests."""

from dataclasses import replace

import scp
from scp.solvers.portfolio.auto import Auto
from scp.solvers.portfolio.job import Job
from scp.solvers.portfolio.running import Runner


def context_for(instance, **sections):
    """A method's view of a run of `auto` that has not begun."""
    plan = following(Auto, **sections).plan
    return Job(plan.methods[0], Runner.first(plan, instance, scp.Run(instance, seed=0), None))


def following(solver, plan=None, **sections):
    """A class like ``solver``, with another plan or with changes to sections of its settings."""
    plan = plan or solver.plan
    changed = {
        name: replace(getattr(plan.settings, name), **changes) for name, changes in sections.items()
    }
    plan = replace(plan, settings=replace(plan.settings, **changed))
    return type(solver.__name__, (solver,), {"plan": plan})
