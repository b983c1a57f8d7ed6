"""Reading one instance in each format that is also written."""

import tempfile
from pathlib import Path

from . import common


class Reading(common.Timed):
    params = (["orlib", "rail", "hgr", "mps", "lp", "csv", "json"],)
    param_names = ("format",)

    def setup(self, format: str) -> None:
        self.formats = common.module("scp.formats")
        if format not in self.formats.FORMAT_NAMES:
            raise NotImplementedError  # how asv is told to skip
        self.scratch = tempfile.TemporaryDirectory()
        self.file = Path(self.scratch.name, "instance")
        self.formats.write(common.instance("like-A.1"), self.file, format)
        self.time_read(format)

    def teardown(self, format: str) -> None:
        if hasattr(self, "scratch"):
            self.scratch.cleanup()

    def time_read(self, format: str) -> None:
        self.formats.read(self.file, format)
