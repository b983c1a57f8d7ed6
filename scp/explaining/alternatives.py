"""Other solutions as good as the best: far apart if there are many, and all if there are few.

To list all, the solutions are split into parts as in Lawler (1972). A solution with the columns
a, b, c leaves the parts "not a", "a and not b", and "a, b and not c". Whatever else has a, b and c
has a needless set, unless it covers more within a budget whose optimum is not proved. The list is
complete when each part is proved to hold nothing as good.
"""

from collections import deque
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scp.explaining.draft import Draft
from scp.explaining.pool import Pool
from scp.explaining.session import Session, least_seconds
from scp.instance.tally import Columns

_FEW_COLUMNS = 40  # so few are listed first, to choose the most different among all
_MOST_LISTED = 200  # unless more are asked for
_MOST_FAILURES = 4  # searches in a row that find nothing new


class _Part(NamedTuple):
    held: tuple[int, ...]
    banned: tuple[int, ...]
    seconds: float
    is_retried: bool = False


class Alternatives:
    def __init__(self, session: Session, pool: Pool, draft: Draft, wanted: int) -> None:
        self._session, self._pool, self._draft, self._wanted = session, pool, draft, wanted
        self._has_all = False

    def work(self) -> None:
        if self._pool.instance.n_columns <= _FEW_COLUMNS:
            with self._session.part(0.8):
                self._list(max(self._wanted, _MOST_LISTED))
        if not self._has_all:
            with self._session.part(0.8):
                self._spread()
            self._list(self._wanted)

    @property
    def is_complete(self) -> bool:
        return self._has_all and self._count <= self._wanted

    def chosen(self) -> list[Columns]:
        """Each in turn is the one that differs most from the nearest of those before it."""
        covers = [found.cover for found in self._pool.equals]
        sizes, columns = np.array([len(cover) for cover in covers]), np.concatenate(covers)
        owners = np.repeat(np.arange(len(covers)), sizes)
        distances, chosen = np.full(len(covers), np.inf), [0]
        if self._wanted > _MOST_LISTED and self._count <= self._wanted:
            return covers[1:]  # ordering so many would take long
        while len(chosen) <= min(self._wanted, self._count):
            last = covers[chosen[-1]]
            shared = np.bincount(owners[np.isin(columns, last)], minlength=len(covers))
            distances = np.minimum(distances, sizes + len(last) - 2 * shared)
            chosen.append(int(distances.argmax()))
        return [covers[place] for place in chosen[1:]]

    @property
    def _count(self) -> int:
        return len(self._pool.equals) - 1

    def _spread(self) -> None:
        """Search while banning sets that the solutions so far use, more of them after a success."""
        session, pool, instance = self._session, self._pool, self._pool.instance
        uses = np.zeros(instance.n_columns)
        uses[pool.best.cover] = 1
        cover, n_banned, failures = pool.best.cover, 0, 0
        for attempts in range(2 * self._wanted + 4, 0, -1):
            if failures == _MOST_FAILURES or not session.remaining():
                return
            session.tell(f"alternatives: {self._count:,} found")
            before = pool.best, self._count
            free = session.random.permutation(
                np.setdiff1d(cover[uses[cover] > 0], instance.required)
            )
            banned = free[:n_banned].tolist()
            outcome = session.search(
                instance,
                max(session.remaining() / min(attempts, 10), least_seconds(instance)),
                # With no ban, a fresh start gives a solution that owes nothing to the others.
                start=self._draft.mended(cover, instance.goal, banned) if banned else None,
                enough=pool.best.loss,
                banned=banned,
            )
            found = pool.offer(outcome.cover)
            if found and found.loss == pool.best.loss:
                cover, n_banned = found.cover, 2 * n_banned
            else:
                n_banned = max(1, n_banned // 2)
            if found := pool.offer(self._swapped_away(cover, uses)):
                cover = found.cover
            uses[cover] += 1
            is_new = pool.best is not before[0] or self._count > before[1]
            failures = 0 if is_new else failures + 1
            n_banned = min(max(n_banned, not is_new), len(cover))

    def _swapped_away(self, cover: Columns, uses: NDArray[np.float64]) -> Columns:
        random = self._session.random
        dislikes = uses + random.random(len(uses))
        for column in random.permutation(np.setdiff1d(cover, self._pool.instance.required)):
            if uses[column] and self._session.remaining():
                cover = self._draft.swapped(cover, int(column), dislikes)
        return cover

    def _list(self, most: int) -> None:
        """Split until nothing is left, or more than ``most`` alternatives are known."""
        session, pool, instance = self._session, self._pool, self._pool.instance
        best, has_gaps = pool.best, False
        whole = _Part(instance.required, (), least_seconds(instance) * 5)
        parts = deque(self._split(whole, best.cover))
        while parts and self._count <= most and session.remaining():
            session.tell(f"alternatives: {self._count:,} found, {len(parts):,} cases to settle")
            part = parts.popleft()
            if len(instance.goal.without_needless(instance, np.array(part.held, np.intp))) < len(
                part.held
            ):
                continue  # a set that is needless here is so in every solution of the part
            outcome = session.search(
                instance,
                part.seconds,
                enough=None if part.is_retried else best.loss,
                held=part.held,
                banned=part.banned,
            )
            cover = outcome.cover
            cover = (
                None
                if cover is None
                else instance.goal.without_needless(instance, cover, part.held)
            )
            found = pool.offer(cover)
            if pool.best is not best:
                best, has_gaps = pool.best, False
                parts = deque(self._split(whole, best.cover))
            elif outcome.floor > best.loss:
                continue
            elif found and found.loss == best.loss and cover is not None:
                parts += self._split(part, cover)
            elif outcome.ran_out or not part.is_retried:
                parts.append(part._replace(seconds=4 * part.seconds, is_retried=True))
            else:
                has_gaps = True  # the solver has done all it can
        has_gaps |= instance.goal.maximises and pool.floor < best.loss
        if not (parts or has_gaps):
            self._has_all, pool.floor = True, best.loss

    def _split(self, part: _Part, cover: Columns) -> list[_Part]:
        free = np.setdiff1d(cover, part.held).tolist()
        return [
            _Part((*part.held, *free[:place]), (*part.banned, column), part.seconds)
            for place, column in enumerate(free)
        ][::-1]  # the smallest parts first
