"""The trips of a list that are short enough to cover."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scp.inputs.incidence import Incidence, Listed, incidence_of_entries, true_lists
from scp.inputs.names import shared_places
from scp.inputs.tables.mending import Square, check_own_distances, is_diagonal_mended, mended
from scp.inputs.verdicts import BLANK, ZERO, covers


def within_reach(
    rows: NDArray[Any],
    columns: NDArray[Any],
    verdicts: NDArray[np.uint8],
    places: list[Hashable],
    sites: list[Hashable],
    may_mend: bool,
    may_grow: bool,
) -> Incidence:
    """A full list is mended like a table. Of a partial one, only the diagonal is."""
    shape, is_near = (len(places), len(sites)), covers(verdicts)
    shared = shared_places(places, sites) if may_mend else {}
    count = sum(shape) - len(shared)
    if shared and count <= min(shape) + 1 and 2 * len(rows) >= count * (count - 1):
        dense = np.full(shape, BLANK, dtype=np.uint8)
        dense[rows, columns] = verdicts
        dense[rows[is_near], columns[is_near]] = verdicts[is_near]  # of two ways, the shorter
        table = mended(Square(dense, places, sites), may_grow, is_list=True)
        lists, width = true_lists(covers(table.verdicts)), table.verdicts.shape[1]
        return Incidence(*lists, width, Listed.BY_ROW, None, table.rows, table.columns)
    near_rows, near_columns = rows[is_near], columns[is_near]
    if shared:
        own_rows, own_columns = (np.fromiter(own, np.int32) for own in (shared, shared.values()))
        own_site, diagonal = np.full(len(places), -1), np.full(len(places), BLANK, dtype=np.uint8)
        own_site[own_rows] = own_columns
        diagonal[rows[(own_site[rows] == columns) & (verdicts != BLANK)]] = ZERO
        if count == len(shared) and is_diagonal_mended(diagonal):
            near_rows = np.append(near_rows, own_rows)
            near_columns = np.append(near_columns, own_columns)
        else:
            names = [places[row] for row in shared]
            check_own_distances(diagonal[own_rows], names, 2 * len(shared) >= min(shape) > 1)
    return incidence_of_entries(near_rows, near_columns, shape, None, places, sites)
