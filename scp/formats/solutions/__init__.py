"""Covers as files."""

from scp.formats.solutions.files import (
    Solution,
    cover_names,
    names_of_covers,
    read_solution,
    write_solution,
)

__all__ = ["Solution", "cover_names", "names_of_covers", "read_solution", "write_solution"]
