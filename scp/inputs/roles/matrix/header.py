"""Whether a table's first rows are those of a matrix, with a header, and the right way round."""

import re

from scp.inputs.cells import Cell, text_of
from scp.inputs.messages import Hint, at_line, quoted
from scp.inputs.roles import shapes
from scp.inputs.roles.layout import FIRST_LINE_IS_DATA, LAYOUTS, are_names
from scp.inputs.roles.matrix.outline import Outline
from scp.inputs.roles.pair_hints import pair_hints
from scp.inputs.roles.titles import (
    Meaning,
    Role,
    heading,
    ignoring,
    meaning,
    title_at,
)
from scp.inputs.verdicts import (
    Distances,
)

_SETS_FIRST = re.compile(r"sets? *[\\/] *elements?", re.IGNORECASE)
_SETS_IN_ROWS = Hint("they are", {"transpose": True})


def check_shape(outline: Outline) -> None:
    """Judge by the first rows whether this is a matrix at all, and which way round."""
    layout, options, judge = outline.layout, outline.options, outline.judge
    places = outline.places
    rows = [row for row in layout.first_rows if not outline.row_role(outline.name_of(row.cells))]
    names = [outline.name_of(row.cells) for row in rows if layout.names_at is not None]
    line = outline.header.line or (rows[0].line if rows else 1)
    has_repeats = len(set(names)) < len(names) and "" not in names
    is_list = shapes.is_list_of_pairs(layout, places, rows, judge)
    if is_list or options.split or options.distance_column or (has_repeats and len(places) < 5):
        _refuse_as_list(outline, line, is_list)
    if options.within is not None:
        if (radius := options.radius) and radius.unit:
            shapes.check_radius_is_bare(options, shapes.coordinate_hints(layout, options))
        is_square = bool({*map(text_of, names)} & {*map(text_of, outline.header.cells)})
        is_square = is_square and layout.is_titled
        if not (options.as_given or is_square or outline.grid.is_surely_matrix):
            shapes.refuse_other_shapes(layout, places, options)
    if layout.is_titled:
        _check_header(outline, places, names)


def _refuse_as_list(outline: Outline, line: int, is_sure: bool) -> None:
    layout, options = outline.layout, outline.options
    hints = pair_hints(layout, options)
    for option in ("split", "distance_column"):
        if getattr(options, option):
            cause = f"--{option.replace('_', '-')} needs a column of sets and one of elements"
            raise at_line(line, cause, *hints)
    if options.within is not None:
        hints += shapes.coordinate_hints(layout, options, need_fractions=bool(hints))
    for at in layout.places[:5] if layout.is_titled else ():
        if are_names(layout.column(at), outline.judge):
            kind, title = outline.kinds[0], title_at(outline.header, at)
            hints.insert(0, Hint(f"{quoted(title)} names the {kind}s", {f"{kind}_column": title}))
    remarks = [at for at in layout.places if meaning(outline.header.cells[at]) is Meaning.REMARK]
    hints += [ignoring(outline.header, at) for at in remarks]
    cause = _missing_column(outline.header.cells) or "it is not clear which column has the sets"
    if not is_sure:
        names = layout.column(layout.names_at or 0)
        name = next(name for at, name in enumerate(names) if name in names[:at])
        first, second = [
            row.line for row in layout.first_rows if outline.name_of(row.cells) == name
        ][:2]
        raise at_line(second, f"{outline.repeated(name, first)}, unlike in a matrix", *hints)
    raise at_line(line, cause + _layouts(outline), *hints)


def _layouts(outline: Outline) -> str:
    if outline.options.within is None:
        return f": {LAYOUTS}"
    return ": --within needs a matrix of distances, a list of trips, or coordinates"


def _check_header(outline: Outline, places: list[int], row_names: list[Cell]) -> None:
    header, layout = outline.header, outline.layout
    titles = [header.cells[at] for at in places]
    corner = header.at(layout.margin if layout.names_at is None else layout.names_at)
    role, costs = outline.titles.role(corner), list(outline.sides.values()).count(Role.COSTS)
    if costs and (not titles or (role is Role.ELEMENT_NAMES and not outline.has_sets_in_rows)):
        cause = _missing_column(header.cells) or "the header is missing"
        extras = [ignoring(header, at) for at, own in outline.sides.items() if own is Role.COSTS]
        hints = [*pair_hints(layout, outline.options), *(extras if titles else [])]
        raise at_line(header.line, f"{cause}: {LAYOUTS}", *hints)
    is_square = {*map(text_of, row_names)} <= {*map(text_of, titles)} and bool(row_names)
    is_headed = corner == "" or outline.names_role in outline.titles.roles(header)
    is_headed = is_headed or (is_square and isinstance(outline.judge, Distances))
    are_values = all(map(outline.judge.is_value, titles)) and titles.count("") < len(titles)
    # The layout takes a line of numbers alone for titles only where it is sure.
    is_known = outline.grid.header is not None or (
        layout.names_at is None and isinstance(outline.judge, Distances)
    )
    if not is_known and (not titles or (are_values and not is_headed)):
        names = {f"{outline.kinds[0]}_column": text_of(corner)}
        hints = [FIRST_LINE_IS_DATA]
        if isinstance(outline.judge, Distances) and "0" not in map(text_of, titles[:1]):
            hints.append(Hint("its numbers are names", names))
        raise at_line(header.line, f"the header is missing{_layouts(outline)}", *hints)
    extras = [ignoring(header, at) for at, own in outline.sides.items() if own is Role.COSTS]
    if costs > 1 and outline.has_sets_in_rows:
        raise at_line(header.line, "the header has two columns for the cost", *extras)
    is_set_corner = role is Role.SET_NAMES or bool(_SETS_FIRST.fullmatch(str(corner)))
    is_set_corner = is_set_corner and layout.names_at is not None and not outline.options.as_given
    if (costs or is_set_corner) and not outline.has_sets_in_rows:
        if not costs:
            extras.append(Hint("they are in the columns", {"as_given": True}))
        raise at_line(header.line, "the sets seem to be in rows", _SETS_IN_ROWS, *extras)


def _missing_column(titles: list[Cell]) -> str | None:
    """In words, what a header that starts on a table of pairs lacks."""
    roles = set(map(heading, titles))
    lacking = [role for role in (Role.SET_NAMES, Role.ELEMENT_NAMES) if role not in roles]
    return f"the column '{lacking[0].split()[0]}' is missing" if len(lacking) == 1 else None
