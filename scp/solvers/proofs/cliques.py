"""Cliques in the graph whose vertices are the columns and whose edges are the two-column rows.

A cover has at least one end of each edge. So it leaves out at most one column of a clique.
"""

import numpy as np

from scp.instance import Instance
from scp.solvers.toolkit.pacing import Pausable


def disjoint_cliques(instance: Instance) -> Pausable[list[list[int]]]:
    """Greedily split the columns into few cliques, the columns with the fewest neighbours first."""
    firsts = instance.row_starts[:-1][np.diff(instance.row_starts) == 2]
    pairs = instance.row_columns[firsts].tolist(), instance.row_columns[firsts + 1].tolist()
    neighbours: dict[int, set[int]] = {}
    for one, other in zip(*pairs, strict=True):
        neighbours.setdefault(one, set()).add(other)
        neighbours.setdefault(other, set()).add(one)
    yield 500 * len(firsts)
    cliques = []
    for column in sorted(neighbours, key=lambda column: len(neighbours[column])):
        if not neighbours.get(column):
            continue
        clique, common = [column], neighbours[column]
        while common:
            _, _, best = max((len(neighbours[c] & common), -len(neighbours[c]), c) for c in common)
            clique.append(best)
            common = common & neighbours[best]
            yield 5000 + 30 * len(common) ** 2
        for member in clique:
            for other in neighbours.pop(member):
                neighbours[other].discard(member)
        cliques.append(clique)
    return cliques
