"""Makes a click command of a function whose parameters are ``Annotated[type, Option(...)]``.

typer does the same, but takes longer to import than a small instance takes to read and solve.
"""

import inspect
from collections.abc import Callable
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin

import click


class Option:
    """Its flags are by default the parameter's name, with hyphens."""

    def __init__(
        self, *flags: str, help: str, metavar: str | None = None, show_default: bool = True
    ) -> None:
        self.flags, self.help, self.metavar, self.show_default = flags, help, metavar, show_default


class Argument:
    def __init__(self, *, help: str, metavar: str) -> None:
        self.help, self.metavar = help, metavar


class Command(click.Command):
    def __init__(self, name: str, function: Callable[..., None]) -> None:
        def call(**values: Any) -> None:
            function(**{name: _as_annotated(value) for name, value in values.items()})

        self._arguments: list[tuple[str, str]] = []
        parameters = map(self._parameter, inspect.signature(function).parameters.values())
        super().__init__(name, callback=call, params=list(parameters), help=function.__doc__)

    def _parameter(self, parameter: inspect.Parameter) -> click.Parameter:
        kind, described = get_args(parameter.annotation)
        if get_origin(kind) in (Union, UnionType):
            (kind,) = (part for part in get_args(kind) if part is not NoneType)
        repeats = get_origin(kind) is list
        required = parameter.default is parameter.empty
        settings: dict[str, Any] = {
            "type": get_args(kind)[0] if repeats else kind,
            "metavar": described.metavar,
            "required": required,
        }
        if not (required or repeats):
            settings["default"] = parameter.default
        if isinstance(described, Argument):
            self._arguments.append((described.metavar, described.help))
            return click.Argument([parameter.name], nargs=-1 if repeats else 1, **settings)
        flags = described.flags or [f"--{parameter.name.replace('_', '-')}"]
        return click.Option(
            [*flags, parameter.name],
            is_flag=kind is bool,
            multiple=repeats,
            help=described.help,
            show_default=described.show_default,
            **settings,
        )

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        if self._arguments:
            with formatter.section("Arguments"):
                formatter.write_dl(self._arguments)
        super().format_options(ctx, formatter)


def _as_annotated(value: Any) -> Any:
    """click gives a tuple for what may be repeated."""
    return (list(value) or None) if isinstance(value, tuple) else value
