"""The limits on an instance, and those that several readers share.

With them, no file takes more than about 5 GB to read.
"""

from scp.errors import InputError

MAX_ROWS = 50_000_000
MAX_COLUMNS = 50_000_000
MAX_ENTRIES = 500_000_000

MIB = 2**20
MAX_BYTES = 1024 * MIB
"""Of any file, unpacked. Most formats have a lower limit of their own."""
MAX_NUMBERS = 150_000_000
"""In a file of plain numbers."""
MAX_LINES = 60_000_000
MAX_LINE_BYTES = 16 * MIB
"""For a line that is split into names or cells."""
MAX_TIMES = 2**31 - 1
MAX_NAMES = 5_000_000
"""Of named sets, and of named elements."""
MAX_LISTED_ENTRIES = 100_000_000
"""In a table, an array or a file of named lines."""
MAX_CELLS = 2**30
"""In a matrix, with the blank ones."""


def check_limit(count: int, limit: int, kind: str) -> None:
    if count > limit:
        raise InputError(f"it is over the limit of {limit:,} {kind}")


def check_size(n_rows: int, n_columns: int, n_entries: int = 0) -> None:
    for count, limit, kind in (
        (n_rows, MAX_ROWS, "rows"),
        (n_columns, MAX_COLUMNS, "columns"),
        (n_entries, MAX_ENTRIES, "entries"),
    ):
        if count > limit:
            raise InputError(f"{count:,} {kind} are over the limit of {limit:,}")
