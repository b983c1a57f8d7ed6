"""Catalogue files: looked for in ``$SCPBENCH_DATA``, then in the cache, and then downloaded."""

import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from scp import formats
from scp.errors import InputError
from scp.instance import Instance
from scp.library.catalogue import Entry
from scp.support.paths import cache_folder

if TYPE_CHECKING:
    from rich.progress import Progress

TIMEOUT = 20  # seconds of silence from the server


def download_folder() -> Path:
    return cache_folder() / "instances"


def file_at_hand(entry: Entry) -> Path | None:
    return next(filter(Path.is_file, _places(entry)), None)


def obtain(entry: Entry) -> tuple[Path, Instance]:
    """Find or download an entry's file, and read it. Other content under its name is refused."""
    if (path := file_at_hand(entry)) is None:
        return _download(entry)
    try:
        return path, _read_checked(entry, path)
    except InputError as error:
        raise InputError(f"{error}; remove or replace {path}") from None


def _places(entry: Entry) -> Iterator[Path]:
    data = os.environ.get("SCPBENCH_DATA")
    for folder in (*([Path(data).expanduser()] if data else ()), download_folder()):
        for suffix in (".txt", "", ".gz", ".txt.gz"):
            yield folder / f"{entry.name}{suffix}"


def _read_checked(entry: Entry, path: Path) -> Instance:
    instance = formats.read(path, entry.format)
    if entry.match(instance) != entry.own:
        raise InputError(f"the file's matrix or costs are not those of {entry.name}")
    return instance


def _download(entry: Entry) -> tuple[Path, Instance]:
    target = download_folder() / entry.file
    advice = f"Put {entry.file} in {target.parent}, or in a folder that SCPBENCH_DATA names."
    site = os.environ.get("SCPBENCH_MIRROR") or entry.site
    if site is None:
        raise InputError(f"{entry.name} has no download address ({entry.credit}). {advice}")
    url = f"{site.rstrip('/')}/{entry.file}"
    print(f"downloading {url}", file=sys.stderr)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        # Nothing takes the file's name until its content has passed.
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".partial-") as scratch:
            arrived = Path(scratch, entry.file)
            _retrieve(url, arrived)
            instance = _read_checked(entry, arrived)
            arrived.replace(target)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot download {url}: {_reason(error, entry)}. {advice}") from None
    return target, instance


def _retrieve(url: str, path: Path) -> None:
    import pooch
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        download = pooch.HTTPDownloader(_Bar(progress), chunk_size=2**16, timeout=TIMEOUT)
        # Pooch gets no hash: copies of a file differ in white space, so its content is checked.
        download(url, str(path), None)


class _Bar:
    """A Rich bar behind the part of tqdm's interface that Pooch uses."""

    total = 0

    def __init__(self, progress: "Progress") -> None:
        self._progress, self._task = progress, progress.add_task("", total=None)

    def update(self, size: int) -> None:
        self._progress.update(self._task, advance=size, total=self.total or None)

    def reset(self) -> None:
        self._progress.reset(self._task)

    def close(self) -> None:
        self._progress.remove_task(self._task)


def _reason(error: Exception, entry: Entry) -> str:
    import requests

    if isinstance(error, InputError):
        return f"what arrived is not {entry.name}"
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return f"the server answered {error.response.status_code}"
    if isinstance(error, requests.Timeout | requests.ConnectionError):
        return "no connection"
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return "the transfer broke off"
    return str(error)
