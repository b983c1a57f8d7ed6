"""``scpbench fetch``: make public instances available offline."""

import sys
from fnmatch import fnmatchcase
from typing import TYPE_CHECKING, Annotated

from scp.cli.parameters import Argument
from scp.errors import InputError

if TYPE_CHECKING:
    from scp.library.catalogue import Entry


def command(
    names: Annotated[
        list[str],
        Argument(
            metavar="NAME...",
            help="Catalogue names such as scp41 or 4.1, patterns such as 'scpcyc*', or suites.",
        ),
    ],
) -> None:
    """Download public instances, check them, and print where they are."""
    from scp.library.download import obtain

    for entry in dict.fromkeys([entry for name in names for entry in _entries(name)]):
        print(obtain(entry)[0], flush=True)


def _entries(name: str) -> list["Entry"]:
    from scp.harness.study_files import read_study, study_file
    from scp.library import catalogue
    from scp.library.sources import suggestion

    if entry := catalogue.find(name):
        return [entry]
    if path := study_file(name):
        found = (catalogue.find(entry.source) for entry in read_study(path).instances)
        if not (entries := [entry for entry in found if entry]):
            print(f"note: {name} has no public instance to fetch", file=sys.stderr)
        return entries
    if matches := [entry for entry in catalogue.entries() if fnmatchcase(entry.name, name.lower())]:
        return matches
    advice = suggestion(name) or "; `scpbench list instances` shows them"
    raise InputError(f"{name!r} is no catalogue name or suite{advice}")
