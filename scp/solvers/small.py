"""Branch and bound in plain Python and whole numbers, for instances with few columns.

It needs no compiling, and shares no code with the other methods, so the tests check those by it.
A set of rows or of columns is a *mask*: an integer with one bit for each.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from random import Random


class SmallSearch:
    """Once ``nodes`` has ended, ``cover`` is optimal.

    Args:
        rows: The mask of each row's columns. None is empty.
        costs: Each column's cost, 0 or more.
        seed: Breaks the ties between columns.
    """

    def __init__(self, rows: Iterable[int], costs: Sequence[int], seed: int = 0) -> None:
        self._costs = costs
        self._columns = Random(seed).sample(range(len(costs)), len(costs))
        self._rows = _minimal(rows, len(costs))
        self._covered = _transposed(self._rows, len(costs))
        self.cover: list[int] = []
        self.cost = sum(costs) + 1  # more than any cover's
        self.work = 0
        """The columns looked at so far. One with thousands of rows counts several times."""

    def offer(self, columns: Iterable[int]) -> None:
        """Keep a cover, less its needless columns, if it is the cheapest so far."""
        chosen = sum(1 << column for column in columns)
        for column in sorted(_bits(chosen), key=lambda column: -self._costs[column]):
            others = chosen & ~(1 << column)
            if all(row & others for row in self._rows):
                chosen = others
        if (cost := sum(self._costs[column] for column in _bits(chosen))) < self.cost:
            self.cover, self.cost = list(_bits(chosen)), cost

    def nodes(self) -> Iterator[None]:
        """Search depth first, with a pause after each node."""
        stack = [(tuple[int, ...](), 0, (1 << len(self._rows)) - 1, self._columns)]
        while stack:
            chosen, cost, uncovered, allowed = stack.pop()
            self.work += len(allowed) * (1 + len(self._rows) // 2000)
            if not uncovered:
                if cost < self.cost:
                    self.offer(chosen)
            else:
                allowed = self._promising(uncovered, allowed, self.cost - 1 - cost)
                children = []
                for column in self._branches(uncovered, allowed):
                    # The covers that hold this column are all in its child, and so in no later one.
                    allowed = [other for other in allowed if other != column]
                    left = uncovered & ~self._covered[column]
                    children.append(((*chosen, column), cost + self._costs[column], left, allowed))
                stack += reversed(children)
            yield

    def _promising(self, uncovered: int, allowed: list[int], room: int) -> list[int]:
        """The allowed columns that may help to cover the rows at a cost of ``room`` or less.

        They come in the order of their cost for each new row.
        """
        costs, covered = self._costs, self._covered
        gains = {c: gain for c in allowed if (gain := (covered[c] & uncovered).bit_count())}
        # Prices such as 1/3 become whole when they are multiplied by this.
        scale = math.lcm(*gains.values())
        columns = sorted(gains, key=lambda column: costs[column] * (scale // gains[column]))

        # One bound: buy as many rows as are uncovered, the cheapest first, as if none overlapped.
        needed, paid = uncovered.bit_count(), 0
        for column in columns:
            if gains[column] >= needed:
                if (room - paid) * gains[column] < costs[column] * needed:
                    return []
                break
            needed, paid = needed - gains[column], paid + costs[column]

        # Another, by dual ascent: each row in turn takes from all its columns what the cheapest
        # has left. A cover costs what the rows have taken, plus what its own columns have left.
        left = {column: costs[column] for column in columns}
        while uncovered and room >= 0:
            row = uncovered & -uncovered
            own = [column for column in columns if covered[column] & row]
            if not own:
                return []
            taken = min(map(left.__getitem__, own))
            room -= taken
            for column in own:
                left[column] -= taken
                if left[column] == 0:
                    uncovered &= ~covered[column]
        return [column for column in columns if left[column] <= room]

    def _branches(self, uncovered: int, allowed: list[int]) -> list[int]:
        """The columns of a row that has few, but for those that an earlier one can stand in for."""
        costs, covered = self._costs, self._covered
        once = twice = thrice = 0  # the rows that have at least so many columns
        for column in allowed:
            thrice |= twice & covered[column]
            twice |= once & covered[column]
            once |= covered[column]
        if uncovered & ~once:
            return []
        rows = uncovered & ~twice or uncovered & ~thrice or uncovered
        rows &= next(covered[column] for column in allowed if covered[column] & rows)
        row, branches = rows & -rows, list[int]()
        for column in allowed:
            if covered[column] & row and not any(
                costs[other] <= costs[column] and not covered[column] & uncovered & ~covered[other]
                for other in branches
            ):
                branches.append(column)
        return branches


def _minimal(rows: Iterable[int], n_columns: int) -> list[int]:
    """The distinct rows that hold no other, the shortest first. They cover the rest with them."""
    ordered = sorted(set(rows), key=lambda row: (row.bit_count(), row))
    covered = _transposed(ordered, n_columns)
    kept, waiting = [], (1 << len(ordered)) - 1
    while waiting:
        kept.append(ordered[next(_bits(waiting))])
        holders = waiting
        for column in _bits(kept[-1]):
            holders &= covered[column]
        waiting ^= holders
    return kept


def _transposed(rows: Sequence[int], n_columns: int) -> list[int]:
    """The mask of each column's rows."""
    digits = "".join(f"{row:0{n_columns}b}" for row in [0, *reversed(rows)])
    return [int(digits[n_columns - 1 - column :: n_columns], 2) for column in range(n_columns)]


def _bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
