"""What each chosen set is worth: the best solution without it.

Each set first gets a figure from mending the best solution. Searches then improve on those, in
rounds, and whatever one of them finds also counts for the other sets.
"""

import math

from scp.explaining.draft import Draft
from scp.explaining.pool import Found, Pool
from scp.explaining.session import Floor, Session, least_seconds
from scp.instance.tally import covered_value
from scp.result import SetWorth

_FIRST_SHARE = 0.4  # of the time, for the first round of searches
_GRACE = 0.2  # seconds for mending after Ctrl-C


class Worth:
    def __init__(self, session: Session, pool: Pool, draft: Draft) -> None:
        self._session, self._pool, self._draft = session, pool, draft
        self._floors: dict[int, Floor] = dict.fromkeys(pool.instance.required, math.inf)
        self._mended: Found | None = None
        self._unmended: list[int] = []

    def work(self) -> None:
        goes_on = False  # if Ctrl-C ends the first round
        with self._session.part(_FIRST_SHARE):
            goes_on = self._round()
        while goes_on and self._session.remaining():
            goes_on = self._round()

    def mend(self) -> None:
        """Try each set of the best solution once, beginning with those that have no figure."""
        session, pool, instance = self._session, self._pool, self._pool.instance
        grace = session.elapsed() + _GRACE
        while session.remaining() or (session.is_interrupted and session.elapsed() < grace):
            if self._mended is not pool.best:
                self._mended, columns = pool.best, pool.best.cover.tolist()
                self._unmended = sorted(columns, key=lambda column: column not in pool.without)
            if not self._unmended:
                return
            if self._is_open(column := self._unmended.pop()):
                pool.offer(self._draft.mended(pool.best.cover, instance.goal, [column]))
                if self._mended is pool.best and column not in pool.without:
                    self._search(column, least_seconds(instance))

    def sets(self) -> list[SetWorth]:
        """The columns are those of the pool's instance."""
        instance, sets = self._pool.instance, []
        for column in self._pool.best.cover.tolist():
            cost = covered = None
            if found := self._pool.without.get(column):
                cost = instance.cost_of(found.cover)
                covered = float(covered_value(instance, found.cover))
            is_essential = self._floor(column) > self._pool.best.loss
            sets.append(
                SetWorth(column, column, cost, covered, self._is_proved(column), is_essential)
            )
        return sets

    def _round(self) -> bool:
        """Search without each set in turn. Say whether another round might give more."""
        self.mend()
        session, best, goes_on = self._session, self._pool.best, False
        waiting = session.random.permutation(best.cover).tolist()
        while waiting := list(filter(self._is_open, waiting)):
            if not session.remaining() or self._pool.best is not best:
                break
            seconds = session.remaining() / len(waiting)
            goes_on |= self._search(waiting.pop(), seconds)
        return goes_on or bool(waiting) or self._pool.best is not best

    def _search(self, column: int, seconds: float) -> bool:
        """Whether a longer search might give more."""
        pool, known = self._pool, self._pool.without.get(column)
        columns = pool.best.cover.tolist()
        settled = len(columns) - sum(map(self._is_open, columns))
        self._session.tell(f"each set's worth: {settled} of {len(columns)} settled")
        outcome = self._session.search(
            pool.instance,
            max(seconds, least_seconds(pool.instance)),
            start=known and known.cover,
            enough=max(self._floor(column), pool.best.loss),
            banned=[column],
        )
        pool.offer(outcome.cover)
        self._floors[column] = max(self._floor(column), outcome.floor)
        return outcome.ran_out

    def _floor(self, column: int) -> Floor:
        return max(self._floors.get(column, -math.inf), self._pool.floor)

    def _is_proved(self, column: int) -> bool:
        found = self._pool.without.get(column)
        return (found.loss if found else math.inf) <= self._floor(column)

    def _is_open(self, column: int) -> bool:
        """Whether a search without the column could tell more than a search with it."""
        found = self._pool.without.get(column)
        return not (self._is_proved(column) or (found and found.loss == self._pool.best.loss))
