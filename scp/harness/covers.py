"""Solution files in a campaign's folder: best covers, and those below the catalogue."""

import hashlib
import re
from collections.abc import Sequence
from pathlib import Path

from scp.formats.solutions import write_solution
from scp.harness.plan import PlannedInstance
from scp.support.numbers import plain


def file_name(name: str) -> str:
    """A name that every file system takes. Where it had to change, a digest keeps it distinct."""
    safe = re.sub(r"[^\w.+=,-]", "_", name, flags=re.ASCII).lstrip(".-")[:80]
    if safe == name:
        return name
    return f"{safe}-{hashlib.sha256(name.encode(errors='replace')).hexdigest()[:8]}"


def best_path(folder: Path, planned: PlannedInstance) -> Path:
    return folder / "covers" / f"{file_name(planned.record.name)}.sol"


def write_best(folder: Path, planned: PlannedInstance, cover: Sequence[int]) -> None:
    """Write an instance's best cover, and keep it apart as well if it beats the published value."""
    record, cost = planned.record, planned.instance.cost_of(cover)
    paths = [best_path(folder, planned)]
    if record.published_kind == "best_known" and cost < (record.published_value or 0):
        paths.append(folder / "records" / f"{file_name(record.name)}-{plain(cost)}.sol")
    for path in paths:
        path.parent.mkdir(exist_ok=True)
        write_solution(path, planned.instance, cover)
