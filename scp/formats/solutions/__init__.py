"""Covers as files."""

from scp.formats.solutions.files import cover_names, read_solution, write_solution

__all__ = ["cover_names", "read_solution", "write_solution"]
