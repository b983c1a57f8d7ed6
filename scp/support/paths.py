"""Where the package keeps what it can make again: compiled kernels and downloads."""

import os
from pathlib import Path

from platformdirs import user_cache_path


def cache_folder() -> Path:
    return Path(os.environ.get("SCPBENCH_CACHE") or user_cache_path("scpbench", appauthor=False))
