"""Text in blocks of whole lines, so that work on a large file needs little memory."""

import re
from collections.abc import Callable, Iterator

from scp.inputs.limits import MAX_LINE_BYTES, check_limit

_BLOCK_BYTES = 2**20


def line_blocks(data: bytes) -> Iterator[bytes]:
    start = 0
    while start < len(data):
        end = data.find(b"\n", start + _BLOCK_BYTES) + 1 or len(data)
        yield data[start:end]
        start = end


def check_line_lengths(data: bytes) -> None:
    start = 0
    while len(data) - start > MAX_LINE_BYTES:
        end = data.rfind(b"\n", start, start + MAX_LINE_BYTES + 1)
        if end < 0:
            check_limit(len(data) - start, MAX_LINE_BYTES, "bytes in a line")
        start = end + 1


def substituted(
    pattern: re.Pattern[bytes], new: bytes | Callable[[re.Match[bytes]], bytes], data: bytes
) -> bytes:
    """``pattern.sub``, for a pattern that stays within a line."""
    return b"".join(pattern.sub(new, block) for block in line_blocks(data))


def without_comments(data: bytes, marks: bytes) -> bytes:
    """Blank the lines that start with one of the marks. Errors then still give the true line."""
    if not any(mark in data for mark in marks):
        return data
    comment = re.compile(rb"^[ \t]*+[%s].*" % re.escape(marks), re.MULTILINE)
    return b"".join(
        comment.sub(b"", block) if any(mark in block for mark in marks) else block
        for block in line_blocks(data)
    )
