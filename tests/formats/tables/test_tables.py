import pytest

import scp

CLEAN = "set,element,cost\nÉvora,007,2.5\nÉvora,NA,2.5\n=B1,NA,1200\n"
SETS = {"Évora": (2.5, {"007", "NA"}), "=B1": (1200, {"NA"})}
MATRIX = "element,Évora,=B1\n007,1,0\nNA,1,1\ncost,2.5,1200\n"

SAVED = {
    "clean": lambda text: text,
    "mark and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "CR": lambda text: text.replace("\n", "\r"),
    "Unicode text": lambda text: text.replace(",", "\t").encode("utf-16"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "semicolons": lambda text: text.replace(",", ";").replace(".", ","),
    "sep line": lambda text: "sep=;\n" + text.replace(",", ";"),
    "quoted decimal comma": lambda text: text.replace("2.5", '"2,5"'),
    "thousands": lambda text: text.replace("1200", '"1,200"'),
    "European thousands": lambda text: (
        text.replace(",", ";").replace("2.5", "2,50 €").replace("1200", "1.200,00 €")
    ),
    "header case": lambda text: text.replace("element", "Element").replace("cost", "COST (EUR)"),
    "spaces": lambda text: (
        text.replace(",", " , ").replace("NA", '"NA"').replace("\n", "\xa0\n", 1)
    ),
    "empty rows": lambda text: "\n" + text.replace("\n", "\n,,\n\n"),
    "empty columns": lambda text: text.replace("\n", ",,\n"),
    "title": lambda text: "Depots,,\n,,\n" + text,
    "titles with commas": lambda text: 'Depots, 2024\n"draft" 2\n' + text,
    "margin": lambda text: "Depots\n" + "".join(f",,{line}\n" for line in text.splitlines()),
    "title with a number": lambda text: "Version,1\n" + text,
    "title like a header of sizes": lambda text: "2024 01 depots\n" + text,
    "title like JSON": lambda text: "[2024] depots\n" + text,
    "wrapped heading": lambda text: text.replace("element", '"element\n(name)"'),
    "rule": lambda text: text.replace("\n", "\n---,-------,---:\n", 1),
    "no last newline": str.rstrip,
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
@pytest.mark.parametrize("text", [CLEAN, MATRIX], ids=["pairs", "matrix"])
def test_a_table_as_people_save_it(read, sets_of, text, save):
    assert sets_of(read(save(text))) == SETS


@pytest.mark.parametrize(
    ("text", "sets"),
    [
        ("Cost,Element,Set\n3,a,S\n,b,S\n", {"S": (3, {"a", "b"})}),
        (",set,element\n0,S,a\n1,s,a\n", {"S": (1, {"a"}), "s": (1, {"a"})}),
        ('set,element\n"a, ""b"" ,c","x\ny"\nT,\n', {'a, "b" ,c': (1, {"x\ny"}), "T": (1, set())}),
        ("set,element,cost\nS,a,1.234\n", {"S": (1.234, {"a"})}),
        ("set;element;cost\nS;a;0,125\nT;a;1,234\n", {"S": (0.125, {"a"}), "T": (1.234, {"a"})}),
        ("set,element,cost\nS,a,4\nS,b,4.0\n", {"S": (4, {"a", "b"})}),
        (",S,T\n0,x,\n1,TRUE,1.0\n", {"S": (1, {"0", "1"}), "T": (1, {"1"})}),
        (",0,1\n0,1,0\n1,0,1\n", {"0": (1, {"0"}), "1": (1, {"1"})}),
        ("town,S,T\na,,\nb,1,0\n", {"S": (1, {"b"}), "T": (1, set())}),
        ('"S","T"\n"a",1,0\n"b",0,1\n', {"S": (1, {"a"}), "T": (1, {"b"})}),
        ("S,T\n1,0\n1,1\n0,1\n", {"S": (1, {1, 2}), "T": (1, {2, 3})}),
        ("S,Element,T\n1E+00,a,0.000\n1,b,1\n", {"S": (1, {"a", "b"}), "T": (1, {"b"})}),
        ("Max cover, Main St \nset,element\nS,a\n", {"S": (1, {"a"})}),
        ("1,0\n1,1\n", {1: (1, {1, 2}), 2: (1, {2})}),
        ("Title\n1,0\n1,1\n", {1: (1, {1, 2}), 2: (1, {2})}),
        ('town,"Old\nBay",T\na,1,0\nb,0,1\n', {"Old\nBay": (1, {"a"}), "T": (1, {"b"})}),
        ("1.0,0.0\n1.0,1.0\n", {1: (1, {1, 2}), 2: (1, {2})}),
        ("True,False\nTrue,True\n", {1: (1, {1, 2}), 2: (1, {2})}),
        ("1\t0\t1\n0\t1\t1\n", {1: (1, {1}), 2: (1, {2}), 3: (1, {1, 2})}),
        ("\t900000001\t7\na\t1\t0\n", {"900000001": (1, {"a"}), "7": (1, set())}),
        ("set,elements\nS,a b\nS,c\n", {"S": (1, {"a b", "c"})}),
        ("min,max\n1,0\n1,1\n", {"min": (1, {1, 2}), "max": (1, {2})}),
    ],
)
def test_other_shapes(read, sets_of, text, sets):
    assert sets_of(read(text)) == sets


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("set;element;cost\nS;a;1.234\n", "line 2: set 'S' costs '1.234', which is ambiguous"),
        ("set\telement\tcost\nS\ta\t1,234\n", "line 2: set 'S' costs '1,234', which is ambiguous"),
        ('set,element,cost\nS,a,"1,234"\n', "line 2: set 'S' costs '1,234', which is ambiguous"),
        (
            "set;element;cost\nS;a;1.5\nT;a;2,5\n",
            "line 3: set 'T' costs '2,5', but '1.5' on line 2",
        ),
        (
            "set,element,cost\nS,a,$1\nT,a,€1\n",
            "line 3: set 'T' costs '€1', but other costs are in $",
        ),
        ("set,element,cost\nS,a,4,5\n", "line 2: the row has 4 cells, the header 3"),
        (
            "set,element,cost\nS,a,1\n\nS,b,2\n",
            "line 4: set 'S' has two costs: 2 here and 1 on line 2",
        ),
        ("set,element,cost\nS,a,1\nT,b,\n", "line 3: set 'T' has no cost"),
        ("set,element,cost\nS,a,-1\n", "line 2: set 'S' costs '-1'"),
        ("set,element,cost\nS,a,nan\n", "line 2: set 'S' costs 'nan'"),
        ("set,element,kost\nS,a,3\n", "line 1: column 'kost' holds numbers"),
        ("set,element,cost,price\nS,a,3,4\n", "line 1: the header has two columns for the cost"),
        ("set,element\nS,a\n,b\n", "line 3: the set's name is missing"),
        ("set,element\nS,a\nS,\n", "line 3: set 'S' has no element"),
        ("set,element\nS,a\nT", "line 3: the row ends after 1"),
        ('set,element\nS,"a\nT,b\n', "line 2: a quote is unclosed"),
        ("set,element\nS,a\nset,element\n", "line 3: the header is repeated"),
        ("set,element\nS,a\n\ufeffSet,Element\n", "line 3: the header is repeated"),
        ('set,elements\nS,"a,b"\nT,b\n', "line 1: column 'elements' seems to hold lists"),
        ("set,element,cost,in\nS,a,3,1\nS,b,3,0\n", "line 3: column 'in' may say that"),
        ("set,element,in\nS,a,TRUE\nS,b,FALSE\n", "line 3: column 'in' may say that"),
        ("set,element,in\nS,a,x\nS,b,\n", "line 3: column 'in' may say that"),
        ("set,element,kost\nS,a,\nS,b,3\n", "line 1: column 'kost' holds numbers"),
        ("depot,town,cost\nS,x,3\nT,b,4\n", "line 1: it is not clear which column has the sets"),
        ("Set \\ Element,a,b\nS,1,0\n", "line 1: the sets seem to be in rows"),
        ("name,a,b,cost\nS,1,0,3\n", "line 1: the sets seem to be in rows"),
        ("set,element\n", "line 1: there are no rows"),
        ("S,a,1\nT,b,1\n", "line 1: it is not clear which column has the sets"),
        ("a,1,0\nb,0,1\n", "line 1: the header is missing"),
        (",S,T\na,2,0\nb,0,1\n", "line 2: '2' in column 'S' is not 0 or 1"),
        (",S,T\na,1,0\nb,0", "line 3: the row ends after 2"),
        ("town,S,T\n,1,0\nb,0,1\n", "line 2: the element's name is missing"),
        ("set,element\nМосква,a\n".encode("cp1251"), "line 2: the text is neither UTF-8 nor"),
        (",S,S\na,1,0\n", "line 1: two sets are named 'S'"),
        (",S,T\na,1,0\na,0,1\n", "line 3: element 'a' is on line 2 too"),
        (",S,T\na,1,0\ncost,0,1\n", "line 3: row 'cost' may be the costs, or an element"),
        ("set,a,b\nS,1,0\n", "line 1: the sets seem to be in rows"),
        ("name,a,cost\nS,1,1\n", "line 1: the sets seem to be in rows"),
        ("id,S\n0,1\n1,1\n", "line 1: column 'id' may be a set or the elements' names"),
    ],
)
def test_nothing_is_guessed(refusal, text, message):
    assert refusal(text).startswith(message)


def test_what_is_assumed_is_told(read, caplog):
    read("set,element,remark\nÉ,a,new\n".encode("cp1252"))
    read("set,element\nA b,x\nA\xa0b,y\nTotal,\n")
    read("set,element\nS,a;b\nT,a;c\n")
    read('"set","element"\n"S","a"\n"T",NA\n')
    assert "'NA' is read as a name" in caplog.text
    assert "'a;b' is taken as one element" in caplog.text
    assert "look alike, but are taken as two sets" in caplog.text
    assert "line 4: set 'Total' covers no element" in caplog.text
    assert "read as Windows-1252" in caplog.text
    assert "column 'remark' is not used" in caplog.text


def test_a_decimal_comma_that_spills_into_a_spare_column_is_refused(refusal):
    message = refusal("set,element,cost,remark\nA,x,3,new\nB,y,2,5,\n")
    assert message.startswith("line 3")
    assert "2,5" in message


def test_a_first_row_that_may_be_pandas_names_gets_a_note(read, caplog):
    assert read("0,1\n1,0\n1,1\n").n_rows == 3
    assert "not as sets' names" in caplog.text


GRID = {"S": (1, {"a"}), "T": (1, {"a", "b"}), "U": (1, {"b"})}


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        *((title, "1") for title in ["Required", "R.H.S.", "DEMAND", ">=", "≥ 1", "Min coverage"]),
        ("Times needed", "1.0"),
        ("Requirement", ">=1"),
        ("sign,b", ">=,1"),
        (",", ">=,1"),
    ],
)
def test_a_right_hand_side_is_no_set(read, sets_of, caplog, title, cell):
    assert sets_of(read(f"town,S,T,U,{title}\na,1,1,0,{cell}\nb,0,1,1,{cell}\n")) == GRID
    assert "is taken as the right-hand side" in caplog.text


def test_a_right_hand_side_beside_costs_or_in_a_row(read, sets_of):
    assert read("town,S,RHS\na,1,1\ncost,4\n").costs.tolist() == [4]
    assert sets_of(read("site,a,b\nS,1,0\nT,1,1\nU,0,1\nRequired,1,1\n", transpose=True)) == GRID


def test_an_unknown_right_hand_side_gets_a_note(read, caplog):
    read("Ort,S,T,Muss\na,1,0,1\nb,0,1,1\n")
    assert "'Muss', covers every element" in caplog.text


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("set,a,b,Price\nS,1,0,2\nT,1,1,3.5\n", {"transpose": True}),
        ("rent,a,Site,b\n2,1,S,0\n3.5,1,T,1\n", {"set_column": "site", "cost_column": "RENT"}),
        ("element,S,T\na,1,1\nb,0,1\nrent,2,3.5\n", {"cost_column": "rent"}),
        (
            "Tests\nLine;Test Name;s\na;S;2\na;T;3,5\nb;T;3,5\n",
            {"set_column": "test name", "element_column": "LINE", "cost_column": "s"},
        ),
        ('set,cost,elements\nS,2,a\nT,3.5,"a, b,"\n', {"split": ","}),
        ("set,cost,elements\nS,2,a\nT,3.5,a,b\n", {"split": ","}),
        ("set,cost,elements\nS,2,a\nT,3.5,a  b\n", {"split": " "}),
        ("set,cost,elements\nS,2,['a']\nT,3.5,\"['a', 'b']\"\n", {"split": ","}),
        ("site,element,cost,set\nS,a,2,u\nT,a|b,3.5,v\n", {"set_column": "site", "split": "|"}),
    ],
)
def test_a_users_own_table(read, sets_of, text, options):
    assert sets_of(read(text, **options)) == {"S": (2, {"a"}), "T": (3.5, {"a", "b"})}


def test_a_cell_may_list_very_many_elements(read):
    cell = ";".join(f"module.py:{line}" for line in range(20_000))
    assert read(f"set,elements\nS,{cell}\n", split=";").n_rows == 20_000


@pytest.mark.parametrize("text", ["set,element\nS,a\nT,a\nT,b\n", '{"S": ["a"], "T": ["a", "b"]}'])
def test_any_format_can_be_transposed(read, text):
    assert read(text, transpose=True) == scp.Instance.from_sets({"a": ["S", "T"], "b": ["T"]})


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("town,S,Demand\na,1,1\nb,1,2\n", {}, "line 3: column 'Demand' may say what each"),
        ("set,element,cost,demand\nS,a,1,2\n", {}, "--times-column demand"),
        ("town,S,Required\na,1,1\nb,1,0\n", {}, "'Required' seems to be the right-hand side"),
        ("town,S,Demand\na,1,1\ncost,2,3\n", {}, "may be the right-hand side or a set"),
        ("town,S,T,b\np,1,0,1\nq,0,1,1\n", {}, "'b' covers every element, and may be the right"),
        ("town,S,T,Must cover\np,1,0,1\nq,0,1,1\n", {}, "may be the right-hand side"),
        ("case,line\nS,1\nS,2\nT,1\n", {}, "--set-column case --element-column line"),
        ("town,S,,RHS\na,1,=,1\nb,1,=,1\n", {}, "set partitioning"),
        ("element,cost\np,5\nq,6\n", {}, "the column 'set' is missing"),
        ("set,cost\np,5\nq,6\n", {}, "the column 'element' is missing"),
        ("site,element,cost\nS,p,5\n", {}, "--set-column site"),
        ("case,rule\nS,p\nS,q\n", {}, "--set-column case --element-column rule"),
        ('case,rules\nS,"p;q"\n', {}, "--element-column rules --split ';'"),
        ("set,a,b\nS,1,0\n", {}, "--transpose"),
        (",P,Q\nP,0,7\nQ,7,0\n", {}, "--within"),
        ("case,rule\nS,p\n", {"set_column": "test"}, "no column is titled 'test'; the titles are"),
        ("set,element\nS,p\n", {"cost_column": "fee"}, "no column is titled 'fee'"),
        (",S,T\na,1,0\n", {"cost_column": "fee"}, "no row or column is titled 'fee'"),
        (",S,T\na,1,0\n", {"split": ";"}, "--split needs"),
        (",S,T\na,1,0\ncost,2,3\n", {"transpose": True}, "shows that the sets are in columns"),
        ("set,element,cost\nS,p,2\n", {"transpose": True}, "that its costs belong to"),
    ],
)
def test_a_refusal_names_the_cause_or_the_option(refusal, text, options, cause):
    assert cause in refusal(text, **options)


def test_reading_takes_the_side_conditions(read, sets_of):
    text = "set,element\nS,a\nT,a\nU,b\n"
    instance = read(text, require=["S"], forbid="U", skip_uncoverable=True)
    assert sets_of(instance) == {"S": (1, {"a", "required_S"}), "T": (1, {"a"})}
