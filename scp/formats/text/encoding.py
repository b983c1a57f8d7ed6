"""From text as any editor saves it to UTF-8."""

import codecs
import re
from collections.abc import Iterator

from scp.errors import InputError
from scp.inputs.limits import MAX_BYTES, check_limit
from scp.inputs.messages import at_line, line_of, note

# UTF-32 first: its mark starts like UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_LEADING_MARKS = re.compile(rb"(?:\xef\xbb\xbf)++")
_PIECE_BYTES = 2**22


def as_utf8(data: bytes) -> bytes:
    """Recode a file, without its byte-order mark. Refuse one that is empty or not text."""
    if encoding := evident_encoding(data):
        data = _recoded(data, encoding)
        if marks := _LEADING_MARKS.match(data):
            data = data[marks.end() :]
    if (offset := data.find(b"\0")) >= 0:
        raise at_line(line_of(data, offset), "a NUL byte; this is not a text file, or is damaged")
    if not (encoding or data.isascii()):
        data = _from_unmarked(data)
    data = data.removesuffix(b"\x1a")  # DOS's end of file
    if not data or data.isspace():
        raise InputError("the file is empty")
    return data if b"\n" in data else data.replace(b"\r", b"\n")


def evident_encoding(data: bytes) -> str | None:
    """The encoding that a mark declares, or that NULs in every other place give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:200:2], data[1:200:2]
    for high, low, encoding in ((odd, even, "UTF-16LE"), (even, odd, "UTF-16BE")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 4:
            return encoding
    return None


def _from_unmarked(data: bytes) -> bytes:
    stray_bytes, utf8_letters = len(data), 0
    for text in _decoded_pieces(data, "UTF-8", errors="ignore"):
        stray_bytes -= len(text.encode())
        utf8_letters += len(text) - len(text.encode("ascii", errors="ignore"))
    if stray_bytes == 0:
        return data
    # Windows-1252 forms valid UTF-8 only by rare chance, so a file with much of it is damaged.
    recoded = _recoded(data, "UTF-8" if 4 * utf8_letters >= stray_bytes else "Windows-1252")
    # Western names have few accents in a row; Cyrillic, Greek or Asian text has little else.
    if foreign := re.search(rb"[\x80-\x9f\xa1-\xff]{4}", data):
        cause = "the text is neither UTF-8 nor, it seems, Windows-1252; save the file as UTF-8"
        raise at_line(line_of(data, foreign.start()), cause)
    note("it is not UTF-8, so it is read as Windows-1252; if names look wrong, save it as UTF-8")
    return recoded


def _recoded(data: bytes, encoding: str) -> bytes:
    pieces, size, line = [], 0, 1
    try:
        for text in _decoded_pieces(data, encoding):
            pieces.append(text.encode())
            size, line = size + len(pieces[-1]), line + text.count("\n")
            check_limit(size, MAX_BYTES, "bytes as UTF-8")
    except UnicodeDecodeError as error:
        line += error.object[: error.start].decode(error.encoding, errors="replace").count("\n")
        cause = f"byte 0x{error.object[error.start]:02x} is not {encoding}; save the file as UTF-8"
        raise at_line(line, cause) from None
    return b"".join(pieces)


def _decoded_pieces(data: bytes, encoding: str, errors: str = "strict") -> Iterator[str]:
    """In pieces, because Python's text may take four bytes for each one of the file."""
    decoder = codecs.getincrementaldecoder(encoding)(errors)
    for start in range(0, len(data), _PIECE_BYTES):
        end = start + _PIECE_BYTES
        yield decoder.decode(data[start:end], final=end >= len(data))
