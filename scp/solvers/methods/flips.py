"""Row weighting by single flips, in episodes."""

from functools import cache
from itertools import cycle

import numpy as np

from scp.solvers.presolve.part import Part
from scp.solvers.toolkit.compiled import triangle
from scp.solvers.toolkit.pacing import Pausable, finish
from scp.solvers.weighting.episodes import Searcher, patiences
from scp.solvers.weighting.merging import merge


@cache
def warm_up_merging() -> None:
    finish(merge(triangle(), np.ones(3, np.int64), np.arange(2), np.arange(1, 3)))


def restarts(part: Part, searcher: Searcher) -> Pausable[None]:
    """Episodes of single flips until the steps run out, the first one from the best cover."""
    resume = True
    for schedule, patience in zip(cycle(searcher.settings.schedules), patiences()):
        yield from searcher.episode(part, schedule, patience, resume)
        if searcher.steps_left == 0:
            return
        resume = (
            len(searcher.incumbent.cover) - len(part.paid_columns) >= searcher.settings.large_cover
        )
