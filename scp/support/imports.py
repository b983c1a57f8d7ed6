"""The imports that a Python source holds, found by parsing it and without running it."""

import ast
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple


class Import(NamedTuple):
    module: str
    """The absolute name of the module."""
    members: tuple[str, ...] = ()
    """The names after ``from module import``; none for a plain ``import module``."""


@lru_cache(maxsize=512)
def imports_in(source: bytes, package: str) -> tuple[Import, ...]:
    """List the imports that can run. Relative names are resolved against ``package``."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):  # a compiled extension, or a file that cannot be imported
        return ()
    found: list[Import] = []
    may_call = any(name.encode() in source for name in IMPORTING_FUNCTIONS)
    for node in _nodes_that_run(tree, with_expressions=may_call):
        if isinstance(node, ast.Import):
            found += (Import(alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = _absolute("." * node.level + (node.module or ""), package)
            found.append(Import(module, tuple(alias.name for alias in node.names)))
        elif isinstance(node, ast.Call) and _last_name(node.func) in IMPORTING_FUNCTIONS:
            name = node.args[0] if node.args else None
            if isinstance(name, ast.Constant) and isinstance(name.value, str):
                found.append(Import(_absolute(name.value, package)))
    return tuple(found)


IMPORTING_FUNCTIONS = ("import_module", "__import__")


def _nodes_that_run(tree: ast.AST, with_expressions: bool) -> Iterator[ast.AST]:
    pending = [tree]
    while pending:
        node = pending.pop()
        yield node
        if isinstance(node, ast.If) and _last_name(node.test) == "TYPE_CHECKING":
            pending += node.orelse
        elif with_expressions or not isinstance(node, ast.expr):
            pending += ast.iter_child_nodes(node)


def _last_name(node: ast.expr) -> str | None:
    """The ``b`` of ``b`` or of ``a.b``."""
    return getattr(node, "id", None) or getattr(node, "attr", None)


def _absolute(name: str, package: str) -> str:
    rest = name.lstrip(".")
    if levels := len(name) - len(rest):
        return f"{package.rsplit('.', levels - 1)[0]}.{rest}".strip(".")
    return name
