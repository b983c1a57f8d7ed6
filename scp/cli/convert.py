"""``scpbench convert``: write an instance in another format."""

import sys
from typing import Annotated, Any

from scp.cli.console import spinner
from scp.cli.options import Format, Source, Unicost, load, with_instance_options
from scp.cli.parameters import Argument, Option
from scp.errors import InfeasibleError


@with_instance_options
def command(
    source: Source,
    output: Annotated[
        str,
        Argument(
            metavar="OUTPUT",
            help="The file to write, or - for standard output. Add .gz, .xz or .bz2 to pack it.",
        ),
    ],
    to: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="The format to write: orlib, rail, hgr, mps, lp, csv or json. "
            "[default: by OUTPUT's ending; .txt is orlib]",
        ),
    ] = None,
    unicost: Unicost = False,
    format: Format = None,
    **options: Any,
) -> None:
    """Write an instance in another format, and say what that cannot hold."""
    from scp.formats.writing import output_format, write
    from scp.instance import require_feasible
    from scp.library.sources import equivalent_instance
    from scp.support.files import check_writable

    to = output_format(output, to, "--to")
    if output != "-":
        check_writable(output)
    instance = equivalent_instance(source, load(source, format, unicost, options).posed)
    with spinner("Writing", wanted=output != "-"):
        write(instance, output, to)
    try:
        require_feasible(instance)
    except InfeasibleError as error:
        print(f"note: the instance is {error}", file=sys.stderr)
