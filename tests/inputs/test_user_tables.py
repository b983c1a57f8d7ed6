"""Tables in the shapes that users bring, each with its right optimum."""

import io
import json
import re
import zipfile
from itertools import combinations

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import sparse

import scp
from scp import Instance
from tests.inputs.layouts import as_text, as_workbook
from tests.inputs.suggestions import suggested

# Seven villages along one road. Within 6, two sites do: Bray and Fyfe.
VILLAGES = ["Acre", "Bray", "Cove", "Dene", "Eyre", "Fyfe", "Gale"]
MILES = np.abs(np.subtract.outer(*[[0, 5, 11, 31, 33, 37, 43]] * 2))
NEAR = {"within": 6}
FEES = [4, 9, 4, 2, 2, 7, 2]  # Acre, Cove, Dene and Gale cost 12
DEPOTS = {"North": [5, 0, 6, 26, 28, 32, 38], "Mid": [20, 15, 9, 11, 13, 17, 23]}
DEPOTS["South"] = [37, 32, 26, 6, 4, 0, 6]
SKILLS = [["Ida", "sql"], ["Ida", "c"], ["Jo", "c"], ["Jo", "r"], ["Kit", "r"], ["Kit", "c"]]
SKILLS += [["Lou", "go"]]  # Ida, Lou, and Jo or Kit
MARKS = [[1, 0, 1, 0], [1, 0, 0, 1], [1, 1, 0, 0], [0, 1, 1, 0], [0, 1, 0, 1]]  # A and B
PATH = [VILLAGES[at : at + 2] for at in range(6)]  # three vertices dominate it
DOMINATING = {"problem": "dominating-set"}


def optimum(instance):
    covers = (
        columns
        for size in range(instance.n_columns + 1)
        for columns in combinations(range(instance.n_columns), size)
        if not len(instance.uncovered_rows(columns))
    )
    return min(map(instance.cost_of, covers))


def table(cell=lambda i, j: MILES[i, j], extra=()):
    rows = [[name, *(cell(i, j) for j in range(7))] for i, name in enumerate(VILLAGES)]
    return [["village", *VILLAGES], *rows, *extra]


def with_column(rows, cells):
    return [[*row, cell] for row, cell in zip(rows, cells, strict=True)]


def matrix(yes=1, no=0):
    rows = [[f"e{at}", *(yes if mark else no for mark in row)] for at, row in enumerate(MARKS)]
    return [["need", *"ABCD"], *rows]


def trips(numbered=False):
    return [
        [site + 1, place + 1, miles] if numbered else [depot, VILLAGES[place], miles]
        for site, depot in enumerate(DEPOTS)
        for place, miles in enumerate(DEPOTS[depot])
    ]


def saved(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


def lower(filler, diagonal=0):
    return table(lambda i, j: MILES[i, j] if j < i else diagonal if i == j else filler)


ALL_TRIPS = [[VILLAGES[i], VILLAGES[j], MILES[i, j]] for i, j in np.ndindex(7, 7)]
ENDS = {"set_column": "a", "element_column": "b", **NEAR}
SOLVER_SHEET = with_column(matrix(), ["Covered", 1, 1, 2, 1, 1])
SOLVER_SHEET = with_column(with_column(SOLVER_SHEET, ["", *[">="] * 5]), ["Required", *[1] * 5])

READ = {
    "triangle of zeros": (lower(0), NEAR, 2),
    "triangle of zeros, in an array": (saved(np.triu(MILES)), NEAR, 2),
    "triangle of NaN, in an array": (saved(np.where(np.tri(7), MILES, np.nan)), NEAR, 2),
    "blank triangle": (lower(""), NEAR, 2),
    "blank triangle and diagonal": (lower("", ""), NEAR, 2),
    "short rows": ([row[: at + 1] if at else row for at, row in enumerate(lower(""))], NEAR, 2),
    "short rows without names": ([row[: at + 1] for at, row in enumerate(MILES)], NEAR, 2),
    "road atlas": ([row[:-1] for row in lower("", "") if row[0] != "Acre"], NEAR, 2),
    "blank diagonal": (table(lambda i, j: MILES[i, j] or ""), NEAR, 2),
    "dashes on the diagonal": (table(lambda i, j: MILES[i, j] or "-"), NEAR, 2),
    "titles in capitals": ([[name.upper() for name in table()[0]], *lower(0)[1:]], NEAR, 2),
    "no trips to oneself": ([[*"abc"], *(trip for trip in ALL_TRIPS if trip[2])], ENDS, 2),
    "each trip once": ([[*"abc"], *(trip for trip in ALL_TRIPS if trip[0] < trip[1])], ENDS, 2),
    "trips with demand": (
        with_column([["a", "b", "distance"], *trips()], ["demand", *[40, 75, 90, 8, 9, 30, 7] * 3]),
        ENDS,
        2,
    ),
    "pandas' numbers as titles": ([range(7), *MILES], NEAR, 2),
    "keys as titles": ([range(101, 108), *MILES], NEAR, 2),
    "lists as R and Python print them": (
        [["set", "element"], ["S", 'c("e", "f")'], ["T", "set()"], ["U", "e"]],
        {"split": ","},
        1,
    ),
    "Y and N": (matrix("Y", "N"), {}, 2),
    "ticks": (matrix("✔", "✗"), {}, 2),
    "sets called X and Y": ([["X", "Y"], [1, 0], [0, 1], [1, 1]], {}, 2),
    "remarks": (with_column(matrix(), ["Comment", "", "", "new", "", ""]), {}, 2),
    "a sum before the signs": (as_workbook(SOLVER_SHEET), {}, 2),
    "Gephi's edges": (
        [["Source", "Target", "Type", "Weight", "Year"], *([*e, "Undirected", 1, 9] for e in PATH)],
        DOMINATING,
        3,
    ),
    "edges after an index": (
        [["", "source", "target"], *([at, *edge] for at, edge in enumerate(PATH))],
        DOMINATING,
        3,
    ),
    "edges after an index, in a workbook": (
        as_workbook([["id", "from", "to"], *([at, *edge] for at, edge in enumerate(PATH))]),
        DOMINATING,
        3,
    ),
    "a blank weight": (
        with_column([["from", "to"], *PATH], ["w", 1, "", 2, 2, 2, 2]),
        DOMINATING,
        3,
    ),
    "neighbour lists": ("1 2 5\n2 3 1\n3 4 2\n4 5 3\n5 1 4\n", {"problem": "vertex-cover"}, 3),
    "neighbours after colons": ("a: b c\nd: e f\n", {"problem": "vertex-cover"}, 2),
    "weights that are vertices": ("1 2 3\n2 3 4\n3 4 1\n4 5 1\n", {"problem": "vertex-cover"}, 2),
    "a number beside text": (
        as_workbook([["set", "element", "cost"], ["S", "e", "3,5"], ["T", "e", 2.125]]),
        {},
        2.125,
    ),
    "a merged distance": (
        as_workbook([["place", "S", "T"], ["e", 70, 4], ["f", 5, ""]], ["C2:C3"]),
        NEAR,
        1,
    ),
    "a merged title": (as_workbook([["Needs"], *matrix()], ["A1:E1"]), {}, 2),
    "merged headings": (
        as_workbook([["need", "Sets"], ["", *"ABCD"], *matrix()[1:]], ["A1:A2", "B1:E1"]),
        {},
        2,
    ),
}

# The right cost comes from following the first suggestion.
ASKED = {
    "degrees with no unit": (
        "town,lat,lon\nAcre,48.1,11.5\nBray,48.15,11.55\nCove,49,12\nDene,47.2,9.3\n",
        {"within": 10},
        "needs a unit",
        3,
    ),
    "a row of costs": (table(extra=[["Fixed cost", *FEES]]), NEAR, "title speaks of costs", 12),
    "a row of costs, in any tongue": (table(extra=[["Maksu", *FEES]]), NEAR, "does not fit", 12),
    "numbers as names": (
        [range(8), *([at, *row] for at, row in enumerate(MILES, 1))],
        NEAR,
        "may be distances or names",
        2,
    ),
    "a column of people": (with_column(table(), ["population", *FEES]), NEAR, "'population'", 2),
    "a column of people, in any tongue": (with_column(table(), ["Väki", *FEES]), NEAR, "Väki", 2),
    "numbered trips": ([["depot", "village", "miles"], *trips(True)], NEAR, "two ends of each", 2),
    "trips with no header": (trips(True), NEAR, "the two ends of each trip", 2),
    "trips with no radius": (
        [["a", "b", "distance"], *trips()],
        {"set_column": "a", "element_column": "b"},
        "--within",
        2,
    ),
    "pairs with no header": (SKILLS, {}, "--no-header", 3),
    "a pair taken for titles": (
        SKILLS,
        {"set_column": "Ida", "element_column": "sql"},
        "also a",
        3,
    ),
    "pairs as columns": (
        json.dumps({"who": [a for a, _ in SKILLS], "knows": [b for _, b in SKILLS]}),
        {},
        "may be sets, or the columns",
        3,
    ),
    "marks over costs": ([*matrix(), ["Setup fee", 5, 6, 2, 2]], {}, "--cost-row", 9),
    "a pivot table's totals": (
        [["", "S", "T", "Grand Total"], ["e", 1, 9, 1], ["f", 8, 2, 2], ["Grand Total", 1, 2, 1]],
        NEAR,
        "a total",
        2,
    ),
    "the least of each row": (
        [["", "Sun", "Tor", "Now"], ["e", 1, 9, 1], ["f", 8, 2, 2], ["g", 3, 7, 3]],
        NEAR,
        "the least of the others",
        2,
    ),
    "names after a group": (
        [[z, *r] for z, r in zip(["zone", *"NNNSS"], matrix(), strict=True)],
        {},
        "'need' names the elements",
        2,
    ),
    "edges after their labels": (
        [["road", "one", "other"], *([f"A{at}", *edge] for at, edge in enumerate(PATH))],
        DOMINATING,
        "may label the edges",
        3,
    ),
    "numbered points": ("1 37 52\n2 39 49\n3 52 64\n4 20 26\n5 55 60\n", NEAR, "coordinates", 3),
    "degrees called X and Y": (
        "X,Y,name\n11.5,48.1,Acre\n11.55,48.15,Bray\n12,49,Cove\n",
        {"within": "10km"},
        "which of 'X' and 'Y' is the latitude",
        2,
    ),
    "a total": ([*matrix(), ["Total", 3, 3, 2, 2]], {}, "--ignore Total", 2),
    "edges after an index, with no header": (
        [[at, *edge] for at, edge in enumerate(PATH)],
        DOMINATING,
        "may label the edges",
        3,
    ),
}


def content(given):
    return given if isinstance(given, str | bytes) else as_text(given)


@pytest.mark.parametrize(("given", "options", "cost"), READ.values(), ids=READ)
def test_a_table_means_what_it_says(read, given, options, cost):
    assert optimum(read(content(given), **options)) == cost


@pytest.mark.parametrize(("given", "options", "cause", "cost"), ASKED.values(), ids=ASKED)
def test_a_doubt_is_refused_with_the_way_on(read, refusal, given, options, cause, cost):
    message = refusal(content(given), **options)
    assert cause in message
    followed = [read(content(given), **options | more) for more in suggested(message, radius=6)]
    assert optimum(followed[0]) == cost


@pytest.mark.parametrize(
    ("given", "options", "cause"),
    [
        ("4\t9\tp\tr\n510\t820\t3\t\n514\t822\t1\t\n519\t821\t2\t\n516\t825\t5\t\n", NEAR, "coord"),
        (table(lambda i, j: "-" if i + j == 5 else MILES[i, j]), NEAR, "'-' in column 'Fyfe'"),
        (table(lambda i, j: "" if i == j == 1 else MILES[i, j]), NEAR, "'Bray' does not reach"),
        (table(lambda i, j: MILES[i, j] * (abs(i - j) == 1)), NEAR, "places are 0 apart"),
        ([row[:4] for row in lower(0)[:4]], NEAR, "too small or gappy to mirror"),
        ([["", *"abcdefg"], *lower("")[1:]], NEAR, "do not name the same places"),
        ([row[:4] for row in table(lambda i, j: MILES[i, j] or "")], NEAR, "no distance to itself"),
        (table(), DOMINATING, "a matrix of weights or distances"),
        ("from,to,linked\na,b,1\na,c,0\n", DOMINATING, "may say that this is no edge"),
        ("from,to\na,b;c\nb,a\nc,a\n", DOMINATING, "may be a list of vertices"),
        ("a,b,c\np,q,4\nq,r,5\nr,s,3\ns,t,2\n", ENDS, "no distance to itself"),
        (matrix("x", "-"), {}, "'-' in column 'B' is not 0 or 1"),
        (",S,T\ne,0:04,0:18\nf,0:12,0:07\n", NEAR, "'0:04' in column 'S' is not a distance"),
        (",S,T,U\ne,4,0,0\nf,0,7,0\ng,0,9,3\nh,9,0,0\n", NEAR, "many distances are 0"),
        ("name,E,N\na,1,2\nb,8,5\nc,30,4\n", NEAR, "look like coordinates"),
        ("name,x,y\na,1,2\nb,8,5\nTotal,9,7\n", NEAR, "may be a total"),
        (table(), {"within": "6km"}, "takes a unit only for latitudes"),
        (table(), {"ignore": "Gate", **NEAR}, "no row or column 'Gate'"),
        ([["from", "to", "type"], ["a", "b", "Directed"]], DOMINATING, "edges are directed"),
        (as_workbook([["set", "element"], ["S", "e"], ["#REF!", "f"]]), {}, "row 3: #REF! is a"),
        (as_workbook([["", "S", "#N/A"], ["e", 1, 0]]), {}, "row 1: #N/A is a spreadsheet's"),
        ("from,to\na,b\n#REF!,b\n", DOMINATING, "line 3: #REF! is a"),
        (as_workbook([["from", "to"], ["a", "#NAME?"]]), DOMINATING, "#NAME? is a"),
    ],
)
def test_what_cannot_be_told_is_refused(refusal, given, options, cause):
    assert cause in refusal(content(given), **options)


@pytest.mark.parametrize(
    "text",
    [
        "6\n4\n1 2 3\n3 4\n4 5 6\n1 6\n",
        "ITEMS 4\nSETS 3\nBEGIN\n1 2.50 1 2\n2 1.00 2 3 4\n3 4.00 1 4\n",
        "bird,plot,area\n5,1,2.5\n6,1,3.5\n6,2,1.5\n7,3,2.5\n",
    ],
)
def test_a_header_is_not_offered_as_data(refusal, text):
    assert "--format lines" not in refusal(text)


def test_pairs_are_offered_both_ways_round(refusal):
    message = refusal("bird,plot,area\n5,1,2.5\n6,1,3.5\n6,2,1.5\n7,3,2.5\n")
    assert [own["set_column"] for own in suggested(message)] == ["bird", "plot"]


def test_a_hint_that_the_file_does_not_fit_is_left_out(refusal):
    message = refusal(as_text([*matrix(), ["Setup fee", 5, "", 2, 2]]))
    assert list(suggested(message)) == [{"ignore": ["Setup fee"]}]


def test_mending_is_told_and_can_be_turned_off(read, caplog):
    text = as_text(lower("", ""))
    assert read(text, **NEAR) == read(as_text(table()), **NEAR)
    assert "counts both ways" in caplog.text and "taken as 0" in caplog.text
    literal = read(text, as_given=True, **NEAR)
    assert literal.n_entries == np.count_nonzero(np.tril(MILES <= 6, -1))


def test_a_partial_list_or_sparse_matrix_gets_its_diagonal_but_is_not_mirrored(read):
    ring = read("a,b,c\np,q,1\nq,r,1\nr,s,1\ns,t,1\nt,p,1\n", **ENDS)
    stored = Instance.from_distances(sparse.coo_array(np.triu(MILES)), 6)
    assert ring.n_entries == 10
    assert stored == Instance.from_matrix(np.triu(MILES <= 6))


def test_numbered_pairs_stay_sets_of_two_with_a_note(read, caplog):
    assert optimum(read('{"sets": [[1, 1], [1, 3], [2, 3], [2, 2], [4, 5]]}')) == 3
    assert "is taken as a set of two" in caplog.text


def test_objects_meet_the_same_doubts_and_take_the_same_options():
    columns = pd.DataFrame(SKILLS, columns=["who", "knows"]).to_dict("list")
    with pytest.raises(scp.InputError, match="set_column='who', element_column='knows'"):
        Instance.from_sets(columns)
    assert optimum(Instance.from_sets(columns, set_column="who", element_column="knows")) == 3
    assert Instance.from_sets(columns, as_given=True).column_labels == ("who", "knows")
    frame = pd.DataFrame(np.tril(MILES), VILLAGES, VILLAGES).assign(population=FEES)
    with pytest.raises(scp.InputError, match=r"ignore=\['population'\]"):
        Instance.from_distances(frame, 6)
    assert optimum(Instance.from_distances(frame, 6, ignore="population")) == 2


def test_objects_that_only_resemble_a_doubt_are_read():
    features = pd.DataFrame(np.eye(2, dtype=bool), ["age", "weight"], ["size", "price"])
    assert Instance.from_matrix(features).row_labels == ("age", "weight")
    assert Instance.from_sets({"A": [0, 4, 4], "B": [1, 3, 3]}).column_labels == ("A", "B")
    with pytest.raises(scp.InputError, match="explode"):
        Instance.from_sets(pd.DataFrame({"set": ["S", "T"], "element": [["e", "f"], ["f"]]}))


def test_merged_names_fill_their_range(read, sets_of):
    index = pd.MultiIndex.from_arrays([[*"eeff"], [*"STSU"]], names=["element", "set"])
    pd.DataFrame({"cost": [2, 3, 2, 4]}, index).to_excel(file := io.BytesIO(), engine="openpyxl")
    assert sets_of(read(file.getvalue())) == {"S": (2, {*"ef"}), "T": (3, {"e"}), "U": (4, {"f"})}


def workbook_with_cost(cell, awaits_calculation):
    """A workbook whose one cost is this piece of XML."""
    book = openpyxl.Workbook()
    book.active.append(["set", "element", "cost"])
    book.active.append(["S", "e", 777])
    book.save(plain := io.BytesIO())
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(file := io.BytesIO(), "w") as new:
        for name in old.namelist():
            xml = re.sub(r'<c r="C2".*?</c>', cell, old.read(name).decode())
            new.writestr(name, xml if awaits_calculation else xml.replace('fullCalcOnLoad="1"', ""))
    return file.getvalue()


MAIN = 'xmlns:m="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'


@pytest.mark.parametrize(
    ("cell", "awaits_calculation"),
    [
        ('<c r="C2"><f>2*3</f><v>0</v></c>', True),
        ('<c r="C2"><f>2*3</f></c>', False),
        ("<c>\n <f t='shared' si='0'/>\n <v/>\n</c>", False),
        ('<c t="str" r="C2"><f>2*3</f></c>', False),
        (f"<m:c {MAIN} r='C2'><m:f>2*3</m:f><m:v></m:v></m:c>", False),
    ],
)
def test_a_formula_with_no_value_is_refused(refusal, cell, awaits_calculation):
    assert "cell C2 holds a formula" in refusal(workbook_with_cost(cell, awaits_calculation))


@pytest.mark.parametrize(("value", "awaits_calculation"), [(0, False), (6, True)])
def test_a_formula_counts_as_its_value(read, value, awaits_calculation):
    data = workbook_with_cost(f'<c r="C2"><f>A9</f><v>{value}</v></c>', awaits_calculation)
    assert read(data).costs.tolist() == [value]
