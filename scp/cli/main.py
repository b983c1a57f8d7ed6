"""The entry point: gathers the commands, and turns errors into one message and an exit code.

Command modules import NumPy, numba and the like inside their functions, to keep ``--help`` quick.
"""

import atexit
import gc
import os
import sys
from importlib import import_module

import click

from scp.cli.parameters import Command
from scp.errors import InputError, ScpError, unknown_name

COMMANDS = {
    "run": "scp.cli.run",
    "solve": "scp.cli.solve",
    "curve": "scp.cli.curve",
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


class _Commands(click.Group):
    """Imports only the command that is wanted."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in COMMANDS:
            ctx.fail(unknown_name("command", cmd_name, COMMANDS))
        return Command(cmd_name, import_module(COMMANDS[cmd_name]).command)

    def invoke(self, ctx: click.Context) -> None:
        try:
            super().invoke(ctx)
        except KeyboardInterrupt:  # click would exit with 1
            sys.exit(INTERRUPTED)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(
    package_name="scpbench", message="scpbench %(version)s", help="Show the version."
)
def app() -> None:
    """Solve set covering problems, and measure how good the covers are."""


def main() -> None:
    # Imports make many objects and no garbage. Looking for it, then and at the exit, would take
    # a fifth of a short command's time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    try:
        app(prog_name="scpbench")
    except ScpError as error:
        _fail(str(error), error.exit_code)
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
