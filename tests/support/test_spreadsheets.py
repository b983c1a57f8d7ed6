import csv
import io

from hypothesis import given
from hypothesis import strategies as st

from scp.support.spreadsheets import as_text, csv_line

CELLS = st.lists(st.text("a=+@;,\t\n\"' ", min_size=1, max_size=6), min_size=1, max_size=3)


@given(CELLS, st.sampled_from(",\t"))
def test_no_cell_is_a_formula_at_whatever_separator(cells, delimiter):
    text = csv_line(["a;=cmd()", *cells], delimiter) + csv_line(cells, delimiter)
    for separator in ",;\t":
        pieces = [
            cell for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row
        ]
        assert not [piece for piece in pieces if piece.lstrip(" ").startswith(("=", "+", "@"))]
    assert next(csv.reader([csv_line(cells, delimiter)], delimiter=delimiter))[0] == as_text(
        cells[0]
    )
