"""The objective of a core-guided search, as the OLL algorithm rewrites it (Morgado et al. 2014).

python-sat's RC2 does the same, but it cannot pause, and its inner steps change from one release
to the next. A step that is misused gives a false bound, so only the SAT solver and the totalizers
are taken from that library.
"""

from importlib import import_module
from typing import Any, NamedTuple


class _Count(NamedTuple):
    """A soft clause that lets at most ``most`` of a core's clauses fail."""

    totalizer: Any
    most: int
    weight: int  # of each further failure


class SoftClauses:
    """Literals that should hold. A cover costs at least ``bound`` plus the weights that it fails.

    Args:
        oracle: A SAT solver. Column j is its variable j + 1.
        costs: Those of the columns, as whole numbers.
    """

    def __init__(self, oracle: Any, costs: list[int]) -> None:
        self._oracle, self._last_variable = oracle, len(costs)
        self._counts: dict[int, _Count] = {}
        self.weights = {-column - 1: cost for column, cost in enumerate(costs) if cost}
        self.bound = 0

    def relax_clique(self, literals: list[int]) -> None:
        """At most one of these holds. Pay for the others, and ask only that one does hold."""
        while len(literals := [one for one in literals if one in self.weights]) > 1:
            weight = self._pay(literals, failures=len(literals) - 1)
            self._last_variable += 1
            self._oracle.add_clause([*literals, -self._last_variable])
            self.weights[self._last_variable] = weight

    def relax_core(self, core: list[int]) -> int | None:
        """One of these fails. Pay for that one, and count the others. Give the last new literal."""
        weight, newest = self._pay(core, failures=1), None
        for literal in core:
            if count := self._counts.pop(literal, None):
                newest = self._allow(count._replace(most=count.most + 1)) or newest
        if len(core) == 1:
            self._oracle.add_clause([-core[0]])
            return newest
        failures = [-literal for literal in core]
        totalizer = import_module("pysat.card").ITotalizer(failures, 1, self._last_variable)
        self._last_variable = totalizer.top_id
        self._oracle.append_formula(totalizer.cnf.clauses)
        return self._allow(_Count(totalizer, 1, weight))

    def _pay(self, literals: list[int], failures: int) -> int:
        """Take the least weight from each, and give it."""
        least = min(self.weights[literal] for literal in literals)
        for literal in literals:
            self.weights[literal] -= least
            if not self.weights[literal]:
                del self.weights[literal]
        self.bound += failures * least
        return least

    def _allow(self, count: _Count) -> int | None:
        """Add the soft clause, unless it lets the whole core fail."""
        totalizer, known = count.totalizer, len(count.totalizer.cnf.clauses)
        if count.most >= len(totalizer.lits):
            return None
        totalizer.increase(ubound=count.most, top_id=self._last_variable)
        self._last_variable = max(self._last_variable, totalizer.top_id)
        self._oracle.append_formula(totalizer.cnf.clauses[known:])
        literal: int = -totalizer.rhs[count.most]
        self._counts[literal], self.weights[literal] = count, count.weight
        return literal
