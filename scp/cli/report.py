"""`scpbench report`: any view of a campaign, made again from its store."""

import sys
import warnings
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from scp.cli.parameters import Argument, Option
from scp.errors import InputError, unknown_name

if TYPE_CHECKING:
    from scp.harness.records import Campaign

# Each view's module in scp.report.renderers, and its function.
VIEWS = {
    "table": ("terminal", "print_report"),
    "csv": ("csv_tables", "summary_csv"),
    "runs-csv": ("csv_tables", "runs_csv"),
    "markdown": ("markdown", "markdown"),
    "latex": ("latex", "latex"),
    "html": ("page", "page"),
}


def command(
    folder: Annotated[Path, Argument(metavar="DIR", help="The folder that `run` wrote.")],
    view: Annotated[
        str, Option("--as", metavar="VIEW", help=f"One of {', '.join(VIEWS)}.")
    ] = "table",
    plots: Annotated[
        Path | None, Option(metavar="FOLDER", help="Also save every plot in this folder.")
    ] = None,
    plot_format: Annotated[
        str | None, Option(metavar="svg|pdf|png", help="The plots' format. [default: svg]")
    ] = None,
) -> None:
    """Print a campaign's report, also while it runs or after it failed."""
    from scp.harness.store import load_campaign

    if view not in VIEWS:
        raise InputError(unknown_name("view", view, VIEWS))
    if plot_format is not None and plots is None:
        raise InputError("--plot-format needs --plots FOLDER")
    campaign = load_campaign(folder)
    if plots is not None:
        _save_plots(campaign, plots, plot_format or "svg")
    module, function = VIEWS[view]
    # The table prints itself, to suit the terminal. The others are UTF-8 whatever the locale.
    if text := getattr(import_module(f"scp.report.renderers.{module}"), function)(campaign):
        sys.stdout.buffer.write(text.encode(errors="backslashreplace"))
        sys.stdout.flush()


def _save_plots(campaign: "Campaign", folder: Path, format: str) -> None:
    from scp.report.plots.gallery import save_plots
    from scp.support.wording import counted, printable

    # Matplotlib warns of each missing letter in each plot, with a line of source code.
    with warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", "Glyph .* missing from")
        saved = save_plots(campaign, folder, format)
    boxes = "the font lacks some letters of the names, which show as boxes; svg keeps them"
    texts = (str(warning.message) for warning in caught)
    for text in dict.fromkeys(boxes if text.startswith("Glyph") else text for text in texts):
        print(printable(f"warning: {text}"), file=sys.stderr)
    print(printable(f"saved {counted(len(saved), 'plot')} in {folder}"), file=sys.stderr)
