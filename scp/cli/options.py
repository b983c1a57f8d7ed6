"""The arguments that several commands share, and the loading of an INSTANCE."""

import inspect
import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

from scp.cli.console import spinner
from scp.cli.parameters import Argument, Option

if TYPE_CHECKING:
    from scp.library.sources import LoadedInstance

INSTANCE_HELP = "A file, - for standard input, a catalogue name (scp41), or a generator (cyc:k=6)."

Source = Annotated[str, Argument(metavar="INSTANCE", help=INSTANCE_HELP)]
Format = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="The instance's format; `scpbench list formats` shows them. [default: detected]",
    ),
]
Unicost = Annotated[bool, Option("--unicost", help="Make every cost 1.")]
AsJson = Annotated[bool, Option("--json", help="Print JSON.")]

# Each option's type, the word for its value, and its help.
_INSTANCE_OPTIONS: dict[str, tuple[Any, str | None, str]] = {
    "transpose": (bool, None, "Swap sets and elements, as for a matrix with the sets in its rows."),
    "set_column": (str, "TITLE", "The title of a table's column of sets."),
    "element_column": (str, "TITLE", "The title of a table's column of elements."),
    "cost_column": (str, "TITLE", "The title of a table's column of costs."),
    "cost_row": (str, "TITLE", "The title of a matrix's row of costs."),
    "distance_column": (str, "TITLE", "The title of the column of distances in a list of trips."),
    "value_column": (str, "TITLE", "The title of the elements' values, such as their population."),
    "times_column": (str, "TITLE", "The title of the column with how often to cover each element."),
    "ignore": (list[str], "TITLE", "Leave out this row or column; repeat for more."),
    "no_header": (bool, None, "The first line is data, and the columns are called 1, 2, ..."),
    "as_given": (bool, None, "Take a table literally: mend nothing, and doubt no line."),
    "split": (str, "SEP", "What separates the elements, if a cell lists several."),
    "sheet": (str, "NAME", "The sheet to read from a workbook."),
    "within": (str, "R", "A site covers what is at most R away; for degrees, as in 10km."),
    "coordinates": (str, "A,B", "The titles of latitude and longitude, or of x and y."),
    "sites": (str, "FILE", "The points that are candidate sites. By default, all are."),
    "problem": (str, "NAME", "The file is a graph: solve dominating-set or vertex-cover."),
    "require": (list[str], "NAME", "A set that the cover must hold; repeat for more."),
    "forbid": (list[str], "NAME", "A set that the cover must not hold; repeat for more."),
    "skip_uncoverable": (bool, None, "Leave out the elements that nothing covers, and list them."),
    "times": (int, "K", "Cover each element with K different sets."),
    "budget": (str, "COST", "Cover the most that this cost allows; with unit costs, COST sets."),
    "at_least": (str, "95%", "Cover this share of the total value, or without % this amount."),
}


def with_instance_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the reading options and side conditions, which it takes as ``**options``."""
    signature = inspect.signature(command)
    parameters = [p for p in signature.parameters.values() if p.kind is not p.VAR_KEYWORD]
    for name, (kind, metavar, help) in _INSTANCE_OPTIONS.items():
        option = Option(
            f"--{name.replace('_', '-')}", metavar=metavar, help=help, show_default=False
        )
        annotation = Annotated[kind | None, option]  # type: ignore[valid-type]
        keyword = inspect.Parameter.KEYWORD_ONLY
        parameters.append(inspect.Parameter(name, keyword, default=None, annotation=annotation))
    command.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    return command


def load(
    source: str, format: str | None, unicost: bool, options: dict[str, Any]
) -> "LoadedInstance":
    from scp.library.sources import NO_OPTIONS, load_posed

    # Only a file gets the spinner: a download draws its own bar, and a pipe may be the keyboard.
    with spinner("Reading", wanted=os.path.isfile(source)):  # noqa: PTH113
        loaded = load_posed(source, format, options=NO_OPTIONS.updated(**options))
    return loaded._replace(posed=loaded.posed.unicost()) if unicost else loaded
