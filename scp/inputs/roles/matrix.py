"""The roles in a matrix of marks or of distances.

The sets are its columns, with their costs in a row. With ``transpose`` they are its rows, with
their costs in a column. A right-hand side lies the other way.
"""

import re
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from scp.errors import InputError
from scp.inputs import other_problems
from scp.inputs.cells import Cell, Grid, Region, ends_early, error_is_no_name, first_error, text_of
from scp.inputs.hints import ANY_RADIUS
from scp.inputs.labels import Labels
from scp.inputs.messages import Hint, Refusal, at_line, note, on_line, quoted
from scp.inputs.numerals import Place, is_counting, possible_values, rough_values
from scp.inputs.options import ReadingOptions
from scp.inputs.roles import shapes, unlike
from scp.inputs.roles.layout import FIRST_LINE_IS_DATA, LAYOUTS, Layout, LayoutFinder, are_names
from scp.inputs.roles.lines import Body, Line
from scp.inputs.roles.titles import (
    Meaning,
    Role,
    Titles,
    column_name,
    described,
    folded,
    heading,
    ignoring,
    known_header,
    meaning,
    nothing_to_ignore,
    title_at,
)
from scp.inputs.verdicts import (
    BAD_NUMBER,
    BLANK,
    FILLER,
    NEAR,
    TEXT,
    Distances,
    Judge,
    Marks,
    Verdicts,
    is_distance,
)

_SETS_FIRST = re.compile(r"sets? *[\\/] *elements?", re.IGNORECASE)
_SETS_IN_ROWS = Hint("they are", {"transpose": True})
_MOST_MARKS_SAMPLED = 100


@dataclass(frozen=True)
class MatrixTable:
    verdicts: Verdicts
    row_names: Labels | None
    column_names: Labels | None
    are_columns_numbered: bool
    """Whether the columns' names are only their positions in a table without titles."""
    has_sets_in_rows: bool
    costs: list[tuple[Cell, Place]]
    point_is_decimal: bool
    gap: Refusal | None
    """The first dash or missing cell, which is a fault unless mending fills it."""
    roles: dict[str, list[str]]


def matrix_table(grid: Grid, options: ReadingOptions) -> MatrixTable:
    if options.transpose and options.element_column:
        raise InputError("with --transpose a matrix's rows are the sets, so give --set-column")
    titles = Titles(options)
    header = known_header(grid, options) or titles.likeliest_header(grid.first_rows)
    if options.set_column and options.element_column:
        titles.require(Role.SET_NAMES, header)
        titles.require(Role.ELEMENT_NAMES, header)
    return _MatrixRoles(grid, options).table()


class _MatrixRoles:
    def __init__(self, grid: Grid, options: ReadingOptions) -> None:
        self._grid, self._options, self._titles = grid, options, Titles(options)
        self._has_sets_in_rows = options.transpose or bool(options.set_column)
        self._kinds = ("set", "element") if self._has_sets_in_rows else ("element", "set")
        self._names_role = Role.SET_NAMES if self._has_sets_in_rows else Role.ELEMENT_NAMES
        self._judge = self._new_judge()
        self._layout = self._find_layout()
        self._header = self._layout.header
        self._sides = self._side_columns()
        self._costs: list[tuple[Cell, Place]] = []

    def table(self) -> MatrixTable:
        layout, options = self._layout, self._options
        places = [at for at in layout.places if at not in self._sides]
        self._check_shape(places)
        kept = [at for at, role in self._sides.items() if role is not Role.IGNORED]
        first_line = layout.first_rows[0].line if layout.first_rows else 1
        width = len(self._header.cells)
        region = Region(first_line, width, layout.names_at, places, kept, layout.margin)
        scan = self._grid.scan(region, self._judge)
        body = self._body = Body(self._grid, layout, scan, places, self._has_sets_in_rows)
        body.roles = described(self._header, self._sides)
        self._take_side_rows()
        self._read_side_columns()
        self._leave_out_remarks()
        gap = self._first_fault()
        self._check_names()
        if options.ignore and not body.verdicts.size:
            raise InputError("nothing is left of the table without what is ignored")
        if body.verdicts.size and not options.as_given:
            is_marks = isinstance(self._judge, Marks)
            (unlike.refuse_unlike_marks if is_marks else unlike.refuse_unlike_distances)(body)
        names_at, row_names = layout.names_at, body.row_names
        if names_at is not None and (names_at > layout.margin or not layout.is_titled):
            body.roles |= described(self._header, {names_at: self._names_role})
        return MatrixTable(
            body.verdicts,
            self._grid.default_names(body.lines) if row_names is None else row_names,
            body.column_names,
            not layout.is_titled,
            self._has_sets_in_rows,
            self._costs,
            self._grid.point_is_decimal,
            gap,
            body.roles,
        )

    def _new_judge(self) -> Judge:
        rows = self._grid.first_rows
        if (radius := self._options.radius) is None:
            return Marks(row.cells[:_MOST_MARKS_SAMPLED] for row in rows)
        sample = [] if self._grid.is_array else [row.cells[1:] for row in rows[1:]]
        return Distances(radius.length, self._grid.point_is_decimal, sample)

    def _find_layout(self) -> Layout:
        layout = LayoutFinder(self._grid, self._judge, self._options, self._names_role).find()
        if self._names_role in self._titles.given and layout.first_rows:
            header = layout.header
            if self._names_role not in self._titles.roles(header):
                header = self._titles.likeliest_header([header, *self._grid.first_rows])
            self._titles.require(self._names_role, header)
        return layout

    def _side_columns(self) -> dict[int, Role]:
        """The columns that options or titles set apart from the sets or elements."""
        layout, header, sides = self._layout, self._header, {}
        rows = [row for row in layout.first_rows if not self._row_role(self._name_of(row.cells))]
        titled_roles = self._titles.roles(header)
        if self._grid.header is not None:
            titled_roles = [
                self._titled_role(title_at(header, at)) for at in range(len(header.cells))
            ]
        for at in layout.places:
            if self._grid.is_array and titled_roles[at] is None:
                continue
            if titled_roles[at] in (Role.IGNORED, Role.COSTS):
                sides[at] = titled_roles[at] or Role.IGNORED
            elif at == layout.margin and layout.names_at and self._is_index(at):
                sides[at] = Role.IGNORED
            elif self._has_sets_in_rows:
                continue
            elif rows and all(other_problems.is_sense(row.at(at)) for row in rows):
                sides[at] = Role.SIGNS
                if at - 1 in layout.places and self._is_left_side(at - 1):
                    note(f"column {column_name(header, at - 1)} is taken as a sum, not a set")
                    sides[at - 1] = Role.IGNORED
            elif (
                other_problems.is_right_side(str(header.cells[at]))
                or sides.get(at - 1) is Role.SIGNS
            ):
                sides[at] = Role.TIMES
        return sides

    def _is_index(self, at: int) -> bool:
        """Whether a column before the names is the index that pandas and R write."""
        title, values = self._header.cells[at], rough_values(self._layout.column(at))
        is_titled = title == "" or (meaning(title) is Meaning.INDEX and is_counting(values))
        return is_titled or self._grid.has_index

    def _is_left_side(self, at: int) -> bool:
        """Whether the column before the signs counts how often each element is covered."""
        title, cells = self._header.cells[at], self._layout.column(at)
        is_titled = title == "" or meaning(title) is Meaning.SUMMARY
        return is_titled or any(self._judge[cell] == BAD_NUMBER for cell in cells[:-1])

    def _name_of(self, cells: list[Cell]) -> Cell:
        at = self._layout.names_at
        return cells[at] if at is not None and at < len(cells) else ""

    def _titled_role(self, title: Cell) -> Role | None:
        """A frame's labels are often features, so ``weight`` and ``price`` are no costs there."""
        role = self._titles.role(title)
        is_label = self._grid.header is not None and Role.COSTS not in self._titles.given
        return None if role is Role.COSTS and is_label and folded(title) != "cost" else role

    def _row_role(self, name: Cell) -> Role | None:
        if (role := self._titled_role(name)) in (Role.IGNORED, Role.COSTS):
            return role
        is_right_side = self._has_sets_in_rows and other_problems.is_right_side(str(name))
        return Role.TIMES if is_right_side else None

    def _check_shape(self, places: list[int]) -> None:
        """Judge by the first rows whether this is a matrix at all, and which way round."""
        layout, options, judge = self._layout, self._options, self._judge
        rows = [row for row in layout.first_rows if not self._row_role(self._name_of(row.cells))]
        names = [self._name_of(row.cells) for row in rows if layout.names_at is not None]
        line = self._header.line or (rows[0].line if rows else 1)
        has_repeats = len(set(names)) < len(names) and "" not in names
        is_list = shapes.is_list_of_pairs(layout, places, rows, judge)
        if is_list or options.split or options.distance_column or (has_repeats and len(places) < 5):
            self._refuse_as_list(line, is_list)
        if options.within is not None:
            if (radius := options.radius) and radius.unit:
                shapes.check_radius_is_bare(options, shapes.coordinate_hints(layout, options))
            is_square = bool({*map(text_of, names)} & {*map(text_of, self._header.cells)})
            is_square = is_square and layout.is_titled
            if not (options.as_given or is_square or self._grid.is_surely_matrix):
                shapes.refuse_other_shapes(layout, places, options)
        if layout.is_titled:
            self._check_header(places, names)

    def _refuse_as_list(self, line: int, is_sure: bool) -> None:
        layout, options = self._layout, self._options
        hints = shapes.pair_hints(layout, options)
        for option in ("split", "distance_column"):
            if getattr(options, option):
                cause = f"--{option.replace('_', '-')} needs a column of sets and one of elements"
                raise at_line(line, cause, *hints)
        if options.within is not None:
            hints += shapes.coordinate_hints(layout, options, need_fractions=bool(hints))
        for at in layout.places[:5] if layout.is_titled else ():
            if are_names(layout.column(at), self._judge):
                kind, title = self._kinds[0], title_at(self._header, at)
                hints.insert(
                    0, Hint(f"{quoted(title)} names the {kind}s", {f"{kind}_column": title})
                )
        remarks = [at for at in layout.places if meaning(self._header.cells[at]) is Meaning.REMARK]
        hints += [ignoring(self._header, at) for at in remarks]
        cause = _missing_column(self._header.cells) or "it is not clear which column has the sets"
        if not is_sure:
            names = layout.column(layout.names_at or 0)
            name = next(name for at, name in enumerate(names) if name in names[:at])
            first, second = [
                row.line for row in layout.first_rows if self._name_of(row.cells) == name
            ][:2]
            raise at_line(second, f"{self._repeated(name, first)}, unlike in a matrix", *hints)
        raise at_line(line, cause + self._layouts, *hints)

    @property
    def _layouts(self) -> str:
        if self._options.within is None:
            return f": {LAYOUTS}"
        return ": --within needs a matrix of distances, a list of trips, or coordinates"

    def _repeated(self, name: Hashable, line: int) -> str:
        return f"{self._kinds[0]} {quoted(name)} is on {self._grid.place(line)} too"

    def _check_header(self, places: list[int], row_names: list[Cell]) -> None:
        header, layout = self._header, self._layout
        titles = [header.cells[at] for at in places]
        corner = header.at(layout.margin if layout.names_at is None else layout.names_at)
        role, costs = self._titles.role(corner), list(self._sides.values()).count(Role.COSTS)
        if costs and (not titles or (role is Role.ELEMENT_NAMES and not self._has_sets_in_rows)):
            cause = _missing_column(header.cells) or "the header is missing"
            extras = [ignoring(header, at) for at, own in self._sides.items() if own is Role.COSTS]
            hints = [*shapes.pair_hints(layout, self._options), *(extras if titles else [])]
            raise at_line(header.line, f"{cause}: {LAYOUTS}", *hints)
        is_square = {*map(text_of, row_names)} <= {*map(text_of, titles)} and bool(row_names)
        is_headed = corner == "" or self._names_role in self._titles.roles(header)
        is_headed = is_headed or (is_square and isinstance(self._judge, Distances))
        are_values = all(map(self._judge.is_value, titles)) and titles.count("") < len(titles)
        # The layout takes a line of numbers alone for titles only where it is sure.
        is_known = self._grid.header is not None or (
            layout.names_at is None and isinstance(self._judge, Distances)
        )
        if not is_known and (not titles or (are_values and not is_headed)):
            names = {f"{self._kinds[0]}_column": text_of(corner)}
            hints = [FIRST_LINE_IS_DATA]
            if isinstance(self._judge, Distances) and "0" not in map(text_of, titles[:1]):
                hints.append(Hint("its numbers are names", names))
            raise at_line(header.line, f"the header is missing{self._layouts}", *hints)
        extras = [ignoring(header, at) for at, own in self._sides.items() if own is Role.COSTS]
        if costs > 1 and self._has_sets_in_rows:
            raise at_line(header.line, "the header has two columns for the cost", *extras)
        is_set_corner = role is Role.SET_NAMES or _SETS_FIRST.fullmatch(str(corner))
        is_set_corner = is_set_corner and layout.names_at is not None and not self._options.as_given
        if (costs or is_set_corner) and not self._has_sets_in_rows:
            if not costs:
                extras.append(Hint("they are in the columns", {"as_given": True}))
            raise at_line(header.line, "the sets seem to be in rows", _SETS_IN_ROWS, *extras)

    def _take_side_rows(self) -> None:
        body, titles = self._body, self._titles
        names = body.row_names or []
        sides = {at: role for at, name in enumerate(names) if (role := self._row_role(name))}
        found = {folded(names[at]) for at in sides}
        found |= {folded(title_at(self._header, at)) for at in self._sides}
        for key in titles.ignored.keys() - found:
            raise nothing_to_ignore(titles.ignored[key])
        if (title := titles.given.get(Role.COSTS)) and folded(title) not in found:
            raise InputError(f"no row or column is titled {quoted(title)}")
        for at, role in sides.items():
            if role is Role.COSTS:
                self._read_cost_row(at)
            elif role is Role.TIMES:
                row = body.row(at)
                with on_line(row.line, *body.hints(Line(True, at))[:1]):
                    for cell in dict.fromkeys(row.at(place) for place in body.places):
                        _check_right_side(str(names[at]), cell)
                note(f"row {quoted(names[at])} is taken as the right-hand side, and not as a set")
        for role in dict.fromkeys(sides.values()):
            names = body.row_names or []
            own = [Line(True, at) for at, name in enumerate(names) if self._row_role(name) is role]
            body.remove(own, role)

    def _read_cost_row(self, at: int) -> None:
        body, row = self._body, self._body.row(at)
        title, line = text_of(self._name_of(row.cells)), row.line
        cells, unwanted = [row.at(place) for place in body.places], {"ignore": [title]}
        if self._has_sets_in_rows:
            advice = "leave out --transpose, or move the costs to a column"
            cause = f"row {quoted(title)} shows that the sets are in columns; {advice}"
            raise at_line(line, cause, Hint("the row is not wanted", unwanted))
        if self._costs:
            raise at_line(line, "there are two rows of costs", Hint("this is not one", unwanted))
        texts = set(map(text_of, cells))
        if "0" in texts and texts <= {"0", "1"} and Role.COSTS not in self._titles.given:
            cause = f"row {quoted(title)} may be the costs, or an element to rename"
            raise at_line(line, cause, Hint("it holds the costs", {"cost_row": title}))
        for place, role in self._sides.items():
            if role is Role.TIMES and possible_values(row.at(place)) - {0}:
                cause = f"column {column_name(self._header, place)} may be the right-hand side"
                advice = "clear the cost, or rename the set"
                raise at_line(line, f"{cause} or a set, as it has a cost; {advice}")
        names = body.column_names or [str(place + 1) for place in body.places]
        self._costs = [(cell, Place(line, name)) for cell, name in zip(cells, names, strict=True)]

    def _read_side_columns(self) -> None:
        body = self._body
        for at, role in self._sides.items():
            if role is Role.IGNORED:
                continue
            cells, name = body.kept_columns[at], column_name(self._header, at)
            if role is Role.COSTS:
                if not self._has_sets_in_rows:
                    raise at_line(body.lines[0], "the sets seem to be in rows", _SETS_IN_ROWS)
                owners = body.row_names or range(1, len(cells) + 1)
                self._costs = list(zip(cells, map(Place, body.lines, owners), strict=True))
                continue
            firsts = dict(zip(reversed(cells), reversed(body.lines), strict=True))
            for cell, line in sorted(firsts.items(), key=lambda item: item[1]):
                with on_line(line, *[ignoring(self._header, at)] * (role is Role.TIMES)):
                    if role is Role.TIMES:
                        _check_right_side(
                            text_of(self._header.cells[at]) or "the last column", cell
                        )
                    elif not other_problems.is_sense(cell):
                        raise InputError(f"{quoted(cell)} is not a sign such as >=")
                    else:
                        other_problems.check_sense(cell)
            if role is Role.TIMES:
                note(f"column {name} is taken as the right-hand side, and not as a set")

    def _leave_out_remarks(self) -> None:
        """A column of words can be no set or element, and an untitled blank one is a gap."""
        body = self._body
        if self._grid.is_array:
            return
        worst = body.verdicts.max(axis=0, initial=0)
        remarks, gaps = [], []
        for at, place in enumerate(body.places):
            line, title = Line(False, at), self._header.cells[place]
            if title != "" and worst[at] != TEXT:
                continue
            verdicts = body.verdicts_of(line)
            is_empty = np.isin(verdicts, (BLANK, FILLER))
            if title == "" and is_empty.all():
                gaps.append(line)
            elif worst[at] == TEXT and self._is_remarks(
                place, (is_empty | (verdicts == TEXT)).all()
            ):
                note(f"{body.in_words(line)} holds text, and is not used")
                remarks.append(line)
        for line in remarks:
            body.roles.setdefault(str(Role.IGNORED), []).append(body.in_words(line))
        if self._costs and not self._has_sets_in_rows:
            gone = {line.at for line in remarks + gaps}
            self._costs = [cost for at, cost in enumerate(self._costs) if at not in gone]
        body.remove(remarks + gaps, None)

    def _is_remarks(self, place: int, is_all_text: bool) -> bool:
        if meaning(self._header.cells[place]) is Meaning.REMARK:
            return True
        texts = {str(cell) for cell in self._layout.column(place)} - {""}
        # One short word may be a mark that we do not know, and "3 min" is a faulty distance.
        is_mark = len(texts) < 3 and all(len(text) < 5 for text in texts)
        return is_all_text and not is_mark and not any(text[0] in "0123456789#" for text in texts)

    def _first_fault(self) -> Refusal | None:
        """Refuse a cell that is no value. A gap in a table of distances is returned instead."""
        verdicts = self._body.verdicts
        if (worst := verdicts.max(initial=0)) < FILLER:
            return None
        may_be_mended = isinstance(self._judge, Distances) and not self._options.as_given
        if worst > FILLER or not may_be_mended:
            raise self._fault(verdicts >= (BAD_NUMBER if may_be_mended else FILLER))
        return self._fault(verdicts == FILLER)

    def _fault(self, is_bad: np.ndarray) -> Refusal:
        body, judge = self._body, self._judge
        row_at, at = divmod(int(np.argmax(is_bad)), is_bad.shape[1])
        row, place = body.row(row_at), body.places[at]
        if place >= len(row.cells):
            cause = ends_early(row, len(self._header.cells))
        else:
            cause = judge.fault(row.cells[place], column_name(self._header, place))
        if other_problems.is_budget(str(self._name_of(row.cells))):
            cause += f"; {other_problems.BUDGETED}"
        hints: list[Hint] = []
        for line in (Line(True, row_at), Line(False, at)):
            if self._stands_apart(line, is_bad):
                hints += body.hints(line)
        is_numbers = all(is_distance(row.at(own)) for own in body.places[:50])
        if isinstance(judge, Marks) and is_numbers and not hints and is_bad.sum() > 1:
            hints.append(Hint("the cells are distances", {"within": ANY_RADIUS}))
        if self._grid.is_surely_matrix:
            cause = f"the matrix holds {row.cells[place]} at [{row_at}, {at}], not {judge.expected}"
            return Refusal(cause + "; give distances to from_distances" * isinstance(judge, Marks))
        is_named = judge[self._name_of(row.cells)] == TEXT and is_numbers and len(body.places) > 1
        is_narrow = len(body.places) < 5 and not is_named and not self._grid.is_array
        is_like_name = shapes.is_word(row.at(place)) or bool(possible_values(row.at(place)))
        if is_narrow and is_like_name and is_bad[:, at].mean() > 0.3:
            hints += shapes.pair_hints(self._layout, self._options)
            if isinstance(judge, Distances) and body.verdicts[row_at, at] == BAD_NUMBER:
                hints += shapes.coordinate_hints(self._layout, self._options)
        return at_line(row.line, cause, *hints)

    def _stands_apart(self, line: Line, is_bad: np.ndarray) -> bool:
        """Whether the faults lie along this line and few others, so that it is of another kind."""
        is_bad = is_bad if line.is_row else is_bad.T
        own, count = is_bad[line.at], len(is_bad)
        is_full = not np.isin(self._body.verdicts_of(line), (0, BLANK)).any()
        is_telling = meaning(self._body.title(line), True) is not None
        is_edge = line.at in (0, count - 1)
        is_whole = own.mean() > 0.5 or is_telling or (is_edge and (is_full or own.sum() > 1))
        is_index = not line.is_row and line.at == 0 and self._layout.names_at is None
        is_few = is_telling or 3 * max(1, (is_bad.mean(axis=1) > 0.5).sum()) <= count
        return bool((is_whole or (is_index and own[-1])) and is_few)

    def _check_names(self) -> None:
        body = self._body
        for is_row, kind in zip((True, False), self._kinds, strict=True):
            names = body.names(is_row) or []
            if (at := first_error(names)) is not None:
                raise at_line(body.line_number(Line(is_row, at)), error_is_no_name(names[at]))
            if len(distinct := set(names)) == len(names) and "" not in distinct:
                continue
            seen: dict[Hashable, int] = {}
            for at, name in enumerate(names):
                line = body.line_number(Line(is_row, at))
                if name == "" and is_row:
                    raise at_line(line, f"the {kind}'s name is missing")
                if name == "":
                    cause = f"cell {body.places[at] + 1} of the header names no {kind}"
                    raise at_line(line, cause, *body.hints(Line(False, at)))
                if name in seen and is_row:
                    hints = shapes.pair_hints(self._layout, self._options)
                    raise at_line(line, self._repeated(name, seen[name]), *hints)
                if name in seen:
                    hints = [FIRST_LINE_IS_DATA] * self._judge.is_value(name)
                    raise at_line(line, f"two {kind}s are named {quoted(name)}", *hints)
                seen[name] = line


def _check_right_side(title: str, cell: Cell) -> None:
    number = cell.removeprefix(">=").removeprefix("≥").strip() if isinstance(cell, str) else cell
    value = 1 if Marks()[number] == NEAR else max(possible_values(number), default=None)
    other_problems.check_right_side(title, text_of(cell), value)


def _missing_column(titles: list[Cell]) -> str | None:
    """In words, what a header that starts on a table of pairs lacks."""
    roles = set(map(heading, titles))
    lacking = [role for role in (Role.SET_NAMES, Role.ELEMENT_NAMES) if role not in roles]
    return f"the column '{lacking[0].split()[0]}' is missing" if len(lacking) == 1 else None
