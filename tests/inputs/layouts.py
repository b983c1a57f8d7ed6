"""Draw an instance, and write it as people do, in a random mixture of layouts."""

import csv
import io
from dataclasses import dataclass, field

import numpy as np
import openpyxl
import pandas as pd

TOWNS = [
    "Ash",
    "Birch",
    "Cedar",
    "Dale",
    "Elm",
    "Fir",
    "Glen",
    "Holt",
    "Ivy",
    "Jura",
    "Kirk",
    "Lund",
    "Moor",
    "Ness",
]
TOWNS += ["Old Bay", "São Bento", "St. Mary's", "Quay, North"]
DEPOTS = ["Harbour", "Hilltop", "Ringway", "Midtown", "Airfield", "Depot", "Works", "Yard"]
MARKS = [
    (1, 0),
    (1.0, 0.0),
    ("x", ""),
    ("Y", "N"),
    ("yes", "no"),
    (True, False),
    ("✓", "✗"),
    (1, ""),
]
REMARKS = ["", "seen in May", "", "ask the owner", "closed on Sundays"]


@dataclass
class Drawn:
    covers: np.ndarray
    """A row for each element, and a column for each set."""
    elements: list
    sets: list
    costs: list | None
    rows: list = field(default_factory=list)
    has_header: bool = True
    is_turned: bool = False
    """Whether the sets are in the rows of a matrix, which is the user's to say."""
    options: dict = field(default_factory=dict)
    radius: object = None


def draw(random):
    drawn = random.choice([_marks, _pairs, _distances, _distances, _trips, _points])(random)
    if drawn.has_header and random.random() < 0.2:
        title = random.choice(["", "", "id"])
        numbers = [title, *range(len(drawn.rows) - 1)]
        drawn.rows = [[number, *row] for number, row in zip(numbers, drawn.rows, strict=True)]
    return drawn


def _names(random, pool, prefix, count):
    if random.random() < 0.3:
        return [f"{prefix}{number}" for number in range(1, count + 1)]
    return random.sample(pool, count)


def _costs(random, count):
    unit = random.choice([1, 1, 0.25])
    return [unit * random.randint(5, 90) for _ in range(count)] if random.random() < 0.5 else None


def _incidence(random):
    height, width = random.randint(5, 9), random.randint(4, 7)
    while True:
        covers = np.array([[random.random() < 0.4 for _ in range(width)] for _ in range(height)])
        if covers.any(0).all() and covers.any(1).all() and not covers.all(0).any():
            elements, sets = _names(random, TOWNS, "r", height), _names(random, DEPOTS, "S", width)
            return Drawn(covers, elements, sets, _costs(random, width))


def _geometry(random, may_differ=True):
    """Places in a square of side 100, and sites that are either the same or others."""
    count = random.randint(5, 9)
    places = np.array([[random.uniform(0, 100) for _ in "xy"] for _ in range(count)]).round(1)
    sites, elements = places, _names(random, TOWNS, "P", count)
    sets = elements
    if may_differ and random.random() < 0.4:
        sites = np.array([[random.uniform(0, 100) for _ in "xy"] for _ in range(4)])
        sets = _names(random, DEPOTS, "Depot ", 4)
    distances = np.hypot(*(places[:, None] - sites[None]).transpose(2, 0, 1))
    radius = random.randint(25, 45)
    if may_differ:
        distances = np.ceil(distances).astype(int) if random.random() < 0.5 else distances.round(2)
    drawn = Drawn(
        distances <= radius + 1e-9, elements, sets, _costs(random, len(sets)), radius=radius
    )
    drawn.options = {"within": radius}
    return drawn, distances, places


def _marks(random):
    drawn, (yes, no) = _incidence(random), random.choice(MARKS)
    cells = [[yes if covers else no for covers in row] for row in drawn.covers.tolist()]
    return _matrix(random, drawn, cells, may_be_bare=no != "")


def _distances(random):
    drawn, distances, _ = _geometry(random)
    cells, is_mended = distances.tolist(), False
    if drawn.sets is drawn.elements and random.random() < 0.6:
        half, diagonal = random.choice([None, "", "", 0, "-"]), random.choice([0, 0, "", "-"])
        sign, is_mended = random.choice([-1, 1]), half is not None or diagonal != 0
        for i, row in enumerate(cells):
            for j in range(len(row)):
                if i == j or (half is not None and sign * (i - j) > 0):
                    row[j] = diagonal if i == j else half
        is_mended = is_mended and diagonal != 0
    return _matrix(random, drawn, cells, may_be_bare=not is_mended)


def _matrix(random, drawn, cells, may_be_bare):
    if may_be_bare and random.random() < 0.2:
        drawn.costs, drawn.has_header, drawn.rows = None, False, cells
        if random.random() < 0.4:
            drawn.rows = [[name, *row] for name, row in zip(drawn.elements, cells, strict=True)]
        elif random.random() < 0.4:
            drawn.rows = [[number, *row] for number, row in enumerate(cells, 1)]
        return drawn
    rows = [[random.choice(["", "town", "Name"]), *drawn.sets]]
    rows += [[name, *row] for name, row in zip(drawn.elements, cells, strict=True)]
    if drawn.costs:
        title = random.choice(["cost", "Cost (EUR)", "Fixed cost", "Rent", "Kosten", "Opening fee"])
        rows.insert(random.choice([1, len(rows)]), [title, *drawn.costs])
    if random.random() < 0.3:
        title = random.choice(["population", "Households", "Demand 2024", "Einwohner"])
        at = random.choice([1, len(rows[0])])
        for row in rows:
            is_place = row[0] in drawn.elements
            row.insert(at, title if row is rows[0] else random.randint(7, 900) if is_place else "")
    if random.random() < 0.25:
        rows, drawn.is_turned = [list(column) for column in zip(*rows, strict=True)], True
    if random.random() < 0.25:
        title = random.choice(["Remarks", "Notes", "Status"])
        for at, row in enumerate(rows):
            row.append(REMARKS[at % len(REMARKS)] if at else title)
    drawn.rows = rows
    return drawn


def _list(random, drawn, columns):
    """Write columns by title, in any order if they have a header."""
    drawn.has_header = random.random() < 0.75
    titles = random.sample(list(columns), len(columns)) if drawn.has_header else list(columns)
    drawn.rows = [titles] * drawn.has_header
    drawn.rows += [list(row) for row in zip(*map(columns.get, titles), strict=True)]
    return drawn


def _pairs(random):
    drawn = _incidence(random)
    pairs = np.argwhere(drawn.covers.T).tolist()
    sets, elements = random.choice([("set", "element"), ("Site", "Serves"), ("person", "skill")])
    columns = {sets: [drawn.sets[j] for j, _ in pairs]}
    columns[elements] = [drawn.elements[i] for _, i in pairs]
    if drawn.costs:
        columns[random.choice(["cost", "Rent", "Outlay"])] = [drawn.costs[j] for j, _ in pairs]
    if random.random() < 0.3:
        columns["Remarks"] = [REMARKS[at % len(REMARKS)] for at in range(len(pairs))]
    return _list(random, drawn, columns)


def _trips(random):
    drawn, distances, _ = _geometry(random)
    pairs = list(np.ndindex(distances.T.shape))
    if drawn.sets is drawn.elements:
        keep = random.choice([lambda j, i: True, lambda j, i: i != j, lambda j, i: i >= j])
        keep = keep if drawn.costs or random.random() < 0.8 else lambda j, i: i > j
        pairs = [pair for pair in pairs if keep(*pair)]
    titles = [("set", "element", "km"), ("from", "to", "minutes"), ("depot", "village", "d")]
    sets, elements, length = random.choice(titles)
    columns = {sets: [drawn.sets[j] for j, _ in pairs]}
    columns[elements] = [drawn.elements[i] for _, i in pairs]
    columns[length] = [distances[i, j].item() for j, i in pairs]
    if drawn.costs:
        columns[random.choice(["cost", "Rent"])] = [drawn.costs[j] for j, _ in pairs]
    if random.random() < 0.3:
        columns[random.choice(["demand", "population"])] = [100 + 7 * i for _, i in pairs]
    return _list(random, drawn, columns)


def _points(random):
    drawn, _, places = _geometry(random, may_differ=False)
    if random.random() < 0.5:
        titles = random.choice([("x", "y"), ("Easting", "Northing"), ("px", "py")])
        first, second = np.add(places, (4000, 7000)).round(1).T
    else:
        titles = random.choice([("lat", "lon"), ("Latitude", "Longitude"), ("phi", "lambda")])
        first, second = (places / 100 + (51, 4)).round(3).T
        drawn.covers = great_circles(np.column_stack((first, second))) <= drawn.radius
        drawn.options = {"within": random.choice([f"{drawn.radius}km", drawn.radius])}
    columns = {random.choice(["name", "town"]): drawn.elements}
    columns |= {titles[0]: first.tolist(), titles[1]: second.tolist()}
    if random.random() < 0.5:
        columns["population"] = [random.randint(7, 900) for _ in places]
    if drawn.costs:
        columns[random.choice(["cost", "Rent"])] = drawn.costs
    _list(random, drawn, columns)
    if drawn.has_header and titles[0] in ("px", "phi"):  # unusual titles keep the usual order
        drawn.rows = [list(columns), *map(list, zip(*columns.values(), strict=True))]
    if not drawn.has_header and drawn.costs:
        drawn.costs, drawn.rows = None, [row[:-1] for row in drawn.rows]
    return drawn


def great_circles(places, sites=None):
    """Kilometres, by the haversine formula."""
    first = np.radians(places)[:, None]
    second = np.radians(places if sites is None else sites)[None]
    halves = np.sin((first - second) / 2) ** 2
    chord = halves[..., 0] + np.cos(first[..., 0]) * np.cos(second[..., 0]) * halves[..., 1]
    return 2 * 6371.0088 * np.arcsin(np.sqrt(np.minimum(chord, 1)))


def as_text(rows, delimiter=",", has_decimal_commas=False):
    def spelt(cell):
        return str(cell).replace(".", ",") if has_decimal_commas and type(cell) is float else cell

    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(map(spelt, r) for r in rows)
    return text.getvalue()


def as_workbook(rows, merged=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([None if cell == "" else cell for cell in row])
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(file := io.BytesIO())
    return file.getvalue()


def as_frame(rows, has_index):
    return pd.read_csv(io.StringIO(as_text(rows)), index_col=0 if has_index else None)
