"""One look for each solver, the same in every plot and table."""

from typing import NamedTuple

from scp.harness.records import Campaign

# Okabe and Ito's colour-blind-safe set without its faint yellow, then four of Paul Tol's.
_COLOURS = (
    *("#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#000000"),
    *("#882255", "#999933", "#332288", "#44aa99"),
)
# Markers tell solvers apart in print, and with dashes they do so once the colours run out.
_MARKERS = "os^DvPp<>*"
_DASHES = ("-", "--", "-.", ":")


class Look(NamedTuple):
    color: str
    marker: str
    linestyle: str


def looks(campaign: Campaign) -> dict[str, Look]:
    return {
        solver.label: Look(
            _COLOURS[place % len(_COLOURS)],
            _MARKERS[place % len(_MARKERS)],
            _DASHES[place // len(_COLOURS) % len(_DASHES)],
        )
        for place, solver in enumerate(campaign.solvers)
    }
