"""Signs that a well-formed table does not mean what it says, each a note or an error."""

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Sequence

from scp.errors import InputError
from scp.formats.tables.costs import possible_values
from scp.formats.text.delimited import Record, filled_width
from scp.inputs import other_problems
from scp.inputs.messages import at_line, note, on_line, quoted
from scp.instance import Instance, as_csr

_MOST_VALUES = 20
_NO = {"", "0", "0.0", "false", "no", "n"}
_YES = {"1", "1.0", "true", "yes", "y", "x"}
_BETWEEN_ITEMS = re.compile(r"\s*[,;|\n]\s*|(?<=\d) +(?=\d)")
_TOTAL = re.compile(r"(?:grand )?totals?|sum|all", re.IGNORECASE)


class SpareColumns:
    """The columns of a table of pairs that are neither set, element nor cost."""

    def __init__(self, header: Record, used: Sequence[int | None]) -> None:
        self._header = header
        titles = header.cells[: filled_width(header.cells)]
        # An untitled first column is the index that pandas and R write.
        self._values: dict[int, dict[str, int]] = {
            place: {}
            for place, title in enumerate(titles)
            if place not in used and (title or place)
        }

    def add(self, record: Record) -> None:
        for place, lines in self._values.items():
            if len(lines) < _MOST_VALUES and place < len(record.cells):
                lines.setdefault(record.cells[place].lower(), record.line)

    def check(self, may_hold_costs: bool, are_titles_given: bool) -> None:
        """Refuse a column whose loss would change the answer, and tell of the others."""
        for place, lines in self._values.items():
            title = quoted(self._header.cells[place])
            first = next(filter(None, lines), "")
            if other_problems.is_right_side(self._header.cells[place]):
                for cell, line in lines.items():
                    if (value := max(possible_values(cell), default=0)) > 1:
                        with on_line(line):
                            other_problems.check_right_side(self._header.cells[place], cell, value)
                if lines.keys() <= _YES:
                    note(f"column {title} is taken as the right-hand side, and not as costs")
                    continue
            if first and lines.keys() <= _NO | _YES and (noes := lines.keys() & _NO):
                cause = f"column {title} may say that this set does not cover this element"
                advice = "keep only the rows that cover, and remove the column"
                raise at_line(min(lines[no] for no in noes), f"{cause}; {advice}")
            if may_hold_costs and possible_values(first):
                if are_titles_given:
                    zeros = ", and a row where it is 0 still covers" * ("0" in lines)
                    note(f"column {title} is not used{zeros}; for costs, give --cost-column")
                    continue
                advice = "give --cost-column if it holds the costs, or else remove it"
                raise at_line(self._header.line, f"column {title} holds numbers; {advice}")
            if first or self._header.cells[place]:
                note(f"column {title} is not used")


def check_lists(line: int, title: str, labels: list[str]) -> None:
    """Where each set has one row, its cell may be a list of elements and not the name of one."""
    advice = "give --split and what separates the elements"
    if re.match(r"\W*elements", title, re.IGNORECASE):
        for label in labels:
            if re.search(r"[,;|\s]", label):
                cause = f"column {quoted(title)} seems to hold lists, such as {quoted(label)}"
                raise at_line(line, f"{cause}; {advice}, or title it 'element' if these are names")
    if not (lists := [label for label in labels if _BETWEEN_ITEMS.search(label)]):
        return
    counts = Counter(item for label in labels for item in _items(label))
    for label in lists:
        if any(counts[item] > 1 for item in _items(label)):
            note(f"{quoted(label)} is taken as one element; if it is a list, {advice}")
            return


def note_totals(names: Sequence[Hashable] | None, kind: str) -> None:
    if names and _TOTAL.fullmatch(name := str(names[-1])):
        note(f"{quoted(name)} is taken as {kind}; if it is a spreadsheet's total, remove it")


def refuse_totals(instance: Instance) -> None:
    for names in (instance.row_labels, instance.column_labels):
        if names and _TOTAL.fullmatch(name := str(names[-1])):
            raise InputError(f"{quoted(name)} may be a place or a total; remove it, or rename it")


def check_right_sides(instance: Instance, has_costs: bool) -> None:
    """A right-hand side under a title that we do not know looks like a set that covers all."""
    sets, elements = instance.column_labels, instance.row_labels
    if elements and other_problems.is_right_side(last := str(elements[-1])):
        advice = "if it is the right-hand side, sets and elements are the wrong way round"
        note(f"{quoted(last)} is taken as an element; {advice}")
    is_whole = sets and len(sets) > 2 and len(instance.column(-1)) == instance.n_rows > 1
    if sets and is_whole and not (has_costs and instance.costs[-1]):
        if other_problems.may_be_right_side(str(sets[-1]), sets):
            cause = f"{quoted(sets[-1])} covers every element, and may be the right-hand side"
            raise InputError(f"{cause}; remove it if it is, or else rename it")
        advice = "if it is the right-hand side, remove it or title it 'Required'"
        note(f"the last set, {quoted(sets[-1])}, covers every element; {advice}")


def note_odd_distances(instance: Instance) -> None:
    """Where the sites are the places themselves, each should reach itself."""
    rows = {label: row for row, label in enumerate(instance.row_labels or ())}
    sites = instance.column_labels or ()
    for column, site in enumerate(sites):
        if site in rows and column not in instance.row(rows[site]):
            advice = "a missing distance is out of reach, so give 0 if it should"
            note(f"{quoted(site)} does not reach itself; {advice}")
            break
    if sites == instance.row_labels:
        entries = as_csr(instance).tocoo()
        if (entries.row < entries.col).any() != (entries.row > entries.col).any():
            advice = "if the table gives each distance in one direction only, add the other"
            note(f"no two places reach each other both ways; {advice}")
    strays = [site for site in sites if site not in rows]
    if len(sites) - len(strays) == len(rows) > 2 >= len(strays) > 0:
        note(f"{quoted(strays[0])} is taken as a site; if it holds no distances, remove it")


def note_look_alikes(names: list[str], kind: str) -> None:
    """Names stay as typed, but two that differ so little are more often one, typed twice."""
    seen: dict[str, str] = {}
    for name in names:
        letters = unicodedata.normalize("NFKC", name).casefold().replace("\u200b", "")
        if (earlier := seen.setdefault("".join(letters.split()), name)) != name:
            note(f"{quoted(earlier)} and {quoted(name)} look alike, but are taken as two {kind}")
            return


def _items(label: str) -> set[str]:
    return set(_BETWEEN_ITEMS.split(label.strip("[]{}()")))
