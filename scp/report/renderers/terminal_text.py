"""Prose and columns that fit a terminal.

Rich's tables crop or fold what does not fit, so the layout is done here: a long name gets a
line of its own, and columns that do not fit go on to a second table.
"""

import sys
import textwrap
from collections.abc import Iterator

from rich.cells import cell_len
from rich.text import Text

from scp.report.content.cells import Cells
from scp.report.content.table import Cell
from scp.support.wording import printable

_PROSE_WIDTH = 100

Rows = list[tuple[str, Cells]]


class Layout:
    def __init__(self, corner: str, titles: list[str], rows: Rows, width: int) -> None:
        self.corner = corner
        self.widths = {
            title: max(
                [len(title), *(len(cells[title].text) for _, cells in rows if title in cells)]
            )
            for title in titles
        }
        figures = sum(self.widths.values())
        indents = [2 + cell_len(label) for label in [corner, *(label for label, _ in rows)]]
        # Close the columns up if that keeps every name on its row, or the figures in one table.
        tight, loose = (width - figures - space * len(titles) for space in (1, 2))
        self.space = 1 if loose < max(indents) <= tight or loose < 2 <= tight else 2
        room = tight if self.space == 1 else loose
        self.indent = max((indent for indent in indents if indent <= room), default=2)
        self.parts: list[list[str]] = [[]]
        used = self.indent
        for title in titles:
            used += self.space + self.widths[title]
            if used > width and self.parts[-1]:
                self.parts.append([])
                used = self.indent + self.space + self.widths[title]
            self.parts[-1].append(title)

    def lines(self, rows: Rows) -> Iterator[Text]:
        for titles in self.parts:
            header = self._line(
                self.corner * self._fits(self.corner), {t: Cell(t) for t in titles}, titles
            )
            header.stylize("dim")
            yield header
            for label, cells in rows:
                if titles[0] not in cells:
                    continue
                if not self._fits(label):
                    yield Text(f"  {label}")
                yield self._line(label * self._fits(label), cells, titles)

    def _fits(self, label: str) -> bool:
        return 2 + cell_len(label) <= self.indent

    def _line(self, label: str, cells: Cells, titles: list[str]) -> Text:
        line = Text(f"  {label}" + " " * (self.indent - 2 - cell_len(label)))
        for title in titles:
            if cell := cells.get(title):
                line.append(cell.text.rjust(self.space + self.widths[title]), "bold" * cell.best)
        line.rstrip()
        return line


def shown(text: str) -> str:
    """Text that this terminal can show, whatever its encoding."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return printable(text).encode(encoding, "backslashreplace").decode(encoding)


def wrapped(text: str, width: int, indent: str = "") -> str:
    return textwrap.fill(
        shown(text),
        min(width, _PROSE_WIDTH),
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
