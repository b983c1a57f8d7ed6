"""Row weighting by single flips, in episodes. The first starts from the run's best cover."""

from itertools import cycle

from scp.solvers.methods.context import Context
from scp.solvers.presolve.part import Part
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.weighting.episodes import patiences
from scp.solvers.weighting.searches import SingleFlips


def work(context: Context) -> Pausable[None]:
    facts, incumbent = context.facts, context.incumbent
    start = facts.part.own_columns(incumbent.cover)
    episodes = _episodes(context, facts.part, start)
    if facts.is_presolved and len(start) >= context.settings.episodes.large_cover:
        return context.shared.team.trading("flips", episodes, context, len(start))
    return episodes


def _episodes(context: Context, part: Part, start: Array) -> Pausable[None]:
    settings, best = context.facts.episodes, context.best
    costs = context.incumbent.costs[part.columns]
    resumes = len(start) >= settings.large_cover
    for schedule, patience in zip(cycle(settings.schedules), patiences()):
        search = SingleFlips(part.instance, costs, schedule, start)
        yield from context.searcher.run(part, search, patience, best, follows=resumes)
        start = best.cover() if resumes else start[:0]
