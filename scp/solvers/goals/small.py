"""Branch and bound in plain Python and whole numbers, for problems with few columns.

It needs no compiling, and shares no code with the other methods, so the tests check those by it.
A set of rows is a *mask*: an integer with one bit for each.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from operator import getitem
from random import Random
from typing import NamedTuple

import numpy as np

from scp.solvers.goals.problem import Problem


class _Node(NamedTuple):
    chosen: tuple[int, ...]
    cost: int
    short: tuple[int, ...]  # at place k, the rows that need more than k further columns
    allowed: list[int]


class SmallSearch:
    """Once ``nodes`` has ended, no solution has less than ``loss``.

    Args:
        problem: It has at most 64 columns.
        loss: Only solutions with a smaller loss are looked for.
        seed: Breaks the ties between columns.
    """

    def __init__(self, problem: Problem, loss: int, seed: int = 0) -> None:
        self._problem, self._costs = problem, problem.costs.tolist()
        self._columns = Random(seed).sample(range(len(self._costs)), len(self._costs))
        rows = _distinct_rows(problem)
        self.n_rows = len(rows)
        self._rows, self._values = list(rows), list(rows.values())
        self.loss, self.solution = loss, list[int]()
        self.work = 0
        """The rows and columns looked at so far."""

    def nodes(self) -> Iterator[None]:
        """Search depth first, with a pause after each node."""
        rows = self._rows
        self._value_of = _adder(self._values)
        self._covered = [_mask([own >> c & 1 for own, _ in rows]) for c in range(len(self._costs))]
        most = max((times for _, times in rows), default=0)
        short = tuple(_mask([times > k for _, times in rows]) for k in range(most + 1))
        stack = [_Node((), 0, short, self._columns)]
        while stack:
            node = stack.pop()
            self.work += len(node.allowed) * (1 + self.n_rows // 200)
            self._offer(node)
            if allowed := self._promising(node):
                column, *others = allowed
                covered, short = self._covered[column], node.short
                left = (a & ~covered | b for a, b in zip(short, (*short[1:], 0), strict=True))
                cost = node.cost + self._costs[column]
                stack.append(node._replace(allowed=others))
                stack.append(_Node((*node.chosen, column), cost, tuple(left), others))
            yield

    def _offer(self, node: _Node) -> None:
        most_cost, most_uncovered = self._problem.allowances(self.loss)
        uncovered = self._value_of(node.short[0])
        if node.cost <= most_cost and uncovered <= most_uncovered:
            self.loss = self._problem.base + (uncovered if self._problem.has_budget else node.cost)
            self.solution = list(node.chosen)

    def _promising(self, node: _Node) -> list[int]:
        """The allowed columns that may be in a better solution, with the one to branch on first."""
        costs, covered, short = self._costs, self._covered, node.short[0]
        room, spare = self._problem.allowances(self.loss)
        room -= node.cost
        allowed = [c for c in node.allowed if costs[c] <= room and covered[c] & short]
        reached = 0
        for column in allowed:
            reached |= covered[column] & short
        spare -= self._value_of(short & ~reached)
        if spare < 0 or not allowed:
            return []
        needed = self._value_of(reached) + sum(map(self._value_of, node.short[1:])) - spare
        allowed = self._by_gains(allowed, reached, needed, room)
        return self._by_rows(allowed, node.short, reached, room, spare) if allowed else []

    def _by_gains(self, allowed: list[int], rows: int, needed: int, room: int) -> list[int]:
        """Bound by buying the needed value from the cheapest columns, as if none overlapped."""
        costs = self._costs
        gains = {column: self._value_of(self._covered[column] & rows) for column in allowed}
        bits = 2 * max(gains.values()).bit_length()  # enough to tell any two prices apart
        columns = sorted(allowed, key=lambda column: (costs[column] << bits) // gains[column])
        for last in columns:
            if gains[last] >= needed:
                break
            needed, room = needed - gains[last], room - costs[last]
        else:
            return []
        cost, gain = costs[last], gains[last]
        slack = room * gain - needed * cost
        if slack < 0:
            return []
        return [
            column for column in columns if costs[column] * gain - gains[column] * cost <= slack
        ]

    def _by_rows(
        self, allowed: list[int], short: tuple[int, ...], rows: int, room: int, spare: int
    ) -> list[int]:
        """Bound by dual ascent on the rows that are worth too much to be left out.

        Each in turn takes a price from all of its columns. A solution costs at least the prices,
        once for each column that their rows need, plus what its own columns have left.
        """
        left = {column: self._costs[column] for column in allowed}
        tightest, least_choice = allowed, len(allowed)
        while rows and room >= 0:
            row = rows & -rows
            rows ^= row
            if self._values[row.bit_length() - 1] <= spare:
                continue
            self.work += 1
            own = [column for column in allowed if self._covered[column] & row]
            need = sum(1 for level in short if level & row)
            if len(own) < need:
                return []
            if len(own) - need < least_choice:
                tightest, least_choice = own, len(own) - need
            price = sorted(map(left.__getitem__, own))[need - 1]
            room -= need * price
            for column in own if price else ():
                room += max(price - left[column], 0)
                left[column] = max(left[column] - price, 0)
                if left[column] == 0:
                    rows &= ~self._covered[column] | short[1]
        kept = [column for column in tightest if left[column] <= room][:1]
        return kept and kept + [c for c in allowed if left[c] <= room and c != kept[0]]


def _distinct_rows(problem: Problem) -> dict[tuple[int, int], int]:
    """The value of each kind of row, by its columns' bits and its times. The shortest are first."""
    instance, values = problem.instance, Counter[tuple[int, int]]()
    if instance.n_rows:
        bits = np.uint64(1) << instance.row_columns.astype(np.uint64)
        rows = np.bitwise_or.reduceat(bits, instance.row_starts[:-1].astype(np.intp)).tolist()
        for row, times, value in zip(
            rows, problem.times.tolist(), problem.values.tolist(), strict=True
        ):
            values[row, times] += value
    kinds = sorted(values, key=lambda kind: kind[0].bit_count() - kind[1])
    return {kind: 1 if problem.has_times else values[kind] for kind in kinds}


def _mask(flags: list[int] | list[bool]) -> int:
    return int.from_bytes(np.packbits(np.array(flags, np.bool_), bitorder="little"), "little")


def _adder(values: list[int]) -> Callable[[int], int]:
    """A function that adds up the values in a mask, by a table for each of its bytes."""
    if set(values) <= {1}:
        return int.bit_count
    tables = []
    for first in range(0, len(values), 8):
        tables.append([0])
        for value in values[first : first + 8]:
            tables[-1] += [total + value for total in tables[-1]]
    return lambda mask: sum(map(getitem, tables, mask.to_bytes(len(tables), "little")))
