"""Read an instance: unpack, decode, and parse as the format given or detected."""

import os

from scp.formats.detection import check_header, read_any
from scp.formats.encoding import as_utf8
from scp.formats.messages import about_file
from scp.formats.names import format_module
from scp.formats.unpacking import read_bytes
from scp.instance import Instance
from scp.support.files import path_text


def read(path: str | os.PathLike[str], format: str | None = None) -> Instance:
    """Read a file, packed or not; ``-`` is standard input. Its content tells its format."""
    path = path_text(path, "read")
    parse = read_any if format is None else format_module(format).read
    with about_file(path):
        return parse(as_utf8(read_bytes(path, lambda head: check_header(head, format))))
