"""What the title of a row or a column says: by the user's options, or by its own words."""

import re
import unicodedata
from collections.abc import Mapping
from enum import Enum, StrEnum, auto
from functools import lru_cache

from scp.errors import InputError
from scp.inputs.cells import Cell, Grid, Row, filled_width, text_of
from scp.inputs.messages import Hint, Refusal, at_line, quoted
from scp.inputs.options import ReadingOptions


class Role(StrEnum):
    """What a row or a column is to the instance, in the words that users are shown."""

    SET_NAMES = "set names"
    ELEMENT_NAMES = "element names"
    NAMES = "names"
    """Of points, each of which is a set and an element."""
    COSTS = "costs"
    VALUES = "values"
    """What an element is worth."""
    TIMES = "right-hand side"
    """How often an element must be covered."""
    SIGNS = "signs"
    DISTANCES = "distances"
    COORDINATES = "coordinates"
    IGNORED = "ignored"


OF_ELEMENTS = Role.VALUES, Role.TIMES
"""The roles of the lines that hold a number for each element."""


class Meaning(Enum):
    """What a title's words suggest. That raises or settles a doubt, but gives no role by itself."""

    COST = auto()
    VALUE = auto()
    """What an element is worth, or another measure of it."""
    DISTANCE = auto()
    INDEX = auto()
    NAME = auto()
    SUMMARY = auto()
    DECISION = auto()
    REMARK = auto()
    LATITUDE = auto()
    LONGITUDE = auto()
    X = auto()
    Y = auto()


_VOCABULARY = {
    Meaning.COST: "cost price rent lease fee capex opex expense investment salary kosten "
    "preis miete coût cout prix coste costo custo precio preço prijs koszt",
    Meaning.VALUE: "population pop inhabitant resident household people demand weight value "
    "radius threshold cutoff budget "
    "capacity amount quantity qty priority area size elevation altitude score einwohner bedarf "
    "nachfrage gewicht habitant demande besoin población poblacion habitante demanda população "
    "popolazione abitanti inwoner",
    Meaning.DISTANCE: "distance dist km kilometre kilometer metre meter mile mi time minute "
    "duration hour second sec length entfernung distanz distancia distância distanza afstand",
    Meaning.INDEX: "id index idx no nr num number fid objectid code zip postcode rank row",
    Meaning.NAME: "name label naam nom nombre nome",
    Meaning.SUMMARY: "total sum subtotal all count mean average avg median min minimum max maximum "
    "closest shortest best nearest covered coverage lhs sumproduct summe gesamt",
    Meaning.DECISION: "selected select chosen decision solution",
    Meaning.REMARK: "remark note comment description memo bemerkung",
    Meaning.LATITUDE: "lat latitude latitud latitudine breite breitengrad intptlat",
    Meaning.LONGITUDE: "lon long lng longitude longitud longitudine länge laenge längengrad "
    "intptlon intptlong",
    Meaning.X: "x xcoord xcoordinate easting rechtswert",
    Meaning.Y: "y ycoord ycoordinate northing hochwert",
}
_MEANINGS = {word: meaning for meaning, words in _VOCABULARY.items() for word in words.split()}
_QUALIFIERS = re.compile(
    r"fixed|fix|opening|open|setup|set|up|build(?:ing)?|annual|yearly|monthly|unit|per|of|the|to"
    r"|in|grand|travel|driv(?:e|ing)|walk(?:ing)?|road|trip|eur|usd|gbp|coord(?:inate)?|pos"
    r"|position|point|utm|deg(?:rees)?|decimal|dd|wgs|unnamed|variables?|times"
)
_TELLING = {"cost", "kosten", "population", "demand", "inhabitant", "latitude", "longitude"}
_TELLING |= {"lat", "lon", "lng", "distance", "id"}
_WORD = re.compile(r"[A-Z]+(?![^\W\dA-Z_])|[^\W\d_][^\W\dA-Z_]*")

_HEADING = re.compile(r"(?:# *)?(set|subset|element|cost|weight|price)s?(?: *[(\[].*[)\]])?")
_HEADING_START = re.compile(r"[#\s]*+(?:set|sub|ele|cos|wei|pri)", re.IGNORECASE)
_HEADINGS = {"set": Role.SET_NAMES, "subset": Role.SET_NAMES, "element": Role.ELEMENT_NAMES}
_TOTAL = re.compile(r"(?:grand )?totals?|sum|all", re.IGNORECASE)
_MOST_SHOWN = 8


def heading(cell: Cell) -> Role | None:
    """The role that a usual title gives: ``set``, ``element`` or ``cost``, in some spelling."""
    if not (isinstance(cell, str) and _HEADING_START.match(cell)):  # spares most names the rest
        return None
    match = _HEADING.fullmatch(" ".join(cell.lower().split()))
    return _HEADINGS.get(match[1], Role.COSTS) if match else None


@lru_cache(maxsize=1024)
def meaning(title: Cell, is_loose: bool = False) -> Meaning | None:
    """What all of a title's words say. With ``is_loose``, one telling word is enough."""
    if not isinstance(title, str) or len(title) > 60 or title.replace(".", "").isdecimal():
        return None
    words = [word.lower() for word in _WORD.findall(re.sub(r"[(\[].*[)\]]", "", title))]
    words = [word.removesuffix("s") if word[:-1] in _MEANINGS else word for word in words]
    if not all(word in _MEANINGS or _QUALIFIERS.fullmatch(word) for word in words):
        words = [word for word in words if is_loose and word in _TELLING]
    found = [_MEANINGS[word] for word in words if word in _MEANINGS]
    if title.strip() == "#":
        return Meaning.INDEX
    axes = [item for item in found if item in (Meaning.X, Meaning.Y)]  # as in x_km
    return min(axes or found, key=lambda item: item.value, default=None)


def is_total(title: Cell) -> bool:
    return _TOTAL.fullmatch(str(title)) is not None


def is_no_name(title: Cell) -> bool:
    """Whether a title, such as ``Fixed cost``, is surely not the name of a set or an element."""
    words = {word.lower().removesuffix("s") for word in _WORD.findall(str(title))}
    return meaning(title) is not None and not words.isdisjoint(_TELLING)


class Titles:
    """The user's own titles, with the usual ones for the roles that they leave open."""

    def __init__(self, options: ReadingOptions) -> None:
        given = {
            Role.SET_NAMES: options.set_column,
            Role.ELEMENT_NAMES: options.element_column,
            Role.COSTS: options.cost_column or options.cost_row,
            Role.DISTANCES: options.distance_column,
            Role.VALUES: options.value_column,
            Role.TIMES: options.times_column,
        }
        self.given = {role: title for role, title in given.items() if title is not None}
        self._roles = {folded(title): role for role, title in self.given.items()}
        self.ignored = {folded(title): title for title in options.ignore}
        if len(self._roles) < len(self.given) or self._roles.keys() & self.ignored.keys():
            raise InputError("two options name the same title, and each needs its own")
        self._roles |= dict.fromkeys(self.ignored, Role.IGNORED)

    def role(self, cell: Cell) -> Role | None:
        if self._roles and (role := self._roles.get(folded(cell))):
            return role
        usual = heading(cell)
        return None if usual in self.given else usual

    def roles(self, header: Row) -> list[Role | None]:
        """Each column's role. One with no title goes by its number."""
        if not self._roles:
            return list(map(heading, header.cells))
        return [self.role(title_at(header, at)) for at in range(len(header.cells))]

    def is_header_of_pairs(self, row: Row) -> bool:
        return {Role.SET_NAMES, Role.ELEMENT_NAMES} <= set(map(self.role, row.cells))

    def count_found(self, rows: list[Row]) -> int:
        if not self._roles:
            return 0
        return len(self._roles.keys() & {folded(cell) for _, cells in rows for cell in cells})

    def require(self, role: Role, header: Row) -> None:
        """Refuse a header that lacks the title which the user gave for a role."""
        if role in self.given and role not in self.roles(header):
            raise no_such_column(self.given[role], header)

    def only_place(self, role: Role, header: Row) -> int:
        """The column with the title that the user gave for a role."""
        self.require(role, header)
        first, *others = (at for at, own in enumerate(self.roles(header)) if own is role)
        if others:
            raise at_line(header.line, f"two columns are titled {quoted(self.given[role])}")
        return first

    def likeliest_header(self, rows: list[Row]) -> Row:
        return max(rows, key=lambda row: (self.count_found([row]), filled_width(row.cells)))


def no_such_column(title: str, header: Row) -> Refusal:
    names = [quoted(cell) for cell in header.cells if cell != ""]
    shown = ", ".join(names[:_MOST_SHOWN]) + ", ..." * (len(names) > _MOST_SHOWN)
    return at_line(header.line, f"no column is titled {quoted(title)}; the titles are {shown}")


def nothing_to_ignore(title: str) -> InputError:
    return InputError(f"there is no row or column {quoted(title)} to ignore")


def known_header(grid: Grid, options: ReadingOptions) -> Row | None:
    """The header, unless it has yet to be found among the rows."""
    if grid.header is not None and options.no_header:
        raise InputError("the titles are known here, so there is no first line to take as data")
    if grid.header is None and (options.no_header or grid.is_array):
        return numbered_header(grid.first_rows)
    return grid.header


def numbered_header(rows: list[Row]) -> Row:
    """The titles of a table that has none: 1, 2, ..."""
    width = max((filled_width(row.cells) for row in rows), default=0)
    return Row(0, [str(number) for number in range(1, width + 1)])


def title_at(header: Row, at: int) -> str:
    """What an option calls a column."""
    return text_of(header.at(at)) or str(at + 1)


def column_name(header: Row, at: int) -> str:
    """What a message calls a column."""
    is_titled = header.line > 0 and header.at(at) != ""
    return quoted(header.at(at)) if is_titled else title_at(header, at)


def folded(title: Cell) -> str:
    return " ".join(unicodedata.normalize("NFC", text_of(title)).casefold().split())


def described(header: Row, roles: Mapping[int, Role]) -> dict[str, list[str]]:
    """For each role, its columns in words."""
    lines: dict[str, list[str]] = {}
    for at, role in roles.items():
        lines.setdefault(role.value, []).append(f"column {column_name(header, at)}")
    return lines


def ignoring(header: Row, at: int) -> Hint:
    return Hint(
        f"column {column_name(header, at)} is not wanted", {"ignore": [title_at(header, at)]}
    )
