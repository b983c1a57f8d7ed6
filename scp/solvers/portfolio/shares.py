"""The rules for a method's share of the work. The searches' shares are scaled to add up to 1.

A rule is asked after each of the method's turns. It goes only by the instance and by counted work
and costs, never by the clock.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from scp.solvers.portfolio.conditions import looks_easy_to_prove
from scp.solvers.portfolio.scheduling import ALONE

if TYPE_CHECKING:
    from scp.solvers.portfolio.job import Job
    from scp.solvers.portfolio.running import Runner

Share = Callable[["Job"], float]


@dataclass(frozen=True)
class Fixed:
    share: float

    def __call__(self, job: "Job") -> float:
        return self.share


@dataclass(frozen=True)
class Fading:
    """The most while the method finds better covers, and less and less while it does not."""

    most: float
    least: float
    half_life: float
    """After this much fruitless work, the share is halfway down."""

    def __call__(self, job: "Job") -> float:
        fade = self.half_life / (self.half_life + job.fruitless_work)
        return self.least + (self.most - self.least) * fade


@dataclass(frozen=True)
class ByLead:
    """One rule while the run's best cover came from this method, and another while it did not."""

    leading: Share
    trailing: Share

    def __call__(self, job: "Job") -> float:
        return (self.leading if job.leads else self.trailing)(job)


@dataclass(frozen=True)
class ByRank:
    """For searches: 1, or less if another search had a better cover after the same work."""

    trailing: float = 0.1
    opens: bool = False
    """Whether it runs alone until its first cover, so that the others can start from that."""

    def __call__(self, job: "Job") -> float:
        if self.opens and not job.has_cover:
            return ALONE
        if job.work >= job.trial:
            return self.trailing if job.is_beaten else 1
        # Every second thread makes a trial first, so that the others need not wait for it.
        return ALONE if job.trial < math.inf and job.runner.number % 2 else 1


@dataclass(frozen=True)
class ByPace:
    """For a method that works on a partner's cover: the work goes to whichever gains faster."""

    partner: str
    most: float = 8
    """Neither gets more than this many times the other's work."""
    most_when_slow: float = 2
    """The limit while the method gains under half a column a turn, lest it starve the partner."""
    idle_pace: float = 0.01
    """A pace below this many columns in a turn makes little difference."""
    past: float = 0.1
    """The weight of the mean pace of all turns, which decides while neither gains."""

    def __call__(self, job: "Job") -> float:
        if (partner := job.runner.running.get(self.partner)) is None:
            return 1
        column_cost = job.facts.first_cost / job.facts.first_size
        idle = self.idle_pace * column_cost
        own, other = (one.pace + self.past * one.mean_pace + idle for one in (job, partner))
        most = self.most if job.pace > column_cost / 2 else self.most_when_slow
        return partner.unscaled_share * min(max(own / other, 1 / self.most), most)


@dataclass(frozen=True, kw_only=True)
class ByShape:
    """For the presolve and the bound, which matter most where the search waits for them."""

    wide: float
    large: float
    """On an instance that is not wide and has ``large_entries``, until the run has a bound."""
    otherwise: float
    large_entries: int

    def __call__(self, job: "Job") -> float:
        if job.facts.is_wide:
            return self.wide
        is_large = job.facts.instance.n_entries >= self.large_entries
        return self.large if is_large and job.run.lower_bound is None else self.otherwise


@dataclass(frozen=True, kw_only=True)
class ByForecast:
    """For a proof on the side: little work, until it looks close to done."""

    usual: float = 0.04
    within_reach: float = 2
    after_search: float = 10
    """When the search has stalled, in a run with no limit."""
    reach: float = 10
    """A proof is within reach if it should take at most this many times the run's work so far."""
    first_try: int = 8_000_000
    """An instance that looks easy is usually proved within this work, and gets it early."""
    idle_work: int = 200_000_000
    """Unless there are few columns, the search must first have spent this much in vain."""
    looks_easy: Callable[["Runner"], bool] = looks_easy_to_prove

    def __call__(self, job: "Job") -> float:
        progress = job.runner.progress
        if progress.search_may_end:
            return self.after_search
        if progress.has_work_budget:
            return self.usual
        is_small = job.facts.part.instance.n_columns <= job.settings.proof.few_columns
        if job.work < self.first_try and self.looks_easy(job.runner):
            return self.within_reach
        is_idle = progress.work > 2 * progress.fruitful_work + (not is_small) * self.idle_work
        is_near = progress.proof_forecast < self.reach * progress.work
        return self.within_reach if is_idle and is_near else self.usual


@dataclass(frozen=True)
class Growing:
    """For the proof in `exact`: more and more, while no better cover turns up."""

    least: float
    most: float
    growth: float
    """What it gains each time that the run spends as much work in vain as its best cover took."""

    def __call__(self, job: "Job") -> float:
        progress = job.runner.progress
        fruitless = progress.work / max(progress.fruitful_work, 1) - 1
        return min(self.least + self.growth * fruitless, self.most)
