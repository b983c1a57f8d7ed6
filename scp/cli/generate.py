"""``scpbench generate``: write an instance of a generated family."""

from typing import Annotated

from scp.cli.parameters import Argument, Option


def command(
    spec: Annotated[
        str,
        Argument(
            metavar="SPEC",
            help="A family and its parameters, such as cyc:k=7 or "
            "random:rows=200,columns=1000,density=0.02. `scpbench list generators` shows them all.",
        ),
    ],
    output: Annotated[
        str,
        Option("--output", "-o", metavar="FILE", help="Where to write; - is the screen."),
    ] = "-",
    format: Annotated[
        str | None,
        Option(metavar="NAME", help="The format; by default FILE's ending, or else orlib."),
    ] = None,
) -> None:
    """Write a generated instance."""
    from scp import formats
    from scp.formats.writing import output_format, plain_suffix
    from scp.library.generators import generate
    from scp.support.files import check_writable

    if format is None and not plain_suffix(output):
        format = "orlib"
    format = output_format(output, format, "--format")
    if output != "-":
        check_writable(output)
    formats.write(generate(spec), output, format)
