"""Lines of CSV in which users' text stays text, whichever separator a spreadsheet splits at."""

import re
from collections.abc import Iterable

_SPECIAL = re.compile(r'[,;\t|"\r\n]')
_FORMULA = re.compile(r"'*+(?:[\t\r\n]|\s*+[=+\-@])")


def as_text(cell: str) -> str:
    """Keep a spreadsheet from running a cell as a formula, in a way that can be undone."""
    return f"'{cell}" if _FORMULA.match(cell) else cell


def csv_line(cells: Iterable[object], delimiter: str = ",") -> str:
    """Numbers are written as they are, and None as a blank."""
    # Quotes hold only at the start of a cell. Split at another separator, that is true of the
    # first cell alone, so in later ones no formula or quote may follow such a separator.
    others = re.escape(",;\t|\r\n".replace(delimiter, ""))
    inner_formula = re.compile(rf'([{others}](?:(?="|\Z)| *+(?=[=+\-@])))')
    texts = []
    for at, cell in enumerate(cells):
        text = "" if cell is None else str(cell)
        if isinstance(cell, str):
            text = inner_formula.sub(r"\1'", as_text(text)) if at else as_text(text)
        texts.append('"' + text.replace('"', '""') + '"' if _SPECIAL.search(text) else text)
    return delimiter.join(texts) + "\n"
