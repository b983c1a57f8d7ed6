"""No header, and a line for each row that lists its columns by any name, as FIMI's files do."""

import re

import numpy as np

from scp.errors import InputError
from scp.formats.interface import Content, Evidence, Fit, Format
from scp.formats.text.blocks import substituted
from scp.formats.text.named_lines import delimiter_of, read_named_lines
from scp.inputs.limits import MIB
from scp.inputs.messages import note, quoted
from scp.instance import Instance, from_rows

# The space tells a comment from a name such as #12.
_COMMENT = re.compile(rb"^[ \t]*+#(?:[ \t].*|\r?$)", re.MULTILINE)
_ADVICE = "if it has no header, and each line lists the sets that cover one element, give "


def _fit(content: Content) -> Fit:
    lines = content.sample_lines
    if len(lines) < 2:
        return Fit(Evidence.NONE, "it has only one line")
    widths = {len(re.findall(rb"[,;\t]", re.sub(rb'"[^"]*"', b"", line))) for line in lines}
    if len(widths) == 1 and widths != {0} and not lines[0].lstrip()[:1].isdigit():
        return Fit(Evidence.NONE, "it is a table, with as many cells on every line")
    return Fit(Evidence.ON_REQUEST, f"{_ADVICE}--format lines")


def _read(content: Content) -> Instance:
    data = content.data
    if b"#" in data and (comment := _COMMENT.search(data)):
        note(f"lines such as {quoted(comment[0].strip())} are taken as comments")
        data = substituted(_COMMENT, b"", data)
    delimiter = delimiter_of(data)
    names, columns, sizes = read_named_lines(data, delimiter)
    if not len(columns):
        raise InputError("no line lists any set")
    if spaced := next((name for name in names[:1000] if " " in str(name)), None):
        note(f"{quoted(delimiter)} separates the names, so {quoted(spaced)} is one name")
    starts = np.concatenate(([0], np.cumsum(sizes[sizes > 0])))
    return from_rows(starts, columns, len(names), column_labels=names)


FORMAT = Format("lines", _fit, _read, 512 * MIB)
