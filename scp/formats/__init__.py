"""Files and Python objects to instances, and back. ``known_formats`` lists the file formats."""

from scp.formats.known_formats import FORMAT_NAMES
from scp.formats.reading import read
from scp.formats.writing import write

__all__ = ["FORMAT_NAMES", "read", "write"]
