"""Where an instance's elements and sets lie, if it was made from points."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from scp.inputs.options import Radius

Part = NDArray[np.intp] | slice


@dataclass(frozen=True, eq=False)
class Geography:
    """Coordinates are latitude and longitude if the radius has a unit, and otherwise x and y."""

    places: NDArray[np.float64]
    """A pair for each row. It is NaN for a row that only stands for a required set."""
    sites: NDArray[np.float64]
    """A pair for each column. Where every place is a site, this is the same array."""
    radius: Radius

    def of_part(self, rows: Part, columns: Part, added: int) -> "Geography":
        """For an instance of these rows and columns, and so many further rows."""
        places = np.concatenate((self.places[rows], np.full((added, 2), np.nan)))
        return replace(self, places=places, sites=self.sites[columns])
