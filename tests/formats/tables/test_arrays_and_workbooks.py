import io
import random
import zipfile
from contextlib import suppress

import numpy as np
import openpyxl
import pytest
import scipy.io
from scipy import sparse

import scp
from tests.helpers import build

ONES = np.array([[1, 0, 1], [0, 1, 1]])
INSTANCE = build([[0, 2], [1, 2]], [1, 1, 1])
PAIRS = [["Site", "Town", "Rent"], ["Old Bay", 7, 1.234], ["Old Bay", "007", None], [2.0, 7, 3]]
TITLES = {"set_column": "site", "element_column": "town", "cost_column": "rent"}


def saved(save, *arguments, **options):
    save(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


FILES = {
    "npy": saved(np.save, ONES),
    "npy by column": saved(np.save, np.asfortranarray(ONES, dtype=">f4")),
    "npz": saved(np.savez_compressed, ONES > 0),
    **{
        kind: saved(sparse.save_npz, sparse.coo_array(ONES).asformat(kind))
        for kind in ("csr", "csc", "coo", "bsr", "dia")
    },
    "mtx": saved(scipy.io.mmwrite, sparse.coo_array(ONES * 1.0)),
    "mtx pattern": saved(scipy.io.mmwrite, sparse.coo_array(ONES), field="pattern"),
    "mtx array": saved(scipy.io.mmwrite, ONES),
    "xlsx": workbook(One=ONES.tolist()),
}


@pytest.mark.parametrize("data", FILES.values(), ids=FILES)
def test_a_matrix_in_any_file(read, data):
    assert read(data) == INSTANCE
    assert read(data, transpose=True) == scp.Instance.from_matrix(ONES.T)


@pytest.mark.parametrize("name", ["npy", "csr", "coo", "mtx", "mtx array", "xlsx"])
def test_damage_gives_an_instance_or_our_error(read, name):
    generator, data = random.Random(5), FILES[name]
    for _ in range(30 if name == "xlsx" else 150):
        place = generator.randrange(len(data))
        with suppress(scp.InputError):
            instance = read(data[:place] + generator.randbytes(1) + data[place + 1 :])
            assert (instance.row_columns < instance.n_columns).all()


@pytest.mark.parametrize("matrix", [np.array, sparse.coo_array])
def test_a_symmetric_matrix_is_filled_in(read, matrix):
    values = np.array([[1, 5, 9], [5, 2, 7], [9, 7, 3]])
    data = saved(scipy.io.mmwrite, matrix(values), symmetry="symmetric")
    assert read(data, within=5) == scp.Instance.from_matrix(values <= 5)


def test_an_archive_may_hold_costs(read):
    assert read(saved(np.savez, A=ONES, costs=[4, 5, 6])).costs.tolist() == [4, 5, 6]


class Trap:
    def __reduce__(self):
        return pytest.fail, ("unpickled",)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (saved(np.save, np.array([[Trap()]])), "pickled Python objects"),
        (saved(np.savez, np.array([[Trap()]])), "pickled Python objects"),
        (saved(np.savez, a=ONES, b=ONES), "it holds 'a', 'b'"),
        (saved(np.save, ONES * 4), "give --within"),
        (saved(np.save, ONES[0]), "2 dimensions"),
        (FILES["npy"].replace(b"(2, 3), }      ", b"(2, 3000000), }"), "cut short"),
        (FILES["mtx pattern"].replace(b"\n2 3\n", b"\n2 4\n"), "4 is not a column from 1 to 3"),
        (FILES["mtx pattern"].removesuffix(b"2 3\n"), "has 3 values, and its header says 4"),
        (FILES["mtx array"].replace(b"\n0\n", b"\n0,5\n"), "'0,5' is not a number"),
        (workbook(One=PAIRS, Two=PAIRS), "the sheets 'One', 'Two'; choose one with --sheet"),
        (workbook(), "the workbook is empty"),
        (workbook(One=[[None, "S"], ["a", "=1+0"]]), "cell B2 holds a formula"),
        (workbook(One=[[None, "S"], [], ["a", "#N/A"]]), "sheet 'One', row 3: '#N/A'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(refusal, data, cause):
    assert cause in refusal(data)


def test_a_sheet_is_read_like_any_table(read, refusal, sets_of):
    data = workbook(Notes=[["see the next"]], Sites=[["Survey"], [], *PAIRS])
    expected = {"Old Bay": (1.234, {"7", "007"}), "2": (3, {"7"})}
    assert sets_of(read(data, sheet="sites", **TITLES)) == expected
    assert "did you mean 'Sites'" in refusal(data, sheet="Site")
    assert read(workbook(One=[[None, "S", "T"], ["a", 2.5, None]]), within=3).n_entries == 1
    assert read(workbook(One=[["from", "to"], ["a", "b"]]), problem="vertex-cover").n_rows == 1


def test_a_far_cell_allocates_no_grid(refusal):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD5000"] = 1
    assert "over the limit of 20,000,000 cells" in refusal(saved(book.save))


def test_a_workbook_is_measured_unpacked(refusal):
    file = io.BytesIO(FILES["xlsx"])
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/more.xml", b"<a/>" * 500_001)
    assert "over the limit of 500,000 styles" in refusal(file.getvalue())


@pytest.mark.parametrize("kind", [np.array, sparse.coo_array])
def test_whatever_scipy_writes_is_read(read, kind):
    assert read(saved(scipy.io.mmwrite, kind(ONES.astype(np.uint32)))) == INSTANCE
    distances = saved(scipy.io.mmwrite, kind(np.where(ONES, 2.5, np.nan)))
    assert read(distances, within=3) == INSTANCE


def test_an_array_of_edges_is_measured_before_it_is_named(read, refusal, monkeypatch):
    data = saved(np.save, np.array([[1.0, 2], [2, 3], [3, 4]]))
    assert read(data, problem="vertex-cover").column_labels == (1, 2, 3, 4)
    monkeypatch.setattr("scp.inputs.graphs.MAX_EDGES", 2)
    monkeypatch.setattr(np, "unique", None)
    assert "over the limit of 2 edges" in refusal(data, problem="vertex-cover")
