"""Where the package keeps what it can make again: compiled kernels and downloads."""

import os
from pathlib import Path


def cache_folder() -> Path:
    if folder := os.environ.get("SCPBENCH_CACHE"):
        return Path(folder)
    from platformdirs import user_cache_path

    return user_cache_path("scpbench", appauthor=False)
