"""Which of a table's columns hold the sets, the elements and the costs."""

import re
import shlex
import unicodedata

from scp.errors import InputError
from scp.formats.tables.costs import possible_values
from scp.formats.text.delimited import Record, filled_width
from scp.inputs.messages import at_line, quoted
from scp.inputs.options import ReadingOptions
from scp.support.wording import printable

_SYNONYMS = {"subset": "set", "weight": "cost", "price": "cost"}
_HEADING = re.compile(r"(?:# *)?(set|subset|element|cost|weight|price)s?(?: *[(\[].*[)\]])?")
_MOST_SHOWN = 8


def heading(cell: str) -> str | None:
    """``set``, ``element`` or ``cost``, if the cell is some spelling of one."""
    match = _HEADING.fullmatch(" ".join(cell.lower().split()))
    return _SYNONYMS.get(match[1], match[1]) if match else None


class Titles:
    """The user's own titles, with the usual ones for the roles that they leave open."""

    def __init__(self, options: ReadingOptions) -> None:
        self._options = options
        given = {
            "set": options.set_column,
            "element": options.element_column,
            "cost": options.cost_column,
        }
        self.given = {role: title for role, title in given.items() if title is not None}
        self._roles = {_folded(title): role for role, title in self.given.items()}
        if len(self._roles) < len(self.given):
            raise InputError("the sets, the elements and the costs each need a column of their own")

    def role(self, cell: str) -> str | None:
        if self._roles and (role := self._roles.get(_folded(cell))):
            return role
        usual = heading(cell)
        return None if usual in self.given else usual

    def is_header_of_pairs(self, record: Record) -> bool:
        return {"set", "element"} <= set(map(self.role, record.cells))

    def count_found(self, sample: list[Record]) -> int:
        if not self._roles:
            return 0
        return len(self._roles.keys() & {_folded(cell) for _, cells in sample for cell in cells})

    def require(self, role: str, header: Record) -> None:
        """Refuse a header that lacks the title which the user gave for a role."""
        if role in self.given and role not in map(self.role, header.cells):
            names = [quoted(cell) for cell in header.cells if cell]
            shown = ", ".join(names[:_MOST_SHOWN]) + ", ..." * (len(names) > _MOST_SHOWN)
            cause = f"no column is titled {quoted(self.given[role])}; the titles are {shown}"
            raise at_line(header.line, cause)

    def require_matrix(self, sample: list[Record]) -> None:
        """With no header of pairs in the sample, refuse the options that need one."""
        if not sample:
            return
        header = max(sample, key=lambda row: (self.count_found([row]), filled_width(row.cells)))
        self.require("set", header)
        self.require("element", header)
        if self._options.split is not None:
            advice = advice_for_pairs(header, [])
            raise at_line(
                header.line, f"--split needs a column of sets and one of elements; {advice}"
            )


def advice_for_pairs(header: Record, rows: list[Record]) -> str:
    """The options that would read a table as pairs, going by its titles and its first rows."""
    titled = [(at, title) for at, title in enumerate(header.cells) if title]
    by_role = {heading(title): (at, title) for at, title in titled}
    columns = {at: [row.cells[at] for row in rows if at < len(row.cells)] for at, _ in titled}
    others = [(at, title) for at, title in titled if heading(title) is None]
    others.sort(key=lambda column: all(map(possible_values, columns[column[0]])))  # names first
    others = sorted(others[: sum(role not in by_role for role in ("set", "element"))])
    words, element_at = [], None
    for role in ("set", "element"):
        element_at, title = by_role.get(role) or (others.pop(0) if others else (None, "TITLE"))
        if role not in by_role:
            words.append(f"--{role}-column {printable(shlex.quote(title[:60]))}")
    cells = columns.get(element_at, []) if element_at is not None else []
    if separator := next((mark for mark in ",;|" if any(mark in cell for cell in cells)), None):
        words.append(f"--split '{separator}'")
    return f"if each row names a set and what it covers, give {' '.join(words)}"


def _folded(title: str) -> str:
    return " ".join(unicodedata.normalize("NFC", title).casefold().split())
