"""The report's tables as LaTeX, to ``\\input`` in a document that loads booktabs."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from scp.harness.records import Campaign
from scp.report.content.document import document
from scp.report.content.table import Cell, Column, Table
from scp.report.renderers.latex_text import PREAMBLE, escaped, points, wrapped
from scp.report.statistics.analysis import Analysis

# Lengths are in points.
_TEXT_WIDTH = 345  # the article class at 10 pt, its narrowest
_WIDE_NAME, _NARROW_NAME = 130, 72
_MINUS_EXTRA = 3.8  # over a hyphen
_BOLD, _ITALIC = 1.16, 1.1
_MOST_LINES = 44


class _Style(NamedTuple):
    size: int
    scale: float
    """How wide letters are at this size, against 8 pt."""
    padding: float
    name_width: float


# The first that needs the fewest splits is taken.
_STYLES = [
    _Style(size, scale, padding, name_width)
    for name_width in (_WIDE_NAME, _NARROW_NAME)
    for size, scale, padding in ((8, 1, 3), (7, 0.95, 2))
]


def latex(campaign: Campaign) -> str:
    report = document(Analysis(campaign))
    answer = report.verdict
    blocks = [
        PREAMBLE,
        _paragraph(escaped(" ".join([answer.headline, *answer.findings, *answer.caveats]))),
        *(_paragraph(rf"\textbf{{{n.kind}:}} {escaped(n.text)}") for n in report.notices),
    ]
    floats = [
        _float(report.title, page, style, number)
        for table in report.tables
        for number, (page, style) in enumerate(_pages(table), 1)
    ]
    for count, block in enumerate(floats, 1):
        # LaTeX holds only so many floats that it has not yet placed.
        blocks += [block, r"\clearpage"] if count % 16 == 0 else [block]
    return "\n\n".join(blocks) + "\n"


def _paragraph(source: str) -> str:
    """Text that may break between a SPEC's settings, which would else run into the margin."""
    breakable = re.sub(r"([,:])(?=[A-Za-z])", r"\1\\allowbreak{}", source)
    return rf"{{\sloppy {breakable}\par}}"


def _pages(table: Table) -> Iterator[tuple[Table, _Style]]:
    """Pieces that fit the page, each with the style to set it in."""

    def split(style: _Style) -> list[Table]:
        return list(table.parts(lambda part: _width(part, style) <= _TEXT_WIDTH))

    parts = {style: split(style) for style in _STYLES}

    def poorness(style: _Style) -> tuple[float, int]:
        return max(_TEXT_WIDTH, *(_width(part, style) for part in parts[style])), len(parts[style])

    style = min(_STYLES, key=poorness)
    for part in parts[style]:
        heading = max(len(wrapped(group or "", _NARROW_NAME)) for group, _ in part.groups)
        tallest = max(
            len(_lines(cell, column, style))
            for row in part.rows
            for cell, column in zip(row, part.columns, strict=True)
        )
        most_rows = max(1, (_MOST_LINES + 1 - heading) // tallest)
        for start in range(0, len(part.rows), most_rows):
            yield replace(part, rows=part.rows[start : start + most_rows]), style


def _width(table: Table, style: _Style) -> float:
    def cell_points(cell: Cell, column: Column) -> float:
        width = max(map(points, _lines(cell, column, style)))
        width += _MINUS_EXTRA * cell.text.count("-") * (cell.value is not None)
        return width * (_BOLD if cell.best else _ITALIC if _unproved(cell) else 1)

    def padded(widths: Iterable[float]) -> float:
        return max(widths) * style.scale + 2 * style.padding

    widths = [
        padded([points(column.title), *(cell_points(row[place], column) for row in table.rows)])
        for place, column in enumerate(table.columns)
    ]
    spans = [
        max(padded(map(points, wrapped(group or "", _NARROW_NAME))), sum(widths[p] for p in places))
        for group, places in table.groups
    ]
    return sum(spans) - style.padding  # there is none at the left edge


def _float(title: str, table: Table, style: _Style, number: int) -> str:
    caption = f"{table.title} ({title})" + (", continued." if number > 1 else ".")
    alignment = "".join("r" if column.numeric else "l" for column in table.columns)
    rows = (zip(row, table.columns, strict=True) for row in table.rows)
    return "\n".join(
        [
            r"\begin{table}[htbp]",
            rf"\caption{{{escaped(caption)}}}",
            rf"\label{{tab:scp-{table.key}-{number}}}",
            # A fixed size, as \footnotesize grows faster than the text width in 11 and 12 pt.
            r"\smallskip\fontsize{8}{9.5}\selectfont",
            rf"{{\centering\fontsize{{{style.size}}}{{9.5}}\selectfont",
            rf"\setlength{{\tabcolsep}}{{{style.padding}pt}}",
            rf"\begin{{tabular}}{{@{{}}{alignment}}}",
            r"\toprule",
            *_group_rows(table),
            _row([escaped(column.title) for column in table.columns]),
            r"\midrule",
            *(_row([_cell(cell, column, style) for cell, column in row]) for row in rows),
            r"\bottomrule",
            r"\end{tabular}\par}",
            rf"\smallskip {escaped(' '.join(table.notes))}",
            r"\end{table}",
        ]
    )


def _group_rows(table: Table) -> Iterator[str]:
    groups = table.groups
    if len(groups) > 1:
        yield _row([rf"\multicolumn{{{len(p)}}}{{c}}{{{_heading(name)}}}" for name, p in groups])
        yield " ".join(rf"\cmidrule(lr){{{p[0] + 1}-{p[-1] + 1}}}" for _, p in groups[1:])


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _cell(cell: Cell, column: Column, style: _Style) -> str:
    text = _stacked(_lines(cell, column, style), "[t]{@{}l@{}}")
    if cell.value is not None:
        text = re.sub(r"(?<!e)-", "$-$", text)
    if _unproved(cell):
        return rf"\textit{{{text}}}"
    return rf"\textbf{{{text}}}" if cell.best else text


def _unproved(cell: Cell) -> bool:
    return cell.kind not in (None, "optimal")


def _lines(cell: Cell, column: Column, style: _Style) -> list[str]:
    return [cell.text] if column.numeric else wrapped(cell.text, style.name_width)


def _heading(group: str | None) -> str:
    return _stacked(wrapped(group or "", _NARROW_NAME), "[b]{@{}c@{}}")


def _stacked(lines: list[str], shape: str) -> str:
    text = r"\\".join(map(escaped, lines))
    return rf"\begin{{tabular}}{shape}{text}\end{{tabular}}" if lines[1:] else text
