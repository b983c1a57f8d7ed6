"""Draw docs/comparison.png: python -m benchmarks.comparison_picture UNSEEN PACE"""

import argparse
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmarks.comparison_tables import OURS, Standing, standings

READING_SECONDS = 0.2  # as in the page's table
STYLES = ("#0072B2", "o"), ("#D55E00", "s"), ("#009E73", "^")


def draw(axes: Axes, rows: list[Standing], series: dict[str, list[float]]) -> None:
    """A line for each instance, with a mark for each solver."""
    places = range(len(rows))
    for (label, values), (colour, marker) in zip(series.items(), STYLES, strict=False):
        face = colour if label == OURS else "none"
        size = 5 if label == OURS else 8
        axes.plot(values, places, marker, color=colour, mfc=face, markersize=size, label=label)
    axes.set_yticks(places, [row.instance.name for row in rows])
    axes.invert_yaxis()
    axes.grid(color="0.9")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=3, frameon=False)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("unseen", type=Path)
    parser.add_argument("pace", type=Path)
    parser.add_argument("--output", type=Path, default=Path("docs/comparison.png"))
    arguments = parser.parse_args()
    figure = Figure(figsize=(11, 4.4), layout="constrained")
    left, right = figure.subplots(1, 2)

    rows = standings(arguments.unseen, 10, 0, "nusc")
    ours, theirs = [row.our_seconds for row in rows], [row.rival_seconds for row in rows]
    draw(left, rows, {OURS: ours, "nusc": theirs})
    left.set(
        xscale="log", title="Unseen generated instances", xlabel="Seconds to NuSC's cost after 10 s"
    )

    rows = standings(arguments.pace, 20, READING_SECONDS, None)
    excess = {name: [row.costs[name] - row.lowest_cost for row in rows] for name in rows[0].costs}
    draw(right, rows, excess)
    right.set_xscale("symlog", linthresh=1)
    right.set(title="Unseen PACE 2025 instances", xlabel="Columns above the best run, after 20 s")
    right.set_xlim(-0.3, 2 * max(1, *map(max, excess.values())))
    figure.savefig(arguments.output, dpi=110)


if __name__ == "__main__":
    main()
