"""The entry point: gathers the commands, and turns errors into one message and an exit code.

Command modules import NumPy, numba and the like inside their functions, to keep ``--help`` quick.
"""

import os
import sys
from importlib import import_module
from typing import Annotated

import typer

from scp.errors import InputError, ScpError

COMMANDS = {
    "run": "scp.cli.run",
    "solve": "scp.cli.solve",
    "report": "scp.cli.report",
    "check": "scp.cli.check",
    "verify": "scp.cli.verify",
    "info": "scp.cli.info",
    "convert": "scp.cli.convert",
    "generate": "scp.cli.generate",
    "fetch": "scp.cli.fetch",
    "compile": "scp.cli.compile",
    "list": "scp.cli.listing",
}
INTERRUPTED = 130

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _name, _module in COMMANDS.items():
    app.command(_name)(import_module(_module).command)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"scpbench {version('scpbench')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Solve set covering problems, and measure how good the covers are."""


def main() -> None:
    try:
        app(prog_name="scpbench")
    except ScpError as error:
        _fail(str(error), error.exit_code)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except BrokenPipeError:
        # The reader, such as `head`, has gone; keep Python from complaining at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        _fail(f"{place}{error.strerror or error}", InputError.exit_code)
    except MemoryError:
        _fail("out of memory", 1)


def _fail(message: str, exit_code: int) -> None:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(exit_code)
